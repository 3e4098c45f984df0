"""A light team for any number of skills: Chvátal's greedy set cover, with no table of subsets.

On a network it adds whole paths, as Takahashi and Matsuyama's Steiner tree heuristic does. Under a
diameter, everyone stays within half of it from the first member.
"""

from teamgroup_ref.engine.kernels.arrays import Market, Scratch
from teamgroup_ref.engine.kernels.cases import back_up, seat
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, whole

# The rows of ``scratch.paths``: a person's missing skills; then, for the lightest path from the
# team, its weight, the person before, its most missing skills, and its hops from the start.
_GAIN, _WEIGHT, _BEFORE, _PATH_GAIN, _HOPS = range(5)
_MISSING = 1  # in ``scratch.held``, where 0 is a skill that is not needed; each holder adds 1
_FIRST_MEMBERS = 8  # compared; more give lighter teams, which differ less from each other
_ATTEMPTS = 3  # where a team is too large or too far apart; more find one more often
_SIZE_PENALTY = 8  # its growth from one attempt to the next; more finds smaller, dearer teams
_OVERDRAFT = 1.5  # times the limit, before spare members are dropped; more gives up later


@helper
def _credit(market: Market, scratch: Scratch, skill: int, change: int) -> None:
    for at in range(market.holder_at[skill], market.holder_at[skill + 1]):
        scratch.paths[_GAIN, market.holders[at]] += change
    scratch.steps[0] += 1 + (market.holder_at[skill + 1] - market.holder_at[skill]) // 6


@helper
def _count(market: Market, scratch: Scratch, u: int, change: int) -> int:
    """As u joins, or for -1 leaves. Returns how many skills were missing and no longer are."""
    found = 0
    for skill in market.skills[market.skill_at[u] : market.skill_at[u + 1]]:
        if scratch.held[skill]:
            if scratch.held[skill] == _MISSING:
                _credit(market, scratch, skill, whole(-1))
                found += 1
            scratch.held[skill] += change
    scratch.marks[u] = change > 0
    return found


@helper
def _first_member(
    market: Market, scratch: Scratch, skill: int, weights: Ints, limit: int, extra: int, radius: int
) -> int:
    """A good holder of the skill, or under a diameter a well-tied neighbour of one; or -1."""
    first, count = market.holder_at[skill], market.holder_at[skill + 1] - market.holder_at[skill]
    start, best, lowest, seen = scratch.steps[0] * 7919 % count, -1, 0.0, 0
    for turn in range(count):
        u = market.holders[first + (start + turn) % count]
        if weights[u] < limit and seen < _FIRST_MEMBERS:
            ratio, seen = (weights[u] + extra) / scratch.paths[_GAIN, u], seen + 1
            if best < 0 or ratio < lowest:
                best, lowest = u, ratio
    for _ in range(radius if best >= 0 and radius < len(weights) else 0):
        for v in market.ties[market.tie_at[best] : market.tie_at[best + 1]]:
            ties = market.tie_at[v + 1] - market.tie_at[v]
            if weights[v] < limit and ties > market.tie_at[best + 1] - market.tie_at[best]:
                best = v
    return best


@helper
def _best_person(scratch: Scratch, weights: Ints, limit: int, extra: int) -> int:
    """With the least weight for each missing skill; or -1."""
    gains, best, lowest = scratch.paths[_GAIN], -1, float(NEVER)
    for u in range(len(weights)):
        if weights[u] + extra < lowest * gains[u] and weights[u] < limit:
            best, lowest = u, (weights[u] + extra) / gains[u]
    scratch.steps[0] += len(weights) // 8
    return best


@helper
def _best_path(
    market: Market, scratch: Scratch, size: int, weights: Ints, limit: int, extra: int, radius: int
) -> int:
    """The same for a path from the team, by Dijkstra's algorithm. Returns its far end."""
    paths, heap, reached, waiting = scratch.paths, scratch.heap, 0, whole(0)
    best, lowest, widest = -1, float(NEVER), 1
    for u in range(len(weights)):
        widest = max(widest, paths[_GAIN, u])
    for u in scratch.team[:size]:
        paths[_PATH_GAIN, u] = 0
        waiting = push(heap, waiting, whole(0), u)
    while waiting and heap[0, 0] < lowest * widest:
        weight, u = heap[0, 0], heap[0, 1]
        waiting = drop_top(heap, waiting)
        scratch.steps[0] += 2 + (market.tie_at[u + 1] - market.tie_at[u]) // 4
        for at in range(market.tie_at[u], market.tie_at[u + 1] if paths[_HOPS, u] < radius else 0):
            v = market.ties[at]
            further = weight + weights[v] + extra
            if scratch.marks[v] or weights[v] >= limit or (further >= limit and not extra):
                continue
            scratch.marks[v], scratch.queue[reached] = 1, v
            paths[_BEFORE, v], paths[_HOPS, v] = u, paths[_HOPS, u] + 1
            paths[_PATH_GAIN, v] = max(paths[_PATH_GAIN, u], paths[_GAIN, v])
            reached += 1
            if paths[_GAIN, v] and further < lowest * paths[_PATH_GAIN, v]:
                best, lowest = v, further / paths[_PATH_GAIN, v]
            if further < lowest * widest:
                waiting = push(heap, waiting, further, v)
    for v in scratch.queue[:reached]:
        scratch.marks[v] = 0
    scratch.steps[0] += len(weights) // 40 + reached
    return best


