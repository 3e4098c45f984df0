"""Simulated annealing over a fixed list of teams: take one, and drop those in its way."""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper, kernel, random_share, whole

_SEATS_TRIED = 8  # of a full row, for the team that pays least; more suits large loads, slowly


class ListedTeams(NamedTuple):
    row_at: Ints
    rows: Ints
    pay: Floats
    seat_at: Ints
    """A row has as many seats as its limit."""


class Packed(NamedTuple):
    seats: Ints
    """The team in each, with a row's free seats last."""
    free: Ints
    counts: Ints
    best: Ints
    leaving: Ints
    marks: Ints
    """Scratch space: the teams in the way of a move, and the last move that each was in."""
    score: Floats
    """The profit of ``counts``, and that of ``best``."""
    state: Ints


@helper
def _seat(teams: ListedTeams, packed: Packed, team: int, times: int) -> None:
    """Once more, or for -1 once less."""
    packed.counts[team] += times
    packed.score[0] += times * teams.pay[team]
    for row in teams.rows[teams.row_at[team] : teams.row_at[team + 1]]:
        end = teams.seat_at[row + 1] - packed.free[row]
        packed.free[row] -= times
        if times > 0:
            packed.seats[end] = team
        else:
            seat = end - 1
            while packed.seats[seat] != team:
                seat -= 1
            packed.seats[seat] = packed.seats[end - 1]


@helper
def _keep(packed: Packed) -> None:
    packed.score[1] = packed.score[0]
    for team in range(len(packed.counts)):
        packed.best[team] = packed.counts[team]


@kernel("packing")
def pack(
    teams: ListedTeams, packed: Packed, sweeps: int, hot: float, cold: float, noise: Floats
) -> int:
    """Offers each team in turn, cooling from sweep to sweep. Returns the rows looked at.

    ``noise`` holds exponential draws, a power of two of them.
    """
    row_at, rows, pay, seat_at = teams
    seats, free = packed.seats, packed.free
    leaving, marks, steps, move = packed.leaving, packed.marks, 0, 0
    for team in range(len(pay)):
        marks[team] = 0
    for sweep in range(sweeps):
        heat = hot * (cold / hot) ** (sweep / sweeps)
        draw = int(random_share(packed.state) * len(noise))
        for team in range(len(pay)):
            move += 1
            spare, ousted = pay[team] + heat * noise[(draw + team) & (len(noise) - 1)], 0
            at, end = np.uint64(row_at[team]), np.uint64(row_at[team + 1])
            while at < end and spare >= 0:
                row = np.uint64(rows[at])
                at += np.uint64(1)
                steps += 1
                if free[row]:
                    continue
                first, size = seat_at[row], seat_at[row + np.uint64(1)] - seat_at[row]
                rival = seats[np.uint64(first)]
                for turn in range(1, min(size, _SEATS_TRIED + 1)):
                    other = seats[
                        first + (turn if size <= _SEATS_TRIED else (draw + move + turn) % size)
                    ]
                    if marks[rival] != move and (marks[other] == move or pay[other] < pay[rival]):
                        rival = other
                if rival == team:
                    spare = -1.0
                elif marks[np.uint64(rival)] != move:
                    marks[rival], leaving[ousted] = move, rival
                    spare -= pay[np.uint64(rival)]
                    ousted += 1
            if spare < 0:
                continue
            if packed.score[0] > packed.score[1] and ousted:
                _keep(packed)
            for rival in leaving[:ousted]:
                _seat(teams, packed, rival, whole(-1))
            _seat(teams, packed, team, whole(1))
            steps += 2 * (1 + ousted) * (row_at[team + 1] - row_at[team])
    if packed.score[0] > packed.score[1]:
        _keep(packed)
    return steps + move
