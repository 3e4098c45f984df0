"""Packing and covering problems with no network. The constants define the instances."""

from collections.abc import Callable
from math import isqrt

from teamgroup_generators.standard.raw import RawInstance, RawTask
from teamgroup_generators.standard.stable_random import StableRandom


def _packing(largest: int) -> Callable[[int, StableRandom], RawInstance]:
    """Return a generator of set packing problems, whose sets have at most ``largest`` people.

    Everyone has a skill of their own, so each task has exactly one minimal team.
    """

    def make(people: int, rng: StableRandom) -> RawInstance:
        wants = [
            rng.subset(largest // 3, largest, people)
            for _ in range(min(3 * people, 600 + people // 2))
        ]
        tasks = [RawTask(want, rng.between(len(want), 4 * len(want)), 1) for want in wants]
        return RawInstance([[u] for u in range(people)], tasks)

    return make


packing, bundles = _packing(9), _packing(45)


def covers(people: int, rng: StableRandom) -> RawInstance:
    """A few tasks with many skills and no capacity, and people who each hold a few of the
    skills.
    """
    kinds = 20 + isqrt(people)
    skills = [rng.subset(1, 5, kinds) for _ in range(people)]
    wants = [rng.subset(7, 12, kinds) for _ in range(kinds // 3)]
    return RawInstance(
        skills, [RawTask(w, rng.between(20 * len(w), 30 * len(w)), None) for w in wants]
    )
