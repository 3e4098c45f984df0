"""Chance that is the same everywhere: Python promises that of ``Random.random`` alone."""

from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import TypeVar

_T = TypeVar("_T")


class Dice:
    def __init__(self, seed: str) -> None:
        self.fraction = Random(seed).random

    def between(self, least: int, most: int) -> int:
        return least + int(self.fraction() * (most - least + 1))

    def pick(self, items: Sequence[_T]) -> _T:
        return items[self.between(0, len(items) - 1)]

    def weighted(self, running_totals: Sequence[float]) -> int:
        return bisect(running_totals, self.fraction() * running_totals[-1])

    def shuffled(self, items: Iterable[_T]) -> list[_T]:
        return sorted(items, key=lambda _: self.fraction())


def distinct(count: int, draw: Callable[[], int]) -> list[int]:
    """Draws until there are so many."""
    found: dict[int, None] = {}
    while len(found) < count:
        found[draw()] = None
    return list(found)
