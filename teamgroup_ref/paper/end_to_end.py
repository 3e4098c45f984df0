"""Approx-TG from start to finish: the instance, the oracle, the LP, the rounding, the solution."""

from collections.abc import Callable

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import one_of
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.algorithms.approx_tg import approx_tg
from teamgroup_ref.paper.algorithms.candidate_1 import candidate_1
from teamgroup_ref.paper.algorithms.candidate_2 import candidate_2
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Problem

ROUNDINGS = {"approx-tg": approx_tg, "candidate-1": candidate_1, "candidate-2": candidate_2}
"""Algorithms 3, 1 and 2 by name. Each turns the LP's pool of teams into a grouping."""


def run_approx_tg(
    instance: Instance,
    *,
    make_oracle: Callable[[Problem], Oracle] = ExactOracle,
    solve_lp: Callable[[Problem, Oracle, Budget], Relaxation] = column_generation,
    rounding: str = "approx-tg",
    budget: Budget | None = None,
    certificate: Certificate | None = None,
) -> Solution:
    """Group people into teams by the paper's method.

    Args:
        instance: The people, the tasks and the network.
        make_oracle: Builds the min-cost team oracle. The default is exact, so μ = 1.
        solve_lp: Solves the LP relaxation with that oracle. Column generation gives the same
            guarantee as the paper's ``lp.ellipsoid.ellipsoid``, which suits only a few people.
        rounding: A name in ``ROUNDINGS``.
        budget: A limit on the LP; by default there is none. If it runs out, the grouping is still
            feasible and the upper bound still true, but the paper's guarantee does not apply.
        certificate: An upper bound to report in place of the LP's, for an oracle that proves none.

    Returns:
        The grouping and its profit, with an upper bound on the optimum and prices that prove it.

    Raises:
        InputError: If the rounding is unknown, or the oracle or the LP method does not support
            the instance.
    """
    round_pool = one_of(ROUNDINGS, rounding, "rounding")
    problem = Problem(instance)

    # Definition 1: given a price for each person, the oracle finds a qualified team that costs at
    # most 1/μ times as much as the cheapest.
    oracle = make_oracle(problem)

    # Theorem 2: the LP has a variable for every minimal team, far too many to list. The oracle
    # finds the teams whose dual constraints are violated, and those form the pool C^H. The LP over
    # the pool is worth at least μ times the full LP.
    relaxation = solve_lp(problem, oracle, budget or Budget())

    # Algorithms 1 to 4: take teams from the pool in falling order of profit. By Theorem 3, the
    # result earns at least max{μ/Δ, μ/(2√m)} of the optimum under unit loads and no capacities.
    grouping = round_pool(problem, relaxation.pool)

    return to_solution(problem, grouping, rounding, certificate or relaxation.certificate)
