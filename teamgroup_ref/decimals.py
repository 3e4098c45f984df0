"""Conversions to and from ``Decimal`` that never round, so that profits and weights stay exact."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import gcd
from reprlib import repr as brief

from teamgroup_ref.errors import InputError

Number = Decimal | Fraction | int | float | str
"""Whatever a user may pass as a profit, a weight or a price."""

MAX_DIGITS = 100
"""The most digits on either side of the point. Exact arithmetic on 1e999999999 would hang."""
# Integers below this are within every limit on digits, so they skip the checks.
_SURELY_SHORT = 10**18


def as_decimal(value: object, what: str, digits: int = MAX_DIGITS) -> Decimal:
    """Convert a user's number to a ``Decimal``. A float becomes the decimal that it prints as.

    Raises:
        InputError: If the value is not a finite number, or has more than ``digits`` digits on
            either side of the point. The message calls the value ``what``.
    """
    if type(value) is int and abs(value) < _SURELY_SHORT:
        return Decimal(value)
    try:
        if isinstance(value, bool):
            raise InvalidOperation
        if isinstance(value, Decimal | int | str):
            number = Decimal(value)
        elif isinstance(value, Fraction):
            number = to_decimal(value)
        elif isinstance(value, numbers.Real):
            number = Decimal(str(value))
        else:
            raise InvalidOperation
    except (InvalidOperation, ValueError):
        raise InputError(f"{what} must be a decimal number, not {brief(value)}") from None
    if not number.is_finite():
        raise InputError(f"{what} must be finite, not {value}")
    if number.adjusted() >= digits or int(number.as_tuple().exponent) < -digits:
        raise InputError(f"{what} has more than {digits} digits before or after the point")
    return number


def to_decimal(value: Fraction) -> Decimal:
    """Convert a fraction to a ``Decimal`` exactly, whereas dividing two decimals would round.

    Raises ``ValueError`` for a fraction such as 1/3, which has no finite decimal form.

    >>> to_decimal(Fraction(241, 2))
    Decimal('120.5')
    """
    rest, places = value.denominator, 0
    while rest > 1:
        common = gcd(rest, 10)
        if common == 1:
            raise ValueError(f"{value} has no finite decimal form")
        rest //= common
        places += 1
    return Decimal(f"{value.numerator * 10**places // value.denominator}e-{places}")


def plain(value: Decimal) -> str:
    """Format a decimal without an exponent, such as ``1000`` for ``1E+3``."""
    return format(value, "f")
