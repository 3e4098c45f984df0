"""Judging a claim on one instance, in exact arithmetic."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import chain, count, islice
from random import Random

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Solution
from teamgroup_ref.solving import RANDOMISED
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
from teamgroup_verify.claims.expectation import MeanRatio, judge_mean
from teamgroup_verify.harness.caller import SEED_BITS

Draw = Callable[[int], AlgorithmRun]
"""Runs a randomised algorithm under a seed, and has its answer checked."""


@dataclass(frozen=True)
class Judgement:
    """The verdict on a claim for one instance. It was reached exactly; the figures are rounded."""

    verdict: Verdict
    """``holds``, ``refuted`` or ``undecided``."""
    ratio: float
    """ALG/OPT, or its mean; the lowest that it can be, if OPT is known only to lie in a range."""
    bound: float
    """The share of OPT that the claim promises on this instance."""
    oracle: str
    """Its name; ``legal-run`` for the run in the instance's ``meta``, which need not be ours."""
    facts: Facts = field(repr=False)
    """The m, Δ and μ, and all else, that the bound was worked out from."""
    delta_exact: bool
    """If false, the teams were too many to list, and ``facts.delta`` is only a lower bound."""
    optimum: Decimal | None
    """OPT; ``None`` if it is not proven, or the claim is not about ALG/OPT."""
    mean: MeanRatio | None = None
    """The mean ratio of a claim in expectation, with its interval and the number of draws."""
    solution: Solution | None = field(default=None, compare=False, repr=False)
    """What the algorithm answered, if the claim is about its profit."""

    @property
    def margin(self) -> float:
        """The ratio over the bound, also called the slack. Below 1, the bound is missed."""
        return self.ratio / self.bound if self.bound > 0 else float("inf")

    @property
    def shortfall(self) -> str:
        """A sentence on how the bound was missed."""
        if self.mean is not None:
            return f"the mean ratio is {self.mean}, below the bound of {self.bound:.6g}"
        below = f"the ratio is {self.ratio:.6g}, below the bound of {self.bound:.6g}"
        if self.oracle == LEGAL:
            run = f"a run that the paper allows with μ = {float(self.facts.mu):.3g}"
            return f"{below}, on {run}, which is in the instance's meta"
        return f"{below}, with the {self.oracle} oracle"


def judgements(claim: Claim, evidence: Evidence) -> list[Judgement]:
    """Judge a claim about a built-in algorithm, with each oracle and on any legal run.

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

    found = (judged_with(claim, evidence, oracle) for oracle in oracles)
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
    possible ratio misses the weakest possible bound, and is otherwise undecided. A claim whose
    algorithm is not built in needs that algorithm's ``run``.
    """
    if isinstance(claim, MeasuredClaim):
        ratio = claim.measure(evidence, oracle, facts_of(evidence, oracle))
    elif run is None and claim.in_expectation and claim.algorithm in RANDOMISED:
        draw, seed = partial(evidence.draw, str(claim.algorithm)), evidence.conditions.seed
        return judged_in_expectation(claim, evidence, draw, seed, evidence.seconds(0.25))
    else:
        run = run or evidence.run(str(claim.algorithm), oracle)
        most = evidence.optimum.high if run.cut_short and run.feasible else run.profit
        ratio = Interval(run.profit, most).over(evidence.optimum)
    if ratio is None:
        return None
    facts, limits, weakest = _limits(claim, evidence, oracle)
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
    is_proven = run is not None and evidence.optimum.low == evidence.optimum.high
    return Judgement(
        verdict,
        float(ratio.low),
        max(map(float, limits)),
        oracle,
        facts,
        delta_exact=evidence.delta is not None,
        optimum=to_decimal(evidence.optimum.low) if is_proven else None,
        solution=run.solution if run else None,
    )


def judged_in_expectation(
    claim: Claim, evidence: Evidence, draw: Draw, seed: int, seconds: float | None
) -> Judgement:
    """Judge the mean ratio of a randomised algorithm, by drawing as often as the test needs.

    The seeds of the draws follow from ``seed``, and from the kind of sampling.
    """
    sampling, oracle = evidence.conditions.sampling, claim.oracle or "exact"
    rng = Random(f"{sampling.name}/{seed}")
    runs = (draw(rng.getrandbits(SEED_BITS)) for _ in count())
    found = judged_with(claim, evidence, oracle, first := next(runs))
    assert found is not None
    weakest = max(map(float, _limits(claim, evidence, oracle)[2]))
    # Ratios lie between 0 and 1, so a mean at either end is missed only if some one draw misses it.
    if weakest >= 1 or found.bound <= 0:
        others = islice(runs, sampling.least - 1)
        singles = (judged_with(claim, evidence, oracle, run) for run in others)
        return min([found, *filter(None, singles)], key=lambda one: SEVERITY.index(one.verdict))

    def ratios(run: AlgorithmRun) -> tuple[float, float]:
        low, high = Interval(run.profit, run.profit).over(evidence.optimum)
        return float(low), float(high)

    draws = map(ratios, chain([first], runs))
    verdict, mean = judge_mean(draws, found.bound, weakest, sampling, seconds)
    return replace(found, verdict=verdict, ratio=mean.mean, mean=mean)


def _limits(
    claim: Claim, evidence: Evidence, oracle: str
) -> tuple[Facts, list[Bound], list[Bound]]:
    """The facts, the claim's limits, and the weakest that they could be where Δ is not known."""
    # The LP takes longer than all the rest, so it is left out where the bound cannot need it.
    if isinstance(claim.bound, Share):
        limits = [Bound(claim.bound.value)]
        return _facts(evidence, Fraction(1), evidence.delta or 1), limits, limits
    if evidence.is_estimate and oracle == "exact" and not uses_lp(claim):
        with suppress(ClaimError):
            facts = _facts(evidence, Fraction(1), evidence.delta or 1)
            if (limits := limits_of(claim, facts)) == limits_of(claim, replace(facts, tau=1)):
                return facts, limits, limits
    limits = limits_of(claim, facts := facts_of(evidence, oracle))
    if evidence.delta is None:
        return facts, limits, limits_of(claim, replace(facts, delta=facts.m))
    return facts, limits, limits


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
        instance=instance,
    )
