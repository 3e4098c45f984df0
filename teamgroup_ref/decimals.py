"""Exact decimals: taking them in, and turning exact fractions back into them."""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import gcd
from reprlib import repr as brief

from teamgroup_ref.errors import InputError

Number = Decimal | Fraction | int | float | str

MAX_DIGITS = 100
"""Digits allowed on either side of the point; 1e999999999 would stall exact arithmetic."""
_SURELY_SHORT = 10**18


def as_decimal(value: object, what: str, digits: int = MAX_DIGITS) -> Decimal:
    """Read a finite number exactly. A float means the decimal that it prints as."""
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
    """The same number as a decimal, with none of the rounding of ``Decimal`` arithmetic.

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
    """A decimal as text, with no exponent."""
    return format(value, "f")
