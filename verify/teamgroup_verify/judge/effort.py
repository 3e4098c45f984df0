"""Limits on the steps and the time that the judge's searches may take."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar


class OutOfReachError(Exception):
    """Raised when a search gives up at its limit, in which case it has proven nothing."""


class Brake:
    """A signal by which another thread can stop the searches that began while it was in
    ``BRAKE``.
    """

    def __init__(self) -> None:
        self.pulled = False
        self.on_pull: Callable[[], None] = lambda: None
        """Also called by ``pull``. It interrupts CP-SAT, which does not look at ``pulled``."""

    def pull(self) -> None:
        """Stop the searches."""
        self.pulled = True
        self.on_pull()


BRAKE: ContextVar[Brake | None] = ContextVar("brake", default=None)


class Effort:
    """The steps and seconds that a search may use. Only a limit on steps is repeatable."""

    def __init__(self, steps: float = math.inf, seconds: float | None = None) -> None:
        self._steps, self.spent = steps, 0
        self.brake = BRAKE.get() or Brake()
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, or 0 if the search has been told to stop."""
        return 0.0 if self.brake.pulled else max(0.0, self._deadline - time.monotonic())

    def spend(self, steps: int = 1) -> None:
        """Count some steps, and raise ``OutOfReachError`` if the search must now stop."""
        self.spent += steps
        if self.spent > self._steps or time.monotonic() > self._deadline or self.brake.pulled:
            raise OutOfReachError
