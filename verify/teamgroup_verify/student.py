"""Student's t distribution, for confidence intervals and tests of significance."""

from collections.abc import Sequence
from functools import cache
from math import sqrt
from statistics import stdev


@cache
def t_quantile(tail: float, freedom: int) -> float:
    """The value that Student's t exceeds with the chance ``tail``."""
    from scipy.special import stdtrit  # slow to import, and most commands never need it

    return float(-stdtrit(freedom, tail))


def half_interval(values: Sequence[float]) -> float:
    """Half the width of a 95% confidence interval for the mean; 0 for a single value."""
    count = len(values)
    return t_quantile(0.025, count - 1) * stdev(values) / sqrt(count) if count > 1 else 0.0
