"""Light teams for one task or many, under any built-in rule."""

from teamgroup_ref.engine.kernels.arrays import Distances, Market, Scratch
from teamgroup_ref.engine.kernels.cover import fill_covers
from teamgroup_ref.engine.kernels.diameter import lightest_close_team, tied
from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper, kernel, whole
from teamgroup_ref.engine.kernels.steiner import lightest_tree

_SMALL_REGION = 150


@helper
def _prune(market: Market, scratch: Scratch, size: int, everything: int, weights: Ints) -> int:
    """Drop members, heaviest first, while the rest stay a connected cover. Returns the size."""
    team, order = scratch.team, scratch.queue
    for done in range(1, size):
        at, u = done, team[done]
        while at and weights[team[at - 1]] < weights[u]:
            team[at] = team[at - 1]
            at -= 1
        team[at] = u
    spare = 0
    while spare < size and size > 1:
        covered, others = 0, 0
        for at in range(size):
            if at != spare:
                covered |= scratch.masks[team[at]]
                order[others] = team[at]
                others += 1
        reached, done = 1, 0
        while covered == everything and done < reached:
            for at in range(reached, others):
                if tied(market, order[done], order[at]):
                    order[at], order[reached] = order[reached], order[at]
                    reached += 1
            done += 1
        if covered == everything and reached == others:
            size -= 1
            for at in range(spare, size):
                team[at] = team[at + 1]
            spare = 0
        else:
            spare += 1
    return size


@helper
def find_team(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    task: int,
    weights: Ints,
    limit: int,
    grain: int,
    greed: float,
    effort: int,
    connected: bool | None,
    hops: int | None,
) -> tuple[int, int]:
    """Puts a team under ``limit`` in ``scratch.team``; returns its size, and a floor."""
    needs = market.needs[market.need_at[task] : market.need_at[task + 1]]
    masks, marks, queue, holders = scratch.masks, scratch.marks, scratch.queue, scratch.offers[2]
    everything, count, rarest, fewest = (1 << len(needs)) - 1, 0, 0, len(weights) + 1
    for bit in range(len(needs)):
        usable = 0
        for at in range(market.holder_at[needs[bit]], market.holder_at[needs[bit] + 1]):
            u = market.holders[at]
            if weights[u] < limit:
                holders[count] = u  # kept only if new; a branch here is mispredicted half the time
                count += masks[u] == 0
                masks[u] |= 1 << bit
                usable += 1
        if usable < fewest:
            rarest, fewest = bit, usable
        if not usable:
            break
    scratch.steps[0] += 30 + count

    # Every team lies among those whom the rarest skill's holders can reach. Where people are
    # scarce that is a small region, and the search need not start anywhere else.
    seeds = count
    if connected is not None and 0 < fewest < _SMALL_REGION:
        size, done = 0, 0
        for at in range(count):
            if masks[holders[at]] >> rarest & 1:
                queue[size], marks[holders[at]] = holders[at], 1
                size += 1
        while done < size and size < _SMALL_REGION:
            for at in range(market.tie_at[queue[done]], market.tie_at[queue[done] + 1]):
                v = market.ties[at]
                if not marks[v] and weights[v] < limit:
                    queue[size], marks[v] = v, 1
                    size += 1
            done += 1
        if done == size:
            seeds = 0
            for at in range(count):
                if marks[holders[at]]:
                    holders[at], holders[seeds] = holders[seeds], holders[at]
                    seeds += 1
        for at in range(size):
            marks[queue[at]] = 0
        scratch.steps[0] += 4 * size

    size, floor, people = 0, limit, holders[:seeds]
    if fewest:
        scratch.steps[0] += fill_covers(
            len(needs), people, masks, weights, scratch.covers, scratch.offers
        )
    if fewest and scratch.covers[0, everything] < limit:
        if connected is not None:
            size, floor = lightest_tree(
                market, distances, scratch, needs, people, weights, limit, grain, greed, effort
            )
            size = _prune(market, scratch, size, everything, weights)
        elif hops is not None:
            size, floor = lightest_close_team(
                market, scratch, hops, everything, people, weights, limit, effort // 10
            )
        else:
            floor, missing = scratch.covers[0, everything], everything
            while missing:
                scratch.team[size] = scratch.covers[1, missing]
                missing &= ~masks[scratch.team[size]]
                size += 1
    for at in range(count):
        masks[holders[at]] = 0
    return size, floor


@kernel
def price_tasks(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    requests: Ints,
    weights: Ints,
    surcharges: Floats,
    grain: int,
    greed: float,
    effort: int,
    floors: Ints,
    out: Ints,
) -> int:
    """Answers requests of (task, limit, teams wanted, surcharge). Returns the length of ``out``.

    ``out`` gets the task, size and members of each team. Members' weights then rise by the
    surcharge times their own share, which steers the next teams towards other people.
    """
    written = 0
    for row in range(len(requests)):
        task, limit = requests[row, 0], requests[row, 1]
        for turn in range(requests[row, 2]):
            size, floor = find_team(
                market,
                distances,
                scratch,
                task,
                weights,
                limit,
                grain,
                greed,
                effort,
                market.connected,
                market.hops,
            )
            if turn == 0:
                floors[row] = floor
            if not size:
                break
            out[written], out[written + 1] = task, size
            for at in range(size):
                u = scratch.team[at]
                out[written + 2 + at] = u
                weights[u] += whole(requests[row, 3] * surcharges[u])
            written += 2 + size
    return written
