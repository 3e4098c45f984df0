"""Negotiated congestion (McMurchie and Ebeling 1995): teams may overlap, at a rising price.

Long teams block each other in ways that no change of a few can undo.
"""

from collections.abc import Callable
from math import inf

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels.jit import NEVER, WORK_PER_STEP, Floats
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.settings import NEGOTIATION, PRICING
from teamgroup_ref.problem import Column, Picks, Stock

_MOST_SEATS = 5000  # each takes a search in Python, every round
_STEPS_A_SEAT = 10_000  # for its handling in Python
_BASE = 0.02  # everyone's weight; more keeps teams short, and slower to give way
_FALL = 0.001  # of an idle person's price each round; more forgets congestion sooner
# The extra cost of someone who is taken runs over this range, and falls by the relief once nobody
# is overbooked. Lower untangles more, slowly.
_FIRST_PRESSURE, _MOST_PRESSURE, _RELIEF = 0.01, 3.0, 0.1
_EFFORT = 4  # times that of pricing; more finds lighter ways round
# It is tried up to so many members a person, and while this share of the pay is seated. Laxer
# wastes time where few teams fit.
_CROWDING, _LEAST_SEATED = 1.5, 0.7
# This share of the pay must fit with no overlap, sooner for more impatience. More of either leaves
# the LP more time, and drops routings that would have come right.
_LEAST_FITTED, _IMPATIENCE = 0.4, 1.5
_RESTLESS = 0.15  # the share of teams in no conflict that look again; more makes room, slowly


class Negotiation:
    """For instances that may have room for every task, each as often as it can be done."""

    def __init__(self, lp: LagrangianLp) -> None:
        self._lp, self._loads, counts = lp, lp.limits[: lp.people], lp.most[lp.tasks]
        members = lp.stretch * counts @ [len(lp.problem.needs[task]) for task in lp.tasks]
        promising = counts.sum() <= _MOST_SEATS and members <= _CROWDING * self._loads.sum()
        self._tasks: list[int] = (
            np.repeat(lp.tasks, counts.astype(int)).tolist() if promising else []
        )
        self._teams: list[list[int]] = [[] for _ in self._tasks]
        self._prices, self._booked = np.zeros((2, lp.people))

    def _cheapest(self, task: int, weights: Floats, limit: float, budget: Budget) -> list[int]:
        lp, whole = self._lp, np.minimum(weights, NEVER).astype(np.int64) + 1
        lp.pricer.measure(whole, {task: int(limit)}, budget)
        found = lp.pricer.quickly(
            whole, [(task, int(limit), 1)], 0, PRICING.greed, _EFFORT * lp.tries, budget
        )
        budget.charge(WORK_PER_STEP * (_STEPS_A_SEAT + lp.people / 2))
        return list(found[0].members) if found else []

    def _round(self, pressure: float, budget: Budget) -> None:
        lp, booked = self._lp, self._booked
        base = lp.fee * _BASE * (lp.rng.random(lp.people) + 1 / 2) + self._prices
        base[self._loads == 0] = NEVER
        for seat in lp.rng.permutation(len(self._tasks)).tolist():
            task, team = self._tasks[seat], self._teams[seat]
            at_peace = team and not (booked[team] > self._loads[team]).any()
            if budget.spent or (at_peace and lp.rng.random() > _RESTLESS):
                continue
            booked[team] -= 1
            weights = base + pressure * lp.fee * np.maximum(booked + 1 - self._loads, 0)
            limit = weights[team].sum() if team else inf
            team = team if limit < lp.pay[task] else []
            team = self._cheapest(task, weights, min(limit, lp.pay[task]), budget) or team
            booked[team] += 1
            self._teams[seat] = team
        change = np.where(booked > self._loads, NEGOTIATION.rise, -_FALL * (booked < self._loads))
        self._prices = np.maximum(0, self._prices + lp.fee * change)

    def _feasible(self) -> Picks:
        stock, pay = Stock(self._lp.problem), self._lp.pay
        seated = (
            Column(task, tuple(t)) for task, t in zip(self._tasks, self._teams, strict=True) if t
        )
        for team in sorted(seated, key=lambda team: -pay[team.task]):
            stock.take(team, min(1, stock.room(team)))
        return stock.picks

    def search(self, budget: Budget, offer: Callable[[Picks], object]) -> None:
        """Until too many tasks give up, or too few fit. With no overlap, the pressure eases."""
        pay, pressure = self._lp.pay[self._tasks], _FIRST_PRESSURE
        most_fitted = 0.0
        while self._tasks and not budget.spent:
            self._round(pressure, budget)
            budget.charge(WORK_PER_STEP * _STEPS_A_SEAT)
            offer(picks := self._feasible())
            fitted = sum(self._lp.pay[team.task] * count for team, count in picks.items())
            most_fitted = max(most_fitted, fitted / pay.sum())
            if most_fitted < min(_LEAST_FITTED, _IMPATIENCE * budget.used):
                return
            if pay @ list(map(bool, self._teams)) < _LEAST_SEATED * pay.sum():
                return
            pressure *= NEGOTIATION.pressure_growth
            if pressure > _MOST_PRESSURE or not (self._booked > self._loads).any():
                pressure = max(_FIRST_PRESSURE, pressure * _RELIEF)
