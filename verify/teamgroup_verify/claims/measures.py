"""The ratios of those built-in claims that are not about ALG/OPT."""

from fractions import Fraction

from teamgroup_ref.paper.algorithms.reductions import from_set_covers
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.claim import Facts
from teamgroup_verify.claims.evidence import Evidence

_FLOAT_TOLERANCE = Fraction(1, 10**6)


def reduction_agreement(evidence: Evidence, oracle: str, facts: Facts) -> Interval:
    """For Theorem 1: the lesser of the two optima over the greater, which is 1 if they agree."""
    from teamgroup_verify.judge.baselines.set_covers import most_disjoint_covers  # imports ortools

    universe = evidence.instance.tasks[0].skills
    subsets = [person.skills for person in evidence.instance.people]
    covers = Fraction(most_disjoint_covers(universe, subsets))
    direct = Interval(covers, covers)
    reduced = Evidence(from_set_covers(universe, subsets), evidence.conditions).optimum
    one, other = direct.over(reduced), reduced.over(direct)
    return Interval(min(one.low, other.low), min(one.high, other.high))


def pool_over_full_lp(evidence: Evidence, oracle: str, facts: Facts) -> Interval | None:
    """For Theorem 2: the LP over the pool, as a share of the full LP.

    With μ = 1 the claim is an equality. An LP that was solved in floats can only come close to
    that, and then counts as no evidence.
    """
    ratio = evidence.pool_lp(oracle).over(evidence.full_lp)
    close = facts.mu * (1 - _FLOAT_TOLERANCE) <= ratio.low < facts.mu <= ratio.high
    return None if close and not evidence.relaxation(oracle).exact else ratio


def rounded_over_pool_lp(evidence: Evidence, oracle: str, facts: Facts) -> Interval | None:
    """For Lemma 3: the profit of Algorithm 4, as a share of the LP over the same teams."""
    if not evidence.relaxation(oracle).pool:
        return None
    profit = evidence.run("candidate-1", oracle).profit
    return Interval(profit, profit).over(evidence.pool_lp(oracle))


def ratio_if_teams_fit_skills(evidence: Evidence, oracle: str, facts: Facts) -> Interval:
    """For Corollary 4: ALG/OPT, or 0 if Δ exceeds n, since the claim also says that Δ ≤ n."""
    profit = evidence.run("approx-tg", oracle).profit * (facts.delta <= facts.n)
    return Interval(profit, profit).over(evidence.optimum)
