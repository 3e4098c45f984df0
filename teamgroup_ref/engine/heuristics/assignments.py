"""The assignment variables on which the concave penalty acts.

An *assignment* is one person's place in a task, so a team keeps most of its bonus when one member
changes. Each team also has an assignment of its own, which in the end decides between teams that
are much alike.
"""

import numpy as np

from teamgroup_ref.engine.kernels.jit import Floats, Ints
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp, padded, totals

# An assignment's weight is its person's price to this power, plus a little. A higher power settles
# the expensive people sooner, and the others later.
_PRICE_POWER, _LEAST_WEIGHT = 0.55, 0.05
_OWN_POWER = 2.0  # of the concavity, which scales a team's own assignment; less suits long teams
# A task's teams all share assignments if it is done at most this often. More mixes up unlike teams.
_FEW_TIMES = 5


class AssignmentTable:
    """Numbers the assignments of the teams in an LP's pool, and gives each a weight."""

    def __init__(self, lp: PoolLp) -> None:
        self._lp, self._numbers = lp, dict[int, int]()
        relative = (lp.prices / lp.price_unit) ** _PRICE_POWER + _LEAST_WEIGHT
        self._of_people = lp.price_unit * relative * (np.arange(len(relative)) < lp.people)
        self._ranks = np.argsort(np.argsort(self._of_people, kind="stable"))
        self._weights = np.zeros(0)
        self.of: Ints = np.zeros(0, np.int64)
        """The assignment of each of the pool's ``rows``. A task's entry has the team's own."""

    def __len__(self) -> int:
        return len(self._numbers)

    def catch_up(self) -> None:
        """Number the assignments of the teams that have joined the pool since the last call."""
        lp, done = self._lp, len(self.of)
        first = int(np.searchsorted(lp.row_at, done))
        rows, starts, tasks = lp.rows[done:], lp.row_at[first:] - done, lp.task_of[first:]
        # A task that is done often uses everyone, so its teams share assignments only if they have
        # the same most expensive member.
        most_expensive, width = np.maximum.reduceat(self._ranks[rows], starts[:-1]), len(lp.limits)
        owners = tasks * width + most_expensive * (lp.most[tasks] > _FEW_TIMES)
        keys = np.repeat(owners, np.diff(starts)) * width + rows
        keys[starts[1:] - 1] = ~np.arange(first, len(lp.pool))
        numbers = self._numbers
        assignments = np.array(
            [numbers.setdefault(k, len(numbers)) for k in keys.tolist()], np.int64
        )
        self.of, self._weights = np.append(self.of, assignments), padded(self._weights, len(self))
        self._weights[assignments] = self._of_people[rows]

    def weights(self, concavity: float) -> Floats:
        """Return each assignment's weight in the penalty, which is higher for an expensive person.

        The teams' own assignments matter only once the concavity is high.
        """
        lp, weights = self._lp, self._weights.copy()
        weights[self.of[lp.row_at[1:] - 1]] = lp.profits[lp.task_of] * concavity**_OWN_POWER
        return weights

    def use(self, primal: Floats) -> Floats:
        """Return how much these amounts of the teams use each assignment."""
        return totals(primal, self._lp.row_at, self.of, len(self))
