"""Tells a search when to stop: by the clock, by the work done, or on request."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from itertools import product
from pathlib import Path

THREADS: ContextVar[int | None] = ContextVar("threads", default=None)
"""How many threads the kernels may use; ``None`` for as many as help."""


class OutOfBudgetError(Exception):
    """Ends a search whose budget is spent. It is always caught, so users never see it."""


def usable_cores() -> int:
    """Return how many cores this process may use, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_quotas(Path("/"))])


@cache
def _quotas(root: Path) -> list[int]:
    """List the quotas, in cores, of the control groups (version 1 or 2) that the process is in."""
    groups, quotas = [root / "sys/fs/cgroup"], []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, place = line.split(":", 2)
            inner = Path(place.lstrip("/"))
            if not controllers or "cpu" in controllers.split(","):
                groups += (groups[0] / controllers / part for part in (inner, *inner.parents))
    for group, names in product(groups, (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"])):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((group / n).read_text() for n in names).split())
            quotas += [math.ceil(quota / period)] * (quota > 0)
    return quotas


class _Clock:
    """A monotonic clock that can be paused. A budget shares one with all its parts."""

    def __init__(self) -> None:
        self.paused_at, self.paused_for = math.inf, 0.0

    def now(self) -> float:
        return min(time.monotonic(), self.paused_at) - self.paused_for


class Budget:
    """The seconds and the work that a search has left. ``None`` means no limit.

    Work is a count of steps, scaled so that a unit takes about a second. Unlike time, it is the
    same on every machine. Whatever a part of a budget spends, the ``whole`` spends too.
    """

    def __init__(
        self, seconds: float | None = None, work: float | None = None, whole: Budget | None = None
    ) -> None:
        self._seconds = math.inf if seconds is None else seconds
        self._clock: _Clock = _Clock() if whole is None else whole._clock
        self._deadline = self._clock.now() + self._seconds
        self._work = self.work_left = math.inf if work is None else work
        self.work_done, self._whole = 0.0, whole
        self._stopped = False

    @property
    def seconds_left(self) -> float:
        """The time until the deadline, which is infinite if there is none."""
        return max(0.0, self._deadline - self._clock.now())

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock of the whole budget, and of all its parts, for the length of a block."""
        clock = self._clock
        clock.paused_at = time.monotonic()
        try:
            yield
        finally:
            clock.paused_for += time.monotonic() - clock.paused_at
            clock.paused_at = math.inf

    @property
    def left(self) -> float:
        """The seconds or the work that are left, whichever is less."""
        return max(0.0, min(self.seconds_left, self.work_left))

    @property
    def used(self) -> float:
        """The share that is used of whichever limit is nearer, or 0 if there is no limit."""
        limits = ((self.seconds_left, self._seconds), (max(0.0, self.work_left), self._work))
        return max(
            (1 - left / whole if whole > 0 else 1.0 for left, whole in limits if whole < math.inf),
            default=0.0,
        )

    @property
    def spent(self) -> bool:
        """Whether this budget, or the whole that it is part of, has run out or was stopped."""
        if self._stopped or self.work_left <= 0 or not self.seconds_left:
            return True
        return self._whole is not None and self._whole.spent

    def charge(self, work: float) -> None:
        """Count work that was done."""
        self.work_left -= work
        self.work_done += work
        if self._whole is not None:
            self._whole.charge(work)

    def check(self) -> None:
        """Raise ``OutOfBudgetError`` if the budget is spent."""
        if self.spent:
            raise OutOfBudgetError

    def stop(self) -> None:
        """Make this budget and all its parts spent. Another thread may call this."""
        self._stopped = True

    def part(self, share: float, most_work: float = math.inf) -> Budget:
        """Return a budget with a share of what is left, and at most ``most_work``."""
        if not share:  # of no limit, that would be no number
            return Budget(0, 0, self)
        return Budget(self.seconds_left * share, min(self.work_left * share, most_work), self)

    def slice(self, share: float) -> Budget:
        """Return a budget with a share of what there was at first, or with all that is left."""
        return self.part(self.over_what_is_left(share))

    def over_what_is_left(self, share: float) -> float:
        """Convert a share of the original budget into a share of what is left, of at most 1."""
        left = 1 - self.used
        return share / left if share < left else 1.0
