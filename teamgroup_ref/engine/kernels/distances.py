"""Finds the lightest path from everyone to each skill. All tasks share these distances.

The table is in single precision, which halves the time of every pass over it. Each entry is rounded
down, so that it stays a true lower bound, and it is 0 only for a holder.
"""

import numpy as np

from teamgroup_ref.engine.kernels.arrays import FlatProblem, Scratch
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import Floats32, Ints, helper, int64, kernel

_DOWN, _ONE = np.float32(1 - 2.0**-22), np.float32(1)  # the factor outweighs two rounding errors
_PEOPLE_PER_TILE = 256  # so many rows stay in the processor's cache while they are transposed


@kernel("distances")
def fill_distances(
    flat: FlatProblem, weights: Ints, skills: Ints, reach: Ints, scratch: Scratch
) -> int:
    """Run Dijkstra's algorithm for each skill, as far as its ``reach``, and return the steps taken.

    The weights are on people, so the first path to arrive at someone is already the lightest.
    """
    edge_at, edges, heap, row, steps = flat.edge_at, flat.edges, scratch.heap, scratch.queue, 0
    for skill in skills:
        radius, size = reach[skill], int64(0)
        for u in range(len(weights)):
            row[u] = radius
        for at in range(flat.holder_at[skill], flat.holder_at[skill + 1]):
            u = flat.holders[at]
            row[u] = 0
            if weights[u] < radius:
                size = push(heap, size, weights[u], u)
        while size:
            cost, u = heap[0, 0], heap[0, 1]
            size = drop_top(heap, size)
            steps += 8 + edge_at[u + 1] - edge_at[u]
            for at in range(edge_at[u], edge_at[u + 1]):
                v = edges[at]
                if cost < row[v]:
                    row[v] = cost
                    if edge_at[v + 1] - edge_at[v] > 1 and cost + weights[v] < radius:
                        size = push(heap, size, cost + weights[v], v)
        out = scratch.distances.table[scratch.distances.row_of[skill]]
        for u in range(len(weights)):
            out[u] = max(np.float32(row[u]) * _DOWN, np.float32(row[u] > 0))
    return steps // 2


@helper
def _relax(flat: FlatProblem, weights: Ints, lengths: Floats32, u: int, best: Floats32) -> bool:
    """Update u's distances from those of its neighbours, and return whether any became shorter."""
    own, lighter = lengths[u], np.int32(0)
    for column in range(len(best)):
        best[column] = own[column]
    for at in range(flat.edge_at[u], flat.edge_at[u + 1]):
        theirs, weight = lengths[flat.edges[at]], np.float32(weights[flat.edges[at]])
        for column in range(len(best)):
            way = (theirs[column] + weight) * _DOWN
            way = way if way > theirs[column] else theirs[column]
            best[column] = way if way < best[column] else best[column]
    for column in range(len(best)):
        lighter |= np.int32(best[column] < own[column])
        own[column] = best[column]
    return bool(lighter)


@kernel("distances")
def sweep_distances(
    flat: FlatProblem, weights: Ints, skills: Ints, reach: Ints, scratch: Scratch, most_steps: int
) -> tuple[int, bool]:
    """Find the distances to a block of skills at once, by a vectorised Bellman-Ford method.

    That is far quicker where paths have few hops. Returns the steps, and whether it finished within
    ``most_steps``. If it did not, some distances are too long to be lower bounds.
    """
    edge_at, people, lengths, stale = flat.edge_at, len(weights), scratch.block, scratch.queue
    best = lengths[people]
    for column in range(len(best)):
        best[column] = np.float32(reach[skills[column]]) * _DOWN if column < len(skills) else 0
    for u in range(people):
        stale[u], own = 1, lengths[u]
        for column in range(len(best)):
            own[column] = best[column]
    for column in range(len(skills)):
        for at in range(flat.holder_at[skills[column]], flat.holder_at[skills[column] + 1]):
            lengths[flat.holders[at], column] = 0

    steps, changed, backwards = 0, True, True
    while changed and steps <= most_steps:
        steps, changed, backwards = steps + people // 16, False, not backwards
        for turn in range(people):
            u = people - 1 - turn if backwards else turn
            if stale[u]:
                stale[u] = 0
                steps += 2 + edge_at[u + 1] - edge_at[u]
                if _relax(flat, weights, lengths, u, best):
                    changed = True
                    for at in range(edge_at[u], edge_at[u + 1]):
                        stale[flat.edges[at]] = 1
    for first in range(0, people, _PEOPLE_PER_TILE):
        for column in range(len(skills)):
            out = scratch.distances.table[scratch.distances.row_of[skills[column]]]
            for u in range(first, min(first + _PEOPLE_PER_TILE, people)):
                out[u] = max(lengths[u, column], _ONE) if lengths[u, column] else 0
    return steps + people * len(skills) // 8, not changed
