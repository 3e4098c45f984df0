"""The work on one instance, for the reference and for someone else's solver."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Protocol

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Claim, Judgement, judgements
from teamgroup_verify.claims.evidence import Conditions, Evidence, Run
from teamgroup_verify.claims.oracle_check import check_oracle
from teamgroup_verify.claims.statements import Finding, findings_in
from teamgroup_verify.conformance.examination import (
    METAMORPHIC,
    examine,
    metamorphic_findings,
    promised,
)
from teamgroup_verify.conformance.host import describe
from teamgroup_verify.conformance.metamorphic import RELATIONS
from teamgroup_verify.conformance.session import Session
from teamgroup_verify.judge.checker import shown
from teamgroup_verify.runs.cases import Result

SOLVER = "solver"
_RELATIONS_AN_INSTANCE = 2


class Trial(Protocol):
    def run(self, instance: Instance, number: int | None) -> Result:
        """Everything measured; ``number`` is that of a generated instance."""

    def recheck(self, instance: Instance, property: str) -> str | None:
        """How the property fails on the instance, if it does."""


def _row(run: Run, optimum: Interval) -> dict[str, Any]:
    return {
        "feasible": run.feasible,
        "profit": shown(run.profit),
        "ratio": float(Interval(run.profit, run.profit).over(optimum).low),
        "seconds": run.seconds,
    }


def _outline(evidence: Evidence) -> Result:
    """What is known of the instance, and how the reference algorithms fare on it."""
    instance = evidence.instance
    for algorithm in ALGORITHMS:
        evidence.run(algorithm)
    optimum, relaxation = evidence.optimum, evidence.relaxation("exact")
    return {
        "name": instance.name,
        "people": len(instance.people),
        "tasks": len(instance.tasks),
        "optimum": [shown(optimum.low), shown(optimum.high)],
        "lp": [
            float(value * evidence.problem.unit)
            for value in (relaxation.value, relaxation.certificate.value)
        ],
        "delta": evidence.delta,
        "pool_delta": max((len(column.members) for column in relaxation.pool), default=0),
        "algorithms": {
            name if oracle == "exact" else f"{name} ({oracle})": _row(run, optimum)
            for (name, oracle), run in evidence.runs.items()
            if oracle == "exact" or name == "approx-tg"
        },
    }


def _judged(found: Sequence[Judgement]) -> dict[str, Any]:
    telling = (one for one in found if one.verdict == found[0].verdict and one.bound < 1)
    return asdict(next(telling, found[0])) | {"worst_ratio": min(one.ratio for one in found)}


@dataclass(frozen=True)
class ReferenceTrial:
    claims: Sequence[Claim]
    conditions: Conditions

    def run(self, instance: Instance, number: int | None) -> Result:
        try:
            return self._run(Evidence(instance, self.conditions))
        except InputError:
            raise
        except Exception as error:
            return {"findings": [["crash", f"the reference raised {describe(error)}"]]}

    def _run(self, evidence: Evidence) -> Result:
        findings, claims, oracles = list[Finding](), {}, {}
        for name in oracles_for(evidence.instance.compatibility):
            evidence.run("approx-tg", name)
            measured, faults = check_oracle(evidence, name)
            findings += (Finding("oracle", f"the {name} oracle: {fault}") for fault in faults[:1])
            if measured is not None:
                oracles[name] = [float(measured), float(evidence.relaxation(name).mu)]
        for claim in self.claims:
            if found := judgements(claim, evidence):
                claims[claim.id], worst = _judged(found), found[0]
                if worst.verdict == "refuted" and claim.expected == "holds":
                    message = (
                        f"the ratio is {worst.ratio:.6g}, below the bound of {worst.bound:.6g}"
                    )
                    findings.append(Finding(claim.id, f"{message}, with the {worst.oracle} oracle"))
        outline = _outline(evidence)
        for (algorithm, _), run in list(evidence.runs.items()):
            for kind, message in findings_in(run.solution, evidence):
                findings.append(Finding(kind, f"{algorithm}: {message}"))
        return outline | {"claims": claims, "oracles": oracles, "findings": [*map(list, findings)]}

    def recheck(self, instance: Instance, property: str) -> str | None:
        findings = self.run(instance, None)["findings"]
        return next((message for name, message in findings if name == property), None)


@dataclass(frozen=True)
class SolverTrial:
    session: Session
    guarantee: Number
    mu: Number
    variants: Variants
    conditions: Conditions

    def run(self, instance: Instance, number: int | None) -> Result:
        evidence, claim = Evidence(instance, self.conditions), promised(self.guarantee, self.mu)
        found = examine(self.session, evidence, claim)
        seconds, findings = self.session.seconds_taken, found.findings
        if found.judgement is not None and not findings:
            names = list(RELATIONS)
            if number is not None:
                start = number * _RELATIONS_AN_INSTANCE % len(names)
                names = names[start : start + _RELATIONS_AN_INSTANCE]
            findings = self._metamorphic(instance, names)

        outline = _outline(evidence)
        run = evidence.checked(found.solution or Solution(), seconds)
        row = _row(run._replace(feasible=found.judgement is not None), evidence.optimum)
        outline["algorithms"] = {SOLVER: row} | outline["algorithms"]
        # With no feasible answer, even the weakest guarantee is broken.
        judgement = found.judgement or Judgement("refuted", 0.0, 0.0, "exact")
        if any(name.startswith(METAMORPHIC) for name, _ in findings):
            judgement = replace(judgement, verdict="refuted")
        return outline | {
            "claims": {claim.id: _judged([judgement])},
            "unsettled": found.unsettled,
            "findings": [*map(list, findings)],
        }

    def _metamorphic(self, instance: Instance, names: Collection[str]) -> list[Finding]:
        if self.guarantee != "exact":
            return []
        seed = self.conditions.seed
        return metamorphic_findings(self.session, instance, names, self.variants, seed)

    def recheck(self, instance: Instance, property: str) -> str | None:
        if not self.variants.admits(instance):
            return None
        if property.startswith(METAMORPHIC):
            findings = self._metamorphic(instance, [property.removeprefix(METAMORPHIC)])
        else:
            claim = promised(self.guarantee, self.mu) if property == "guarantee" else None
            findings = examine(self.session, Evidence(instance, self.conditions), claim).findings
        return next((message for name, message in findings if name == property), None)
