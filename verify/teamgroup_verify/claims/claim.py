"""What a claim is, and how it is judged on one instance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import highspy

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ROUNDINGS
from teamgroup_verify.claims.bounds import Bound, Interval
from teamgroup_verify.claims.evidence import LEGAL, Evidence

Verdict = Literal["holds", "refuted", "undecided", "untestable"]
Limit = Bound | Fraction | Decimal | int | float
SEVERITY: tuple[Verdict, ...] = ("refuted", "undecided", "holds")


@dataclass(frozen=True)
class Facts:
    """What a bound may depend on. Counts are at least 1, so that they can divide."""

    mu: Fraction
    """The oracle's proven μ."""
    delta: int
    """Δ, the size of the largest minimal team."""
    tau: int
    """The size of the largest team in the pool."""
    m: int
    """People."""
    total_load: int
    """M, the sum of the loads."""
    n: int
    """Skills, held or needed."""
    k: int
    """Skills of the largest task."""
    capped: bool
    """Whether any task has a capacity."""


@dataclass(frozen=True)
class Share:
    """A bound that is the same on every instance, so that no facts need be worked out for it."""

    value: Fraction

    def __call__(self, facts: Facts) -> Fraction:
        return self.value


@dataclass(frozen=True)
class Judgement:
    """A claim on one instance. The figures are for display; the verdict was reached exactly."""

    verdict: Verdict
    ratio: float
    """The lowest that the ratio can be."""
    bound: float
    oracle: str
    """Its name; ``legal-run`` for the run in the instance's ``meta``, which need not be ours."""
    solution: Solution | None = field(default=None, compare=False, repr=False)
    """What the algorithm answered, if the claim is about its profit."""

    def to_data(self) -> dict[str, str | float]:
        """As a run folder records it."""
        return {key: getattr(self, key) for key in ("verdict", "ratio", "bound", "oracle")}

    @property
    def margin(self) -> float:
        """Ratio over bound: below 1, the claim is in trouble."""
        return self.ratio / self.bound if self.bound > 0 else float("inf")

    @property
    def shortfall(self) -> str:
        below = f"the ratio is {self.ratio:.6g}, below the bound of {self.bound:.6g}"
        if self.oracle == LEGAL:
            return f"{below}, on a run that the paper allows, which is in the instance's meta"
        return f"{below}, with the {self.oracle} oracle"


@dataclass(frozen=True, kw_only=True)
class Claim:
    """On instances that meet the premises, ``algorithm`` earns at least ``bound`` times OPT."""

    id: str
    bound: Callable[[Facts], Limit | Sequence[Limit]]
    """Several limits stand for the largest of them."""
    statement: str = ""
    algorithm: str | Callable[[Instance], Solution] = "approx-tg"
    premises: Variants = field(default_factory=Variants)
    requires: Callable[[Instance], bool] | None = None
    """Any further premise."""
    oracle: str | None = None
    """``None`` for every oracle that fits the instance."""
    expected: Literal["holds", "refuted", "untestable"] = "holds"
    """Decides only whether a refutation is a failure. It is never reported as the verdict."""
    note: str = ""

    def _measure(self, evidence: Evidence, oracle: str) -> tuple[Interval | None, Solution | None]:
        """The ratio, and the answer that has it."""
        if isinstance(self.algorithm, str):
            run = evidence.run(self.algorithm, oracle)
        else:
            run = evidence.checked(called(self.algorithm, evidence.instance))
        most = evidence.optimum.high if run.cut_short and run.feasible else run.profit
        return Interval(run.profit, most).over(evidence.optimum), run.solution


@dataclass(frozen=True, kw_only=True)
class MeasuredClaim(Claim):
    """A claim about some other ratio than ALG/OPT."""

    measure: Callable[[Evidence, str, Facts], Interval | None]
    """``None`` where the instance is no evidence either way."""

    def _measure(self, evidence: Evidence, oracle: str) -> tuple[Interval | None, Solution | None]:
        return self.measure(evidence, oracle, facts_of(evidence, oracle)), None


def called(algorithm: Callable[[Instance], Solution], instance: Instance) -> Solution:
    """HiGHS solves nothing if it is asked for other ``threads`` than our own use of it started."""
    highspy.Highs.resetGlobalScheduler(True)
    return algorithm(instance)


