"""Solve the disjoint set cover problem directly, to test the reduction in Theorem 1 against."""

from collections.abc import Sequence


def most_disjoint_covers(universe: frozenset[str], subsets: Sequence[frozenset[str]]) -> int:
    """Return the largest number of disjoint covers of ``universe`` that the subsets can form.

    This dynamic program adds the subsets one at a time, in every order, and starts a new cover as
    soon as the current one is complete. It takes O(2^m m) steps for m subsets.
    """
    bits = {element: 1 << bit for bit, element in enumerate(sorted(universe))}
    masks = [sum(bits[element] for element in subset & universe) for subset in subsets]
    whole = sum(bits.values())
    # For each set of used subsets: the most complete covers, and what the unfinished one may
    # contain. States with fewer are dropped, since one more complete cover is as good as any
    # unfinished one.
    best: list[tuple[int, set[int]]] = [(0, {0})]
    for used in range(1, 1 << len(masks)):
        states = set()
        for last, mask in enumerate(masks):
            if used >> last & 1:
                done, partial_covers = best[used ^ 1 << last]
                for held in partial_covers:
                    states.add((done + 1, 0) if held | mask == whole else (done, held | mask))
        most = max(states)[0]
        best.append((most, {held for done, held in states if done == most}))
    return best[-1][0]
