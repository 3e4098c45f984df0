"""Makes a connected team minimal, by dropping the members that it does not need."""

from teamgroup_ref.engine.kernels.arrays import FlatProblem, Scratch
from teamgroup_ref.engine.kernels.jit import Ints, helper

_EDGES_PER_LOOKUP = 8  # scanning so many edges costs as much as one binary search


@helper
def place_in(items: Ints, low: int, end: int, item: int) -> int:
    """Return where the item is in the sorted ``items[low:end]``, or -1 if it is not there."""
    high = end
    while low < high:
        middle = (low + high) >> 1
        if items[middle] < item:
            low = middle + 1
        else:
            high = middle
    return low if low < end and items[low] == item else -1


@helper
def list_inner_edges(flat: FlatProblem, scratch: Scratch, size: int) -> None:
    """List the edges inside the team, with each member named by their place in it.

    The neighbours of place a are then ``buffer[buffer[a] : buffer[a + 1]]``.
    """
    team, marks, inner, end = scratch.team, scratch.marks, scratch.buffer, size + 1
    for a in range(size):
        marks[team[a]] = a + 1
    for a in range(size):
        inner[a], first, last = end, flat.edge_at[team[a]], flat.edge_at[team[a] + 1]
        if last - first > _EDGES_PER_LOOKUP * size:
            for b in range(size):
                inner[end] = b
                end += place_in(flat.edges, first, last, team[b]) >= 0
        else:
            for at in range(first, last):
                inner[end] = marks[flat.edges[at]] - 1
                end += inner[end] >= 0
    inner[size] = end
    for a in range(size):
        marks[team[a]] = 0


@helper
def connected_without(scratch: Scratch, left_out: int, size: int, radius: int) -> bool:
    """Say whether, without one place, the rest are within ``radius`` hops of the first of them.

    ``list_inner_edges`` must have been called for the team.
    """
    inner, seen, queue = scratch.buffer, scratch.candidates[0], scratch.queue
    for a in range(size):
        seen[a] = a == left_out
    queue[0], reached, done = left_out == 0, 1, 0
    seen[queue[0]] = 1
    while done < reached and seen[queue[done]] <= radius:
        for at in range(inner[queue[done]], inner[queue[done] + 1]):
            if not seen[inner[at]]:
                queue[reached], seen[inner[at]] = inner[at], seen[queue[done]] + 1
                reached += 1
        done += 1
    return reached == size - 1


@helper
def prune(flat: FlatProblem, scratch: Scratch, size: int) -> int:
    """Drop members, heaviest first, while the rest stay a connected cover. Return the new size."""
    team, masks, inner = scratch.team, scratch.masks, scratch.buffer
    while size > 1:
        once, twice, leaving = 0, 0, -1
        for a in range(size):
            twice |= once & masks[team[a]]
            once |= masks[team[a]]
        list_inner_edges(flat, scratch, size)
        scratch.steps[0] += 4 * size
        is_tree = inner[size] - inner[0] == 2 * (size - 1)
        for a in range(size):
            if masks[team[a]] & ~twice or (
                leaving >= 0 and scratch.weights[team[a]] <= scratch.weights[team[leaving]]
            ):
                continue
            if inner[a + 1] - inner[a] == 1 or (
                not is_tree and connected_without(scratch, a, size, size)
            ):
                leaving = a
        if leaving < 0:
            break
        size -= 1
        team[leaving], team[size] = team[size], team[leaving]
    return size
