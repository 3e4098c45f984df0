"""Turn any prices into a valid upper bound on the optimum, even if the LP is far from solved.

Prices are in fixed point, so that every comparison is exact. Their smallest step is a *tick*.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import ceil, floor

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Prices
from teamgroup_ref.problem import Problem

# The largest profit is a number of ticks with this many digits. That is finer than an LP solver's
# tolerance, while sums still fit the engine's 64-bit integers.
_TICK_DIGITS = 11
# Extra digits in the reported prices. More keep them closer to the LP's, and make them longer.
_SPARE_DIGITS = 6


@dataclass(frozen=True)
class Grid:
    """The fixed-point scale on which prices and profits are compared."""

    ticks: Fraction
    """The number of ticks in one unit of profit."""
    profits: list[int]
    """Each task's profit in ticks, rounded up."""

    @staticmethod
    def of(problem: Problem, ticks: Fraction | None = None) -> Grid:
        """Return the problem's grid. By default, its scale is chosen from the largest profit."""
        if ticks is None:
            top = max((problem.profits[task] for task in problem.open_tasks), default=1)
            ticks = Fraction(10) ** (_TICK_DIGITS - len(str(top)))
        return Grid(ticks, [ceil(profit * ticks) for profit in problem.profits])


@dataclass(frozen=True)
class Certificate:
    """A feasible solution of the dual LP, which proves an upper bound on the optimum.

    At the prices of the ``people`` and the ``tasks``, which are in ticks, every qualified team
    costs at least its task's profit less its task's price.
    """

    people: Sequence[int]
    tasks: Mapping[int, int]
    ticks: Fraction
    """The number of ticks in one unit of profit."""
    value: Fraction
    """The dual objective Σ f y + Σ g z, in units of profit. It bounds the LP, and so the
    optimum.
    """

    @property
    def bound(self) -> int:
        """The value rounded down, which is still a bound because every profit is whole."""
        return floor(self.value)

    def prices(self, problem: Problem) -> Prices:
        """Return the prices by id, in the instance's own amounts.

        They are rounded up, which keeps them feasible, and by too little to change ``bound``.
        """
        instance = problem.instance
        weight = sum(problem.loads) + sum(filter(None, problem.capacities))
        slack = self.bound + 1 - self.value
        fine = 10 ** (len(str(ceil(weight / slack))) + _SPARE_DIGITS)

        @cache
        def money(price: int) -> Decimal:
            return to_decimal(Fraction(ceil(price * fine / self.ticks), fine) * problem.unit)

        return Prices(
            {instance.people[u].id: money(y) for u, y in enumerate(self.people) if y},
            {instance.tasks[t].id: money(z) for t, z in self.tasks.items() if z},
        )


def certify(
    problem: Problem, grid: Grid, prices: Sequence[int], lower_bounds: Mapping[int, int]
) -> Certificate:
    """Make the people's ``prices`` feasible for the dual LP, and return the resulting bound.

    ``lower_bounds`` gives, for each task, a cost below which it has no team at those prices. A task
    that is left out counts as 0. Two repairs are tried, and the lower result is returned.
    """
    best = _repair(problem, grid, prices, lower_bounds)
    short = [
        Fraction(grid.profits[task], lower_bounds[task])
        for task in problem.open_tasks
        if problem.capacities[task] is None and 0 < lower_bounds.get(task, 0) < grid.profits[task]
    ]
    # The second repair scales up every price, as the proof of Theorem 2 does.
    if short:
        over, under = max(short).as_integer_ratio()
        scaled = [-(-price * over // under) for price in prices]
        other = _repair(
            problem, grid, scaled, {t: f * over // under for t, f in lower_bounds.items()}
        )
        best = min(best, other, key=lambda certificate: certificate.value)
    return best


def _repair(
    problem: Problem, grid: Grid, prices: Sequence[int], lower_bounds: Mapping[int, int]
) -> Certificate:
    """Raise prices to cover the amount by which each task's profit exceeds its lower bound.

    That shortfall is added to the task's price or, if it raises the bound less, to the price of
    everyone who holds the task's scarcest skill.
    """
    people = list(prices)
    tasks = {
        task: grid.profits[task]
        for task, capacity in enumerate(problem.capacities)
        if capacity == 0
    }
    surcharge: dict[int, int] = {}
    for task in problem.open_tasks:
        if (shortfall := grid.profits[task] - lower_bounds.get(task, 0)) > 0:
            skill = min(problem.needs[task], key=problem.supply.__getitem__)
            capacity = problem.capacities[task]
            if capacity is not None and capacity <= problem.supply[skill]:
                tasks[task] = shortfall
            else:
                surcharge[skill] = max(shortfall, surcharge.get(skill, 0))
    for skill, extra in surcharge.items():
        for u in problem.holders[skill]:
            people[u] = max(people[u], prices[u] + extra)
    total = sum(load * price for load, price in zip(problem.loads, people, strict=True))
    total += sum((problem.capacities[task] or 0) * price for task, price in tasks.items())
    for u, load in enumerate(problem.loads):
        # A high price on a load of 0 adds nothing to the bound, and keeps the prices feasible even
        # for a checker that considers teams with this person.
        if not load:
            people[u] = max(grid.profits, default=0)
    return Certificate(people, tasks, grid.ticks, total / grid.ticks)
