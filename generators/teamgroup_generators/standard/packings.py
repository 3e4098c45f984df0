"""Packing and covering with no network. Their numbers define the instances."""

from collections.abc import Callable
from math import isqrt

from teamgroup_generators.standard.dice import Dice, distinct
from teamgroup_generators.standard.draft import Draft, Job


def _packing(largest: int) -> Callable[[int, Dice], Draft]:
    """Everyone has a skill of their own, so each task has one team."""

    def draft(people: int, dice: Dice) -> Draft:
        wants = [
            distinct(dice.between(largest // 3, largest), lambda: dice.between(0, people - 1))
            for _ in range(min(3 * people, 600 + people // 2))
        ]
        jobs = [Job(want, dice.between(len(want), 4 * len(want)), 1) for want in wants]
        return Draft([[u] for u in range(people)], jobs)

    return draft


packing, bundles = _packing(9), _packing(45)


def covers(people: int, dice: Dice) -> Draft:
    """A few long tasks that never run out, and people who each hold a small part of them."""
    kinds = 20 + isqrt(people)

    def some(least: int, most: int) -> list[int]:
        return distinct(dice.between(least, most), lambda: dice.between(0, kinds - 1))

    skills = [some(1, 5) for _ in range(people)]
    wants = [some(7, 12) for _ in range(kinds // 3)]
    return Draft(skills, [Job(w, dice.between(20 * len(w), 30 * len(w)), None) for w in wants])
