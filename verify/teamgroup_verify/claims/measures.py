"""The ratios that are not plain ALG/OPT."""

from fractions import Fraction

from teamgroup_ref.paper.algorithms.reductions import from_set_covers
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Facts
from teamgroup_verify.claims.evidence import Evidence

_FLOAT_TOLERANCE = Fraction(1, 10**6)


def reduction_agreement(evidence: Evidence, oracle: str, facts: Facts) -> Interval:
    """The lesser of the two optima over the greater: 1 exactly when the reduction keeps it."""
    from teamgroup_verify.judge.baselines.set_covers import most_disjoint_covers  # imports ortools

    universe = evidence.instance.tasks[0].skills
    subsets = [person.skills for person in evidence.instance.people]
    covers = Fraction(most_disjoint_covers(universe, subsets))
    direct = Interval(covers, covers)
    reduced = Evidence(from_set_covers(universe, subsets), evidence.conditions).optimum
    one, other = direct.over(reduced), reduced.over(direct)
    return Interval(min(one.low, other.low), min(one.high, other.high))


def pool_over_full_lp(evidence: Evidence, oracle: str, facts: Facts) -> Interval | None:
    """With μ = 1 the claim is an equality, on which an LP solved in floats can only come close."""
    ratio = evidence.pool_lp(oracle).over(evidence.full_lp)
    close = facts.mu * (1 - _FLOAT_TOLERANCE) <= ratio.low < facts.mu <= ratio.high
    return None if close and not evidence.relaxation(oracle).exact else ratio


def rounded_over_pool_lp(evidence: Evidence, oracle: str, facts: Facts) -> Interval | None:
    if not evidence.relaxation(oracle).pool:
        return None
    profit = evidence.run("candidate-1", oracle).profit
    return Interval(profit, profit).over(evidence.pool_lp(oracle))


def ratio_if_teams_fit_skills(evidence: Evidence, oracle: str, facts: Facts) -> Interval:
    """ALG/OPT, or 0 if Δ exceeds n, which the claim also denies."""
    profit = evidence.run("approx-tg", oracle).profit * (facts.delta <= facts.n)
    return Interval(profit, profit).over(evidence.optimum)
