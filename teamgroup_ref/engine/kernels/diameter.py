"""Finds a lightest team under a diameter, as ``paper.oracles.branching`` does."""

from teamgroup_ref.engine.kernels.arrays import LARGEST_UNDER_DIAMETER, FlatProblem, Scratch
from teamgroup_ref.engine.kernels.cover import row_for
from teamgroup_ref.engine.kernels.jit import Ints, helper, int64
from teamgroup_ref.engine.kernels.pruning import place_in

# Each level of the search keeps where its options start in the stack, the next one to try, where
# they end, the team's weight and skills so far, and where the others who are in range end.
_FIRST, _NEXT, _END, _COST, _COVERED, _BALL = range(6)


@helper
def _ball(
    flat: FlatProblem, weights: Ints, below: int, start: int, hops: int, marks: Ints, out: Ints
) -> int:
    """List the people lighter than ``below`` within ``hops`` of ``start``, and return how many."""
    out[0], marks[start], size, done = start, 1, 1, 0
    for _ in range(hops):
        layer_end = size
        if done == layer_end:
            break
        while done < layer_end:
            u = out[done]
            done += 1
            for at in range(flat.edge_at[u], flat.edge_at[u + 1]):
                v = flat.edges[at]
                if not marks[v] and weights[v] < below:
                    marks[v], out[size] = 1, v
                    size += 1
    for at in range(size):
        marks[out[at]] = 0
    return size


@helper
def _adjacent(flat: FlatProblem, u: int, v: int) -> bool:
    return place_in(flat.edges, flat.edge_at[u], flat.edge_at[u + 1], v) >= 0


@helper
def _far_pair(flat: FlatProblem, members: Ints, hops: int, apart: Ints) -> tuple[int, int]:
    """Fill in the hops inside the team, and return a pair that is too far apart, or -1s."""
    size, near, far = len(members), -1, -1
    for a in range(size):
        for b in range(a + 1):
            hop = 0 if a == b else 1 if _adjacent(flat, members[a], members[b]) else hops + 1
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
def _connectors_first(
    flat: FlatProblem,
    scratch: Scratch,
    possible: Ints,
    members: Ints,
    hops_to: Ints,
    hops: int,
    ball: Ints,
) -> int:
    """Move to the front the people in the ball who could shorten a path to it. Return how many."""
    count = 0
    _flag(scratch.heads, ball, int64(1))
    for at in range(len(possible)):
        v = possible[at]
        for a in range(len(members) if scratch.heads[v] else 0):
            if hops_to[a] <= hops - 2 and _adjacent(flat, members[a], v):
                possible[at], possible[count] = possible[count], v
                count += 1
                break
    _flag(scratch.heads, ball, int64(0))
    return count


@helper
def _scarcest(masks: Ints, possible: Ints, missing: int, people: int) -> tuple[int, int]:
    """Return the missing skill that the fewest people hold, as a mask, and how many hold it."""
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
def lightest_within_diameter(
    flat: FlatProblem,
    scratch: Scratch,
    hops: int,
    skills: int,
    seeds: Ints,
    limit: int,
    most_branches: int,
) -> tuple[int, int]:
    """Find the lightest team under ``limit``. Return its size or 0, and a bound on its weight.

    Each level lists the people who are still in range of every member. It branches on the holders
    of the scarcest missing skill, or on those who could bring two distant members closer.
    """
    weights = scratch.weights
    masks, marks, flags, queue = scratch.masks, scratch.marks, scratch.heads, scratch.queue
    everything, stack = (1 << skills) - 1, scratch.buffer
    levels, apart, members = scratch.levels[0], scratch.levels[1], scratch.levels[2, 0]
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
        cover = scratch.covers[row_for(flat.largest, depth + 1, skills)]
        for at in range(level[_NEXT], level[_END]):
            estimate = (
                weights[stack[at]] + cover[everything & ~(level[_COVERED] | masks[stack[at]])]
            )
            if estimate < lowest:
                pick, lowest = at, estimate
        scratch.steps[0] += level[_END] - level[_NEXT]
        crowded = level[_BALL] + len(weights) > len(stack) or depth >= LARGEST_UNDER_DIAMETER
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
        near, far = _far_pair(flat, team, hops, apart)
        if not missing and near < 0:
            best, limit = depth + 1, cost
            for at in range(best):
                scratch.team[at] = members[at]
            continue

        # People stay possible if in range of the newcomer, and no earlier branch has them.
        first = top = level[_BALL]
        cover = scratch.covers[row_for(flat.largest, depth + 2, skills)]
        ball = queue[: _ball(flat, weights, limit, u, hops, marks, queue)]
        scratch.steps[0] += 4 * len(ball) + 8 * depth * depth
        _flag(flags, ball, int64(1))
        _flag(flags, stack[level[_FIRST] : level[_NEXT]], int64(0))
        for v in stack[level[_NEXT] : level[_BALL]] if depth else ball:
            if flags[v] and cost + weights[v] + cover[missing & ~masks[v]] < limit:
                stack[top] = v
                top += 1
        _flag(flags, ball, int64(0))

        possible, options = stack[first:top], 0
        scarcest, fewest = _scarcest(masks, possible, missing, len(weights))
        if near >= 0 and fewest:
            ball = queue[: _ball(flat, weights, limit, members[far], hops - 1, marks, queue)]
            options = _connectors_first(flat, scratch, possible, team, apart[near], hops, ball)
        if near < 0 or fewest < options or not fewest:
            options = _holders_first(masks, possible, scarcest)
        depth += 1
        level = levels[depth]
        level[_FIRST], level[_NEXT], level[_END], level[_BALL] = first, first, first + options, top
        level[_COST], level[_COVERED] = cost, covered
    return best, min(lower_bound, limit)
