import math
from decimal import Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from teamgroup_verify import Bound
from teamgroup_verify.claims.bounds import Interval, harmonic

HAIR = Fraction(1, 10**70)


@pytest.mark.parametrize(
    ("bound", "value"),
    [
        (Bound(1), 1),
        (Bound(Fraction(1, 2), root=9), Fraction(1, 6)),
        (Bound(1, root=4, plus=1), Fraction(1, 3)),
    ],
)
def test_equality_meets_a_bound_and_a_hair_less_does_not(bound, value):
    assert bound.met_by(Fraction(value))
    assert not bound.met_by(value - HAIR)
    assert float(bound) == pytest.approx(float(value))


def test_roots_and_logarithms_are_compared_beyond_any_float():
    precise = Context(prec=90)
    for bound, divisor in (
        (Bound(1, root=2), Decimal(2).sqrt(precise)),
        (Bound(1, log_of=3), Decimal(3).ln(precise)),
    ):
        assert bound.met_by(1 / Fraction(divisor) + HAIR)
        assert not bound.met_by(1 / Fraction(divisor) - HAIR)


@given(
    st.fractions(0, 3),
    st.fractions(0, 2),
    st.integers(1, 50),
    st.integers(0, 2),
    st.none() | st.integers(2, 9),
)
def test_exact_and_float_comparison_agree_away_from_the_bound(ratio, numerator, root, plus, log_of):
    bound = Bound(numerator, root, plus, log_of)
    expected = numerator / ((math.sqrt(root) + plus) * (math.log(log_of) if log_of else 1))
    assert float(bound) == pytest.approx(expected)
    assume(abs(ratio - expected) > 1e-9)
    assert bound.met_by(ratio) == (ratio > expected)


def test_a_bound_of_zero_is_met_by_zero():
    assert Bound(0).met_by(Fraction(0))
    assert not Bound(HAIR).met_by(Fraction(0))


@pytest.mark.parametrize("options", [{"root": 0}, {"plus": -1}, {"log_of": 1}])
def test_undefined_bounds_are_refused(options):
    with pytest.raises(ValueError, match="a bound needs"):
        Bound(1, **options)


def test_ratios_of_intervals():
    def interval(low, high):
        return Interval(Fraction(low), Fraction(high))

    assert interval(1, 2).over(interval(4, 8)) == (Fraction(1, 8), Fraction(1, 2))
    assert interval(3, 3).over(interval(2, 4)) == (Fraction(3, 4), 1)
    assert interval(0, 0).over(interval(0, 0)) == (1, 1)


def test_harmonic_numbers():
    assert [harmonic(n) for n in (1, 2, 3)] == [1, Fraction(3, 2), Fraction(11, 6)]
