"""``judge_claim``: one claim on one instance, with no campaign around it."""

import time
from dataclasses import replace
from fractions import Fraction

from teamgroup_ref.decimals import Number, as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Claim, applies
from teamgroup_verify.claims.evidence import AlgorithmRun, Conditions, Evidence
from teamgroup_verify.claims.judging import (
    Judgement,
    judged_in_expectation,
    judged_with,
    judgements,
)
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError

# The teams are first listed with only this many steps. More give an exact Δ more often, and
# take longer wherever a lower bound on Δ already shows that the claim holds.
_QUICK_LISTING_STEPS = 150_000


def judge_claim(
    claim: Claim,
    instance: Instance,
    *,
    optimum: Solution | Number | None = None,
    time_limit: float | None = 60,
    seed: int = 0,
) -> Judgement | None:
    """Judge a claim on one instance. An algorithm of your own is called in this process.

    Args:
        claim: One of ``CLAIMS``, or your own.
        instance: If its ``meta`` holds a legal run, that run is judged beside ours.
        optimum: Saves the search for OPT. Of a ``Solution``, the judge uses only what it can
            confirm. A number is taken on your word, unless the claim would then not hold.
        time_limit: Roughly the most seconds to take; the verdict may then be "undecided".
        seed: Seeds a randomised algorithm.

    Returns:
        The judgement under the oracle that is worst for the claim, or ``None`` if the instance
        does not meet the premises.

    Raises:
        InputError: The claim's bound gave no number, its algorithm gave no solution, or the
            ``optimum`` is shown to be wrong.
    """
    if not applies(claim, instance):
        return None
    stated = None
    if optimum is not None and not isinstance(optimum, Solution):
        stated = Fraction(as_decimal(optimum, "optimum"))
    found, start = None, time.monotonic()
    # A quick look is enough to show that most claims hold. Any other verdict gets a full one.
    for steps, trusted in ((_QUICK_LISTING_STEPS, stated), (None, None)):
        left = None if time_limit is None else max(0.0, start + time_limit - time.monotonic())
        evidence = Evidence(instance, Conditions(seed, time_limit=left, listing_steps=steps))
        evidence.hint = optimum if isinstance(optimum, Solution) else None
        if trusted is not None:
            evidence.optimum = Interval(trusted, trusted)
        found = _worst_judgement(claim, evidence)
        earned = evidence.checked(found.solution).profit if found and found.solution else 0
        low, high = max(evidence.optimum.low, earned), evidence.optimum.high
        if stated is not None and not low <= stated <= high:
            raise InputError(f"optimum={optimum} is wrong: a grouping or a bound contradicts it")
        if found and (found.verdict == "holds" or (found.delta_exact and stated is None)):
            break
    return found


def _worst_judgement(claim: Claim, evidence: Evidence) -> Judgement | None:
    if not callable(claim.algorithm):
        return next(iter(judgements(claim, evidence)), None)
    caller = Caller(claim.algorithm)

    def draw(seed: int) -> AlgorithmRun:
        try:
            run = evidence.checked(caller(evidence.instance, seed))
        except SolverError as error:
            raise InputError(f"in the claim {claim.id}, {error}") from None
        if not run.feasible and claim.in_expectation:
            raise _InfeasibleDrawError(run)
        return run

    seed, oracle = evidence.conditions.seed, claim.oracle or "exact"
    try:
        if claim.in_expectation:
            return judged_in_expectation(claim, evidence, draw, seed, evidence.seconds(0.5))
        return judged_with(claim, evidence, oracle, draw(seed))
    except _InfeasibleDrawError as error:
        found = judged_with(claim, evidence, oracle, error.args[0])
        return found and replace(found, verdict="refuted")


class _InfeasibleDrawError(Exception):
    """One infeasible answer refutes a claim in expectation, whatever the mean."""
