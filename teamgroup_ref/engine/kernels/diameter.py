"""The twin of ``oracles.branching``, for a diameter."""

from teamgroup_ref.engine.kernels.arrays import MOST_CLOSE, Market, Scratch
from teamgroup_ref.engine.kernels.cover import row_for
from teamgroup_ref.engine.kernels.jit import Ints, helper, whole
from teamgroup_ref.engine.kernels.pruning import place_in

# What each level of the search keeps.
_FIRST, _NEXT, _END, _COST, _COVERED, _BALL = range(6)


@helper
def _ball(
    market: Market, weights: Ints, below: int, start: int, hops: int, marks: Ints, out: Ints
) -> int:
    """Lists the people lighter than ``below`` within ``hops`` of ``start``; returns how many."""
    out[0], marks[start], size, done = start, 1, 1, 0
    for _ in range(hops):
        layer_end = size
        if done == layer_end:
            break
        while done < layer_end:
            u = out[done]
            done += 1
            for at in range(market.tie_at[u], market.tie_at[u + 1]):
                v = market.ties[at]
                if not marks[v] and weights[v] < below:
                    marks[v], out[size] = 1, v
                    size += 1
    for at in range(size):
        marks[out[at]] = 0
    return size


@helper
def _tied(market: Market, u: int, v: int) -> bool:
    return place_in(market.ties, market.tie_at[u], market.tie_at[u + 1], v) >= 0


@helper
def _far_pair(market: Market, members: Ints, hops: int, apart: Ints) -> tuple[int, int]:
    """Fills in the hops inside the team, by Floyd and Warshall. Returns a far pair, or -1s."""
    size, near, far = len(members), -1, -1
    for a in range(size):
        for b in range(a + 1):
            hop = 0 if a == b else 1 if _tied(market, members[a], members[b]) else hops + 1
            apart[a, b] = apart[b, a] = hop
    for via in range(size):
        for a in range(size):
            for b in range(size):
                apart[a, b] = min(apart[a, b], apart[a, via] + apart[via, b])
    for a in range(size):
        for b in range(a):
            if apart[a, b] > hops:
                near, far = a, b
    return near, far


@helper
def _flag(flags: Ints, people: Ints, value: int) -> None:
    for u in people:
        flags[u] = value


@helper
def _bridges_first(
    market: Market,
    scratch: Scratch,
    possible: Ints,
    members: Ints,
    hops_to: Ints,
    hops: int,
    ball: Ints,
) -> int:
    """Moves to the front those in the ball who could shorten a way to it. Returns how many."""
    count = 0
    _flag(scratch.heads, ball, whole(1))
    for at in range(len(possible)):
        v = possible[at]
        for a in range(len(members) if scratch.heads[v] else 0):
            if hops_to[a] <= hops - 2 and _tied(market, members[a], v):
                possible[at], possible[count] = possible[count], v
                count += 1
                break
    _flag(scratch.heads, ball, whole(0))
    return count


@helper
def _scarcest(masks: Ints, possible: Ints, missing: int, people: int) -> tuple[int, int]:
    """The missing skill that fewest hold, as a mask, and how many do."""
    scarcest, fewest, bit = 0, people + 1, 0
    while missing >> bit:
        if missing >> bit & 1:
            count = 0
            for v in possible:
                count += masks[v] >> bit & 1
            if count < fewest:
                scarcest, fewest = 1 << bit, count
        bit += 1
    return scarcest, fewest


@helper
def _holders_first(masks: Ints, possible: Ints, skill: int) -> int:
    count = 0
    for at in range(len(possible)):
        v = possible[at]
        if masks[v] & skill:
            possible[at], possible[count] = possible[count], v
            count += 1
    return count


@helper
def lightest_close_team(
    market: Market,
    scratch: Scratch,
    hops: int,
    skills: int,
    seeds: Ints,
    weights: Ints,
    limit: int,
    most_branches: int,
) -> tuple[int, int]:
    """The size of the lightest team found under ``limit``, and a lower bound on any team's.

    Each level lists the people who are still in range of every member, and branches on the
    holders of the scarcest missing skill, or on those who could bring two far members closer.
    """
    masks, marks, flags, queue = scratch.masks, scratch.marks, scratch.heads, scratch.queue
    everything, stack = (1 << skills) - 1, scratch.spare
    levels, apart, members = scratch.close[0], scratch.close[1], scratch.close[2, 0]
    best, depth, lower_bound, top = 0, 0, limit, 0

    # A level's part of the stack holds its options, and after them the others in range.
    for u in seeds:
        stack[top] = u
        top += masks[u] & 1
    levels[0, _FIRST] = levels[0, _NEXT] = levels[0, _COST] = levels[0, _COVERED] = 0
    levels[0, _END] = levels[0, _BALL] = top
    while depth >= 0:
        level = levels[depth]
        pick, lowest = level[_NEXT], limit
        cover = scratch.covers[row_for(market.largest, depth + 1, skills)]
        for at in range(level[_NEXT], level[_END]):
            promise = weights[stack[at]] + cover[everything & ~(level[_COVERED] | masks[stack[at]])]
            if promise < lowest:
                pick, lowest = at, promise
        scratch.steps[0] += level[_END] - level[_NEXT]
        crowded = level[_BALL] + len(weights) > len(stack) or depth >= MOST_CLOSE
        spent = most_branches <= 0 or scratch.steps[0] > scratch.last_step[0]
        if level[_COST] + lowest >= limit or spent or crowded:
            lower_bound = min(lower_bound, level[_COST] + lowest)
            depth -= 1
            continue
        most_branches -= 1
        u = stack[pick]
        stack[pick], stack[level[_NEXT]] = stack[level[_NEXT]], u
        level[_NEXT] += 1
        members[depth], team = u, members[: depth + 1]
        cost, covered = level[_COST] + weights[u], level[_COVERED] | masks[u]
        missing = everything & ~covered
        near, far = _far_pair(market, team, hops, apart)
        if not missing and near < 0:
            best, limit = depth + 1, cost
            for at in range(best):
                scratch.team[at] = members[at]
            continue

        # Who is still possible: in range of the newcomer, and not passed over above.
        first = top = level[_BALL]
        cover = scratch.covers[row_for(market.largest, depth + 2, skills)]
        ball = queue[: _ball(market, weights, limit, u, hops, marks, queue)]
        scratch.steps[0] += 4 * len(ball) + 8 * depth * depth
        _flag(flags, ball, whole(1))
        _flag(flags, stack[level[_FIRST] : level[_NEXT]], whole(0))
        for v in stack[level[_NEXT] : level[_BALL]] if depth else ball:
            if flags[v] and cost + weights[v] + cover[missing & ~masks[v]] < limit:
                stack[top] = v
                top += 1
        _flag(flags, ball, whole(0))

        possible, options = stack[first:top], 0
        scarcest, fewest = _scarcest(masks, possible, missing, len(weights))
        if near >= 0 and fewest:
            ball = queue[: _ball(market, weights, limit, members[far], hops - 1, marks, queue)]
            options = _bridges_first(market, scratch, possible, team, apart[near], hops, ball)
        if near < 0 or fewest < options or not fewest:
            options = _holders_first(masks, possible, scarcest)
        depth += 1
        level = levels[depth]
        level[_FIRST], level[_NEXT], level[_END], level[_BALL] = first, first, first + options, top
        level[_COST], level[_COVERED] = cost, covered
    return best, min(lower_bound, limit)
