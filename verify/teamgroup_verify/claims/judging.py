"""Judging a claim on one instance, in exact arithmetic."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.bounds import Bound, Interval
from teamgroup_verify.claims.claim import (
    SEVERITY,
    Claim,
    ClaimError,
    Facts,
    MeasuredClaim,
    Share,
    Verdict,
    applies,
    limits_of,
    skill_count,
    uses_lp,
)
from teamgroup_verify.claims.evidence import LEGAL, AlgorithmRun, Evidence
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError


@dataclass(frozen=True)
class Judgement:
    """The verdict on a claim for one instance. It was reached exactly; the figures are rounded."""

    verdict: Verdict
    ratio: float
    """ALG/OPT; the lowest that it can be, if OPT is known only to lie in an interval."""
    bound: float
    oracle: str
    """Its name; ``legal-run`` for the run in the instance's ``meta``, which need not be ours."""
    solution: Solution | None = field(default=None, compare=False, repr=False)
    """What the algorithm answered, if the claim is about its profit."""

    @property
    def margin(self) -> float:
        """The ratio over the bound. Below 1, the bound is missed."""
        return self.ratio / self.bound if self.bound > 0 else float("inf")

    @property
    def shortfall(self) -> str:
        """A sentence on how the bound was missed."""
        below = f"the ratio is {self.ratio:.6g}, below the bound of {self.bound:.6g}"
        if self.oracle == LEGAL:
            return f"{below}, on a run that the paper allows, which is in the instance's meta"
        return f"{below}, with the {self.oracle} oracle"


def judge_claim(claim: Claim, instance: Instance) -> Judgement | None:
    """Judge a claim on one instance. An algorithm of your own is called in this process.

    Args:
        claim: One of ``CLAIMS``, or your own.
        instance: If its ``meta`` holds a legal run, that run is judged beside ours.

    Returns:
        The judgement under the oracle that is worst for the claim, or ``None`` if the instance
        does not meet the premises.

    Raises:
        InputError: The claim's bound gave no number, or its algorithm gave no solution.
    """
    evidence, run = Evidence(instance), None
    if callable(claim.algorithm) and applies(claim, instance):
        try:
            run = evidence.checked(Caller(claim.algorithm)(instance))
        except SolverError as error:
            raise InputError(f"in the claim {claim.id}, {error}") from None
    return next(iter(judgements(claim, evidence, run)), None)


def judgements(
    claim: Claim, evidence: Evidence, run: AlgorithmRun | None = None
) -> list[Judgement]:
    """Judge the claim with each oracle that it is about, and on any legal run.

    A claim whose algorithm is not built in needs that algorithm's ``run``.

    Returns:
        The judgements, the worst first; none if the premises are not met. A refutation of our own
        run comes before that of a legal one.
    """
    if not applies(claim, evidence.instance):
        return []
    oracles = ["exact"]
    if claim.oracle or uses_lp(claim):
        oracles = [one for one in evidence.oracles if claim.oracle in (None, one)]
    oracles += [LEGAL] * speaks_of_run(claim, evidence)

    def rank(one: Judgement) -> tuple[int, bool, float]:
        return SEVERITY.index(one.verdict), one.margin < 1 and one.oracle == LEGAL, one.margin

    found = (judged_with(claim, evidence, oracle, run) for oracle in oracles)
    return sorted(filter(None, found), key=rank)


def speaks_of_run(claim: Claim, evidence: Evidence) -> bool:
    """Whether the evidence has a legal run, with an oracle that the claim is about."""
    run = evidence.legal_run if uses_lp(claim) else None
    return run is not None and claim.oracle in (None, "exact" if run.oracle == 1 else run.oracle)


def judged_with(
    claim: Claim, evidence: Evidence, oracle: str, run: AlgorithmRun | None = None
) -> Judgement | None:
    """Judge the claim with one oracle; ``None`` if the instance says nothing about it.

    The claim holds if the lowest possible ratio meets the bound. It is refuted only if the highest
    possible ratio misses the weakest possible bound, and is otherwise undecided.
    """
    if isinstance(claim, MeasuredClaim):
        ratio = claim.measure(evidence, oracle, facts_of(evidence, oracle))
    else:
        run = run or evidence.run(str(claim.algorithm), oracle)
        most = evidence.optimum.high if run.cut_short and run.feasible else run.profit
        ratio = Interval(run.profit, most).over(evidence.optimum)
    if ratio is None:
        return None
    limits, weakest = _limits(claim, evidence, oracle)
    best_case = ratio.high
    if uses_lp(claim) and not (relaxation := evidence.relaxation(oracle)).exact:
        # An LP that was not solved to the end gives up a share of the guarantee.
        promised = relaxation.mu * relaxation.certificate.value
        if relaxation.value < promised:
            best_case = best_case * promised / relaxation.value if relaxation.value else Fraction(1)

    verdict: Verdict = "undecided"
    if all(limit.met_by(ratio.low) for limit in limits):
        verdict = "holds"
    elif not all(limit.met_by(best_case) for limit in weakest):
        verdict = "refuted"
    bound = max(map(float, limits))
    return Judgement(verdict, float(ratio.low), bound, oracle, run.solution if run else None)


def _limits(claim: Claim, evidence: Evidence, oracle: str) -> tuple[list[Bound], list[Bound]]:
    """The claim's limits, and the weakest that they could be where Δ is not known."""
    if isinstance(claim.bound, Share):
        return [Bound(claim.bound.value)], [Bound(claim.bound.value)]
    if evidence.is_estimate and oracle == "exact" and not uses_lp(claim):
        # The LP takes longer than all the rest, and is needed only if the bound depends on τ.
        with suppress(ClaimError):
            facts = _facts(evidence, Fraction(1), evidence.delta or 1)
            if (limits := limits_of(claim, facts)) == limits_of(claim, replace(facts, tau=1)):
                return limits, limits
    limits = limits_of(claim, facts := facts_of(evidence, oracle))
    if evidence.delta is None:
        return limits, limits_of(claim, replace(facts, delta=facts.m))
    return limits, limits


def facts_of(evidence: Evidence, oracle: str) -> Facts:
    """The facts of the instance, with μ and τ from the LP that was solved with this oracle."""
    relaxation = evidence.relaxation(oracle)
    tau = max((len(column.members) for column in relaxation.pool), default=1)
    return _facts(evidence, relaxation.mu, tau)


def _facts(evidence: Evidence, mu: Fraction, tau: int) -> Facts:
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
