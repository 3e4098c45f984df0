"""One chain of hardening: amounts and prices of its own, over the shared pool."""

import numpy as np

from teamgroup_ref.engine.bonds import BondTable
from teamgroup_ref.engine.kernels.hardening import Bonds, Manner, Rows, Teams, stir
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.engine.pool_lp import ENTRIES_A_STEP, PoolLp, padded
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

    def stir(self, steps: int) -> float:
        """Works on a copy of the teams in play, with only their rows. Returns the work done."""
        lp, table, plan = self._lp, self._table, HARDENING
        self._amounts, worth = padded(self._amounts, len(lp.pool)), table.worth(self.hardness)
        self._use, self._luck = padded(self._use, len(table)), padded(self._luck, len(table))
        played = self._in_play(worth)
        row_at, entries = lp.entries(played)
        own_rows, row_of = _renumbered(lp.rows[entries], len(lp.limits))
        own_bonds, bond_of = _renumbered(table.of[entries], len(table))
        amounts, pay, every = (
            self._amounts[played],
            lp.pay[lp.task_of[played]],
            np.arange(len(played)),
        )
        usage = np.bincount(row_of, np.repeat(amounts, np.diff(row_at)), len(own_rows))
        teams = Teams(row_at, row_of, bond_of, pay, amounts, every, every.copy(), pay.copy())
        stiffness = lp.stiffness(plan.stride, self._prices)
        rows = Rows(
            usage - lp.limits[own_rows],
            *(x[own_rows] for x in (stiffness, self._centre, self._prices)),
        )
        bonds = Bonds(
            worth[own_bonds], self._use[own_bonds], self._luck[own_bonds], np.zeros(len(own_bonds))
        )
        if len(self._draws) < len(own_bonds) + _SPARE_DRAWS:
            self._draws = self._rng.standard_normal(2 * len(own_bonds) + _SPARE_DRAWS)
        manner = Manner(
            self.hardness,
            plan.noise,
            plan.forgetting,
            plan.fickleness,
            steps,
            plan.moves,
            plan.sweeps,
        )
        done = stir(teams, rows, bonds, self._draws, self._rng.integers(1 << 62, size=1), manner)
        self._use[:] = self._centre[:] = self._prices[:] = 0
        self._amounts[played], self._use[own_bonds], self._luck[own_bonds] = (
            amounts,
            bonds.use,
            bonds.luck,
        )
        self._centre[own_rows], self._prices[own_rows] = rows.centre, rows.prices
        return WORK_PER_STEP * (
            done / ENTRIES_A_STEP + _STEPS_TO_PREPARE * len(lp.rows) + _STEPS_A_CALL
        )
