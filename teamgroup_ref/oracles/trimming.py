"""From a qualified team to a minimal one, under any rule."""

from itertools import combinations

from teamgroup_ref.budget import Budget
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.problem import Column, Problem

_MOST_SPARE_TO_TRY = 8  # past this many, trying subsets costs more than a pass over all people


def trimmed(problem: Problem, team: Column) -> Column:
    """A smallest qualified part of it."""
    task, inside = team.task, set(team.members)
    groups = (problem.holders[skill] & inside for skill in problem.needs[task])
    needed = set().union(*(group for group in groups if len(group) == 1))
    spare = sorted(inside - needed)
    if len(spare) > _MOST_SPARE_TO_TRY:
        weights = [1 if u in inside else len(inside) for u in range(len(problem.loads))]
        smaller = ExactOracle(problem).lightest(task, weights, len(inside), Budget())
        return Column(task, smaller or team.members)
    parts = (needed.union(part) for size in range(len(spare)) for part in combinations(spare, size))
    return Column(
        task, tuple(sorted(next((p for p in parts if problem.qualified(task, p)), inside)))
    )
