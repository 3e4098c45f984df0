"""Algorithm 2: candidate grouping II."""

from collections.abc import Sequence

from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, Picks, Problem, Stock


def candidate_2(problem: Problem, pool: Sequence[Column]) -> Picks:
    """The better of rounding the small teams and taking one large team, once.

    A team is small with at most √M members, M the sum of the loads (m under unit loads).
    Earns at least μ/(2√M) of the optimum (Lemma 2).
    """
    total_load = sum(problem.loads)
    small = [team for team in pool if len(team.members) ** 2 <= total_load]
    large = [team for team in pool if len(team.members) ** 2 > total_load]

    rounded = deterministic_rounding(problem, small)
    stock = Stock(problem)
    singles = [{team: 1} for team in large if stock.room(team)]
    return max([rounded, *singles], key=problem.profit)
