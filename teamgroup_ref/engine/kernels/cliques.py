"""Branch and bound for a maximum-weight clique, on bit sets, with Tavares's colouring bound.

The vertices are teams, and two are adjacent if both can be taken. A *colour* is a set of teams of
which at most one can be taken, and each team's profit is split among its colours. As in Östergård's
method, the root adds one team at a time to those before it, so the first teams are searched through
first.
"""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.jit import BITS, Ints, helper, kernel, trailing_zeros


class Cliques(NamedTuple):
    """The state of the search, with a row for each depth so that a later call can go on."""

    conflicts: Ints
    """Each team's conflicts, as bits. No team conflicts with itself."""
    profits: Ints
    candidates: Ints
    order: Ints
    bounds: Ints
    """What a team and those before it in the ``order`` can add at most."""
    left: Ints
    earned: Ints
    best: Ints
    """The size of the heaviest clique found, and its teams."""
    status: Ints
    """The depth, the profit to beat, and how many teams the root has begun."""
    residual: Ints
    spare: Ints


@kernel("packing")
def mark_conflicts(starts: Ints, users: Ints, conflicts: Ints, bits: Ints) -> None:
    """Record that the ``users`` between two starts all conflict. ``bits`` must be all 0."""
    for row in range(len(starts) - 1):
        first, last = starts[row], starts[row + 1]
        for at in range(first, last):
            bits[users[at] // BITS] |= 1 << users[at] % BITS
        for at in range(first, last):
            own = conflicts[users[at]]
            for word in range(len(bits)):
                own[word] |= bits[word]
            own[users[at] // BITS] &= ~(1 << users[at] % BITS)
        for at in range(first, last):
            bits[users[at] // BITS] = 0


@helper
def _colour(cliques: Cliques, depth: int) -> int:
    """Colour the candidates, and order them by when their profit is used up. Return the steps."""
    residual, order, bounds = cliques.residual, cliques.order[depth], cliques.bounds[depth]
    rest, free, colour = cliques.spare[0], cliques.spare[1], cliques.spare[2]
    words, waiting, done, bound, steps = cliques.conflicts.shape[1], 0, 0, 0, 0
    for word in range(words):
        bits = rest[word] = cliques.candidates[depth, word]
        while bits:
            team = word * BITS + trailing_zeros(bits)
            residual[team], waiting, bits = cliques.profits[team], waiting + 1, bits & bits - 1
    while done < waiting:
        size, least = 0, np.iinfo(np.int64).max
        for word in range(words):
            free[word] = rest[word]
        for word in range(words):
            while free[word]:
                team = word * BITS + trailing_zeros(free[word])
                colour[size], size, least = team, size + 1, min(least, residual[team])
                conflicts = cliques.conflicts[team]
                for later in range(word, words):
                    free[later] &= conflicts[later]
        bound, steps = bound + least, steps + (size + 1) * (8 + words // 4)
        for team in colour[:size]:
            residual[team] -= least
            if not residual[team]:
                rest[team // BITS] ^= 1 << team % BITS
                order[done], bounds[done], done = team, bound, done + 1
    cliques.left[depth] = done
    return int(steps + words)


@kernel("packing")
def branch_on_cliques(cliques: Cliques, most_steps: int) -> int:
    """Search on for about ``most_steps``, and return the steps taken.

    The search is complete once the root has begun more teams than there are.
    """
    candidates = cliques.candidates
    left = cliques.left
    earned = cliques.earned
    status = cliques.status
    depth, steps = status[0], 0
    while steps < most_steps:
        if depth:
            if left[depth] < 0:
                steps += _colour(cliques, depth)
            if (
                not left[depth]
                or earned[depth] + cliques.bounds[depth, left[depth] - 1] <= status[1]
            ):
                depth -= 1
                continue
            left[depth] -= 1
            team = cliques.order[depth, left[depth]]
        else:
            team = cliques.order[0, 0] = status[2]
            status[2] += 1
            if team >= len(cliques.profits):
                break
        for word in range(candidates.shape[1]):
            candidates[depth + 1, word] = candidates[depth, word] & ~cliques.conflicts[team, word]
        candidates[depth, team // BITS] ^= 1 << team % BITS  # it joins the root's, or leaves these
        candidates[depth + 1, team // BITS] &= ~(1 << team % BITS)
        depth += 1
        earned[depth], left[depth] = earned[depth - 1] + cliques.profits[team], -1
        if earned[depth] > status[1]:
            status[1], cliques.best[0] = earned[depth], depth
            for above in range(depth):
                cliques.best[1 + above] = cliques.order[above, left[above]]
    status[0] = depth
    return steps
