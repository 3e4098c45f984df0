"""Randomised solvers whose mean ratio is known exactly, on any instance."""

from functools import lru_cache
from random import Random

from teamgroup_ref import Solution, Team, solve


@lru_cache(maxsize=2)
def best(instance):
    return solve(instance, work_limit=5).teams


def all_or_nothing(chance):
    def solver(instance, seed=0):
        return Solution(best(instance) if Random(seed).random() < chance else ())

    return solver


def thinned(chance):
    """Keeps each team of an optimum by itself, so that its ratios are spread out."""

    def solver(instance, seed=0):
        rng = Random(seed)
        return Solution(team for team in best(instance) if rng.random() < chance)

    return solver


def sometimes_infeasible(chance):
    def solver(instance, seed=0):
        wrong = [Team("no such task", [])] * (Random(seed).random() < chance)
        return Solution([*best(instance), *wrong])

    return solver


MOSTLY_NOTHING, TWO_FIFTHS, HALF = map(all_or_nothing, (0.2, 0.4, 0.5))
RARELY_INFEASIBLE = sometimes_infeasible(0.02)
