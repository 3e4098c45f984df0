"""One run of the concave penalty, which has its own amounts and prices over the shared pool."""

import numpy as np

from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.kernels.augmented_lagrangian import Lp
from teamgroup_ref.engine.kernels.concave_penalty import FORGETTING, Assignments, iterate
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP, Floats, Ints
from teamgroup_ref.engine.relaxation.pool_lp import ENTRIES_PER_STEP, PoolLp, padded, totals
from teamgroup_ref.problem import Grouping

_STEPS_TO_PREPARE, _STEPS_PER_CALL = 2, 30_000  # to count the work that is done in Python
_SPARE_DRAWS = 1 << 13
# An unused team sits out a round if its reduced profit is more than this many price units below 0.
# A lower value is quicker, and gets stuck sooner.
_IN_PLAY = 1.5
_STEP_SIZE = 0.25  # of the LP; longer steps follow the bonuses sooner, and less precisely
_FIRST_CONCAVITY = 0.1  # lower starts nearer to the LP, and takes longer to matter


def _renumbered(numbers: Ints, count: int) -> tuple[Ints, Ints]:
    """Return the numbers that occur, and each number's place among those."""
    occurs = np.zeros(count, bool)
    occurs[numbers] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[numbers]


class PenaltyChain:
    """A run that starts at the LP's present solution. The caller sets its ``concavity``."""

    def __init__(self, lp: PoolLp, table: AssignmentTable) -> None:
        self._lp, self._table, self._rng = lp, table, lp.rng.spawn(1)[0]
        self._primal, self._multipliers, self._prices = map(
            np.copy, (lp.primal, lp.multipliers, lp.prices)
        )
        self._use, self._noise, self._draws = np.zeros((3, 0))
        self.concavity = _FIRST_CONCAVITY

    @property
    def fractionality(self) -> float:
        """How fractional the solution is, from 0 (every amount is whole) to 1."""
        part = self._primal % 1
        return float(part @ (1 - part) / max(1.0, np.minimum(self._primal, 1).sum()))

    def copy_to_lp(self) -> None:
        """Give the shared LP the amounts and prices of this chain, for pricing or rounding."""
        lp = self._lp
        lp.primal = padded(self._primal, len(lp.pool))
        lp.multipliers, lp.prices = self._multipliers.copy(), self._prices.copy()

    def move_to(self, picks: Grouping) -> None:
        """Go on from the given grouping."""
        self._primal = self._lp.primal_of(picks)
        self._table.catch_up()
        self._use = (1 - FORGETTING) * self._table.use(self._primal)

    def _in_play(self, weights: Floats) -> Ints:
        """Return the teams that are in use or nearly profitable, in a random order."""
        lp = self._lp
        pull = self.concavity * weights * (np.minimum(self._use, 1) - 1 / 2)
        gains = np.add.reduceat(pull[self._table.of] - self._prices[lp.rows], lp.row_at[:-1])
        likely = lp.profits[lp.task_of] + gains > -_IN_PLAY * lp.price_unit
        return self._rng.permutation(np.flatnonzero(likely | (self._primal > 0)))

    def iterate(self) -> float:
        """Run the kernel on a compact copy of the promising teams, and return the work done."""
        lp, table, rng = self._lp, self._table, self._rng
        self._primal, weights = padded(self._primal, len(lp.pool)), table.weights(self.concavity)
        self._use, self._noise = padded(self._use, len(table)), padded(self._noise, len(table))
        teams = self._in_play(weights)
        row_at, entries = lp.entries(teams)
        own_rows, rows = _renumbered(lp.rows[entries], len(lp.limits))
        own, of = _renumbered(table.of[entries], len(table))
        profits, primal = lp.profits[lp.task_of[teams]], self._primal[teams]
        excess = totals(primal, row_at, rows, len(own_rows)) - lp.limits[own_rows]
        duals = lp.penalties(_STEP_SIZE, self._prices), self._multipliers, self._prices
        columns = row_at, rows, profits.copy(), primal, teams.copy()
        copy = Lp(*columns, excess, *(values[own_rows] for values in duals))
        use, noise = self._use[own], self._noise[own]
        assignments = Assignments(of, weights[own], use, noise, np.zeros(len(own)))
        if len(self._draws) < len(own) + _SPARE_DRAWS:
            self._draws = rng.standard_normal(2 * len(own) + _SPARE_DRAWS)

        state = rng.integers(1 << 62, size=1)
        steps = iterate(copy, profits, assignments, self.concavity, self._draws, state)

        self._use[:] = self._multipliers[:] = self._prices[:] = 0
        self._primal[teams], self._use[own], self._noise[own] = primal, use, noise
        self._multipliers[own_rows], self._prices[own_rows] = copy.multipliers, copy.prices
        in_python = _STEPS_TO_PREPARE * len(lp.rows) + _STEPS_PER_CALL
        return WORK_PER_STEP * (steps / ENTRIES_PER_STEP + in_python)
