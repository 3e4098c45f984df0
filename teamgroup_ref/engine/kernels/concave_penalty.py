"""The LP over a pool, under bonuses that follow its own amounts."""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.augmented_lagrangian import climb
from teamgroup_ref.engine.kernels.jit import Floats, Ints, kernel, random_share


class Teams(NamedTuple):
    """``bonds`` runs beside ``rows``. The last three are scratch space."""

    row_at: Ints
    rows: Ints
    bonds: Ints
    pay: Floats
    amounts: Floats
    every: Ints
    active: Ints
    profits: Floats


class Rows(NamedTuple):
    excess: Floats
    stiffness: Floats
    centre: Floats
    prices: Floats


class Bonds(NamedTuple):
    worth: Floats
    use: Floats
    """Of late."""
    luck: Floats
    bonus: Floats


class Manner(NamedTuple):
    """See ``settings.Hardening``."""

    hardness: float
    noise: float
    forgetting: float
    fickleness: float
    steps: int
    moves: int
    sweeps: int


@kernel("hardening")
def stir(teams: Teams, rows: Rows, bonds: Bonds, draws: Floats, state: Ints, manner: Manner) -> int:
    """``draws`` are standard normal, and more than the bonds. Returns the entries gone through."""
    row_at, of, amounts = teams.row_at, teams.bonds, teams.amounts
    worth, use, luck, bonus = bonds
    lasting, entries = (1 - manner.fickleness**2) ** 0.5, 0
    for _ in range(manner.steps):
        for team in range(len(amounts)):
            if amounts[team] > 0:
                for at in range(row_at[team], row_at[team + 1]):
                    use[of[at]] += manner.forgetting * amounts[team]
        fresh = draws[int(random_share(state) * (len(draws) - len(use))) :]
        for bond in range(len(use)):
            luck[bond] = lasting * luck[bond] + manner.fickleness * fresh[bond]
            # The slope of use² - use, which is 0 at both whole ends and so favours neither.
            pull = manner.hardness * (min(use[bond], 1.0) - 1 / 2)
            bonus[bond] = worth[bond] * (pull + manner.noise * luck[bond])
            use[bond] *= 1 - manner.forgetting
        for team in range(len(amounts)):
            profit = teams.pay[team]
            for at in range(row_at[team], row_at[team + 1]):
                profit += bonus[of[at]]
            teams.profits[team] = profit
        entries += len(of) + climb(
            row_at,
            teams.rows,
            teams.profits,
            amounts,
            teams.every,
            teams.active,
            rows.excess,
            rows.stiffness,
            rows.centre,
            rows.prices,
            manner.moves,
            manner.sweeps,
        )
    return entries
