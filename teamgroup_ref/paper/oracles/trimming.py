"""Reduce a qualified team to a minimal one, under any compatibility rule."""

from collections.abc import Sequence
from itertools import combinations

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import prune
from teamgroup_ref.problem import Column, Members, Problem

# A member is spare unless they are the team's only holder of a needed skill. With more spare
# members than this, trying their subsets is slower than calling the exact oracle.
_MOST_SPARE_TO_TRY = 8
# Under a predicate every subset has to be tried, and each spare member doubles their number.
_MOST_SPARE_UNDER_A_PREDICATE = 14
# Pruning takes cubic time, so a team that is larger than this is first cut down to a tree.
_MOST_TO_PRUNE = 40


def trimmed(problem: Problem, team: Column) -> Column:
    """Return a smallest qualified subset of a qualified team.

    Under a predicate, a team with too many subsets to try is returned unchanged.
    """
    task, inside = team.task, set(team.members)
    groups = (problem.holders[skill] & inside for skill in problem.needs[task])
    needed = set().union(*(group for group in groups if len(group) == 1))
    spare = sorted(inside - needed)
    if problem.rule.predicate is not None:
        if len(spare) > _MOST_SPARE_UNDER_A_PREDICATE:
            return team
    elif len(spare) > _MOST_SPARE_TO_TRY:
        weights = [1 if u in inside else len(inside) for u in range(len(problem.loads))]
        smaller = ExactOracle(problem).lightest(task, weights, len(inside), Budget())
        return Column(task, smaller or team.members)
    parts = (needed.union(part) for size in range(len(spare)) for part in combinations(spare, size))
    return Column(
        task, tuple(sorted(next((p for p in parts if problem.qualified(task, p)), inside)))
    )


def made_minimal(problem: Problem, task: int, team: set[int], prices: Sequence[int]) -> Members:
    """Return a minimal subset of a qualified team, removing the most expensive members first."""
    if len(team) > _MOST_TO_PRUNE:
        tree = _tree_within(problem, task, team, prices)
        team = tree if problem.qualified(task, tree) else team
    members = prune(problem, task, team, prices)
    if problem.rule.max_diameter is None and problem.rule.predicate is None:
        return members
    return trimmed(problem, Column(task, members)).members


def _tree_within(problem: Problem, task: int, team: set[int], prices: Sequence[int]) -> set[int]:
    """Return the team's cheapest holder of each skill, and members who connect those holders."""
    groups = (problem.holders[skill] & team for skill in problem.needs[task])
    ends = [min(group, key=lambda u: (prices[u], u)) for group in groups]
    if problem.rule.kind == "none":
        return set(ends)
    parent, queue = {ends[0]: ends[0]}, ends[:1]
    for u in queue:
        for v in sorted((problem.neighbours[u] & team).difference(parent)):
            parent[v] = u
            queue.append(v)
    tree = set[int]()
    for u in ends:
        while u not in tree:
            tree.add(u)
            u = parent[u]
    return tree
