"""Algorithm 3, Approx-TG. Where tasks have capacities, the paper calls it Approx-TG+."""

from collections.abc import Sequence

from teamgroup_ref.paper.algorithms.candidate_1 import candidate_1
from teamgroup_ref.paper.algorithms.candidate_2 import candidate_2
from teamgroup_ref.problem import Column, Grouping, Problem


def approx_tg(problem: Problem, pool: Sequence[Column]) -> Grouping:
    """Round the LP's pool of teams by Algorithms 1 and 2, and return the better grouping.

    It earns at least max{μ/Δ, μ/(2√M)} of the optimum, where M is the sum of the loads (Theorem 3),
    and max{μ/(Δ+1), μ/(2(√M+1))} with capacities (Theorem 7). Capacities need no code here: the LP
    gives each task a dual price, and Algorithm 4 stops taking a task that is full.
    """
    return max(candidate_1(problem, pool), candidate_2(problem, pool), key=problem.profit)
