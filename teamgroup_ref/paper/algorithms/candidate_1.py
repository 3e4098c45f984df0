"""Algorithm 1: candidate grouping I."""

from collections.abc import Sequence

from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, Grouping, Problem


def candidate_1(problem: Problem, pool: Sequence[Column]) -> Grouping:
    """Apply Algorithm 4 to the whole pool C^H. This earns at least μ/Δ of the optimum (Lemma 1)."""
    return deterministic_rounding(problem, pool)
