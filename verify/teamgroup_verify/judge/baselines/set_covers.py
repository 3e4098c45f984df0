"""The most disjoint set covers, with no notion of teams: the other side of Theorem 1."""

from collections.abc import Sequence


def most_disjoint_covers(universe: frozenset[str], subsets: Sequence[frozenset[str]]) -> int:
    """Deal the subsets out one at a time, closing a cover as soon as it is whole. O(2^m m)."""
    bits = {element: 1 << bit for bit, element in enumerate(sorted(universe))}
    masks = [sum(bits[element] for element in subset & universe) for subset in subsets]
    whole = sum(bits.values())
    # For each choice of subsets dealt: the most covers closed, and what the open one may hold.
    # Being a cover ahead is never worse than anything that an open cover can hold.
    best: list[tuple[int, set[int]]] = [(0, {0})]
    for dealt in range(1, 1 << len(masks)):
        states = set()
        for last, mask in enumerate(masks):
            if dealt >> last & 1:
                closed, opens = best[dealt ^ 1 << last]
                for held in opens:
                    states.add((closed + 1, 0) if held | mask == whole else (closed, held | mask))
        most = max(states)[0]
        best.append((most, {held for closed, held in states if closed == most}))
    return best[-1][0]
