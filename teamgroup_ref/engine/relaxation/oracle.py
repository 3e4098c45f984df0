"""The exact oracle on compiled kernels. A task that they cannot settle goes to the plain oracle."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import pricing_parts
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.kernels import is_narrow
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import Oracle, PricingResult
from teamgroup_ref.problem import Problem

if TYPE_CHECKING:
    from teamgroup_ref.engine.kernels.jit import Ints
    from teamgroup_ref.engine.relaxation.pricer import Pricer

# The kernels repay their loading above so many people, and so many pairs of a person and a task.
_FEW_PEOPLE, _FEW_PAIRS = 50, 2000
_HEAVIEST = 1 << 59  # heavier weights could overflow the kernels' 64-bit integers


def needs_kernels(problem: Problem) -> bool:
    """Say whether the kernels apply, and the problem is large enough to repay loading them."""
    people, tasks = len(problem.loads), len(problem.open_tasks)
    return problem.rule.predicate is None and people > _FEW_PEOPLE and people * tasks > _FEW_PAIRS


class CompiledOracle:
    """An oracle that finds the same costs as ``ExactOracle``, but may break ties differently."""

    mu = Fraction(1)

    def __init__(self, problem: Problem) -> None:
        self._problem, self._plain = problem, ExactOracle(problem)

    def compile(self, budget: Budget) -> bool:
        """Compile the kernels if need be, and return ``False`` if the budget is spent."""
        return ensure_compiled(pricing_parts(self._problem.rule.kind), budget)

    @cached_property
    def pricer(self) -> Pricer:
        """The kernels for this problem. The first use imports numba."""
        from teamgroup_ref.engine.relaxation.pricer import Pricer

        return Pricer(self._problem)

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Find each task's cheapest team under its limit, as ``Oracle`` describes."""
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

    def _by_kernels(
        self, prices: Ints, limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Return the results for those tasks on which the kernels finish their search."""
        scale, results = len(prices) + 1, {}
        narrow = {
            t: most * scale
            for t, most in limits.items()
            if most > 0 and is_narrow(self._problem, t)
        }
        if narrow and self.compile(budget):
            pricer, weights = self.pricer, prices * scale + 1
            pricer.update_distances(weights, narrow, budget)
            found = pricer.exactly(weights, narrow, scale, budget)
            teams = dict(found.teams)
            for task, lower_bound in found.lower_bounds.items():
                cost = int(prices[list(teams[task])].sum()) if task in teams else limits[task]
                # Under a diameter, only a smallest of the cheapest teams is sure to be minimal.
                size = len(teams.get(task, ())) if self._problem.rule.max_diameter else 0
                if lower_bound >= cost * scale + size:
                    results[task] = PricingResult(teams.get(task), cost)
        return results


def exact_oracle(problem: Problem) -> Oracle:
    """Return an exact oracle, which is the compiled one if the problem is large enough."""
    return CompiledOracle(problem) if needs_kernels(problem) else ExactOracle(problem)
