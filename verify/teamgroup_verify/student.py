"""Student's t distribution, for confidence intervals and tests of significance."""

from functools import cache


@cache
def t_quantile(tail: float, freedom: int) -> float:
    """The value that Student's t exceeds with the chance ``tail``."""
    from scipy.special import stdtrit  # slow to import, and most commands never need it

    return float(-stdtrit(freedom, tail))
