"""True upper bounds from any prices, however far the LP is from solved."""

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

_TICK_DIGITS = 11  # finer than an LP solver's tolerance, and sums still fit the kernels' int64
_SPARE_DIGITS = 6


@dataclass(frozen=True)
class Grid:
    """Whole-number prices: ``ticks`` to one unit of profit, and each task's profit rounded up."""

    ticks: Fraction
    profits: list[int]

    @staticmethod
    def of(problem: Problem, ticks: Fraction | None = None) -> Grid:
        if ticks is None:
            top = max((problem.profits[task] for task in problem.open_tasks), default=1)
            ticks = Fraction(10) ** (_TICK_DIGITS - len(str(top)))
        return Grid(ticks, [ceil(profit * ticks) for profit in problem.profits])


@dataclass(frozen=True)
class Certificate:
    """Prices, in ticks, at which no qualified team costs less than its profit less its task's."""

    people: Sequence[int]
    tasks: Mapping[int, int]
    ticks: Fraction
    value: Fraction
    """Σ f y + Σ g z in units of profit: a bound on the LP, and so on OPT."""

    @property
    def bound(self) -> int:
        """Every profit is a whole number of units, and so is OPT."""
        return floor(self.value)

    def prices(self, problem: Problem) -> Prices:
        """In the instance's own money and ids, rounded up too finely to change ``bound``."""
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
    """Make ``prices`` feasible for the dual, given a floor under each task's cheapest team."""
    best = _repair(problem, grid, prices, lower_bounds)
    short = [
        Fraction(grid.profits[task], lower_bounds[task])
        for task in problem.open_tasks
        if problem.capacities[task] is None and 0 < lower_bounds.get(task, 0) < grid.profits[task]
    ]
    if short:  # scaling every price is the repair behind Theorem 2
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
    """Charge each shortfall to the task, or to all who hold its scarcest skill if that is less."""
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
        if not load:  # free, and spares a checker from knowing that no team can use them
            people[u] = max(grid.profits, default=0)
    return Certificate(people, tasks, grid.ticks, total / grid.ticks)
