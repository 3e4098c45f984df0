"""The LP over a pool by the method of multipliers (Hestenes; Powell), with coordinate ascent.

It restarts from any point, costs one pass over the pool a sweep, and gives prices from the
middle of the optimal face, which swing far less than a simplex method's.
"""

import numpy as np

from teamgroup_ref.engine.kernels.jit import Floats, Ints, helper, kernel


def _ascend(
    row_at: Ints,
    rows: Ints,
    profits: Floats,
    primal: Floats,
    columns: Ints,
    active: Ints,
    excess: Floats,
    penalties: Floats,
    multipliers: Floats,
    prices: Floats,
    rounds: int,
    sweeps: int,
) -> int:
    """A row's price is its multiplier plus penalty times its excess, or 0. Returns the steps.

    After ``sweeps`` sweeps the multiplier moves to the prices; ``prices`` gets their recent mean.
    ``active`` is scratch space.
    """
    steps = 0
    for turn in range(rounds):
        for row in range(len(multipliers)):  # meanwhile, ``excess`` keeps the old multiplier
            excess[row], multipliers[row] = (
                multipliers[row],
                multipliers[row] + penalties[row] * excess[row],
            )
        count = len(columns)
        for sweep in range(sweeps):
            kept = 0
            for at in range(count):
                column = np.uint64(active[at] if sweep else columns[at])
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
        share = 1.0 / max(1, turn + 1 - rounds // 2)
        for row in range(len(multipliers)):
            excess[row] = (multipliers[row] - excess[row]) / penalties[row]
            multipliers[row] = max(multipliers[row], 0.0)
            prices[row] += share * (multipliers[row] - prices[row])
        steps += len(multipliers)
    return steps


ascend, climb = kernel("lp")(_ascend), helper(_ascend)
"""For Python, and for other kernels."""
