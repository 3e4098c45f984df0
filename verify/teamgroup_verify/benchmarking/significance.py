"""Telling a real change for the worse from noise, with as few repeats as will do."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from math import comb, inf, sqrt
from statistics import fmean, median, stdev, variance
from typing import Literal, NamedTuple

import mpmath

Finding = Literal["no worse", "worse", "undecided", "repeat"]

_SUSPICIOUS = 0.6  # of the tolerance, in the first round; lower misses less, and repeats more
_FEWEST_REPEATS, MOST_REPEATS = 3, 8  # more repeats settle noisier figures, and take longer
_LARGEST_T, _T_STEPS, _MOST_FREEDOM = 10_000, 100, 60  # past the last, quantiles hardly move
LEVEL = 0.005
"""The chance, at each look, that noise alone passes for a change."""


def chance(differences: Sequence[float], stored: float = inf) -> float:
    """Of so large a mean if the true one is 0, by Student's t.

    If every difference is from the same few ``stored`` figures, their own noise never averages out.
    """
    mean, freedom = fmean(differences), len(differences) - 1
    if mean <= 0 or not freedom:
        return 1.0
    error = stdev(differences) * sqrt(1 / len(differences) + 1 / stored)
    return _tail(mean / error if error else inf, freedom)


def _tail(t: float, freedom: float) -> float:
    share = freedom / (freedom + t * t)
    return float(mpmath.betainc(freedom / 2, 0.5, 0, share, regularized=True)) / 2


@cache
def _quantile(level: float, freedom: int) -> float:
    steps = range(_LARGEST_T * _T_STEPS)
    return bisect_left(steps, True, key=lambda t: _tail(t / _T_STEPS, freedom) <= level) / _T_STEPS


class Estimate(NamedTuple):
    """The mean of some groups' means, with Welch's error and degrees of freedom."""

    mean: float
    error: float
    freedom: int
    """0 where some group has only one value."""
    values: int

    @staticmethod
    def of(groups: Sequence[Sequence[float]]) -> "Estimate":
        mean, values = fmean(map(fmean, groups)), sum(map(len, groups))
        if min(map(len, groups)) < 2:
            return Estimate(mean, inf, 0, values)
        parts = [(variance(group) / len(group), len(group) - 1) for group in groups]
        total, squares = sum(part for part, _ in parts), sum(part**2 / n for part, n in parts)
        freedom = int(total**2 / squares + 1e-9) if squares else values - len(groups)
        return Estimate(mean, sqrt(total) / len(groups), min(freedom, _MOST_FREEDOM), values)

    def margin(self, level: float) -> float:
        """The true mean is further than this to one side with at most that chance."""
        return self.error * _quantile(level, self.freedom) if self.freedom else inf


def chance_of_ranks(higher: Sequence[float], lower: Sequence[float]) -> float:
    """If all of the first exceed all of the second, by the Mann-Whitney test; otherwise 1."""
    apart = lower and min(higher) > max(lower)
    return 1 / comb(len(higher) + len(lower), len(lower)) if apart else 1.0


def finding(
    rounds: Sequence[Sequence[float]], tolerance: float, stored: float = inf, among: int = 1
) -> Finding:
    """Each round holds how much worse some figures were.

    The first round only picks suspects. It was picked for being bad, so it is no evidence.
    ``among`` many such tests, one is likely to be unlucky, so each must be that much surer.
    """
    first, *repeats = rounds
    if not repeats:
        return "repeat" if fmean(first) > _SUSPICIOUS * tolerance else "no worse"
    if median(map(fmean, rounds)) <= tolerance or median(map(fmean, repeats)) <= tolerance / 2:
        return "no worse"
    differences = [difference for one in repeats for difference in one]
    if len(repeats) >= _FEWEST_REPEATS and chance(differences, stored) * among < LEVEL:
        return "worse"
    return "repeat" if len(repeats) < MOST_REPEATS else "undecided"
