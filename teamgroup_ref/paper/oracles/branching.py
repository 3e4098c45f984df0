"""The cheapest team on a network by branching; quick where teams are small or ties are dense."""

from collections.abc import Sequence
from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem

_WORK_PER_STEP = 1e-6


class TooManyBranchesError(Exception):
    """The search is better left to a solver."""


def repairs(problem: Problem, team: set[int]) -> set[int] | None:
    """People of whom every compatible superset holds one; ``None`` if the team is compatible."""
    hops = problem.rule.max_diameter
    options = []
    for u in sorted(team) if problem.rule.kind != "none" else ():
        if (near := problem.reach(u, team, hops)) != team:
            # A short path to the far member leaves the team for the first time next to these.
            inner = near if hops is None else problem.reach(u, team, max(hops - 2, 0))
            exits = set().union(*(problem.neighbours[v] for v in inner)) - team
            if hops is not None:
                exits &= problem.reach(min(team - near), None, hops - 1)
            options.append(exits)
    return min(options, key=len, default=None)


def branching(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget, most: int
) -> Members | None:
    """The lightest qualified team under ``limit``, if about ``most`` steps settle it."""
    found = _search(problem, task, weights, limit, budget, most, keep_all=False)
    return tuple(sorted(found[-1])) if found else None


def teams_under(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget, most: int
) -> list[Members]:
    """Every minimal team under ``limit``, if about ``most`` steps find them."""
    forced = {
        u for s in problem.needs[task] if len(problem.holders[s]) == 1 for u in problem.holders[s]
    }
    if problem.qualified(task, forced):
        return [tuple(sorted(forced))] * (sum(weights[u] for u in forced) < limit)
    minimal: list[set[int]] = []
    for team in sorted(
        _search(problem, task, weights, limit, budget, most, keep_all=True), key=len
    ):
        budget.check()
        if not any(map(team.issuperset, minimal)):
            minimal.append(team)
    return [tuple(sorted(team)) for team in minimal]


def _search(
    problem: Problem,
    task: int,
    weights: Sequence[int],
    limit: int,
    budget: Budget,
    most: int,
    keep_all: bool,
) -> list[set[int]]:
    """Each branch adds a holder of a missing skill or, once all are held, mends a tie."""
    found: list[set[int]] = []
    hops = problem.rule.max_diameter

    @cache
    def in_range(u: int) -> set[int]:
        return problem.reach(u, None, hops)

    def extend(team: set[int], cost: int, allowed: set[int]) -> None:
        nonlocal limit, most
        steps = 1 + len(team) ** 2 + len(allowed) // 50
        most -= steps
        if most < 0:
            raise TooManyBranchesError
        budget.charge(_WORK_PER_STEP * steps)
        budget.check()
        groups = (problem.holders[skill] for skill in problem.needs[task])
        missing = [group & allowed for group in groups if group.isdisjoint(team)]
        if any(cost + min(map(weights.__getitem__, g), default=limit) >= limit for g in missing):
            return
        options = min(missing, key=len) if missing else repairs(problem, team)
        if options is None:
            found.append(team)
            limit = limit if keep_all else cost
            return
        for u in sorted(options & allowed, key=lambda u: (weights[u], u)):
            if cost + weights[u] >= limit:
                break
            allowed = allowed - {u}
            near = allowed & in_range(u) if hops else allowed
            extend(team | {u}, cost + weights[u], problem.quotas.joiners(team | {u}, near))

    extend(set(), 0, {u for u, weight in enumerate(weights) if weight < limit})
    return found
