"""The lightest path from everyone to each skill, shared by all tasks.

The table is in single precision, which halves the time of every pass over it. Each entry is rounded
down, so it stays a true bound; and is 0 for a holder alone.
"""

import numpy as np

from teamgroup_ref.engine.kernels.arrays import Distances, Market, Scratch
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import Ints, Singles, helper, kernel, whole

_DOWN, _ONE = np.float32(1 - 2.0**-22), np.float32(1)  # more than undoes two roundings
_PEOPLE_A_TILE = 256  # whose rows stay in the cache while they are turned into columns


@kernel("lp")
def fill_distances(
    market: Market, weights: Ints, skills: Ints, reach: Ints, distances: Distances, scratch: Scratch
) -> int:
    """Dijkstra's algorithm for each skill, as far as its ``reach``. Returns the steps taken.

    Weights sit on people, so the first path to arrive at someone is already the lightest.
    """
    tie_at, ties, heap, row, steps = market.tie_at, market.ties, scratch.heap, scratch.queue, 0
    for skill in skills:
        far, size = reach[skill], whole(0)
        for u in range(len(weights)):
            row[u] = far
        for at in range(market.holder_at[skill], market.holder_at[skill + 1]):
            u = market.holders[at]
            row[u] = 0
            if weights[u] < far:
                size = push(heap, size, weights[u], u)
        while size:
            cost, u = heap[0, 0], heap[0, 1]
            size = drop_top(heap, size)
            steps += 8 + tie_at[u + 1] - tie_at[u]
            for at in range(tie_at[u], tie_at[u + 1]):
                v = ties[at]
                if cost < row[v]:
                    row[v] = cost
                    if tie_at[v + 1] - tie_at[v] > 1 and cost + weights[v] < far:
                        size = push(heap, size, cost + weights[v], v)
        out = distances.table[distances.row_of[skill]]
        for u in range(len(weights)):
            out[u] = max(np.float32(row[u]) * _DOWN, np.float32(row[u] > 0))
    return steps // 2


@helper
def _relax(market: Market, weights: Ints, gaps: Singles, u: int, best: Singles) -> bool:
    """Whether a neighbour offers u a lighter way to any of the skills."""
    own, lighter = gaps[u], np.int32(0)
    for lane in range(len(best)):
        best[lane] = own[lane]
    for at in range(market.tie_at[u], market.tie_at[u + 1]):
        theirs, weight = gaps[market.ties[at]], np.float32(weights[market.ties[at]])
        for lane in range(len(best)):
            way = (theirs[lane] + weight) * _DOWN
            way = way if way > theirs[lane] else theirs[lane]
            best[lane] = way if way < best[lane] else best[lane]
    for lane in range(len(best)):
        lighter |= np.int32(best[lane] < own[lane])
        own[lane] = best[lane]
    return bool(lighter)


@kernel("lp")
def sweep_distances(
    market: Market,
    weights: Ints,
    skills: Ints,
    reach: Ints,
    distances: Distances,
    scratch: Scratch,
    most_steps: int,
) -> tuple[int, bool]:
    """The same for many skills abreast, by Bellman and Ford's method, in vector instructions.

    That is far quicker where paths have few hops. Returns the steps, and whether it was done within
    ``most_steps``; if not, some distances are too long.
    """
    tie_at, people, gaps, stale = market.tie_at, len(weights), scratch.abreast, scratch.queue
    best = gaps[people]
    for lane in range(len(best)):
        best[lane] = np.float32(reach[skills[lane]]) * _DOWN if lane < len(skills) else 0
    for u in range(people):
        stale[u], own = 1, gaps[u]
        for lane in range(len(best)):
            own[lane] = best[lane]
    for lane in range(len(skills)):
        for at in range(market.holder_at[skills[lane]], market.holder_at[skills[lane] + 1]):
            gaps[market.holders[at], lane] = 0

    steps, changed, backwards = 0, True, True
    while changed and steps <= most_steps:
        steps, changed, backwards = steps + people // 16, False, not backwards
        for turn in range(people):
            u = people - 1 - turn if backwards else turn
            if stale[u]:
                stale[u] = 0
                steps += 2 + tie_at[u + 1] - tie_at[u]
                if _relax(market, weights, gaps, u, best):
                    changed = True
                    for at in range(tie_at[u], tie_at[u + 1]):
                        stale[market.ties[at]] = 1
    for first in range(0, people, _PEOPLE_A_TILE):
        for lane in range(len(skills)):
            out = distances.table[distances.row_of[skills[lane]]]
            for u in range(first, min(first + _PEOPLE_A_TILE, people)):
                out[u] = max(gaps[u, lane], _ONE) if gaps[u, lane] else 0
    return steps + people * len(skills) // 8, not changed
