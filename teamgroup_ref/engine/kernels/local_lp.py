"""The LP over the people whom a grouping leaves free, with its rows numbered afresh."""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.augmented_lagrangian import climb
from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper
from teamgroup_ref.engine.kernels.seating import Seating, room_in

TEAMS, ROWS, ALIVE = range(3)
_MOST_TEAMS, _MOST_ENTRIES = 3000, 100_000  # more choose better, and make each move slower
_ENTRIES_A_STEP = 6
_MIXER = 0x1E3779B97F4A7C15


class Guide(NamedTuple):
    """The whole LP: its teams, and what it says of them and of each row."""

    row_at: Ints
    rows: Ints
    primal: Floats
    user_at: Ints
    users: Ints
    liked: Ints
    """For each row, the teams that use it; and how many of the first of them the LP takes."""
    odds: Floats
    """Cumulative, over the teams."""
    pay: Floats
    """By row: 0 for a person."""
    prices: Floats
    penalties: Floats


class LocalLp(NamedTuple):
    counts: Ints
    row_at: Ints
    rows: Ints
    hashes: Ints
    alive: Ints
    active: Ints
    pay: Floats
    primal: Floats
    number_of: Ints
    """Each row's number here, plus 1; 0 for none."""
    row_of: Ints
    excess: Floats
    penalties: Floats
    multipliers: Floats
    prices: Floats


def blank_lp(rows: int) -> LocalLp:
    def ints(size: int) -> Ints:
        return np.zeros(size, np.int64)

    return LocalLp(
        counts=ints(3),
        row_at=ints(_MOST_TEAMS + 1),
        rows=ints(_MOST_ENTRIES),
        hashes=ints(_MOST_TEAMS),
        alive=ints(_MOST_TEAMS),
        active=ints(_MOST_TEAMS),
        pay=np.zeros(_MOST_TEAMS),
        primal=np.zeros(_MOST_TEAMS),
        number_of=ints(rows),
        row_of=ints(rows),
        excess=np.zeros(rows),
        penalties=np.zeros(rows),
        multipliers=np.zeros(rows),
        prices=np.zeros(rows),
    )


@helper
def clear(lp: LocalLp) -> None:
    for row in lp.row_of[: lp.counts[ROWS]]:
        lp.number_of[row] = 0
    lp.counts[TEAMS] = lp.counts[ROWS] = lp.counts[ALIVE] = 0


@helper
def add_team(
    lp: LocalLp, guide: Guide, seating: Seating, rows: Ints, amount: float, known: np.bool_
) -> None:
    """Unless it does not fit or, if it may be ``known``, is here already."""
    team, code = lp.counts[TEAMS], 0
    if team == _MOST_TEAMS or lp.row_at[team] + len(rows) > _MOST_ENTRIES:
        return
    for row in rows:
        if not room_in(seating, row):
            return
        code += (row + 1) * _MIXER ^ (row + 1) * _MIXER >> 29
    for other in range(team if known else 0):
        if lp.hashes[other] == code:
            return
    for at in range(len(rows)):
        row = rows[at]
        if not lp.number_of[row]:
            new, room = lp.counts[ROWS], room_in(seating, row)
            lp.counts[ROWS] = lp.number_of[row] = new + 1
            lp.row_of[new], lp.excess[new] = row, -room
            lp.penalties[new] = guide.penalties[row] / np.sqrt(room)
            lp.multipliers[new] = lp.prices[new] = guide.prices[row]
        lp.rows[lp.row_at[team] + at] = lp.number_of[row] - 1
        lp.excess[lp.number_of[row] - 1] += amount
    lp.row_at[team + 1], lp.hashes[team] = lp.row_at[team] + len(rows), code
    lp.pay[team], lp.primal[team], lp.alive[lp.counts[ALIVE]] = guide.pay[rows[-1]], amount, team
    lp.counts[TEAMS] += 1
    lp.counts[ALIVE] += 1


@helper
def fits(lp: LocalLp, seating: Seating, team: int) -> bool:
    for row in lp.rows[lp.row_at[team] : lp.row_at[team + 1]]:
        if not room_in(seating, lp.row_of[row]):
            return False
    return True


@helper
def shift(lp: LocalLp, team: int, amount: float, taken: float) -> None:
    """Give the team a new amount, beside the times that it has just been taken for good."""
    for row in lp.rows[lp.row_at[team] : lp.row_at[team + 1]]:
        lp.excess[row] += amount + taken - lp.primal[team]
    lp.primal[team] = amount


@helper
def settle(lp: LocalLp, seating: Seating, moves: int, sweeps: int, steps: Ints) -> float:
    """Over the teams that still fit. Returns about what they could earn."""
    kept, rows, value = 0, lp.counts[ROWS], 0.0
    for team in lp.alive[: lp.counts[ALIVE]]:
        if fits(lp, seating, team):
            lp.alive[kept] = team
            kept += 1
        else:
            shift(lp, team, 0.0, 0.0)
    lp.counts[ALIVE], alive = kept, lp.alive[:kept]
    state = lp.active, lp.excess, lp.penalties, lp.multipliers[:rows], lp.prices
    steps[0] += (
        climb(lp.row_at, lp.rows, lp.pay, lp.primal, alive, *state, moves, sweeps)
        // _ENTRIES_A_STEP
    )
    for team in alive:
        value += lp.pay[team] * lp.primal[team]
    return value
