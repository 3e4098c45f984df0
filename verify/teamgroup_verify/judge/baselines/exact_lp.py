"""Solve a small packing LP exactly, in rational arithmetic."""

from collections.abc import Sequence
from fractions import Fraction

from teamgroup_verify.judge.effort import Effort

_ZERO = Fraction(0)


def solve_packing(
    limits: Sequence[int], gains: Sequence[int], columns: Sequence[Sequence[int]], effort: Effort
) -> tuple[dict[int, Fraction], list[Fraction]]:
    """Maximise the gain of some columns, subject to a limit on each row.

    Each column is given as the rows in which it has a 1. This is the revised simplex method, and it
    cannot cycle, because ties in the ratio test are broken lexicographically.

    Returns:
        The amounts of the basic columns, by their index, and the dual price of each row.

    Raises:
        OutOfReachError: If the ``effort`` runs out.
    """
    size = len(limits)
    gains, columns = [*gains, *[0] * size], [*columns, *([row] for row in range(size))]
    basis = list(range(len(columns) - size, len(columns)))
    # Each line is an amount, and then a row of the basis inverse.
    lines = [[Fraction(limits[i]), *(Fraction(i == j) for j in range(size))] for i in range(size)]
    prices = [_ZERO] * size
    while True:
        effort.spend(len(columns) + size * size)
        margins = [
            gain - sum((prices[row] for row in rows), _ZERO)
            for gain, rows in zip(gains, columns, strict=True)
        ]
        entering = max(range(len(columns)), key=margins.__getitem__)
        if margins[entering] <= 0:
            real = len(columns) - size
            return {j: line[0] for j, line in zip(basis, lines, strict=True) if j < real}, prices
        rates = [sum((line[1 + row] for row in columns[entering]), _ZERO) for line in lines]
        pivot, leaving = min(
            ([entry / rate for entry in lines[i]], i) for i, rate in enumerate(rates) if rate > 0
        )
        for i, rate in enumerate(rates):
            if rate:
                lines[i] = [a - rate * b for a, b in zip(lines[i], pivot, strict=True)]
        lines[leaving], basis[leaving] = pivot, entering
        prices = [y + margins[entering] * b for y, b in zip(prices, pivot[1:], strict=True)]
