"""The LP over a pool by an augmented Lagrangian, a column at a time.

It restarts from any point, costs one pass over the pool a sweep, and gives prices from the
middle of the optimal face, which swing far less than a simplex method's.
"""

from teamgroup_ref.engine.kernels.jit import Floats, Ints, kernel


@kernel
def ascend(
    row_at: Ints,
    rows: Ints,
    profits: Floats,
    amounts: Floats,
    columns: Ints,
    excess: Floats,
    stiffness: Floats,
    centre: Floats,
    prices: Floats,
    rounds: int,
    sweeps: int,
) -> int:
    """A row's price is its centre plus stiffness times its excess, or 0. Returns the steps.

    After ``sweeps`` sweeps the centre moves to the prices; ``prices`` gets their recent mean.
    """
    steps = 0
    for turn in range(rounds):
        for row in range(len(centre)):
            centre[row] += stiffness[row] * excess[row]
        active = len(columns)
        for sweep in range(sweeps):
            kept = 0
            for at in range(active):
                column = columns[at]
                gain, curvature = profits[column], 0.0
                for entry in range(row_at[column], row_at[column + 1]):
                    gain -= max(centre[rows[entry]], 0.0)
                    curvature += stiffness[rows[entry]]
                steps += row_at[column + 1] - row_at[column]
                change = max(gain / curvature, -amounts[column])
                if change != 0.0:
                    amounts[column] += change
                    for entry in range(row_at[column], row_at[column + 1]):
                        centre[rows[entry]] += stiffness[rows[entry]] * change
                        excess[rows[entry]] += change
                if sweep or amounts[column] > 0.0:  # the other sweeps skip idle columns
                    columns[at], columns[kept] = columns[kept], column
                    kept += 1
            active = kept
        share = 1.0 / max(1, turn + 1 - rounds // 2)
        for row in range(len(centre)):
            centre[row] = max(centre[row], 0.0)
            prices[row] += share * (centre[row] - prices[row])
        steps += len(centre)
    return steps
