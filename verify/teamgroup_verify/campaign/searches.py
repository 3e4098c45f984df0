"""The short adversarial searches that a campaign runs against a user's claim, solver or oracle."""

import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from teamgroup_generators.variants import narrowed
from teamgroup_verify.claims.ledger import ANY_PROFIT, CLAIMS
from teamgroup_verify.search.candidate import closest
from teamgroup_verify.search.results import search_against
from teamgroup_verify.search.search import MOST_PEOPLE
from teamgroup_verify.subjects.observation import Observation, SearchResult
from teamgroup_verify.subjects.subject import Subject

_SEARCHES = 2  # for each claim, whatever the cores, so that one seed gives one result
# A search also ends once it has taken the limit of so many calls, and of this share of the rest.
_SLOW_CALLS, _SHARE_OF_LIMITS = 6, 0.002


class PlannedSearch(NamedTuple):
    """One search. Its work is counted in calls and not in seconds, so that it repeats."""

    goal: int
    """Its place among the subject's goals."""
    seed: str
    calls: int
    max_people: int


def planned_searches(subject: Subject, instances: int, max_people: int) -> Iterator[PlannedSearch]:
    """The searches of a campaign of so many instances: some for each promise that a user makes."""
    calls, most = max(1, int(instances * subject.calls_per_instance)), min(max_people, MOST_PEOPLE)
    for place, goal in enumerate(subject.goals):
        is_a_promise = goal.bound != ANY_PROFIT and goal.expected != "untestable"
        if (
            is_a_promise
            and goal not in CLAIMS.values()
            and narrowed(subject.variants, goal.premises)
        ):
            for turn in range(_SEARCHES):
                yield PlannedSearch(place, f"{subject.setup.seed}/{turn}", calls, most)


def run_search(planned: PlannedSearch, subject: Subject) -> Observation:
    """Return the observation of the worst instance that the search finds, with its own counts."""
    goal = subject.goals[planned.goal]
    search = search_against(subject, goal, planned.max_people, 1, planned.seed)
    seconds = subject.setup.call_limit * (_SLOW_CALLS + _SHARE_OF_LIMITS * planned.calls)
    deadline = time.monotonic() + seconds
    search.run(lambda calls: calls >= planned.calls or time.monotonic() > deadline)

    worst = [*list(search.records())[-1:], closest(list(search.by_group.values()))]
    seen = list(filter(None, [search.refutation, *map(search.confirm, filter(None, worst))]))
    slowed = search.most_people < planned.max_people or time.monotonic() > deadline
    counts = SearchResult(goal.id, search.tried, search.largest, search.skipped, slowed)
    if (found := closest(seen)) is None:
        return Observation(search=counts)
    lowest, name = min(one.ratio for one in seen), f"search-{planned.seed.replace('/', '-')}"
    return replace(
        found.seen,
        search=counts,
        name=name,
        people=found.people,
        claims={id: replace(row, worst_ratio=lowest) for id, row in found.seen.claims.items()},
        instance=replace(found.instance, name=name),
    )
