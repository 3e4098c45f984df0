"""Every team that an oracle may answer with, whichever way its ties fall."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from teamgroup_ref.model import Task
from teamgroup_verify.judge.rules import Group, Rules

Prices = Mapping[str, int]
_NOBODY = {Group()}


def possible_answers(
    rules: Rules, oracle: str | Fraction, task: Task, teams: Sequence[Group], prices: Prices
) -> list[Group]:
    """Of the task's minimal ``teams``. The oracle is a named method, or just its μ."""
    if not teams:
        return []
    if isinstance(oracle, Fraction):
        costs = [sum(prices[id] for id in team) for team in teams]
        most = min(costs) / oracle
        return [team for team, cost in zip(teams, costs, strict=True) if cost <= most]
    found = METHODS[oracle](rules, task, prices)
    return [team for team in teams if any(map(team.issubset, found))]


def _unions(parts: Iterable[set[Group]]) -> set[Group]:
    """With one choice from each part."""
    unions = _NOBODY
    for part in parts:
        unions = {union | choice for union in unions for choice in part}
    return unions


def _greedy_covers(rules: Rules, task: Task, prices: Prices) -> set[Group]:
    @cache
    def covers(missing: frozenset[str]) -> set[Group]:
        gains = {id: len(rules.people[id].skills & missing) for id in rules.available}
        rates = {id: Fraction(prices[id], gain) for id, gain in gains.items() if gain}
        lowest = min(rates.values(), default=None)
        picks = (id for id, rate in rates.items() if rate == lowest)
        found = {rest | {id} for id in picks for rest in covers(missing - rules.people[id].skills)}
        return found if missing else _NOBODY

    return covers(task.skills)


def _shortest_paths(rules: Rules, task: Task, prices: Prices) -> set[Group]:
    """From a best root. Of equally cheap paths, only those with the fewest people are taken."""
    groups = [rules.holders[skill] for skill in task.skills]
    if rules.rule.kind == "none":
        lowest = [min(prices[id] for id in group) for group in groups]
        return _unions(
            {Group([id]) for id in group if prices[id] == least}
            for group, least in zip(groups, lowest, strict=True)
        )
    routes = [_routes_to(rules, group, prices) for group in groups]
    totals = {
        id: prices[id] + sum(route[id][0] - prices[id] for route in routes)
        for id in set(routes[0]).intersection(*routes)
    }
    roots = [id for id, total in totals.items() if total == min(totals.values())]
    return {union for id in roots for union in _unions(route[id][1] for route in routes)}


def _routes_to(rules: Rules, goals: set[str], prices: Prices) -> dict[str, tuple[int, set[Group]]]:
    """By Dijkstra's method: each person's lowest cost, and the paths that have it."""
    routes: dict[str, tuple[int, set[Group]]] = {}
    offers = {(prices[id], 1, id): {Group([id])} for id in goals}
    while offers:
        cost, people, id = best = min(offers)
        paths = offers.pop(best)
        if id not in routes:
            routes[id] = cost, paths
            for other in rules.available.intersection(rules.graph[id]).difference(routes):
                longer = {path | {other} for path in paths}
                offers.setdefault((cost + prices[other], people + 1, other), set()).update(longer)
    return routes


METHODS: Mapping[str, Callable[[Rules, Task, Prices], set[Group]]] = {
    "greedy-cover": _greedy_covers,
    "shortest-path": _shortest_paths,
}
"""Each gives the teams that it can end with, before they are made minimal."""
