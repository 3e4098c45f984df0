"""Algorithm 1: candidate grouping I."""

from collections.abc import Sequence

from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, Picks, Problem


def candidate_1(problem: Problem, pool: Sequence[Column]) -> Picks:
    """Round the whole pool C^H. Earns at least μ/Δ of the optimum (Lemma 1)."""
    return deterministic_rounding(problem, pool)
