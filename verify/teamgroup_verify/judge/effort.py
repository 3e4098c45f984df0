"""Limits on the steps and the time that the judge's searches may take."""

import math
import time
from collections.abc import Callable
from contextvars import ContextVar


class OutOfReachError(Exception):
    """Raised when a search gives up at its limit, in which case it has proven nothing."""


class StopSignal:
    """A signal by which another thread can stop the searches that began while it was in
    ``STOP_SIGNAL``.
    """

    def __init__(self) -> None:
        self.is_set = False
        self.on_set: Callable[[], None] = lambda: None
        """Also called by ``set``. It interrupts CP-SAT, which does not look at ``is_set``."""

    def set(self) -> None:
        """Stop the searches."""
        self.is_set = True
        self.on_set()


STOP_SIGNAL: ContextVar[StopSignal | None] = ContextVar("stop_signal", default=None)


class Effort:
    """The steps and seconds that a search may use. Only a limit on steps is repeatable."""

    def __init__(self, steps: float = math.inf, seconds: float | None = None) -> None:
        self._steps, self.spent = steps, 0
        self.stop_signal = STOP_SIGNAL.get() or StopSignal()
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, or 0 if the search has been told to stop."""
        return 0.0 if self.stop_signal.is_set else max(0.0, self._deadline - time.monotonic())

    def spend(self, steps: int = 1) -> None:
        """Count some steps, and raise ``OutOfReachError`` if the search must now stop."""
        self.spent += steps
        if self.spent > self._steps or time.monotonic() > self._deadline or self.stop_signal.is_set:
            raise OutOfReachError
