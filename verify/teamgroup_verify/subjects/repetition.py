"""Repeating a call that failed, because the failure may depend on chance."""

import time
from collections.abc import Callable, Iterator
from math import ceil
from typing import NamedTuple

# A failure is repeated at least so often, and until it has been seen so often. More of either
# measures its frequency better.
_FEWEST_CALLS, _FEWEST_FAILURES = 10, 3
_MOST_CALLS, _SECONDS_IF_STEADY, _SECONDS_IF_VARYING = 500, 1.0, 15.0


class Frequency(NamedTuple):
    """How often a failure came back."""

    wrong: int
    calls: int

    @property
    def varies(self) -> bool:
        """Whether some calls did not fail."""
        return self.wrong < self.calls

    def calls_for(self, failures: int) -> int:
        """The number of calls in which to expect so many failures; one if it never varies."""
        return ceil(failures * self.calls / max(self.wrong, 1)) if self.varies else 1


def attempts(most: int, seconds: float) -> Iterator[int]:
    """Count from 1 to ``most``, and stop early once the seconds have passed."""
    deadline = time.monotonic() + seconds
    for number in range(1, most + 1):
        yield number
        if time.monotonic() > deadline:
            return


def frequency_of(fails: Callable[[], bool]) -> Frequency:
    """Repeat a call that has failed, to see whether it always does."""
    found, soon = Frequency(0, 0), time.monotonic() + _SECONDS_IF_STEADY
    for calls in attempts(_MOST_CALLS, _SECONDS_IF_VARYING):
        found = Frequency(found.wrong + fails(), calls)
        if calls >= _FEWEST_CALLS and found.wrong >= _FEWEST_FAILURES:
            break
        if not found.varies and time.monotonic() > soon:
            break
    return found
