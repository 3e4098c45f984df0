"""Column generation by the simplex method, under the restrictions of a node in a branching tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.paper.lp.certificate import Certificate, Grid, certify
from teamgroup_ref.paper.lp.column_generation import TOLERANCE
from teamgroup_ref.paper.lp.master import TICKS_PER_COST, add_columns, quiet_highs, run_lp
from teamgroup_ref.paper.oracles.protocol import Oracle, PricingResult
from teamgroup_ref.problem import Column, Problem

_PENALTY = 20  # times the top profit, for each team that a branch demands and does not get


@dataclass(frozen=True)
class Node:
    """The restrictions that the branches above a node have made."""

    loads: Sequence[int]
    counts: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """The least and most teams of a task, where a branch has set them."""
    barred: Mapping[int, frozenset[int]] = field(default_factory=dict)
    """The people whom a task may not use."""


class NodeLp:
    """The LP of one node at a time. Its rows are the people, and then the tasks.

    HiGHS only suggests prices. Every bound comes from exact pricing, in whole numbers.
    """

    def __init__(self, problem: Problem, oracle: Oracle) -> None:
        self.problem, self._oracle, self.grid = problem, oracle, Grid.of(problem)
        self.pool: list[Column] = []
        self._known: set[Column] = set()
        self._using: dict[tuple[int, int], list[int]] = defaultdict(list)
        self._people, self._tasks = len(problem.loads), len(problem.profits)
        self.most = [problem.most_times(task) for task in range(self._tasks)]
        self.node = Node(problem.loads)
        self.prices: list[int] = [0] * self._people
        self.lower_bounds: dict[int, int] = {}
        self._highs = quiet_highs([0] * (self._people + self._tasks))
        self._highs.setOptionValue("presolve", "off")
        penalty = -_PENALTY * max(self.grid.profits, default=0) / TICKS_PER_COST
        add_columns(
            self._highs, [penalty] * self._tasks, [[self._people + t] for t in range(self._tasks)]
        )
        self.restrict(self.node)

    def add(self, teams: Iterable[Column]) -> bool:
        """Add the teams to the pool, and return whether any of them was new."""
        new = [team for team in dict.fromkeys(teams) if team not in self._known]
        self._known.update(new)
        for team in new:
            for u in team.members:
                self._using[team.task, u].append(self._tasks + len(self.pool))
            self.pool.append(team)
        costs = [self.grid.profits[team.task] / TICKS_PER_COST for team in new]
        add_columns(self._highs, costs, [(*t.members, self._people + t.task) for t in new])
        return bool(new)

    def span(self, task: int) -> tuple[int, int]:
        """Return the least and the most teams that the task may have at this node."""
        return self.node.counts.get(task, (0, self.most[task]))

    def restrict(self, node: Node) -> None:
        """Move to another node."""
        self.node = node
        low = np.full(self._people + self._tasks, -np.inf)
        # An unlimited task gets no price, so that the duals can serve as a certificate.
        caps = (np.inf if most is None else most for most in self.problem.capacities)
        high = np.array([*node.loads, *caps], float)
        for task, (least, most) in node.counts.items():
            low[self._people + task], high[self._people + task] = least or -np.inf, most
        rows = np.arange(len(low), dtype=np.int32)
        self._highs.changeRowsBounds(len(low), rows, low, high)  # type: ignore[attr-defined]
        upper = np.full(self._tasks + len(self.pool), np.inf)
        for task, people in node.barred.items():
            for u in people:
                upper[self._using.get((task, u), [])] = 0
        columns = np.arange(len(upper), dtype=np.int32)
        self._highs.changeColsBounds(len(upper), columns, np.zeros(len(upper)), upper)

    def estimate(self, budget: Budget) -> float:
        """Solve the LP over the present pool, and return its profit, which is not a bound.

        Raises ``OutOfBudgetError`` if it is cut short.
        """
        if not run_lp(self._highs, budget):
            raise OutOfBudgetError
        return float(self._highs.getObjectiveValue() * TICKS_PER_COST / self.grid.ticks)

    def primal(self) -> dict[Column, float]:
        """Return the amount of each team that the last solution uses."""
        values = np.array(self._highs.getSolution().col_value)[self._tasks :]
        return {self.pool[at]: values[at] for at in np.flatnonzero(values > 1e-6).tolist()}

    def price(self, budget: Budget) -> tuple[bool, Certificate]:
        """Price every task at the last duals. Return whether a team was added, and a bound.

        Raises ``OutOfBudgetError`` if it is cut short.
        """
        duals = np.array(self._highs.getSolution().row_dual) * TICKS_PER_COST
        ticks = np.ceil(np.clip(duals, -1e13, 1e13) - 1e-3).astype(np.int64).tolist()
        self.prices = [max(0, price) for price in ticks[: self._people]]
        limits = {
            task: self.grid.profits[task] - ticks[self._people + task]
            for task in self.problem.open_tasks
            if self.span(task)[1]
        }
        results = self._price_tasks(limits, budget)
        budget.check()
        self.lower_bounds = {task: result.lower_bound for task, result in results.items()}

        bound = sum(load * y for load, y in zip(self.node.loads, self.prices, strict=True))
        reduced_profits = {}
        for task, cheapest in self.lower_bounds.items():
            reduced_profit = self.grid.profits[task] - cheapest
            if times := self.span(task)[reduced_profit > 0]:
                reduced_profits[task] = reduced_profit
                bound += reduced_profit * times
        better = self.add(
            Column(task, team)
            for task, (team, cheapest) in results.items()
            if team is not None and cheapest < limits[task] - TOLERANCE
        )
        return better, Certificate(
            self.prices, reduced_profits, self.grid.ticks, bound / self.grid.ticks
        )

    def _price_tasks(self, limits: Mapping[int, int], budget: Budget) -> dict[int, PricingResult]:
        prohibitive = max(1, max(limits.values(), default=1))
        prices = [
            y if load else prohibitive for y, load in zip(self.prices, self.node.loads, strict=True)
        ]
        results = self._oracle.price_tasks(prices, limits, budget)
        for task, barred in self.node.barred.items():
            if task in results and not barred.isdisjoint(results[task].members or ()):
                own = [prohibitive if u in barred else y for u, y in enumerate(prices)]
                results |= self._oracle.price_tasks(own, {task: limits[task]}, budget)
        return results

    def certificate(self) -> Certificate:
        """Return a certificate from the last round of pricing, which must be the root's."""
        return certify(self.problem, self.grid, self.prices, self.lower_bounds)
