"""One run of the concave penalty: primal values and prices of its own, over the shared pool."""

import numpy as np

from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.kernels.concave_penalty import (
    Assignments,
    Columns,
    Parameters,
    Rows,
    iterate,
)
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.engine.relaxation.pool_lp import ENTRIES_A_STEP, PoolLp, padded, totals
from teamgroup_ref.engine.settings import PENALTY
from teamgroup_ref.problem import Picks

_STEPS_TO_PREPARE, _STEPS_A_CALL = 2, 30_000  # for each entry of the pool, and in Python
_SPARE_DRAWS = 1 << 13
_IN_PLAY = 1.5  # fees; teams further from paying sit out a round. Less is quicker, and gets stuck
# Of the LP in each step. More follow the bonuses more closely, in fewer steps.
_MOVES, _SWEEPS = 6, 3
_FIRST_CONCAVITY = 0.1  # lower starts nearer to the LP, and takes longer to matter


def _renumbered(numbers: Ints, count: int) -> tuple[Ints, Ints]:
    """Those that occur, and each number's place among them."""
    occurs = np.zeros(count, bool)
    occurs[numbers] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[numbers]


class PenaltyChain:
    def __init__(self, lp: PoolLp, table: AssignmentTable) -> None:
        self._lp, self._table, self._rng = lp, table, lp.rng.spawn(1)[0]
        self._primal, self._multipliers, self._prices = map(
            np.copy, (lp.primal, lp.multipliers, lp.prices)
        )
        self._use, self._noise, self._draws = np.zeros((3, 0))
        self.concavity = _FIRST_CONCAVITY

    @property
    def fractionality(self) -> float:
        """From 0, if every amount is whole, to 1."""
        part = self._primal % 1
        return float(part @ (1 - part) / max(1.0, np.minimum(self._primal, 1).sum()))

    def show(self) -> None:
        """Puts the LP where this chain is."""
        lp = self._lp
        lp.primal = padded(self._primal, len(lp.pool))
        lp.multipliers, lp.prices = self._multipliers.copy(), self._prices.copy()

    def move_to(self, picks: Picks) -> None:
        self._primal = self._lp.primal_of(picks)
        self._table.catch_up()
        self._use = (1 - PENALTY.forgetting) * self._table.use(self._primal)

    def _in_play(self, worth: Floats) -> Ints:
        lp = self._lp
        pull = self.concavity * worth * (np.minimum(self._use, 1) - 1 / 2)
        gains = np.add.reduceat(pull[self._table.of] - self._prices[lp.rows], lp.row_at[:-1])
        likely = lp.pay[lp.task_of] + gains > -_IN_PLAY * lp.fee
        return self._rng.permutation(np.flatnonzero(likely | (self._primal > 0)))

    def _teams(self, played: Ints) -> tuple[Columns, Ints, Ints]:
        """A copy of them, and the rows and assignments that its own numbers stand for."""
        lp, every = self._lp, np.arange(len(played))
        row_at, entries = lp.entries(played)
        own_rows, rows = _renumbered(lp.rows[entries], len(lp.limits))
        own_assignments, assignments = _renumbered(self._table.of[entries], len(self._table))
        pay, primal = lp.pay[lp.task_of[played]], self._primal[played]
        teams = Columns(row_at, rows, assignments, pay, primal, every, every.copy(), pay.copy())
        return teams, own_rows, own_assignments

    def _rows(self, teams: Columns, own: Ints) -> Rows:
        excess = totals(teams.primal, teams.row_at, teams.rows, len(own)) - self._lp.limits[own]
        penalties = self._lp.penalties(PENALTY.step_size, self._prices)
        return Rows(excess, penalties[own], self._multipliers[own], self._prices[own])

    def _parameters(self, steps: int) -> Parameters:
        return Parameters(
            concavity=self.concavity,
            noise=PENALTY.noise,
            forgetting=PENALTY.forgetting,
            noise_renewal=PENALTY.noise_renewal,
            steps=steps,
            moves=_MOVES,
            sweeps=_SWEEPS,
        )

    def iterate(self, steps: int) -> float:
        """Moves the teams in play. Returns the work done."""
        lp, table, rng = self._lp, self._table, self._rng
        self._primal, worth = padded(self._primal, len(lp.pool)), table.worth(self.concavity)
        self._use, self._noise = padded(self._use, len(table)), padded(self._noise, len(table))
        played = self._in_play(worth)
        teams, own_rows, own = self._teams(played)
        rows = self._rows(teams, own_rows)
        assignments = Assignments(worth[own], self._use[own], self._noise[own], np.zeros(len(own)))
        if len(self._draws) < len(own) + _SPARE_DRAWS:
            self._draws = rng.standard_normal(2 * len(own) + _SPARE_DRAWS)

        state = rng.integers(1 << 62, size=1)
        done = (
            iterate(teams, rows, assignments, self._draws, state, self._parameters(steps))
            / ENTRIES_A_STEP
        )

        self._use[:] = self._multipliers[:] = self._prices[:] = 0
        self._primal[played] = teams.primal
        self._use[own], self._noise[own] = assignments.use, assignments.noise
        self._multipliers[own_rows], self._prices[own_rows] = rows.multipliers, rows.prices
        return WORK_PER_STEP * (done + _STEPS_TO_PREPARE * len(lp.rows) + _STEPS_A_CALL)
