"""Telling a real change for the worse from noise, with as few repeats as will do."""

from collections.abc import Sequence
from math import inf, sqrt
from statistics import fmean, median, stdev
from typing import Literal

import mpmath

Finding = Literal["no worse", "worse", "undecided", "repeat"]

_SUSPICIOUS = 0.6  # of the tolerance, in the first round; lower misses less, and repeats more
_FEWEST_REPEATS, MOST_REPEATS = 3, 8  # more repeats settle noisier figures, and take longer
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
    tail = freedom * error**2 / (freedom * error**2 + mean**2)
    return float(mpmath.betainc(freedom / 2, 0.5, 0, tail, regularized=True)) / 2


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
