"""The assignment variables that the concave penalty acts on.

An *assignment* is one person's place in a task, so a team keeps most of its bonus through a change
of one member. Each team also has one of its own, which in the end parts teams that are much alike.
"""

import numpy as np

from teamgroup_ref.engine.kernels.jit import Floats, Ints
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp, padded, totals

# An assignment is worth its person's price to this power, plus a little. A higher power settles the
# dear people sooner, and the others later.
_PRICE_POWER, _LEAST_WORTH = 0.55, 0.05
_OWN_POWER = 2.0  # of the concavity, that scales a team's own assignment; less suits long teams
_FEW_TIMES = 5  # up to which a task's teams share assignments; more mixes up unlike teams


class AssignmentTable:
    def __init__(self, lp: PoolLp) -> None:
        self._lp, self._numbers = lp, dict[int, int]()
        fees = (lp.prices / lp.fee) ** _PRICE_POWER + _LEAST_WORTH
        self._of_people = lp.fee * fees * (np.arange(len(fees)) < lp.people)
        self._ranks = np.argsort(np.argsort(self._of_people, kind="stable"))
        self._worth = np.zeros(0)
        self.of: Ints = np.zeros(0, np.int64)
        """Runs beside the pool's rows; a team's own assignment stands for its task's row."""

    def __len__(self) -> int:
        return len(self._numbers)

    def catch_up(self) -> None:
        """With the teams that the pool has gained."""
        lp, done = self._lp, len(self.of)
        first = int(np.searchsorted(lp.row_at, done))
        rows, starts, tasks = lp.rows[done:], lp.row_at[first:] - done, lp.task_of[first:]
        # A task that is done often has everyone in it, so its teams go by their dearest members.
        dearest, width = np.maximum.reduceat(self._ranks[rows], starts[:-1]), len(lp.limits)
        owners = tasks * width + dearest * (lp.most[tasks] > _FEW_TIMES)
        keys = np.repeat(owners, np.diff(starts)) * width + rows
        keys[starts[1:] - 1] = ~np.arange(first, len(lp.pool))
        numbers = self._numbers
        assignments = np.array(
            [numbers.setdefault(k, len(numbers)) for k in keys.tolist()], np.int64
        )
        self.of, self._worth = np.append(self.of, assignments), padded(self._worth, len(self))
        self._worth[assignments] = self._of_people[rows]

    def worth(self, concavity: float) -> Floats:
        """More for a dearer person. The teams' own assignments count only once it is hard."""
        lp, worth = self._lp, self._worth.copy()
        worth[self.of[lp.row_at[1:] - 1]] = lp.pay[lp.task_of] * concavity**_OWN_POWER
        return worth

    def use(self, primal: Floats) -> Floats:
        return totals(primal, self._lp.row_at, self.of, len(self))
