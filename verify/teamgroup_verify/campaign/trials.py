"""The work on one instance, for the reference and for someone else's solver."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from random import Random
from typing import Any, NamedTuple, Protocol

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS, DEFAULT
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Claim, Judgement, judgements, uses_lp
from teamgroup_verify.claims.evidence import LEGAL, AlgorithmRun, Conditions, Evidence
from teamgroup_verify.claims.oracle_check import check_oracle
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.claims.route_check import check_routes
from teamgroup_verify.claims.statements import Finding, findings_in
from teamgroup_verify.conformance.examination import (
    METAMORPHIC,
    binding,
    examine,
    metamorphic_findings,
    promised,
)
from teamgroup_verify.conformance.metamorphic import RELATIONS
from teamgroup_verify.conformance.repetition import first_wrong
from teamgroup_verify.conformance.state import STATE, state_findings
from teamgroup_verify.harness.replies import describe, traceback_of
from teamgroup_verify.harness.session import Session
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import stored_run, with_run, without_run
from teamgroup_verify.runs.cases import Result

SOLVER = "solver"
_COMPARED = 60  # the first instances, on which the paper's algorithms run beside a solver
_RELATIONS_AN_INSTANCE = 2
_ROUTES_ON_ONE_IN = 2  # of the small instances; the routes take as long as all the rest
# Looking for state takes ten more calls. A prime, so that every kind of instance has its turn.
_ASKED_AGAIN_ONE_IN, _MOST_PEOPLE_ASKED_AGAIN = 23, 16
_MOST_PEOPLE_FOR_ROUTES = 300  # larger instances take them unasked
_RUNS_REDRAWN = 3  # on each step of shrinking; more shrink further, and more slowly


class Place(NamedTuple):
    """Where an instance stands in a generated campaign."""

    number: int
    on_a_climb: bool = False


class Rechecked(NamedTuple):
    message: str
    instance: Instance
    """With a legal run in its ``meta`` only if the failure needs one."""
    solution: Solution | None = None
    """What the algorithm under test answered."""
    traceback: str | None = None


class Trial(Protocol):
    def run(self, instance: Instance, place: Place | None) -> Result:
        """Everything measured. On a climb, it may be only ``stopped``, with the reason."""

    def recheck(self, instance: Instance, property: str) -> Rechecked | None:
        """How the property fails on a changed instance, if it does."""

    def claim(self, id: str) -> Claim:
        """With its algorithm."""


def recorded(instance: Instance) -> str:
    """An instance that a result is about, as the run folder may hold it."""
    return instance_to_json(without_meta(instance))


def row_of(run: AlgorithmRun, optimum: Interval) -> dict[str, Any]:
    return {
        "feasible": run.feasible,
        "profit": shown(run.profit),
        "ratio": float(Interval(run.profit, run.profit).over(optimum).low),
        "seconds": run.seconds,
    }


def outline(evidence: Evidence) -> Result:
    """What is known of the instance."""
    instance = evidence.instance
    return {
        "name": instance.name,
        "people": len(instance.people),
        "tasks": len(instance.tasks),
        "optimum": [shown(evidence.optimum.low), shown(evidence.optimum.high)],
        "delta": evidence.delta,
        "basic": Variants(loads=False, capacities=False).admits(instance),
        "unlimited": Variants(capacities=False).admits(instance),
        "algorithms": {},
    }


def _reference(evidence: Evidence) -> Result:
    """How the reference algorithms fare."""
    algorithms = [name for name in ALGORITHMS if name != DEFAULT or evidence.conditions.engine]
    for algorithm in algorithms:
        evidence.run(algorithm)
    optimum, relaxation = evidence.optimum, evidence.relaxation("exact")
    return {
        "lp": [
            float(value * evidence.problem.unit)
            for value in (relaxation.value, relaxation.certificate.value)
        ],
        "pool_delta": max((len(column.members) for column in relaxation.pool), default=0),
        "algorithms": {
            name if oracle == "exact" else f"{name} ({oracle})": row_of(run, optimum)
            for (name, oracle), run in evidence.runs.items()
            if name in algorithms
            and (oracle == "exact" or (name == "approx-tg" and oracle != LEGAL))
        },
    }


def _judged(found: Sequence[Judgement]) -> dict[str, Any]:
    alike = (o for o in found if (o.oracle == LEGAL) == (found[0].oracle == LEGAL))
    telling = (one for one in alike if one.verdict == found[0].verdict and one.bound < 1)
    return next(telling, found[0]).to_data() | {"worst_ratio": min(one.ratio for one in found)}


def judged(claims: Sequence[Claim], evidence: Evidence) -> tuple[Result, list[Finding]]:
    """A legal run enters a claim's figures only if it refutes the claim."""
    results, findings = {}, []
    for claim in claims:
        found = judgements(claim, evidence)
        if told := [one for one in found if one.oracle != LEGAL or one.verdict != "holds"]:
            results[claim.id] = _judged(told) | {"legal": any(o.oracle == LEGAL for o in found)}
            if told[0].verdict == "refuted" and claim.expected == "holds":
                findings.append(Finding(claim.id, told[0].shortfall))
    return results, findings


