"""One chain of hardening: amounts and prices of its own, over the shared pool."""

import numpy as np

from teamgroup_ref.engine.heuristics.assignments import BondTable
from teamgroup_ref.engine.kernels.concave_penalty import Bonds, Manner, Rows, Teams, stir
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.engine.relaxation.pool_lp import ENTRIES_A_STEP, PoolLp, padded, totals
from teamgroup_ref.engine.settings import HARDENING
from teamgroup_ref.problem import Picks

_STEPS_TO_PREPARE, _STEPS_A_CALL = 2, 30_000  # for each entry of the pool, and in Python
_SPARE_DRAWS = 1 << 13


def _renumbered(numbers: Ints, count: int) -> tuple[Ints, Ints]:
    """Those that occur, and each number's place among them."""
    occurs = np.zeros(count, bool)
    occurs[numbers] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[numbers]


class Chain:
    def __init__(self, lp: PoolLp, table: BondTable) -> None:
        self._lp, self._table, self._rng = lp, table, lp.rng.spawn(1)[0]
        self._amounts, self._centre, self._prices = map(np.copy, (lp.amounts, lp.centre, lp.prices))
        self._use, self._luck, self._draws = np.zeros((3, 0))
        self.hardness = HARDENING.first_hardness

    @property
    def softness(self) -> float:
        """From 0, if every amount is whole, to 1."""
        part = self._amounts % 1
        return float(part @ (1 - part) / max(1.0, np.minimum(self._amounts, 1).sum()))

    def show(self) -> None:
        """Puts the LP where this chain is."""
        lp = self._lp
        lp.amounts = padded(self._amounts, len(lp.pool))
        lp.centre, lp.prices = self._centre.copy(), self._prices.copy()

    def move_to(self, picks: Picks) -> None:
        self._amounts = self._lp.amounts_of(picks)
        self._table.catch_up()
        self._use = (1 - HARDENING.forgetting) * self._table.use(self._amounts)

    def _in_play(self, worth: Floats) -> Ints:
        lp = self._lp
        pull = self.hardness * worth * (np.minimum(self._use, 1) - 1 / 2)
        gains = np.add.reduceat(pull[self._table.of] - self._prices[lp.rows], lp.row_at[:-1])
        likely = lp.pay[lp.task_of] + gains > -HARDENING.in_play * lp.fee
        return self._rng.permutation(np.flatnonzero(likely | (self._amounts > 0)))

    def _teams(self, played: Ints) -> tuple[Teams, Ints, Ints]:
        """A copy of them, and the rows and bonds that its own numbers stand for."""
        lp, every = self._lp, np.arange(len(played))
        row_at, entries = lp.entries(played)
        own_rows, rows = _renumbered(lp.rows[entries], len(lp.limits))
        own_bonds, bonds = _renumbered(self._table.of[entries], len(self._table))
        pay, amounts = lp.pay[lp.task_of[played]], self._amounts[played]
        teams = Teams(row_at, rows, bonds, pay, amounts, every, every.copy(), pay.copy())
        return teams, own_rows, own_bonds

    def _rows(self, teams: Teams, own: Ints) -> Rows:
        excess = totals(teams.amounts, teams.row_at, teams.rows, len(own)) - self._lp.limits[own]
        stiffness = self._lp.stiffness(HARDENING.stride, self._prices)
        return Rows(excess, stiffness[own], self._centre[own], self._prices[own])

    def _manner(self, steps: int) -> Manner:
        plan = HARDENING
        return Manner(
            hardness=self.hardness,
            noise=plan.noise,
            forgetting=plan.forgetting,
            fickleness=plan.fickleness,
            steps=steps,
            moves=plan.moves,
            sweeps=plan.sweeps,
        )

    def stir(self, steps: int) -> float:
        """Moves the teams in play. Returns the work done."""
        lp, table, rng = self._lp, self._table, self._rng
        self._amounts, worth = padded(self._amounts, len(lp.pool)), table.worth(self.hardness)
        self._use, self._luck = padded(self._use, len(table)), padded(self._luck, len(table))
        played = self._in_play(worth)
        teams, own_rows, own = self._teams(played)
        rows = self._rows(teams, own_rows)
        bonds = Bonds(worth[own], self._use[own], self._luck[own], np.zeros(len(own)))
        if len(self._draws) < len(own) + _SPARE_DRAWS:
            self._draws = rng.standard_normal(2 * len(own) + _SPARE_DRAWS)

        state = rng.integers(1 << 62, size=1)
        done = stir(teams, rows, bonds, self._draws, state, self._manner(steps)) / ENTRIES_A_STEP

        self._use[:] = self._centre[:] = self._prices[:] = 0
        self._amounts[played] = teams.amounts
        self._use[own], self._luck[own] = bonds.use, bonds.luck
        self._centre[own_rows], self._prices[own_rows] = rows.centre, rows.prices
        return WORK_PER_STEP * (done + _STEPS_TO_PREPARE * len(lp.rows) + _STEPS_A_CALL)
