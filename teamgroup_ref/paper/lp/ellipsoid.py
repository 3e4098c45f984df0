"""The LP as the paper solves it: the ellipsoid method on the dual, the oracle separating."""

from fractions import Fraction
from math import ceil, sqrt

import numpy as np
from numpy.typing import NDArray

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError
from teamgroup_ref.paper.lp.certificate import Grid
from teamgroup_ref.paper.lp.column_generation import Separation
from teamgroup_ref.paper.lp.master import row_limits, rows_of, task_rows
from teamgroup_ref.paper.lp.rational_simplex import RationalSimplex
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column, Problem

MOST_PEOPLE = 24
MOST_PRICES = 64
_PRECISION = 1e-9
_TICKS = 2**80

Vector = NDArray[np.float64]


class _Ellipsoid:
    """The points ``centre + shape @ v`` with ``|v| <= 1``; as a factor it stays well formed."""

    def __init__(self, box: Vector) -> None:
        self.centre = box / 2
        self.shape = np.diag(box * sqrt(len(box)))

    def width(self, direction: Vector) -> float:
        return float(np.linalg.norm(direction @ self.shape))

    def keep(self, normal: Vector) -> None:
        """Shrink to the smallest ellipsoid around the half in which ``normal @ x`` is larger."""
        n = len(self.centre)
        axis = normal @ self.shape / self.width(normal)
        step = self.shape @ axis
        self.centre = self.centre + step / (n + 1)
        across = n / sqrt(n * n - 1) if n > 1 else 1.0
        self.shape = across * self.shape + (n / (n + 1) - across) * np.outer(step, axis)


def ellipsoid(problem: Problem, oracle: Oracle, budget: Budget) -> Relaxation:
    """Minimise Σ f y + Σ g z. Each centre is cut off by a violated team, or by its own value.

    The teams that cut are the pool, and the LP over them is worth at least μ times the full LP
    (Theorem 2), to the precision reached. O(n² log 1/ε) steps for n prices.
    """
    row_of, limits = task_rows(problem), row_limits(problem)
    if len(problem.loads) > MOST_PEOPLE or len(limits) > MOST_PRICES:
        raise InputError(
            f"the ellipsoid method takes at most {MOST_PEOPLE} people, and {MOST_PRICES} people "
            f"and capped tasks together; this instance has {len(problem.loads)} and {len(limits)}."
            " Use column-generation"
        )
    grid = Grid.of(problem, Fraction(_TICKS))
    separation = Separation(problem, oracle, budget)
    pool: list[Column] = []

    def separate(point: Vector) -> list[Column]:
        ticks = [ceil(price * _TICKS) for price in point.tolist()]
        tasks = {task: ticks[row] for task, row in row_of.items()}
        teams = separation.violated(grid, ticks[: len(problem.loads)], tasks, set(pool))
        pool.extend(teams)
        return teams

    # At zero prices every task that has a team shows one, which tells how high prices can go.
    if separate(np.zeros(len(limits))):
        top = float(max(problem.profits[column.task] for column in pool))
        costs = np.maximum(np.array(limits, dtype=float), 1)  # a load of 0 is in no team
        body = _Ellipsoid(np.full(len(limits), 2 * top))
        cuts, profits = np.zeros((0, len(limits))), np.zeros(0)
        best = np.inf
        for _ in range(200 * (len(limits) + 1) ** 2):
            for column in pool[len(cuts) :]:
                cut = np.isin(np.arange(len(limits)), rows_of(column, row_of))
                cuts = np.vstack([cuts, cut])
                profits = np.append(profits, float(problem.profits[column.task]))
            centre = body.centre
            shortfalls = profits - cuts @ centre
            if centre.min() < 0:
                normal = np.eye(len(limits))[centre.argmin()]
            elif shortfalls.max() > 0:
                normal = cuts[shortfalls.argmax()]
            elif costs @ centre >= best or not separate(centre):
                best = min(best, costs @ centre)
                if body.width(costs) <= _PRECISION * best or budget.spent:
                    break
                normal = -costs
            else:
                continue
            if not body.width(normal):  # as flat as doubles can show
                break
            body.keep(normal)

    simplex = RationalSimplex(problem)
    simplex.add(pool)
    people, _ = simplex.prices()
    return separation.result(pool, simplex.amounts(), people, simplex.denominator, exact=False)