@dataclass(frozen=True)
class ReferenceTrial:
    claims: Sequence[Claim]
    conditions: Conditions

    def run(self, instance: Instance, place: Place | None) -> Result:
        claims = self.claims
        if place and place.on_a_climb:  # nothing could stop a user's function that is too slow
            claims = [claim for claim in claims if isinstance(claim.algorithm, str)]
        try:
            evidence = Evidence(instance, self.conditions)
            if not (evidence.legal_run or evidence.known) and any(map(uses_lp, claims)):
                rng = Random(f"legal/{self.conditions.seed}/{place and place.number}")
                evidence.legal_run = evidence.drawn_run(self._oracle(instance, rng), rng)
            result = self._run(evidence, claims)
            if self._takes_routes(instance, place):
                result["findings"] += map(list, check_routes(evidence))
        except InputError:
            raise
        except Exception as error:
            message = f"the reference raised {describe(error)}"
            return {"findings": [["crash", message]], "traceback": traceback_of(error)}
        return result

    def claim(self, id: str) -> Claim:
        return next(claim for claim in self.claims if claim.id == id)

    def _oracle(self, instance: Instance, rng: Random) -> str | Fraction:
        """For a legal run; one that some claim speaks of."""
        named = {claim.oracle for claim in self.claims if uses_lp(claim)}
        fitting = [] if None in named else [o for o in oracles_for(instance) if o in named]
        return drawn_oracle(instance, rng, rng.choice(fitting) if fitting else None)

    def _takes_routes(self, instance: Instance, place: Place | None) -> bool:
        return (
            self.conditions.engine
            and instance.compatibility.predicate is None
            and len(instance.people) <= _MOST_PEOPLE_FOR_ROUTES
            and (place is None or place.on_a_climb or place.number % _ROUTES_ON_ONE_IN == 0)
        )

    def _run(self, evidence: Evidence, claims: Sequence[Claim]) -> Result:
        findings, oracles = list[Finding](), {}
        for name in evidence.oracles:
            evidence.run("approx-tg", name)
            oracle = evidence.oracle(name)
            measured, faults = check_oracle(evidence, name, oracle)
            findings += (Finding("oracle", f"the {name} oracle: {fault}") for fault in faults[:1])
            if measured is not None:
                oracles[name] = [float(measured), float(oracle.mu)]
        results, refutations = judged(claims, evidence)
        result = outline(evidence) | _reference(evidence)
        findings += (*refutations, *_false_statements(evidence))
        if evidence.legal_run:
            row = row_of(evidence.run("approx-tg", LEGAL), evidence.optimum)
            result["by_mu"] = [float(evidence.relaxation(LEGAL).mu), row["ratio"]]
            needed = any(one["oracle"] == LEGAL for one in results.values())
            if needed and evidence.instance.compatibility.predicate is None:
                stored = with_run(evidence.instance, evidence.legal_run)
                result["instance"] = recorded(stored)
        return result | {"claims": results, "oracles": oracles, "findings": [*map(list, findings)]}

    def recheck(self, instance: Instance, property: str) -> Rechecked | None:
        bare = without_run(instance)
        if claim := next((one for one in self.claims if one.id == property), None):
            with suppress(Exception):  # a crash is a property of its own
                for case in chain([bare], self._redrawn(instance)):
                    found = judgements(claim, Evidence(case, self.conditions))
                    if found and found[0].verdict == "refuted":
                        return Rechecked(found[0].shortfall, case, found[0].solution)
            return None
        result = self.run(bare, None)
        return rechecked(result["findings"], property, bare, traceback=result.get("traceback"))

    def _redrawn(self, instance: Instance) -> Iterator[Instance]:
        """In place of a run that no longer fits the instance, others with the same oracle."""
        stale, evidence = stored_run(instance), Evidence(instance)
        for seed in range(_RUNS_REDRAWN):
            if stale and (run := evidence.drawn_run(stale.oracle, Random(seed))):
                yield with_run(instance, run)


def rechecked(
    findings: Iterable[Sequence[str]],
    property: str,
    instance: Instance,
    solution: Solution | None = None,
    traceback: str | None = None,
) -> Rechecked | None:
    """The finding on that property, if there is one."""
    messages = (text for name, text in findings if name == property)
    return next((Rechecked(text, instance, solution, traceback) for text in messages), None)


