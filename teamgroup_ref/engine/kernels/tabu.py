"""Tabu search for a maximum-weight independent set, with the "push" move of Zhou, Hao and Goëffon.

Each move takes the team that gains most, or loses least, once those in its way are dropped. A
dropped team may not come back for a few moves.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from teamgroup_ref.engine.kernels.jit import (
    BITS,
    Ints,
    helper,
    kernel,
    random_uniform,
    trailing_zeros,
)

MOST_TOTAL_PROFIT = 1 << 28
"""The most that all profits may sum to. Gains have 32 bits, so that more compare at once."""
_BARRED = 1 << 30
_TENURE = 7  # moves for which a team is tabu, on average; more cycles less, and strays further
_KICKS = 4  # random teams that are taken to restart; more restart further away


class Tabu(NamedTuple):
    """The state of one search."""

    conflicts: Ints
    """Each team's conflicts, as bits."""
    profits: NDArray[np.int32]
    gains: NDArray[np.int32]
    """Each team's profit less that of those in its way, and far less if it is taken or tabu."""
    taken: Ints
    best: Ints
    """The best set so far. Like ``taken``, it is kept as bits."""
    tabu_list: Ints
    """Each tabu team, and the move at which that ends."""
    counts: Ints
    state: Ints


_PROFIT, _BEST, _MOVES, _LISTED, _STEPS, _RUN_BEST, _LAST_GAIN = range(7)


@helper
def _flip(tabu: Tabu, team: int, sign: int) -> None:
    """Take the team, or for -1 drop it."""
    change, gains, steps = np.int32(sign * tabu.profits[team]), tabu.gains, 0
    tabu.taken[team // BITS] ^= 1 << team % BITS
    tabu.counts[_PROFIT] += change
    for word in range(len(tabu.taken)):
        bits = tabu.conflicts[team, word]
        while bits:
            gains[np.uint64(word * BITS + trailing_zeros(bits))] -= change
            bits, steps = bits & bits - 1, steps + 1
    tabu.counts[_STEPS] += steps + 4 * len(tabu.taken)


@helper
def _best_move(tabu: Tabu) -> int:
    """Return the team with the largest gain. Ties go to the first after a random place."""
    gains, most = tabu.gains, np.int32(-_BARRED)
    for at in range(len(gains)):
        most = max(most, gains[at])
    team = int(random_uniform(tabu.state) * len(gains))
    while gains[team] < most and most > -_BARRED:
        team = team + 1 if team + 1 < len(gains) else 0
    tabu.counts[_STEPS] += 4 + len(gains) // 3
    return team


@kernel("packing")
def tabu_search(tabu: Tabu, patience: int, most_steps: int) -> int:
    """Search on for about ``most_steps``, and return the steps taken.

    After ``patience`` moves with no gain, it takes a few random teams.
    """
    counts, tabu_list = tabu.counts, tabu.tabu_list
    counts[_STEPS] = 0
    while counts[_STEPS] < most_steps:
        counts[_MOVES] += 1
        for at in range(counts[_LISTED] - 1, -1, -1):
            if tabu_list[at, 1] <= counts[_MOVES]:
                tabu.gains[tabu_list[at, 0]] += _BARRED
                last = counts[_LISTED] = counts[_LISTED] - 1
                tabu_list[at, 0], tabu_list[at, 1] = tabu_list[last, 0], tabu_list[last, 1]
        team, stale = _best_move(tabu), counts[_MOVES] - counts[_LAST_GAIN] - patience
        if stale > 0:
            team = int(random_uniform(tabu.state) * len(tabu.gains))
            if stale > _KICKS:
                counts[_RUN_BEST], counts[_LAST_GAIN] = 0, counts[_MOVES]
        if tabu.gains[team] < -_BARRED // 2:
            continue
        for word in range(len(tabu.taken)):
            bits = tabu.conflicts[team, word] & tabu.taken[word]
            while bits:
                rival, bits = word * BITS + trailing_zeros(bits), bits & bits - 1
                _flip(tabu, rival, -1)
                tabu_list[counts[_LISTED], 0] = rival
                tenure = 1 + int(_TENURE * (0.5 + random_uniform(tabu.state)))
                tabu_list[counts[_LISTED], 1] = counts[_MOVES] + tenure
                counts[_LISTED] += 1
        _flip(tabu, team, 1)
        tabu.gains[team] -= _BARRED
        if counts[_PROFIT] > counts[_RUN_BEST]:
            counts[_RUN_BEST], counts[_LAST_GAIN] = counts[_PROFIT], counts[_MOVES]
        if counts[_PROFIT] > counts[_BEST]:
            counts[_BEST] = counts[_PROFIT]
            for word in range(len(tabu.taken)):
                tabu.best[word] = tabu.taken[word]
    return int(counts[_STEPS])
