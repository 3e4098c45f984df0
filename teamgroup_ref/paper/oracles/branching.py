"""Find the cheapest team by branch and bound, which is quick for small teams or dense networks."""

from collections.abc import Iterator, Sequence
from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem

# The work (roughly, seconds) that is charged to the budget for each step.
_WORK_PER_STEP = 1e-6


class TooManyBranchesError(Exception):
    """Raised when the search reaches its limit on steps, so that the caller can try another
    method.
    """


def _possible_connectors(problem: Problem, team: set[int]) -> set[int] | None:
    """Return people of whom at least one must join before the team can satisfy the network rule.

    The result is ``None`` if the team satisfies it already.
    """
    hops = problem.rule.max_diameter
    options = []
    for u in sorted(team) if problem.rule.kind != "none" else ():
        if (near := problem.reach(u, team, hops)) != team:
            # Any path that is short enough to reach the distant member must first leave the team
            # from one of these members.
            inner = near if hops is None else problem.reach(u, team, max(hops - 2, 0))
            exits = set().union(*(problem.neighbours[v] for v in inner)) - team
            if hops is not None:
                exits &= problem.reach(min(team - near), None, hops - 1)
            options.append(exits)
    return min(options, key=len, default=None)


def branching(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget, most: int
) -> Members | None:
    """Return the lightest qualified team that weighs less than ``limit``, or ``None``.

    Raises ``TooManyBranchesError`` after about ``most`` steps.
    """
    found = _search(problem, task, weights, limit, budget, most, keep_all=False)
    return tuple(sorted(found[-1])) if found else None


def teams_under(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget, most: int
) -> list[Members]:
    """Return every minimal team that weighs less than ``limit``.

    Raises ``TooManyBranchesError`` after about ``most`` steps.
    """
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


def teams_by_size(problem: Problem, task: int) -> Iterator[Members]:
    """Yield every minimal team, smallest first, and search only as far as the caller reads.

    It branches as ``_search`` does, but breadth first, so each team is known to be minimal at once.
    """
    found, hops = list[set[int]](), problem.rule.max_diameter
    level = iter([(set[int](), {u for u, load in enumerate(problem.loads) if load})])
    while True:
        unfinished = []
        for team, allowed in level:
            if any(map(team.issuperset, found)):
                continue
            groups = (problem.holders[skill] for skill in problem.needs[task])
            missing = [group & allowed for group in groups if group.isdisjoint(team)]
            options = min(missing, key=len) if missing else _possible_connectors(problem, team)
            if options is None:
                found.append(team)
                yield tuple(sorted(team))
            else:
                unfinished.append((team, options & allowed, allowed))
        if not unfinished:
            return
        level = _extended(problem, unfinished, hops)


def _extended(
    problem: Problem, teams: list[tuple[set[int], set[int], set[int]]], hops: int | None
) -> Iterator[tuple[set[int], set[int]]]:
    """Each team with each of its options added, and who may still join it."""
    for team, options, allowed in teams:
        for u in sorted(options):
            allowed = allowed - {u}
            near = allowed & problem.reach(u, None, hops) if hops else allowed
            yield team | {u}, problem.quotas.joiners(team | {u}, near)


def _search(
    problem: Problem,
    task: int,
    weights: Sequence[int],
    limit: int,
    budget: Budget,
    most: int,
    keep_all: bool,
) -> list[set[int]]:
    """Search depth first, adding a holder of a missing skill or, once none is missing, a connector.

    Unless ``keep_all`` is set, each team found lowers the limit, so the last one is the lightest.
    """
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
        options = min(missing, key=len) if missing else _possible_connectors(problem, team)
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
