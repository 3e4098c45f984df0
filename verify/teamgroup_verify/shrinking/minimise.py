"""The one entry to the shrinker, for campaigns and searches alike."""

import time
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from math import inf

from teamgroup_generators.planted.families import PlantedCase, plant, recognise
from teamgroup_ref.model import Instance
from teamgroup_verify.claims.claim import ClaimError
from teamgroup_verify.shrinking.passes import PASSES, complexity

MOST_TRIALS = 3000  # more can reach a smaller instance, and each one calls the code under test
# A planted instance that still has more people than this after bisection fails because of its
# size, so shrinking has little left to gain and gets only a share of its time.
_MANY_PEOPLE, _SHARE_IF_STILL_LARGE = 20, 0.04


def minimise(
    instance: Instance,
    still_fails: Callable[[Instance], bool],
    *,
    seconds: float | None = None,
    most_trials: int = MOST_TRIALS,
) -> Instance:
    """Return the simplest instance found that fails as this one does.

    Args:
        instance: Where to start. A planted one is first bisected for the least size that fails.
        still_fails: Tries a simpler instance.
        seconds: When to stop, if the trials have not run out by then.
        most_trials: How many instances may be tried after the bisection.
    """

    def take(candidate: Instance) -> bool:
        nonlocal instance
        # A user's bound may be undefined on a tiny instance, which must not cost the finding.
        with suppress(ClaimError):
            instance = candidate if still_fails(candidate) else instance
        return instance is candidate

    seconds = inf if seconds is None else seconds
    if planted := recognise(instance):
        _bisect_size(planted, take)
        seconds *= _SHARE_IF_STILL_LARGE if len(instance.people) > _MANY_PEOPLE else 1
    deadline, tried, before = time.monotonic() + seconds, set[int](), None
    while instance is not before:
        before = instance
        for simplify in PASSES:
            candidates, size = simplify(instance), complexity(instance)
            while (candidate := next(candidates, None)) is not None:
                if len(tried) >= most_trials or time.monotonic() > deadline:
                    return instance
                smaller = complexity(candidate)
                # An instance's own hash leaves its meta out, and the complexity counts it.
                if smaller < size and (mark := hash((candidate, smaller))) not in tried:
                    tried.add(mark)
                    if take(candidate):
                        candidates, size = simplify(instance), smaller
    return instance


def _bisect_size(planted: PlantedCase, take: Callable[[Instance], bool]) -> None:
    """Try smaller members of the same family, towards the least size that fails."""

    def fails(size: int) -> bool:
        return take(plant(planted._replace(size=size)).instance)

    if not fails(planted.family.smallest):
        bisect_left(range(planted.family.smallest + 1, planted.size), True, key=fails)
