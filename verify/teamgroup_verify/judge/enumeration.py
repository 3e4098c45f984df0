"""Every minimal qualified team."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial

import networkx as nx

from teamgroup_ref.model import Task
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Group, Rules

_RANGES_KEPT = 2000  # each may hold thousands of people

Catalogue = dict[str, list[Group]]
"""The minimal teams of each task, by its id."""


def catalogue(rules: Rules, effort: Effort) -> Catalogue:
    return {id: list(minimal_teams(rules, task, effort)) for id, task in rules.tasks.items()}


def minimal_teams(
    rules: Rules, task: Task, effort: Effort, wanted: Callable[[Group], bool] | None = None
) -> Iterator[Group]:
    """Smallest first, of people whose load is not 0. Sets that are not ``wanted`` are not grown.

    A set that falls short is grown by each person who could be the one it lacks; later branches
    leave that person out, so no set is met twice.
    """
    found: list[Group] = []
    in_range = lru_cache(_RANGES_KEPT)(partial(_in_range, rules, effort))
    level: list[tuple[Group, Group, Group]] = [(frozenset(), frozenset(), rules.available)]
    while level:
        grown = []
        for team, left_out, possible in level:
            effort.spend(1 + len(team) + len(found) // 50)
            if any(map(team.issuperset, found)):
                continue
            options = _lacking(rules, task, team, left_out, possible)
            if options is None:
                found.append(team)
                yield team
                continue
            for id in sorted(options):
                effort.spend(1 + len(left_out) // 20)
                if wanted is None or wanted(team | {id}):
                    near = possible & in_range(id) if rules.rule.max_diameter else possible
                    grown.append((team | {id}, left_out, near))
                left_out |= {id}
        level = grown


def _in_range(rules: Rules, effort: Effort, id: str) -> Group:
    """Nobody further away in the whole network can be near enough inside a team."""
    near = nx.single_source_shortest_path_length(rules.graph, id, rules.rule.max_diameter)
    effort.spend(len(near) // 4)
    return frozenset(near)


def cheaper_than(
    rules: Rules, task: Task, prices: Mapping[str, int], limit: int
) -> Callable[[Group], bool]:
    """Wants the sets that could still grow into a team that costs less than ``limit``."""
    least = {s: min((prices[id] for id in rules.holders[s]), default=limit) for s in task.skills}

    def wanted(team: Group) -> bool:
        owed = max(map(least.__getitem__, rules.missing(task, team)), default=0)
        return sum(prices[id] for id in team) + owed < limit

    return wanted


def _lacking(
    rules: Rules, task: Task, team: Group, left_out: Group, possible: Group
) -> set[str] | None:
    """People of whom any qualified superset holds one; ``None`` if the team is qualified."""
    if missing := rules.missing(task, team):
        return min(
            ((rules.holders[skill] & possible) - left_out for skill in sorted(missing)), key=len
        )
    if rules.rule.kind != "none":
        hops = rules.rule.max_diameter or len(team)
        for start in sorted(team, key=lambda id: (len(rules.graph.adj[id]), id)):
            near, border = _ball(rules, start, team, hops)
            if near != team:
                return (border & possible) - left_out
            if rules.rule.kind == "connected":
                break
    if len(team) > 1 and rules.rule.predicate and not rules.rule.predicate(team):
        return set(possible - team - left_out)
    return None


def _ball(rules: Rules, start: str, team: Group, hops: int) -> tuple[set[str], set[str]]:
    """The members within ``hops`` of ``start``, and the outsiders that a shortcut could use."""
    near, frontier, border = {start}, {start}, set[str]()
    for hops_left in range(hops, 0, -1):
        adjacent = {other for id in frontier for other in rules.graph.neighbors(id)}
        if hops_left > 1:
            border |= adjacent - team
        frontier = (adjacent & team) - near
        if not frontier:
            break
        near |= frontier
    return near, border
