"""List the minimal teams by trying every subset, which is the only way under a user's predicate."""

from itertools import combinations

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError
from teamgroup_ref.problem import Members, Problem

MOST_PEOPLE = 18
"""The most people whose subsets are tried. Each further person doubles the time."""


def is_enumerable(problem: Problem) -> bool:
    """Return whether few enough people have a load above 0 for every subset to be tried."""
    return sum(map(bool, problem.loads)) <= MOST_PEOPLE


def require_enumerable(problem: Problem) -> None:
    """Raise ``InputError`` if there are too many people to solve under a predicate."""
    if not is_enumerable(problem):
        raise InputError(
            f"a compatibility predicate works on at most {MOST_PEOPLE} people, because every "
            "subset is tried; with an oracle of your own, approx-tg takes any number"
        )


def minimal_teams(problem: Problem, task: int, budget: Budget) -> list[Members]:
    """Return all of the task's minimal teams, smallest first. This tries O(2^m) subsets."""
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