def _false_statements(evidence: Evidence) -> Iterator[Finding]:
    for (algorithm, _), run in list(evidence.runs.items()):
        for kind, message in findings_in(run.solution, evidence):
            yield Finding(kind, f"{algorithm}: {message}")
        if run.profit > evidence.optimum.high:
            yield Finding("optimum", f"{algorithm} earns {shown(run.profit)}, more than OPT")


def _is_asked_again(instance: Instance, place: Place | None) -> bool:
    if place is None:  # as when a failure is replayed
        storable = instance.compatibility.predicate is None
        return storable and len(instance.people) <= _MOST_PEOPLE_ASKED_AGAIN
    return not place.on_a_climb and place.number % _ASKED_AGAIN_ONE_IN == 1


@dataclass(frozen=True)
class SolverTrial:
    session: Session
    guarantee: Number
    mu: Number
    variants: Variants
    conditions: Conditions
    repeat: int | None = None
    """The calls on a given instance."""

    def run(self, instance: Instance, place: Place | None) -> Result:
        climbing = place is not None and place.on_a_climb
        compared = place is None or place.number < _COMPARED
        evidence, claim = Evidence(instance, self.conditions), promised(self.guarantee, self.mu)
        # Finding OPT takes longer than all the rest, so it is found only where it is of use.
        measured = compared or climbing or binding(claim) is not None
        found = examine(self.session, evidence, claim if measured else None)
        seconds, findings, elsewhere = self.session.seconds_taken, found.findings, {}
        if climbing and found.excuse:
            return {"stopped": found.excuse}
        if climbing and [name for name, _ in findings] == [claim.id] and self.session.ran_out:
            return {"stopped": "timed out"}
        if not findings and _is_asked_again(instance, place):
            for finding, culprit in state_findings(self.session, instance, claim, self.variants):
                # A given instance does not say which other rules the solver supports.
                if place is not None or finding.property == STATE:
                    findings, elsewhere = [finding], {"instance": recorded(culprit)}
                    break
        if place is None and not findings:
            found = first_wrong(self.session, evidence, claim, self.repeat) or found
            findings = found.findings
        if not findings and not climbing:
            names = list(RELATIONS)
            if place is not None:
                start = place.number * _RELATIONS_AN_INSTANCE % len(names)
                names = names[start : start + _RELATIONS_AN_INSTANCE]
            findings = self._metamorphic(instance, names)

        run = evidence.checked(found.solution or Solution(), seconds)
        run = run._replace(feasible=run.feasible and found.solution is not None)
        # With no feasible answer, even the weakest guarantee is broken.
        broken = not run.feasible or bool(elsewhere)
        broken |= any(name.startswith(METAMORPHIC) for name, _ in findings)
        result: Result = {
            "name": instance.name,
            "people": len(instance.people),
            "earned": run.profit > 0,
            "unsettled": found.unsettled,
            "findings": [*map(list, findings)],
            **elsewhere,
        }
        if not measured:
            return result | {"verdicts": {claim.id: "refuted" if broken else "holds"}}
        judgement = found.judgement or Judgement("refuted", 0.0, 0.0, "exact")
        judgement = replace(judgement, verdict="refuted") if broken else judgement
        result |= outline(evidence) | (_reference(evidence) if compared else {})
        row = row_of(run, evidence.optimum)
        if compared:
            result["algorithms"] = {SOLVER: row} | result["algorithms"]
        return result | {"ratio": row["ratio"], "claims": {claim.id: _judged([judgement])}}

    def claim(self, id: str) -> Claim:
        return replace(promised(self.guarantee, self.mu), algorithm=self.session)

    def _metamorphic(self, instance: Instance, names: Collection[str]) -> list[Finding]:
        if self.guarantee != "exact":
            return []
        seed = self.conditions.seed
        return metamorphic_findings(self.session, instance, names, self.variants, seed)

    def recheck(self, instance: Instance, property: str) -> Rechecked | None:
        instance = without_run(instance)
        if not self.variants.admits(instance):
            return None
        if property.startswith(METAMORPHIC):
            findings = self._metamorphic(instance, [property.removeprefix(METAMORPHIC)])
        elif property == STATE:
            self.session.close()
            findings = self.run(instance, None)["findings"]
        else:
            claim = promised(self.guarantee, self.mu) if property == "guarantee" else None
            found = examine(self.session, Evidence(instance, self.conditions), claim)
            return rechecked(found.findings, property, instance, found.solution, found.traceback)
        return rechecked(findings, property, instance)
