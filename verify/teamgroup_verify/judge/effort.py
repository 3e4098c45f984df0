"""A limit on the judge's searches."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar


class OutOfReachError(Exception):
    """The search was given up, so it shows nothing."""


class Brake:
    """Lets another thread end every search that was begun under it."""

    def __init__(self) -> None:
        self.pulled = False
        self.on_pull: Callable[[], None] = lambda: None

    def pull(self) -> None:
        self.pulled = True
        self.on_pull()


BRAKE: ContextVar[Brake | None] = ContextVar("brake", default=None)


class Effort:
    """Steps and seconds left. Steps alone make a result repeatable."""

    def __init__(self, steps: float = math.inf, seconds: float | None = None) -> None:
        self._steps, self.spent = steps, 0
        self.brake = BRAKE.get() or Brake()
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.brake.pulled else max(0.0, self._deadline - time.monotonic())

    def spend(self, steps: int = 1) -> None:
        self.spent += steps
        if self.spent > self._steps or time.monotonic() > self._deadline or self.brake.pulled:
            raise OutOfReachError
