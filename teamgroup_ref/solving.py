"""``solve``: any algorithm by name."""

from teamgroup_ref.algorithms.approx_tg import approx_tg
from teamgroup_ref.algorithms.baselines import greedy, greedy_plus, random_grouping
from teamgroup_ref.algorithms.candidate_1 import candidate_1
from teamgroup_ref.algorithms.candidate_2 import candidate_2
from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import one_of
from teamgroup_ref.lp.column_generation import column_generation
from teamgroup_ref.lp.ellipsoid import ellipsoid
from teamgroup_ref.lp.relaxation import Relaxation
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.oracles.registry import make_oracle
from teamgroup_ref.problem import Problem
from teamgroup_ref.results import to_solution

ROUNDINGS = {"approx-tg": approx_tg, "candidate-1": candidate_1, "candidate-2": candidate_2}
BASELINES = {"random": random_grouping, "greedy": greedy, "greedy-plus": greedy_plus}
ALGORITHMS = (*ROUNDINGS, *BASELINES)
LP_METHODS = {"column-generation": column_generation, "ellipsoid": ellipsoid}


def relax(problem: Problem, oracle: str, lp: str, budget: Budget) -> Relaxation:
    """Solve the LP with the named oracle and method."""
    return one_of(LP_METHODS, lp, "LP method")(problem, make_oracle(oracle, problem), budget)


def solve(
    instance: Instance,
    algorithm: str = "approx-tg",
    *,
    oracle: str = "exact",
    lp: str = "column-generation",
    seed: int = 0,
    time_limit: float | None = None,
    work_limit: float | None = None,
) -> Solution:
    """Group people into teams."""
    problem, budget = Problem(instance), Budget(time_limit, work_limit)
    if algorithm in BASELINES:
        return to_solution(problem, BASELINES[algorithm](problem, seed, budget), algorithm)
    relaxation = relax(problem, oracle, lp, budget)
    picks = ROUNDINGS[algorithm](problem, relaxation.pool)
    return to_solution(problem, picks, algorithm, relaxation.certificate)
