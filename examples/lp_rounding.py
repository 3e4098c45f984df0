"""A randomised rounding of the paper's LP, and its guarantee in expectation.

teamgroup verify --claim examples/lp_rounding.py:GUARANTEE
"""

from fractions import Fraction
from random import Random

from teamgroup_generators import Variants
from teamgroup_ref import Instance, Solution, round_teams, solve_lp
from teamgroup_verify import Claim


def solve(instance: Instance, seed: int = 0) -> Solution:
    """Sort the LP's teams by random waiting times, each exponential with its amount as the rate."""
    rng, lp = Random(seed), solve_lp(instance)
    order = sorted(lp.teams, key=lambda team: rng.expovariate(team.amount))
    return round_teams(instance, order, "in-order")


# The teams that share a member with a team of k people have amounts that sum to at most k. So it
# comes first among them with a chance of at least its amount over k, and E[ALG] ≥ LP/Δ ≥ OPT/Δ.
GUARANTEE = Claim(
    id="lp-rounding",
    statement="LP rounding ≥ 1/Δ in expectation",
    algorithm=solve,
    bound=lambda facts: Fraction(1, facts.delta),
    in_expectation=True,
    premises=Variants(loads=False, capacities=False, decimals=False),
)
