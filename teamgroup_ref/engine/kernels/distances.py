"""The lightest path from everyone to each skill, shared by all tasks."""

from teamgroup_ref.engine.kernels.arrays import Distances, Market
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import Ints, kernel, whole


@kernel
def fill_distances(
    market: Market, weights: Ints, skills: Ints, reach: Ints, distances: Distances, heap: Ints
) -> int:
    """Dijkstra's algorithm for each skill, as far as its ``reach``. Returns the steps taken.

    Weights sit on people, so the first path to arrive at someone is already the lightest.
    """
    tie_at, ties, steps = market.tie_at, market.ties, 0
    for skill in skills:
        far, row, size = reach[skill], distances.table[distances.row_of[skill]], whole(0)
        for u in range(len(row)):
            row[u] = far
        for at in range(market.holder_at[skill], market.holder_at[skill + 1]):
            u = market.holders[at]
            if weights[u] < far:
                row[u] = weights[u]
                size = push(heap, size, weights[u], u)
        while size:
            cost, u = heap[0, 0], heap[0, 1]
            size = drop_top(heap, size)
            steps += 8 + tie_at[u + 1] - tie_at[u]
            for at in range(tie_at[u], tie_at[u + 1]):
                v = ties[at]
                if cost + weights[v] < row[v]:
                    row[v] = cost + weights[v]
                    if tie_at[v + 1] - tie_at[v] > 1:
                        size = push(heap, size, row[v], v)
    return steps // 2
