"""Bounds with square roots and logarithms, compared exactly."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple

import numpy as np


class Interval(NamedTuple):
    """A value that is only known to lie between two others."""

    low: Fraction
    high: Fraction

    def over(self, divisor: Interval) -> Interval:
        """The ratio of two values that are not negative: at most 1, and 1 where both are 0."""
        return Interval(_share(self.low, divisor.high), _share(self.high, divisor.low))


def _share(part: Fraction, whole: Fraction) -> Fraction:
    return Fraction(1) if part >= whole else part / whole


@dataclass(frozen=True)
class Bound:
    """A bound with a square root or a logarithm, which can be compared with a ratio exactly.

    Its value is ``numerator / ((√root + plus) · ln(log_of))``, with no logarithm if ``log_of`` is
    ``None``. So μ/(2√m) is ``Bound(facts.mu / 2, root=facts.m)``. A numerator that is a float is
    given the benefit of its rounding, so that ``1 / 11`` is met by a ratio of exactly one eleventh.

    Raises:
        ValueError: ``root`` is below 1, ``plus`` below 0, or ``log_of`` below 2.

    >>> Bound(Fraction(1, 2), root=9).met_by(Fraction(1, 6))
    True
    """

    numerator: Fraction | int | float
    root: int = 1
    plus: int = 0
    log_of: int | None = None

    def __post_init__(self) -> None:
        if self.root < 1 or self.plus < 0 or (self.log_of is not None and self.log_of < 2):
            raise ValueError("a bound needs root >= 1, plus >= 0 and log_of >= 2")

    def __float__(self) -> float:
        log = 1 if self.log_of is None else math.log(self.log_of)
        return float(self.numerator) / ((math.sqrt(self.root) + self.plus) * log)

    def met_by(self, ratio: Fraction) -> bool:
        """Whether ``ratio`` is at least the bound."""
        if self.log_of is None:
            return self._met_without_log(ratio)
        # A logarithm is transcendental, so the two sides differ and enough digits tell them apart.
        digits = 30
        while True:
            log = Fraction(Decimal(self.log_of).ln(Context(prec=digits)))
            error = log / 10 ** (digits - 2)
            met = self._met_without_log(ratio * (log - error))
            if met == self._met_without_log(ratio * (log + error)):
                return met
            digits *= 2

    def _met_without_log(self, ratio: Fraction) -> bool:
        owed = _beyond_rounding(self.numerator) - ratio * self.plus
        return owed <= 0 or ratio * ratio * self.root >= owed * owed


def _beyond_rounding(number: Fraction | int | float) -> Fraction:
    """The least that a number can have been before rounding. Fractions and integers are exact."""
    if isinstance(number, Rational):
        return Fraction(number)
    # A formula's errors add up, so only three quarters of a float's digits are trusted.
    doubt = Fraction(float(np.finfo(type(number)).eps) ** 0.75)
    return Fraction(float(number)) - abs(Fraction(float(number))) * doubt


def harmonic(n: int) -> Fraction:
    """H(n) = 1 + 1/2 + ... + 1/n."""
    return sum((Fraction(1, i) for i in range(1, n + 1)), Fraction(0))
