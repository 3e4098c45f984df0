"""The work on one instance, for someone else's oracle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from random import Random
from time import monotonic

from teamgroup_generators.variants import Variants
from teamgroup_ref.budget import Budget
from teamgroup_ref.model import Instance
from teamgroup_ref.solving import relax
from teamgroup_verify.campaign.trials import (
    Place,
    Rechecked,
    judged,
    outline,
    rechecked,
    recorded,
    row_of,
)
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.conformance.oracle_examination import (
    Examiner,
    WrongAnswerError,
    at_prices,
    hurtful_prices,
    own_costs,
)
from teamgroup_verify.harness.oracle_session import OracleSession
from teamgroup_verify.legal.storing import without_run
from teamgroup_verify.runs.cases import Result

_USERS = "tested"
# A grown instance of more people and tasks gets no LP, and only so many of its tasks and prices are
# tried. More of each makes a campaign slower by as much.
_LARGEST_GROWN_FOR_THE_LP, _TASKS_IF_LARGE, _PRICES_IF_LARGE = 100, 6, 3


@dataclass(frozen=True)
class OracleTrial:
    """The claims are judged with the stated μ, or with the one measured here if that is lower."""

    session: OracleSession
    mu: Fraction | None
    claims: Sequence[Claim]
    variants: Variants
    conditions: Conditions
    call_limit: float

    def run(self, instance: Instance, place: Place | None) -> Result:
        climbing = place is not None and place.on_a_climb
        evidence = Evidence(instance, self.conditions)
        examiner = Examiner(self.session.team, evidence, evidence.teams, self.mu)
        result = {**outline(evidence), "claims": {}, "findings": []}
        start = monotonic()
        with suppress(WrongAnswerError):
            if self._probed(evidence, examiner, place):
                result |= self._with_the_lp(evidence, examiner, climbing)
        if (worst := examiner.worst) is None:
            return result
        slow = not worst.finding and monotonic() > start + self.call_limit
        if climbing and (worst.excuse or slow):
            return {"stopped": worst.excuse or "timed out"}
        if worst.finding:
            result["findings"].append(list(worst.finding))
            if instance.compatibility.predicate is None:
                result["instance"] = recorded(at_prices(instance, worst.prices))
        mus = [float(worst.mu), None, self.mu and float(self.mu)]
        return result | {"oracles": {self.session.name: mus}, "unsettled": examiner.unsettled}

    def _probed(self, evidence: Evidence, examiner: Examiner, place: Place | None) -> bool:
        """Whether the instance is small enough for the LP."""
        instance, tasks = evidence.instance, list(evidence.instance.tasks)
        rng = Random(f"{self.conditions.seed}/{place and place.number}")
        large = len(instance.people) + len(tasks) > _LARGEST_GROWN_FOR_THE_LP
        if large and len(tasks) > _TASKS_IF_LARGE:  # the best paid are the ones that tempt
            tasks.sort(key=lambda task: -task.profit)
            half = _TASKS_IF_LARGE // 2
            tasks[half:] = rng.sample(tasks[half:], half)
        for prices in islice(hurtful_prices(instance, rng), _PRICES_IF_LARGE if large else None):
            for task in tasks:
                examiner.examine(task, prices)
        return not (large and place and place.on_a_climb)

    def _with_the_lp(self, evidence: Evidence, examiner: Examiner, climbing: bool) -> Result:
        budget = Budget(self.call_limit if climbing else evidence.seconds(0.5))
        relaxation = relax(evidence.problem, examiner.for_the_lp, evidence.conditions.lp, budget)
        examiner.finish()
        measured = examiner.worst.mu if examiner.worst else Fraction(1)
        evidence.adopt(_USERS, replace(relaxation, mu=min(measured, self.mu or measured)))
        row = row_of(evidence.run("approx-tg", _USERS), evidence.optimum)
        # A μ that was not measured, or an LP that was cut short, supports no verdict.
        sound = not (examiner.unsettled or budget.spent)
        claims, findings = judged(self.claims if sound else (), evidence)
        unit, own = evidence.problem.unit, evidence.relaxation("exact").certificate
        return {
            "algorithms": {"approx-tg": row},
            "lp": [float(value * unit) for value in (relaxation.value, own.value)],
            "pool_delta": max((len(column.members) for column in relaxation.pool), default=0),
            "claims": claims,
            "findings": [*map(list, findings)],
            "by_mu": [float(measured), row["ratio"]] if sound else None,
        }

    def claim(self, id: str) -> Claim:
        return next(claim for claim in self.claims if claim.id == id)

    def recheck(self, instance: Instance, property: str) -> Rechecked | None:
        instance = without_run(instance)
        if not self.variants.admits(instance):
            return None
        if any(claim.id == property for claim in self.claims):
            return rechecked(self.run(instance, None)["findings"], property, instance)
        evidence = Evidence(instance, self.conditions)
        examiner = Examiner(self.session.team, evidence, evidence.teams, self.mu)
        with suppress(WrongAnswerError):
            for task in instance.tasks:
                examiner.examine(task, own_costs(instance))
        findings = list(filter(None, [examiner.worst and examiner.worst.finding]))
        return rechecked(findings, property, instance, traceback=examiner.traceback)
