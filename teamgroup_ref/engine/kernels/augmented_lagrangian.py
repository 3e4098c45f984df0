"""Solves the LP over a pool of teams by the method of multipliers (Hestenes; Powell).

Each subproblem is solved roughly, by coordinate ascent. The method restarts from any point, costs
one pass over the pool for each sweep, and gives prices from the middle of the optimal face, which
swing far less than those of the simplex method.
"""

from typing import NamedTuple

import numpy as np

from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper, kernel


class Lp(NamedTuple):
    """A packing LP and the state of the method. The first five fields describe the columns."""

    row_at: Ints
    rows: Ints
    profits: Floats
    primal: Floats
    active: Ints
    """Scratch space."""
    excess: Floats
    """Each row's use less its limit."""
    penalties: Floats
    multipliers: Floats
    prices: Floats
    """The mean of the recent multipliers."""


def _ascend(lp: Lp, updates: int, sweeps: int) -> int:
    """Update the multipliers so many times, each after so many sweeps, and return the steps taken.

    During the sweeps, a row costs its multiplier plus its penalty times its excess, or 0 if that
    is negative.
    """
    row_at, rows, profits, primal, active, excess, penalties, multipliers, prices = lp
    steps = 0
    for turn in range(updates):
        for row in range(len(multipliers)):  # meanwhile, ``excess`` keeps the old multiplier
            before = multipliers[row]
            multipliers[row] += penalties[row] * excess[row]
            excess[row] = before
        count = len(primal)
        for sweep in range(sweeps):
            kept = 0
            for at in range(count):
                column = np.uint64(active[at] if sweep else at)
                first, last = np.uint64(row_at[column]), np.uint64(row_at[column + np.uint64(1)])
                gain, curvature = profits[column], 0.0
                for entry in range(first, last):
                    gain -= max(multipliers[np.uint64(rows[entry])], 0.0)
                steps += row_at[column + np.uint64(1)] - row_at[column]
                if gain > 0.0 or primal[column] > 0.0:
                    for entry in range(first, last):
                        curvature += penalties[np.uint64(rows[entry])]
                    change = max(gain / curvature, -primal[column])
                    primal[column] += change
                    for entry in range(first, last):
                        own = np.uint64(rows[entry])
                        multipliers[own] += penalties[own] * change
                    active[kept] = column  # the other sweeps skip idle columns
                    kept += 1
            count = kept
        share = 1.0 / max(1, turn + 1 - updates // 2)
        for row in range(len(multipliers)):
            excess[row] = (multipliers[row] - excess[row]) / penalties[row]
            multipliers[row] = max(multipliers[row], 0.0)
            prices[row] += share * (multipliers[row] - prices[row])
        steps += len(multipliers)
    return steps


ascend, ascend_in_kernel = kernel("lp")(_ascend), helper(_ascend)
"""The same function, to be called from Python and from another kernel."""
