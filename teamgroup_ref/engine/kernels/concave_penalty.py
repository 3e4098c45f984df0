"""The LP over a pool, under the linearised concave penalty."""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.augmented_lagrangian import climb
from teamgroup_ref.engine.kernels.jit import Floats, Ints, kernel, random_share


class Columns(NamedTuple):
    """``assignments`` runs beside ``rows``. The last three are scratch space."""

    row_at: Ints
    rows: Ints
    assignments: Ints
    pay: Floats
    primal: Floats
    every: Ints
    active: Ints
    profits: Floats


class Rows(NamedTuple):
    excess: Floats
    penalties: Floats
    multipliers: Floats
    prices: Floats


class Assignments(NamedTuple):
    worth: Floats
    use: Floats
    """Of late."""
    noise: Floats
    bonus: Floats


class Parameters(NamedTuple):
    """See ``settings.Penalty``."""

    concavity: float
    noise: float
    forgetting: float
    noise_renewal: float
    steps: int
    moves: int
    sweeps: int


@kernel("penalty")
def iterate(
    teams: Columns,
    rows: Rows,
    assignments: Assignments,
    draws: Floats,
    state: Ints,
    parameters: Parameters,
) -> int:
    """``draws`` are standard normal, and more than the assignments. Returns the steps."""
    row_at, of, primal = teams.row_at, teams.assignments, teams.primal
    worth, use, noise, bonus = assignments
    lasting, entries = (1 - parameters.noise_renewal**2) ** 0.5, 0
    for _ in range(parameters.steps):
        for team in range(len(primal)):
            if primal[team] > 0:
                for at in range(row_at[team], row_at[team + 1]):
                    use[of[at]] += parameters.forgetting * primal[team]
        fresh = draws[int(random_share(state) * (len(draws) - len(use))) :]
        for assignment in range(len(use)):
            noise[assignment] = (
                lasting * noise[assignment] + parameters.noise_renewal * fresh[assignment]
            )
            # The slope of use² - use, which is 0 at both whole ends and so favours neither.
            pull = parameters.concavity * (min(use[assignment], 1.0) - 1 / 2)
            bonus[assignment] = worth[assignment] * (pull + parameters.noise * noise[assignment])
            use[assignment] *= 1 - parameters.forgetting
        for team in range(len(primal)):
            profit = teams.pay[team]
            for at in range(row_at[team], row_at[team + 1]):
                profit += bonus[of[at]]
            teams.profits[team] = profit
        entries += len(of) + climb(
            row_at,
            teams.rows,
            teams.profits,
            primal,
            teams.every,
            teams.active,
            rows.excess,
            rows.penalties,
            rows.multipliers,
            rows.prices,
            parameters.moves,
            parameters.sweeps,
        )
    return entries