@helper
def _holds_together(market: Market, scratch: Scratch, size: int, spare: int, radius: int) -> bool:
    """Whether the other members are all within the ``radius`` of the first of them."""
    marks, queue = scratch.marks, scratch.queue
    queue[0] = scratch.team[whole(scratch.team[0] == spare)]
    marks[spare] = marks[queue[0]] = 0
    reached, done = 1, 0
    while done < reached and radius:
        layer, radius = queue[done:reached], radius - 1
        for u in layer:
            scratch.steps[0] += 1 + (market.tie_at[u + 1] - market.tie_at[u]) // 8
            for v in market.ties[market.tie_at[u] : market.tie_at[u + 1]]:
                if marks[v]:
                    marks[v], queue[reached] = 0, v
                    reached += 1
        done += len(layer)
    for u in scratch.team[:size]:
        marks[u] = 1
    return reached == size - 1


@helper
def _without_spares(
    market: Market, scratch: Scratch, size: int, kept: int, weights: Ints, radius: int, tied: bool
) -> int:
    """Drops members, heaviest first, but not the first ``kept``. Returns the size."""
    team = scratch.team
    while size > 1:
        leaving = -1
        for a in range(kept, size):
            u = team[a]
            spare = leaving < 0 or weights[u] > weights[team[leaving]]
            for at in range(market.skill_at[u], market.skill_at[u + 1] if spare else 0):
                if scratch.held[market.skills[at]] == _MISSING + 1:
                    spare = False
                    break
            if spare and (not tied or _holds_together(market, scratch, size, u, radius)):
                leaving = a
        scratch.steps[0] += 2 * size
        if leaving < 0:
            break
        _count(market, scratch, team[leaving], whole(-1))
        size -= 1
        for a in range(leaving, size):
            team[a] = team[a + 1]
    return size


@helper
def _grown(
    market: Market,
    scratch: Scratch,
    task: int,
    weights: Ints,
    limit: int,
    extra: int,
    radius: int,
    tied: bool,
) -> int:
    """Each member counts as ``extra`` heavier. Returns the size, or 0."""
    needs = market.needs[market.need_at[task] : market.need_at[task + 1]]
    for skill in needs:
        scratch.held[skill] = _MISSING
        _credit(market, scratch, skill, whole(1))
    team, paths, missing, size, weight = scratch.team, scratch.paths, len(needs), whole(0), 0
    forced, target = market.forced[market.forced_at[task] : market.forced_at[task + 1]], -1
    while (missing or size < len(forced)) and size < len(team) - 1:
        if size < len(forced):
            target = forced[size]
        elif not size:
            target = _first_member(market, scratch, needs[0], weights, limit, extra, radius)
            paths[_HOPS, max(target, 0)] = 0
        elif target < 0 or scratch.marks[target]:
            room = min(limit, whole(_OVERDRAFT * limit) - weight)
            if tied:
                target = _best_path(market, scratch, size, weights, room, extra, radius)
            else:
                target = _best_person(scratch, weights, room, extra)
        if target < 0 or (size < len(forced) and weights[target] >= limit):
            break
        u = target
        while tied and size and not scratch.marks[paths[_BEFORE, u]]:
            u = paths[_BEFORE, u]
        if weights[u] >= limit:  # someone earlier on the path has filled a quota
            target = -1
            continue
        if len(market.quotas):
            seat(market, scratch, weights, u)
        team[size], size, weight = u, size + 1, weight + weights[u]
        missing -= _count(market, scratch, u, whole(1))
    back_up(market, scratch, weights, to_the_next_case=False)
    missing += size < len(forced)
    if not missing:
        size = _without_spares(market, scratch, size, len(forced), weights, radius, tied)
    weight = 0
    for u in team[:size]:
        scratch.marks[u], weight = 0, weight + weights[u]
    for skill in needs:
        if scratch.held[skill] == _MISSING:
            _credit(market, scratch, skill, whole(-1))
        scratch.held[skill] = 0
    return size if not missing and weight < limit else 0


@helper
def greedy_team(
    market: Market, scratch: Scratch, task: int, weights: Ints, limit: int, hops: int, tied: bool
) -> int:
    """Puts a team under ``limit`` in ``scratch.team``, if it finds one; returns its size."""
    radius, extra = hops // 2 if hops else len(weights), whole(0)
    for _ in range(_ATTEMPTS if hops or market.largest or len(market.quotas) else 1):
        size = _grown(market, scratch, task, weights, limit, extra, radius, tied)
        if size and size <= (market.largest or size):
            return size
        if size:
            extra = _SIZE_PENALTY * extra + limit // market.largest + 1
    return 0
