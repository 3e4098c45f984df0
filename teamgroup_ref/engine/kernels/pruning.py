"""Making a connected team minimal."""

from teamgroup_ref.engine.kernels.arrays import Market, Scratch
from teamgroup_ref.engine.kernels.jit import Ints, helper

_TIES_A_LOOKUP = 8  # scanning so many costs as much as one binary search


@helper
def place_in(items: Ints, low: int, end: int, item: int) -> int:
    """Where the item is in a sorted stretch, or -1."""
    high = end
    while low < high:
        middle = (low + high) >> 1
        if items[middle] < item:
            low = middle + 1
        else:
            high = middle
    return low if low < end and items[low] == item else -1


@helper
def _inner_ties(market: Market, scratch: Scratch, size: int, inner: Ints) -> None:
    """``inner[inner[a] : inner[a + 1]]`` become the places in the team that place a is tied to."""
    team, marks, end = scratch.team, scratch.marks, size + 1
    for a in range(size):
        marks[team[a]] = a + 1
    for a in range(size):
        inner[a], first, last = end, market.tie_at[team[a]], market.tie_at[team[a] + 1]
        if last - first > _TIES_A_LOOKUP * size:
            for b in range(size):
                inner[end] = b
                end += place_in(market.ties, first, last, team[b]) >= 0
        else:
            for at in range(first, last):
                inner[end] = marks[market.ties[at]] - 1
                end += inner[end] >= 0
    inner[size] = end
    for a in range(size):
        marks[team[a]] = 0


@helper
def _connected_without(spare: int, size: int, inner: Ints, seen: Ints, queue: Ints) -> bool:
    for a in range(size):
        seen[a] = a == spare
    queue[0], reached, done = spare == 0, 1, 0
    seen[queue[0]] = 1
    while done < reached:
        for at in range(inner[queue[done]], inner[queue[done] + 1]):
            if not seen[inner[at]]:
                queue[reached], seen[inner[at]] = inner[at], 1
                reached += 1
        done += 1
    return reached == size - 1


@helper
def prune(market: Market, scratch: Scratch, size: int, weights: Ints) -> int:
    """Drop members, heaviest first, while the rest stay a connected cover. Returns the size."""
    team, masks, inner = scratch.team, scratch.masks, scratch.spare
    while size > 1:
        once, twice, leaving = 0, 0, -1
        for a in range(size):
            twice |= once & masks[team[a]]
            once |= masks[team[a]]
        _inner_ties(market, scratch, size, inner)
        scratch.steps[0] += 4 * size
        is_tree = inner[size] - inner[0] == 2 * (size - 1)
        for a in range(size):
            if masks[team[a]] & ~twice or (
                leaving >= 0 and weights[team[a]] <= weights[team[leaving]]
            ):
                continue
            if inner[a + 1] - inner[a] == 1 or (
                not is_tree and _connected_without(a, size, inner, scratch.offers[0], scratch.queue)
            ):
                leaving = a
        if leaving < 0:
            break
        size -= 1
        team[leaving], team[size] = team[size], team[leaving]
    return size
