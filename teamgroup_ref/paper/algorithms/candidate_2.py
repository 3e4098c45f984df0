"""Algorithm 2: candidate grouping II."""

from collections.abc import Sequence

from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, Grouping, PartialGrouping, Problem


def candidate_2(problem: Problem, pool: Sequence[Column]) -> Grouping:
    """Return the better of Algorithm 4 on the pool's small teams, and its best large team alone.

    A team is small if it has at most √M members, where M is the sum of the loads (the paper's m, if
    every load is 1). This earns at least μ/(2√M) of the optimum (Lemma 2).
    """
    total_load = sum(problem.loads)
    small = [team for team in pool if len(team.members) ** 2 <= total_load]
    large = [team for team in pool if len(team.members) ** 2 > total_load]

    rounded = deterministic_rounding(problem, small)
    empty = PartialGrouping(problem)
    singles = [{team: 1} for team in large if empty.room(team)]
    return max([rounded, *singles], key=problem.profit)
