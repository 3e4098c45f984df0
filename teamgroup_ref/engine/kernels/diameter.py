"""The twin of ``oracles.branching``, for a diameter."""

import numpy as np

from teamgroup_ref.engine.kernels.arrays import LARGEST_TEAM, Market, Scratch
from teamgroup_ref.engine.kernels.jit import Ints, helper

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
def tied(market: Market, u: int, v: int) -> bool:
    low, high = market.tie_at[u], market.tie_at[u + 1]
    while low < high:
        middle = (low + high) >> 1
        if market.ties[middle] == v:
            return True
        if market.ties[middle] < v:
            low = middle + 1
        else:
            high = middle
    return False


@helper
def lightest_close_team(
    market: Market,
    scratch: Scratch,
    hops: int,
    everything: int,
    seeds: Ints,
    weights: Ints,
    limit: int,
    most_branches: int,
) -> tuple[int, int]:
    """The size of the lightest team found under ``limit``, and a floor under every team's weight.

    Each level lists the people who are still in range of every member, and branches on the
    holders of the scarcest missing skill, or on those who could bring two far members closer.
    """
    masks, marks, flags, queue = scratch.masks, scratch.marks, scratch.heads, scratch.queue
    cover, stack = scratch.covers[0], scratch.labels.reshape(-1)
    levels = np.zeros((LARGEST_TEAM + 1, 6), np.int64)
    members = np.zeros(LARGEST_TEAM, np.int64)
    apart = np.zeros((24, 24), np.int64)
    counts = np.zeros(64, np.int64)
    best, depth, steps, floor = 0, 0, 0, limit

    # A level's part of the stack holds its options, and after them the others in range.
    top = 0
    for u in seeds:
        if masks[u] & 1:
            stack[top] = u
            top += 1
    levels[0, _END] = levels[0, _BALL] = top
    while depth >= 0:
        level = levels[depth]
        if level[_NEXT] == level[_END]:
            depth -= 1
            continue
        pick, lowest = level[_NEXT], limit
        for at in range(level[_NEXT], level[_END]):
            promise = weights[stack[at]] + cover[everything & ~(level[_COVERED] | masks[stack[at]])]
            if promise < lowest:
                pick, lowest = at, promise
        steps += level[_END] - level[_NEXT]
        crowded = level[_BALL] + len(weights) > len(stack) or depth >= len(apart)
        if level[_COST] + lowest >= limit or most_branches <= 0 or crowded:
            floor = min(floor, level[_COST] + lowest)
            depth -= 1
            continue
        most_branches -= 1
        u = stack[pick]
        stack[pick], stack[level[_NEXT]] = stack[level[_NEXT]], u
        level[_NEXT] += 1
        members[depth] = u
        cost, covered = level[_COST] + weights[u], level[_COVERED] | masks[u]
        missing = everything & ~covered

        # Hops inside the team, by Floyd and Warshall.
        for a in range(depth + 1):
            for b in range(a + 1):
                hop = 0 if a == b else 1 if tied(market, members[a], members[b]) else hops + 1
                apart[a, b] = apart[b, a] = hop
        for via in range(depth + 1):
            for a in range(depth + 1):
                for b in range(depth + 1):
                    apart[a, b] = min(apart[a, b], apart[a, via] + apart[via, b])
        near, far = -1, -1
        for a in range(depth + 1):
            for b in range(a):
                if apart[a, b] > hops:
                    near, far = a, b
        if not missing and near < 0:
            best, limit = depth + 1, cost
            for at in range(best):
                scratch.team[at] = members[at]
            continue

        # Who is still possible: in range of the newcomer, and not passed over above.
        first = top = level[_BALL]
        size = _ball(market, weights, limit, u, hops, marks, queue)
        steps += 4 * size + 8 * depth * depth
        if depth == 0:
            for at in range(level[_FIRST], level[_NEXT]):
                flags[stack[at]] = 1
            for at in range(size):
                if not flags[queue[at]]:
                    stack[top] = queue[at]
                    top += 1
            for at in range(level[_FIRST], level[_NEXT]):
                flags[stack[at]] = 0
        else:
            for at in range(size):
                flags[queue[at]] = 1
            for at in range(level[_NEXT], level[_BALL]):
                v = stack[at]
                if flags[v] and cost + weights[v] + cover[missing & ~masks[v]] < limit:
                    stack[top] = v
                    top += 1
            for at in range(size):
                flags[queue[at]] = 0

        scarcest, fewest, bit = 0, len(weights) + 1, 0
        while missing >> bit:
            if missing >> bit & 1:
                counts[bit] = 0
                for at in range(first, top):
                    counts[bit] += masks[stack[at]] >> bit & 1
                if counts[bit] < fewest:
                    scarcest, fewest = 1 << bit, counts[bit]
            bit += 1
        end = first
        if near >= 0 and fewest:
            size = _ball(market, weights, limit, members[far], hops - 1, marks, queue)
            for at in range(size):
                flags[queue[at]] = 1
            for at in range(first, top):
                v = stack[at]
                for a in range(depth + 1 if flags[v] else 0):
                    if apart[near, a] <= hops - 2 and tied(market, members[a], v):
                        stack[at], stack[end] = stack[end], v
                        end += 1
                        break
            for at in range(size):
                flags[queue[at]] = 0
        if near < 0 or fewest < end - first or not fewest:
            end = first
            for at in range(first, top):
                v = stack[at]
                if masks[v] & scarcest:
                    stack[at], stack[end] = stack[end], v
                    end += 1
        depth += 1
        level = levels[depth]
        level[_FIRST], level[_NEXT], level[_END], level[_BALL] = first, first, end, top
        level[_COST], level[_COVERED] = cost, covered
    scratch.steps[0] += steps
    return best, min(floor, limit)
