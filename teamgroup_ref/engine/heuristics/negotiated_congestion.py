"""Packs long teams by negotiated congestion (McMurchie and Ebeling 1995).

Long teams block each other in ways that changing a few of them cannot undo. So teams may overlap at
first, at a price that rises until they have found ways round each other.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels.jit import NEVER, WORK_PER_STEP, Floats
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.problem import Column, Grouping, PartialGrouping

_MOST_TEAMS = 5000  # each team takes one search from Python in every round
_STEPS_PER_TEAM = 10_000  # to count the work that Python does for a team
# The next three groups are in price units. Everyone has a base weight; a higher one keeps teams
# short, and makes them slower to give way.
_BASE = 0.02
# In each round, an overused person's price rises and an idle person's falls. Faster changes settle
# sooner, on a worse grouping.
_RISE, _FALL = 0.02, 0.001
# Joining one team too many costs a penalty, which grows by a factor each round. At the top of its
# range, or once nobody is overused, it is cut by the relief. Slower growth resolves more conflicts.
_FIRST_PENALTY, _MOST_PENALTY, _PENALTY_GROWTH, _RELIEF = 0.01, 3.0, 1.05, 0.1
_EFFORT = 4  # times the effort of pricing; more finds lighter detours, slowly
# The method runs if the tasks need at most this many times the total load, and for as long as this
# share of the profit has teams. Laxer values waste time where few teams fit.
_MOST_DEMAND, _LEAST_STAFFED = 1.5, 0.7
# This share of the profit must fit without overlap, and sooner if the impatience is higher. More of
# either leaves the LP more time, and gives up on instances that would have worked out.
_LEAST_FITTED, _IMPATIENCE = 0.4, 1.5
_SHARE_REBUILT = 0.15  # of the teams in no conflict, in each round; more makes room, slowly


class Negotiation:
    """The state of the search, for instances that may have room for all their tasks."""

    def __init__(self, lp: LagrangianLp) -> None:
        self._lp, self._loads, counts = lp, lp.limits[: lp.people], lp.most[lp.tasks]
        members = lp.members_per_skill * counts @ [len(lp.problem.needs[task]) for task in lp.tasks]
        promising = counts.sum() <= _MOST_TEAMS and members <= _MOST_DEMAND * self._loads.sum()
        self._tasks: list[int] = (
            np.repeat(lp.tasks, counts.astype(int)).tolist() if promising else []
        )
        self._teams: list[list[int]] = [[] for _ in self._tasks]
        self._prices, self._usage = np.zeros((2, lp.people))

    def _cheapest(self, task: int, weights: Floats, limit: float, budget: Budget) -> list[int]:
        lp, integers = self._lp, np.minimum(weights, NEVER).astype(np.int64) + 1
        lp.pricer.update_distances(integers, {task: int(limit)}, budget)
        found = lp.pricer.heuristically(
            integers, [(task, int(limit), 1)], 0, _EFFORT * lp.tries, budget
        )
        budget.charge(WORK_PER_STEP * (_STEPS_PER_TEAM + lp.people / 2))
        return list(found[0].members) if found else []

    def _round(self, penalty: float, budget: Budget) -> None:
        """Rebuild each team that is in a conflict, and some others, and then adjust the prices."""
        lp, usage = self._lp, self._usage
        base = lp.price_unit * _BASE * (lp.rng.random(lp.people) + 1 / 2) + self._prices
        base[self._loads == 0] = NEVER
        for slot in lp.rng.permutation(len(self._tasks)).tolist():
            task, team = self._tasks[slot], self._teams[slot]
            conflict_free = team and not (usage[team] > self._loads[team]).any()
            if budget.spent or (conflict_free and lp.rng.random() > _SHARE_REBUILT):
                continue
            usage[team] -= 1
            weights = base + penalty * lp.price_unit * np.maximum(usage + 1 - self._loads, 0)
            limit = weights[team].sum() if team else inf
            team = team if limit < lp.profits[task] else []
            team = self._cheapest(task, weights, min(limit, lp.profits[task]), budget) or team
            usage[team] += 1
            self._teams[slot] = team
        change = np.where(usage > self._loads, _RISE, -_FALL * (usage < self._loads))
        self._prices = np.maximum(0, self._prices + lp.price_unit * change)

    def _feasible(self) -> Grouping:
        """Return a grouping of the present teams that do not overlap, best first."""
        so_far, profits = PartialGrouping(self._lp.problem), self._lp.profits
        staffed = (
            Column(task, tuple(t)) for task, t in zip(self._tasks, self._teams, strict=True) if t
        )
        for team in sorted(staffed, key=lambda team: -profits[team.task]):
            so_far.take(team, min(1, so_far.room(team)))
        return so_far.picks

    def search(self, offer: Callable[[Grouping], object], budget: Budget) -> None:
        """Offer a grouping after each round, until it is plain that too few teams fit."""
        profits, penalty = self._lp.profits[self._tasks], _FIRST_PENALTY
        most_fitted = 0.0
        while self._tasks and not budget.spent:
            self._round(penalty, budget)
            budget.charge(WORK_PER_STEP * _STEPS_PER_TEAM)
            offer(picks := self._feasible())
            fitted = sum(self._lp.profits[team.task] * count for team, count in picks.items())
            most_fitted = max(most_fitted, fitted / profits.sum())
            if most_fitted < min(_LEAST_FITTED, _IMPATIENCE * budget.used):
                return
            if profits @ list(map(bool, self._teams)) < _LEAST_STAFFED * profits.sum():
                return
            penalty *= _PENALTY_GROWTH
            if penalty > _MOST_PENALTY or not (self._usage > self._loads).any():
                penalty = max(_FIRST_PENALTY, penalty * _RELIEF)
