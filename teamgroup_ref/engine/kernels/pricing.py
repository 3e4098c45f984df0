"""Light teams for one task or many, under any built-in rule."""

from teamgroup_ref.engine.kernels import MOST_SKILLS
from teamgroup_ref.engine.kernels.arrays import Distances, Market, Scratch
from teamgroup_ref.engine.kernels.cases import back_up, offender, seat
from teamgroup_ref.engine.kernels.cover import (
    fill_covers,
    fill_small_covers,
    lightest_cover,
    list_holders,
)
from teamgroup_ref.engine.kernels.diameter import lightest_close_team
from teamgroup_ref.engine.kernels.greedy_cover import greedy_team
from teamgroup_ref.engine.kernels.growth import grow_team
from teamgroup_ref.engine.kernels.jit import Floats, Ints, Singles, helper, kernel, whole
from teamgroup_ref.engine.kernels.pruning import prune
from teamgroup_ref.engine.kernels.stars import find_centres, star_bound
from teamgroup_ref.engine.kernels.steiner import lightest_tree, seeds_in_reach

_PEOPLE_A_HOLDER = 200  # where holders are commoner, a pass over everyone costs less than a search
_LABELS_A_BRANCH = 10
_QUICK_CASES = 12  # more find a team more often where many pairs are apart
_STEPS_A_LABEL = 10  # of an exact search's effort, that all its cases together may take


@helper
def _lightest_team(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    task: int,
    weights: Ints,
    limit: int,
    grain: int,
    effort: int,
    unrelated: bool | None,
    connected: bool | None,
    hops: int | None,
) -> tuple[int, int]:
    """Puts a team under ``limit`` in ``scratch.team``; returns its size, and a lower bound.

    Of the quotas it knows only the size.
    """
    needs = market.needs[market.need_at[task] : market.need_at[task + 1]]
    count, rarest = list_holders(market, scratch, needs, weights, limit)
    size, lower_bound, everything = whole(0), limit, (1 << len(needs)) - 1
    people, kinds = scratch.offers[2, :count], whole(0)
    if rarest >= 0:
        if connected is not None:
            people = people[: seeds_in_reach(market, scratch, people, rarest, weights, limit)]
        steps, kinds = fill_covers(
            len(needs), people, scratch.masks, weights, scratch.covers, scratch.offers
        )
        scratch.steps[0] += steps
    if rarest >= 0 and scratch.covers[0, everything] < limit:
        if unrelated is None and market.largest:
            fill_small_covers(scratch, len(needs), kinds, weights, market.largest - 1)
        if connected is not None:
            size, lower_bound = lightest_tree(
                market, distances, scratch, needs, people, weights, limit, grain, effort
            )
            size = prune(market, scratch, size, weights)
        if hops is not None:
            size, lower_bound = lightest_close_team(
                market,
                scratch,
                hops,
                len(needs),
                people,
                weights,
                limit,
                effort // _LABELS_A_BRANCH,
            )
        if unrelated is not None:
            size, lower_bound = lightest_cover(
                market, scratch, task, len(needs), kinds, weights, limit
            )
    for at in range(count):
        scratch.masks[scratch.offers[2, at]] = 0
    return size, lower_bound


@helper
def _first_allowed(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    task: int,
    weights: Ints,
    limit: int,
    tries: int,
    unrelated: bool | None,
    hops: int | None,
) -> int:
    grain, effort, cases = whole(1), tries * _LABELS_A_BRANCH, 0
    while True:
        size, _ = _lightest_team(
            market, distances, scratch, task, weights, limit, grain, effort, unrelated, None, hops
        )
        person, cases = offender(market, scratch, task, size), cases + 1
        size *= person < 0
        if person >= 0 and cases < _QUICK_CASES:
            seat(market, scratch, weights, person)
        elif not back_up(market, scratch, weights, not size and cases < _QUICK_CASES):
            return size


