"""Solve the LP as the paper does: by the ellipsoid method on the dual, with a separation oracle."""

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

# The number of steps grows with the square of the number of prices, so higher limits are slow.
MOST_PEOPLE = 24
MOST_PRICES = 64
# Stop once the objective varies by only this fraction over the ellipsoid. Less takes more steps.
_PRECISION = 1e-9
# Ticks in one unit of profit: so many that rounding the centre to ticks loses nothing that matters.
_TICKS = 2**80

Vector = NDArray[np.float64]


class _Ellipsoid:
    """The set of points ``centre + shape @ v`` with ``|v| <= 1``.

    Updating this factor, and not the usual matrix ``shape @ shape.T``, keeps that matrix positive
    semidefinite despite rounding errors.
    """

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
    """Minimise the dual objective Σ f y + Σ g z, and collect the teams that the oracle returns.

    Each step cuts the ellipsoid through its centre: by a constraint that the centre violates, or by
    the objective if there is none. The violated teams form the pool, and the LP over them is worth
    at least μ times the full LP (Theorem 2), up to the precision ε that was reached. This takes
    O(n² log 1/ε) steps for n prices.

    Raises:
        InputError: If the instance is too large for this method.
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

    # At zero prices the oracle returns a team for every task that has one. No price needs to exceed
    # the largest of their profits, which gives the first ellipsoid its size.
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
            if not body.width(normal):  # the ellipsoid is too flat for doubles to cut
                break
            body.keep(normal)

    simplex = RationalSimplex(problem)
    simplex.add(pool)
    people, _ = simplex.prices()
    return separation.result(pool, simplex.amounts(), people, simplex.denominator, exact=False)
