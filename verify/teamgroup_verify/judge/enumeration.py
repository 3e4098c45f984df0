"""List the minimal qualified teams of a task, either all of them or only the cheap ones."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial

from teamgroup_ref.model import Task
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.rules import Group, Rules

ENUMERATION_STEPS = 3_000_000
"""The usual limit on a listing. A higher one lists larger instances, and is slower to give up."""
# The cheapest cover of up to this many missing skills is computed exactly, as a lower bound. A
# higher limit prunes more sets, but each further skill doubles the cost.
_MOST_SKILLS_TO_COVER = 10
# The number of people whose surroundings are cached. More save time, but each may hold thousands.
_RANGES_KEPT = 2000

TeamsByTask = dict[str, list[Group]]
"""The minimal teams of each task, by its id."""
Wanted = Callable[[Group, Group | None], bool]
"""A pruning test: could this set become a useful team by adding some of these people?

``None`` in place of the people means that anyone may be added.
"""


def try_listing_teams(
    rules: Rules, seconds: float | None = None, steps: int | None = None
) -> TeamsByTask | None:
    """Return every task's minimal teams, or ``None`` if the seconds or the steps run out."""
    effort = Effort(steps or ENUMERATION_STEPS * (8 if rules.rule.predicate else 1), seconds)
    try:
        return {id: list(minimal_teams(rules, task, effort)) for id, task in rules.tasks.items()}
    except OutOfReachError:
        return None


def minimal_teams(
    rules: Rules, task: Task, effort: Effort, wanted: Wanted | None = None
) -> Iterator[Group]:
    """Yield the task's minimal teams, smallest first, among the people whose load is above 0.

    This is a breadth-first search. A set that is not yet qualified branches on each person who
    could supply what it lacks. Later branches exclude that person, so no set is visited twice. Sets
    that fail the test ``wanted`` are pruned.

    Raises ``OutOfReachError`` if the ``effort`` runs out.
    """
    found, hops = list[Group](), rules.rule.max_diameter
    in_range = lru_cache(_RANGES_KEPT)(partial(_in_range, rules, effort))
    level: list[tuple[Group, Group, Group]] = [(frozenset(), frozenset(), rules.available)]
    while level:
        next_level = []
        for team, left_out, possible in level:
            effort.spend(1 + len(team) + (len(found) + len(possible) * bool(rules.quotas)) // 50)
            if any(map(team.issuperset, found)):
                continue
            possible = rules.may_join(team, possible)
            if wanted and (hops or rules.quotas) and not wanted(team, possible - left_out):
                continue
            options = _people_to_branch_on(rules, task, team, left_out, possible, in_range)
            if options is None:
                found.append(team)
                yield team
                continue
            for id in sorted(options):
                effort.spend(1 + len(left_out) // 20)
                if wanted is None or wanted(team | {id}, None):
                    near = possible & in_range(id, hops) if hops else possible
                    next_level.append((team | {id}, left_out, near))
                left_out |= {id}
        level = next_level


def _in_range(rules: Rules, effort: Effort, id: str, hops: int) -> Group:
    """Return everyone within ``hops`` of a person. Nobody further away can share their team."""
    near, frontier = {id}, {id}
    for _ in range(hops):
        if not (frontier := set[str]().union(*map(rules.neighbours.__getitem__, frontier)) - near):
            break
        near |= frontier
    effort.spend(len(near) // 4)
    return frozenset(near)


def cheaper_than(rules: Rules, task: Task, prices: Mapping[str, int], limit: int) -> Wanted:
    """Return a pruning test that keeps only the sets that might lead to a team below ``limit``."""
    useful_skills = {
        id: task.skills & rules.people[id].skills for s in task.skills for id in rules.holders[s]
    }

    def least_from(pool: Iterable[str]) -> Callable[[Group, int], int]:
        """Return a function that bounds the cost of covering skills with so many of these
        people.
        """
        cheapest: dict[Group, int] = {}
        for id in pool:
            cheapest[useful_skills[id]] = min(prices[id], cheapest.get(useful_skills[id], limit))

        @cache
        def least(missing: Group, places: int) -> int:
            if not missing or not places:
                return limit if missing else 0
            if len(missing) > _MOST_SKILLS_TO_COVER:
                return max(least(frozenset([skill]), 1) for skill in missing)
            first = min(missing)
            rests = ((cost, missing - some) for some, cost in cheapest.items() if first in some)
            choices = (cost + least(rest, min(len(rest), places - 1)) for cost, rest in rests)
            return min(choices, default=limit)

        return least

    from_anyone = least_from(useful_skills)

    def wanted(team: Group, pool: Group | None) -> bool:
        least = from_anyone if pool is None else least_from(useful_skills.keys() & pool)
        missing = rules.missing(task, team)
        places = min(len(missing), rules.most_members - len(team))
        return sum(prices[id] for id in team) + least(missing, places) < limit

    return wanted


def _people_to_branch_on(
    rules: Rules,
    task: Task,
    team: Group,
    left_out: Group,
    possible: Group,
    in_range: Callable[[str, int], Group],
) -> Group | None:
    """Return a small set of people, at least one of whom is in every qualified superset.

    The result is ``None`` if the team is already qualified.
    """
    hops = rules.rule.max_diameter
    choices = [
        (possible & rules.holders[skill]) - left_out for skill in sorted(rules.missing(task, team))
    ]
    if hops or (rules.rule.kind == "connected" and not choices):
        for start in sorted(team, key=lambda id: (len(rules.neighbours[id]), id)):
            near, border = _ball(rules, start, team, hops or len(team))
            if near != team:
                bridges = (possible & border) - left_out
                choices.append(bridges & in_range(min(team - near), hops - 1) if hops else bridges)
            if near != team or not hops:
                break
    if choices:
        return min(choices, key=len)
    if len(team) > 1 and rules.rule.predicate and not rules.rule.predicate(team):
        return possible - team - left_out
    return None


def _ball(rules: Rules, start: str, team: Group, hops: int) -> tuple[set[str], set[str]]:
    """Return the members within ``hops`` of ``start``, and the outsiders who could add a path."""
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
