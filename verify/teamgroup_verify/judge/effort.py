"""A limit on the judge's searches."""

import math
import time


class OutOfReachError(Exception):
    """The search was given up, so it shows nothing."""


class Effort:
    """Steps and seconds left. Steps alone make a result repeatable."""

    def __init__(self, steps: float = math.inf, seconds: float | None = None) -> None:
        self._steps, self.spent = steps, 0
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent > self._steps or time.monotonic() > self._deadline:
            raise OutOfReachError
