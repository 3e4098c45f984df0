"""Every minimal qualified team."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial

from teamgroup_ref.model import Task
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.rules import Group, Rules

ENUMERATION_STEPS = 3_000_000
_MOST_SKILLS_TO_COVER = 10  # missing ones; more prunes more sets, at twice the cost for each
_RANGES_KEPT = 2000  # each may hold thousands of people

Catalogue = dict[str, list[Group]]
"""The minimal teams of each task, by its id."""
Wanted = Callable[[Group, Group | None], bool]
"""Whether a set is worth growing with some of these people or, for ``None``, with anyone."""


def catalogue(rules: Rules, effort: Effort) -> Catalogue:
    return {id: list(minimal_teams(rules, task, effort)) for id, task in rules.tasks.items()}


def try_catalogue(
    rules: Rules, seconds: float | None = None, steps: int | None = None
) -> Catalogue | None:
    """Every minimal team, or ``None`` where there are too many."""
    steps = steps or ENUMERATION_STEPS * (8 if rules.rule.predicate else 1)
    try:
        return catalogue(rules, Effort(steps, seconds))
    except OutOfReachError:
        return None


def minimal_teams(
    rules: Rules, task: Task, effort: Effort, wanted: Wanted | None = None
) -> Iterator[Group]:
    """Smallest first, of people whose load is not 0. Sets that are not ``wanted`` are not grown.

    A set that falls short is grown by each person who could be the one it lacks; later branches
    leave that person out, so no set is met twice.
    """
    found, hops = list[Group](), rules.rule.max_diameter
    in_range = lru_cache(_RANGES_KEPT)(partial(_in_range, rules, effort))
    level: list[tuple[Group, Group, Group]] = [(frozenset(), frozenset(), rules.available)]
    while level:
        grown = []
        for team, left_out, possible in level:
            effort.spend(1 + len(team) + (len(found) + len(possible) * bool(rules.quotas)) // 50)
            if any(map(team.issuperset, found)):
                continue
            possible = rules.may_join(team, possible)
            if wanted and (hops or rules.quotas) and not wanted(team, possible - left_out):
                continue
            options = _lacking(rules, task, team, left_out, possible, in_range)
            if options is None:
                found.append(team)
                yield team
                continue
            for id in sorted(options):
                effort.spend(1 + len(left_out) // 20)
                if wanted is None or wanted(team | {id}, None):
                    near = possible & in_range(id, hops) if hops else possible
                    grown.append((team | {id}, left_out, near))
                left_out |= {id}
        level = grown


def _in_range(rules: Rules, effort: Effort, id: str, hops: int) -> Group:
    """Nobody further away in the whole network can be near enough inside a team."""
    near, frontier = {id}, {id}
    for _ in range(hops):
        if not (frontier := set[str]().union(*map(rules.neighbours.__getitem__, frontier)) - near):
            break
        near |= frontier
    effort.spend(len(near) // 4)
    return frozenset(near)


def cheaper_than(rules: Rules, task: Task, prices: Mapping[str, int], limit: int) -> Wanted:
    """Wants the sets that could still grow into a team that costs less than ``limit``."""
    offers = {
        id: task.skills & rules.people[id].skills for s in task.skills for id in rules.holders[s]
    }

    def least_from(pool: Iterable[str]) -> Callable[[Group, int], int]:
        """What it costs, at least, to cover some of the skills with at most so many people."""
        cheapest: dict[Group, int] = {}
        for id in pool:
            cheapest[offers[id]] = min(prices[id], cheapest.get(offers[id], limit))

        @cache
        def least(missing: Group, seats: int) -> int:
            if not missing or not seats:
                return limit if missing else 0
            if len(missing) > _MOST_SKILLS_TO_COVER:
                return max(least(frozenset([skill]), 1) for skill in missing)
            first = min(missing)
            rests = ((cost, missing - some) for some, cost in cheapest.items() if first in some)
            ways = (cost + least(rest, min(len(rest), seats - 1)) for cost, rest in rests)
            return min(ways, default=limit)

        return least

    from_anyone = least_from(offers)

    def wanted(team: Group, pool: Group | None) -> bool:
        least = from_anyone if pool is None else least_from(offers.keys() & pool)
        missing = rules.missing(task, team)
        seats = min(len(missing), rules.most_members - len(team))
        return sum(prices[id] for id in team) + least(missing, seats) < limit

    return wanted


def _lacking(
    rules: Rules,
    task: Task,
    team: Group,
    left_out: Group,
    possible: Group,
    in_range: Callable[[str, int], Group],
) -> Group | None:
    """A few people of whom any qualified superset holds one; ``None`` if the team is qualified."""
    hops = rules.rule.max_diameter
    ways = [
        (possible & rules.holders[skill]) - left_out for skill in sorted(rules.missing(task, team))
    ]
    if hops or (rules.rule.kind == "connected" and not ways):
        for start in sorted(team, key=lambda id: (len(rules.neighbours[id]), id)):
            near, border = _ball(rules, start, team, hops or len(team))
            if near != team:
                bridges = (possible & border) - left_out
                ways.append(bridges & in_range(min(team - near), hops - 1) if hops else bridges)
            if near != team or not hops:
                break
    if ways:
        return min(ways, key=len)
    if len(team) > 1 and rules.rule.predicate and not rules.rule.predicate(team):
        return possible - team - left_out
    return None


def _ball(rules: Rules, start: str, team: Group, hops: int) -> tuple[set[str], set[str]]:
    """The members within ``hops`` of ``start``, and the outsiders that a shortcut could use."""
    near, frontier, border = {start}, {start}, set[str]()
    for hops_left in range(hops, 0, -1):
        adjacent = set[str]().union(*map(rules.neighbours.__getitem__, frontier))
        if hops_left > 1:
            border |= adjacent - team
        frontier = (adjacent & team) - near
        if not frontier:
            break
        near |= frontier
    return near, border