def applies(claim: Claim, instance: Instance) -> bool:
    return (
        claim.expected != "untestable"
        and claim.premises.admits(instance)
        and (claim.oracle is None or claim.oracle in oracles_for(instance))
        and (claim.requires is None or claim.requires(instance))
    )


def judgements(claim: Claim, evidence: Evidence) -> list[Judgement]:
    """One for each oracle and any legal run, the worst first; none if the premises are not met.

    A refutation of our own run comes before that of a legal one.
    """
    if not applies(claim, evidence.instance):
        return []
    oracles = [o for o in evidence.oracles if o == claim.oracle or not claim.oracle]
    oracles = oracles if claim.oracle or uses_lp(claim) else ["exact"]
    oracles += [LEGAL] * speaks_of_run(claim, evidence)

    def rank(one: Judgement) -> tuple[int, bool, float]:
        return SEVERITY.index(one.verdict), one.margin < 1 and one.oracle == LEGAL, one.margin

    return sorted(filter(None, (judged_with(claim, evidence, one) for one in oracles)), key=rank)


def judge_claim(claim: Claim, instance: Instance) -> Judgement | None:
    """Under its worst oracle, or the legal run in its ``meta``; ``None`` if a premise fails."""
    return next(iter(judgements(claim, Evidence(instance))), None)


def uses_lp(claim: Claim) -> bool:
    return isinstance(claim.algorithm, str) and claim.algorithm in ROUNDINGS


def speaks_of_run(claim: Claim, evidence: Evidence) -> bool:
    """Whether there is a legal run, with an oracle that the claim is about."""
    run = evidence.legal_run if uses_lp(claim) else None
    return run is not None and claim.oracle in (None, "exact" if run.oracle == 1 else run.oracle)


def skill_count(instance: Instance) -> int:
    held = (person.skills for person in instance.people)
    return len(frozenset().union(*held, *(task.skills for task in instance.tasks)))


def facts_of(evidence: Evidence, oracle: str) -> Facts:
    relaxation = evidence.relaxation(oracle)
    tau = max((len(column.members) for column in relaxation.pool), default=1)
    return facts_given(evidence, relaxation.mu, tau)


def facts_given(evidence: Evidence, mu: Fraction, tau: int) -> Facts:
    """For a caller who knows the two that come from the LP."""
    instance = evidence.instance
    return Facts(
        mu=mu,
        delta=evidence.delta or tau,
        tau=tau,
        m=max(1, len(instance.people)),
        total_load=max(1, sum(person.load for person in instance.people)),
        n=max(1, skill_count(instance)),
        k=max((len(task.skills) for task in instance.tasks), default=1),
        capped=any(task.capacity is not None for task in instance.tasks),
    )


def limits_of(claim: Claim, facts: Facts) -> list[Bound]:
    stated = claim.bound(facts)
    return [
        limit if isinstance(limit, Bound) else Bound(Fraction(str(limit)))
        for limit in (stated if isinstance(stated, Sequence) else [stated])
    ]


def judged_with(claim: Claim, evidence: Evidence, oracle: str) -> Judgement | None:
    ratio, solution = claim._measure(evidence, oracle)
    if ratio is None:
        return None

    # A refutation must survive every doubt: Δ may exceed the pool's largest team, and an LP that
    # was not solved to the end gives up a share of the guarantee.
    if isinstance(claim.bound, Share):
        limits = weakest = [Bound(claim.bound.value)]
    else:
        facts = facts_of(evidence, oracle)
        limits = limits_of(claim, facts)
        doubted = replace(facts, delta=facts.m)
        weakest = limits_of(claim, doubted) if evidence.delta is None else limits
    best_case = ratio.high
    if uses_lp(claim) and not (relaxation := evidence.relaxation(oracle)).exact:
        promised = relaxation.mu * relaxation.certificate.value
        if relaxation.value < promised:
            best_case = best_case * promised / relaxation.value if relaxation.value else Fraction(1)

    verdict: Verdict = "undecided"
    if all(limit.met_by(ratio.low) for limit in limits):
        verdict = "holds"
    elif not all(limit.met_by(best_case) for limit in weakest):
        verdict = "refuted"
    return Judgement(verdict, float(ratio.low), max(map(float, limits)), oracle, solution)
