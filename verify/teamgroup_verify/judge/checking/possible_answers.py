"""Find every team that an oracle could return, over all the ways of breaking its ties."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from teamgroup_ref.model import Task
from teamgroup_verify.judge.rules import Group, Rules

Prices = Mapping[str, int]
CanChoose = Callable[[Group], bool]
"""Whether a method could choose all of these people, before it makes its team minimal."""
_NOBODY = {Group()}


def possible_answers(
    rules: Rules, oracle: str | Fraction, task: Task, teams: Sequence[Group], prices: Prices
) -> list[Group]:
    """Return those of the task's minimal ``teams`` that the oracle could return at these prices.

    ``oracle`` is a name in ``METHODS``, or a μ, which allows any team within 1/μ of the cheapest.
    """
    if not teams:
        return []
    if isinstance(oracle, Fraction):
        costs = [sum(prices[id] for id in team) for team in teams]
        most = min(costs) / oracle
        return [team for team, cost in zip(teams, costs, strict=True) if cost <= most]
    return list(filter(METHODS[oracle](rules, task, prices), teams))


def _unions(parts: Iterable[set[Group]]) -> set[Group]:
    """Return every union that takes one set from each of the parts."""
    unions = _NOBODY
    for part in parts:
        unions = {union | choice for union in unions for choice in part}
    return unions


def _greedy_covers(rules: Rules, task: Task, prices: Prices) -> CanChoose:
    @cache
    def best_choices(missing: frozenset[str]) -> list[str]:
        """Return the people with the lowest price per missing skill that they hold."""
        gains = {id: len(rules.people[id].skills & missing) for id in rules.available}
        rates = {id: Fraction(prices[id], gain) for id, gain in gains.items() if gain}
        lowest = min(rates.values())
        found = [id for id, rate in rates.items() if rate == lowest]
        # Someone whose missing skills nobody else holds is taken sooner or later, and changes no
        # other rate. Taking them now spares trying every order of such people.
        return [id for id in found if has_no_rival(id, missing)][:1] or found

    def has_no_rival(id: str, missing: frozenset[str]) -> bool:
        return all(len(rules.holders[skill]) == 1 for skill in rules.people[id].skills & missing)

    @cache
    def can_choose(wanted: Group, missing: frozenset[str] = task.skills) -> bool:
        if not wanted or any(missing.isdisjoint(rules.people[id].skills) for id in wanted):
            return not wanted
        order = sorted(best_choices(missing), key=lambda id: id not in wanted)
        return any(can_choose(wanted - {id}, missing - rules.people[id].skills) for id in order)

    return can_choose


def _shortest_paths(rules: Rules, task: Task, prices: Prices) -> CanChoose:
    found = _unions_of_paths(rules, task, prices)
    return lambda team: any(map(team.issubset, found))


def _unions_of_paths(rules: Rules, task: Task, prices: Prices) -> set[Group]:
    """Return every set that the shortest-path oracle could build from a best root.

    Among equally cheap paths, it takes only those with the fewest people.
    """
    groups = [rules.holders[skill] for skill in task.skills]
    if rules.rule.kind == "none":
        lowest = [min(prices[id] for id in group) for group in groups]
        return _unions(
            {Group([id]) for id in group if prices[id] == least}
            for group, least in zip(groups, lowest, strict=True)
        )
    best_paths = [_paths_to(rules, group, prices) for group in groups]
    totals = {
        id: prices[id] + sum(to_skill[id][0] - prices[id] for to_skill in best_paths)
        for id in set(best_paths[0]).intersection(*best_paths)
    }
    roots = [id for id, total in totals.items() if total == min(totals.values())]
    return {union for id in roots for union in _unions(to_skill[id][1] for to_skill in best_paths)}


def _paths_to(rules: Rules, goals: set[str], prices: Prices) -> dict[str, tuple[int, set[Group]]]:
    """Run Dijkstra's algorithm: map each person to their cost to a goal, and the paths with it."""
    best_paths: dict[str, tuple[int, set[Group]]] = {}
    queue = {(prices[id], 1, id): {Group([id])} for id in goals}
    while queue:
        cost, people, id = best = min(queue)
        paths = queue.pop(best)
        if id not in best_paths:
            best_paths[id] = cost, paths
            for other in rules.available.intersection(rules.neighbours[id]).difference(best_paths):
                longer = {path | {other} for path in paths}
                queue.setdefault((cost + prices[other], people + 1, other), set()).update(longer)
    return best_paths


METHODS: Mapping[str, Callable[[Rules, Task, Prices], CanChoose]] = {
    "greedy-cover": _greedy_covers,
    "shortest-path": _shortest_paths,
}