@helper
def quick_team(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    task: int,
    weights: Ints,
    limit: int,
    greed: float,
    tries: int,
    centres: int,
    unrelated: bool | None,
    connected: bool | None,
    hops: int | None,
) -> int:
    """Puts some light team under ``limit`` in ``scratch.team``, if it can; returns its size."""
    size, needs = 0, market.needs[market.need_at[task] : market.need_at[task + 1]]
    if len(needs) > MOST_SKILLS:
        diameter = whole(0)
        if hops is not None:
            diameter = hops
        return greedy_team(market, scratch, task, weights, limit, diameter, unrelated is None)
    if connected is not None:
        size = grow_team(market, distances, scratch, needs, weights, limit, greed, tries, centres)
    if hops is not None:
        size = _first_allowed(market, distances, scratch, task, weights, limit, tries, None, hops)
    if unrelated is not None:
        size = _first_allowed(
            market, distances, scratch, task, weights, limit, tries, unrelated, None
        )
    return size


@helper
def _write(scratch: Scratch, task: int, size: int, out: Ints, written: int) -> int:
    out[written], out[written + 1] = task, size
    for at in range(size):
        out[written + 2 + at] = scratch.team[at]
    return written + 2 + size


@kernel("quick")
def price_quickly(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    requests: Ints,
    weights: Ints,
    singles: Singles,
    surcharges: Floats,
    greed: float,
    tries: int,
    out: Ints,
) -> int:
    """Answers requests of (task, limit, teams wanted). Returns the length of ``out``.

    ``out`` gets the task, size and members of each team. Members' weights then rise by their
    surcharge, which steers the next teams towards other people.
    """
    written = whole(0)
    for row in range(len(requests)):
        task, limit = requests[row, 0], requests[row, 1]
        needs, centres = market.needs[market.need_at[task] : market.need_at[task + 1]], whole(0)
        if len(distances.table) > 1 and 2 < len(needs) <= MOST_SKILLS:
            centres = find_centres(distances, scratch, needs, singles)
        for _ in range(requests[row, 2]):
            size = quick_team(
                market,
                distances,
                scratch,
                task,
                weights,
                limit,
                greed,
                tries,
                centres,
                market.unrelated,
                market.connected,
                market.hops,
            )
            if not size:
                break
            written = _write(scratch, task, size, out, written)
            for u in scratch.team[:size]:
                weights[u] += whole(surcharges[u])
                singles[u] = weights[u]
    return written


@helper
def _first_bound(
    market: Market, distances: Distances, scratch: Scratch, task: int, weights: Singles, limit: int
) -> int:
    needs, holders = market.needs[market.need_at[task] : market.need_at[task + 1]], 0
    for skill in needs:
        holders += market.holder_at[skill + 1] - market.holder_at[skill]
    if len(distances.table) == 1 or holders * _PEOPLE_A_HOLDER < len(weights):
        return 0
    return star_bound(distances, scratch, needs, weights, limit)


@kernel("exact")
def price_exactly(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    requests: Ints,
    weights: Ints,
    singles: Singles,
    grain: int,
    effort: int,
    out: Ints,
) -> int:
    """Answers requests of (task, limit, lower bound), and raises each lower bound in place.

    ``out`` gets each lightest team, as above. With no ``effort``, only the stars are tried.
    """
    written = whole(0)
    for row in range(len(requests)):
        task, limit = requests[row, 0], requests[row, 1]
        lower_bound = requests[row, 2] or _first_bound(
            market, distances, scratch, task, singles, limit
        )
        searched, end, last_step = limit, written, scratch.steps[0] + effort * _STEPS_A_LABEL
        searching = lower_bound < limit and effort > 0
        while searching:
            size, least = _lightest_team(
                market,
                distances,
                scratch,
                task,
                weights,
                limit,
                grain,
                effort,
                market.unrelated,
                market.connected,
                market.hops,
            )
            person = offender(market, scratch, task, size)
            if size and person < 0:
                end, limit = _write(scratch, task, size, out, written), min(limit, least)
            if person >= 0 and scratch.steps[0] < min(last_step, scratch.last_step[0]):
                seat(market, scratch, weights, person)
            else:
                searched = min(searched, least)
                searching = back_up(market, scratch, weights, searching)
            lower_bound = lower_bound if searching else max(lower_bound, searched)
        requests[row, 2], written = lower_bound, end
    return written
