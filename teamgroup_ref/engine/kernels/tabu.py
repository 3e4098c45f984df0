"""Tabu search for a heaviest independent set, with the "push" move of Zhou, Hao and Goëffon.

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
    random_share,
    trailing_zeros,
)

MOST_PAY = 1 << 28
"""Of all teams together. Gains have 32 bits, so that more of them compare at once."""
_BARRED = 1 << 30
_TENURE = 7  # moves for which a team is tabu, on average; more cycles less, and strays further
_KICKS = 4  # random teams that end a run; more start the next one further away


class Tabu(NamedTuple):
    conflicts: Ints
    """For each team, as bits."""
    pay: NDArray[np.int32]
    gains: NDArray[np.int32]
    """Its pay less that of the taken teams in its way; far less while it is taken or tabu."""
    taken: Ints
    best: Ints
    """Both as bits."""
    resting: Ints
    """Each tabu team, and the move at which that ends."""
    counts: Ints
    state: Ints


_PROFIT, _BEST, _MOVES, _RESTING, _STEPS, _RUN_BEST, _LAST_GAIN = range(7)


@helper
def _flip(tabu: Tabu, team: int, sign: int) -> None:
    """Takes the team, or for -1 drops it."""
    change, gains, steps = np.int32(sign * tabu.pay[team]), tabu.gains, 0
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
    """Of equals, the first from a random place."""
    gains, most = tabu.gains, np.int32(-_BARRED)
    for at in range(len(gains)):
        most = max(most, gains[at])
    team = int(random_share(tabu.state) * len(gains))
    while gains[team] < most and most > -_BARRED:
        team = team + 1 if team + 1 < len(gains) else 0
    tabu.counts[_STEPS] += 4 + len(gains) // 3
    return team


@kernel("packing")
def push_teams(tabu: Tabu, patience: int, most_steps: int) -> int:
    """After ``patience`` moves with no gain, it takes random teams for a while. Returns steps."""
    counts, resting = tabu.counts, tabu.resting
    counts[_STEPS] = 0
    while counts[_STEPS] < most_steps:
        counts[_MOVES] += 1
        for at in range(counts[_RESTING] - 1, -1, -1):
            if resting[at, 1] <= counts[_MOVES]:
                tabu.gains[resting[at, 0]] += _BARRED
                last = counts[_RESTING] = counts[_RESTING] - 1
                resting[at, 0], resting[at, 1] = resting[last, 0], resting[last, 1]
        team, stale = _best_move(tabu), counts[_MOVES] - counts[_LAST_GAIN] - patience
        if stale > 0:
            team = int(random_share(tabu.state) * len(tabu.gains))
            if stale > _KICKS:
                counts[_RUN_BEST], counts[_LAST_GAIN] = 0, counts[_MOVES]
        if tabu.gains[team] < -_BARRED // 2:
            continue
        for word in range(len(tabu.taken)):
            bits = tabu.conflicts[team, word] & tabu.taken[word]
            while bits:
                rival, bits = word * BITS + trailing_zeros(bits), bits & bits - 1
                _flip(tabu, rival, -1)
                resting[counts[_RESTING], 0] = rival
                rest = 1 + int(_TENURE * (0.5 + random_share(tabu.state)))
                resting[counts[_RESTING], 1] = counts[_MOVES] + rest
                counts[_RESTING] += 1
        _flip(tabu, team, 1)
        tabu.gains[team] -= _BARRED
        if counts[_PROFIT] > counts[_RUN_BEST]:
            counts[_RUN_BEST], counts[_LAST_GAIN] = counts[_PROFIT], counts[_MOVES]
        if counts[_PROFIT] > counts[_BEST]:
            counts[_BEST] = counts[_PROFIT]
            for word in range(len(tabu.taken)):
                tabu.best[word] = tabu.taken[word]
    return int(counts[_STEPS])
