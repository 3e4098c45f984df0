"""Random draws that are the same in every version of Python.

Python promises that only for ``Random.random``, so every other draw is built on it here.
"""

from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import TypeVar

_T = TypeVar("_T")


class StableRandom:
    """A seeded random generator. ``fraction()`` draws a float that is at least 0 and below 1."""

    def __init__(self, seed: str) -> None:
        self.fraction = Random(seed).random

    def between(self, least: int, most: int) -> int:
        """Draw a whole number from ``least`` to ``most``, inclusive."""
        return least + int(self.fraction() * (most - least + 1))

    def pick(self, items: Sequence[_T]) -> _T:
        """Draw one of the items."""
        return items[self.between(0, len(items) - 1)]

    def weighted(self, running_totals: Sequence[float]) -> int:
        """Draw an index, given the cumulative sums of the weights."""
        return bisect(running_totals, self.fraction() * running_totals[-1])

    def subset(self, least: int, most: int, population: int) -> list[int]:
        """Draw from ``least`` to ``most`` different numbers, each below ``population``."""
        return distinct(self.between(least, most), lambda: self.between(0, population - 1))

    def shuffled(self, items: Iterable[_T]) -> list[_T]:
        """Return the items in random order."""
        return sorted(items, key=lambda _: self.fraction())


def distinct(count: int, draw: Callable[[], int]) -> list[int]:
    """Call ``draw`` until it has given ``count`` different values, and return those in order."""
    found: dict[int, None] = {}
    while len(found) < count:
        found[draw()] = None
    return list(found)
