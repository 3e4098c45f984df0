"""The exact oracle on compiled kernels. Whatever they cannot settle goes to the plain one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import PRICING
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.kernels import suits
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import Oracle, PricingResult
from teamgroup_ref.problem import Members, Problem

if TYPE_CHECKING:
    from teamgroup_ref.engine.kernels.jit import Ints
    from teamgroup_ref.engine.kernels.pricer import Pricer

_FEW_PEOPLE = 50
_FEW_PAIRS = 2000  # of a person and a task
_HEAVIEST = 1 << 59


def needs_kernels(problem: Problem) -> bool:
    people, tasks = len(problem.loads), len(problem.open_tasks)
    return problem.rule.predicate is None and people > _FEW_PEOPLE and people * tasks > _FEW_PAIRS


class CompiledOracle:
    """μ = 1, and the same costs as ``ExactOracle``; of equally cheap teams it may take another."""

    mu = Fraction(1)

    def __init__(self, problem: Problem) -> None:
        self._problem, self._plain = problem, ExactOracle(problem)
        self._pricer: Pricer | None = None

    def suits_every_task(self) -> bool:
        return all(suits(self._problem, t) for t in self._problem.open_tasks)

    def pricer(self, budget: Budget) -> Pricer | None:
        """``None`` if the budget runs out while the kernels are compiled for the first time."""
        if self._pricer is None and ensure_compiled(self._problem.rule.kind, budget, *PRICING):
            from teamgroup_ref.engine.kernels.pricer import Pricer

            self._pricer = Pricer(self._problem)
        return self._pricer

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        top, results = max(limits.values(), default=0), dict[int, PricingResult]()
        if 0 < top * (len(prices) + 1) < _HEAVIEST:
            clipped = [
                min(y, top) if f else top for y, f in zip(prices, self._problem.loads, strict=True)
            ]
            results = self._by_kernels(np.array(clipped, np.int64), limits, budget)
        results |= {
            task: PricingResult(None, limit) for task, limit in limits.items() if limit <= 0
        }
        if left := {task: limit for task, limit in limits.items() if task not in results}:
            results |= self._plain.price_tasks(prices, left, budget)
        return {task: results[task] for task in limits}

    def smallest(self, task: int, free: Ints, budget: Budget) -> Members | None:
        """What ``price_tasks`` gives where the free people cost 1, and the others too much."""
        limits = {task: len(free) + 1}
        prices = np.where(free, 1, limits[task])
        results = self._by_kernels(prices, limits, budget) if needs_kernels(self._problem) else {}
        return (results or self._plain.price_tasks(prices.tolist(), limits, budget))[task].members

    def _by_kernels(
        self, prices: Ints, limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """For the tasks that they settle."""
        grain, results = len(prices) + 1, {}
        suited = {
            t: most * grain for t, most in limits.items() if most > 0 and suits(self._problem, t)
        }
        if suited and (pricer := self.pricer(budget)):
            weights = prices * grain + 1
            pricer.measure(weights, suited, budget)
            search = pricer.from_both_ends if self._problem.quotas.partial else pricer.exactly
            found = search(weights, suited, grain, budget)
            teams = dict(found.teams)
            for task, lower_bound in found.lower_bounds.items():
                cost = int(prices[list(teams[task])].sum()) if task in teams else limits[task]
                # Under a diameter, only a smallest of the cheapest teams is sure to be minimal.
                size = len(teams.get(task, ())) if self._problem.rule.max_diameter else 0
                if lower_bound >= cost * grain + size:
                    results[task] = PricingResult(teams.get(task), cost)
        return results


def exact_oracle(problem: Problem) -> Oracle:
    """Compiled where the instance is large enough to repay loading the kernels."""
    return CompiledOracle(problem) if needs_kernels(problem) else ExactOracle(problem)
