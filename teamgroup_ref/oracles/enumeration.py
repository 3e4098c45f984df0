"""Every minimal team, by trying subsets: the only way under a rule written by the user."""

from itertools import combinations

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError
from teamgroup_ref.problem import Column, Members, Problem

MOST_PEOPLE = 18


def require_enumerable(problem: Problem) -> None:
    if (people := sum(map(bool, problem.loads))) > MOST_PEOPLE:
        raise InputError(
            f"a compatibility predicate works on at most {MOST_PEOPLE} people, because every "
            f"subset is tried; this instance has {people}"
        )


def minimal_teams(problem: Problem, task: int, budget: Budget) -> list[Members]:
    """The task's minimal teams, smallest first. O(2^m)."""
    people = [u for u, load in enumerate(problem.loads) if load]
    found: dict[Members, frozenset[int]] = {}
    for size in range(1, len(people) + 1):
        for team in combinations(people, size):
            if problem.covers(task, team):
                budget.check()
                is_minimal = not any(map(set(team).issuperset, found.values()))
                if is_minimal and problem.compatible(team):
                    found[team] = frozenset(team)
    return list(found)


def trimmed(problem: Problem, team: Column) -> Column:
    """A smallest qualified part of a qualified team. O(2^s) for s members who could be spared."""
    inside = set(team.members)
    groups = (problem.holders[skill] & inside for skill in problem.needs[team.task])
    needed = set().union(*(group for group in groups if len(group) == 1))
    spare = sorted(inside - needed)
    parts = (needed.union(part) for size in range(len(spare)) for part in combinations(spare, size))
    smallest = next((part for part in parts if problem.qualified(team.task, part)), inside)
    return Column(team.task, tuple(sorted(smallest)))
