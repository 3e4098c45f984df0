"""When to stop: by the clock, by work done, or on request."""

from __future__ import annotations

import math
import os
import time
from contextlib import suppress
from contextvars import ContextVar
from functools import cache
from itertools import product
from pathlib import Path

THREADS: ContextVar[int | None] = ContextVar("threads", default=None)
"""How many threads the kernels may use; ``None`` for as many as help."""


class OutOfBudgetError(Exception):
    """Raised inside a search that was cut short; never seen by users."""


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_quotas(Path("/"))])


@cache
def _quotas(root: Path) -> list[int]:
    """In cores, of each control group that the process is in, under either version."""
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


class Budget:
    """Seconds and work units left. A part of a budget also spends the whole."""

    def __init__(
        self, seconds: float | None = None, work: float | None = None, whole: Budget | None = None
    ) -> None:
        self._seconds = math.inf if seconds is None else seconds
        self._deadline = time.monotonic() + self._seconds
        self._work = self.work_left = math.inf if work is None else work
        self.work_done, self._whole = 0.0, whole
        self._stopped = False

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def left(self) -> float:
        """Seconds or work, whichever is less. A last step may have overdrawn the work."""
        return max(0.0, min(self.seconds_left, self.work_left))

    @property
    def used(self) -> float:
        """From 0 to 1, by whichever limit is nearer; 0 if there is none."""
        limits = ((self.seconds_left, self._seconds), (max(0.0, self.work_left), self._work))
        return max(
            (1 - left / whole if whole > 0 else 1.0 for left, whole in limits if whole < math.inf),
            default=0.0,
        )

    @property
    def spent(self) -> bool:
        if self._stopped or self.work_left <= 0 or not self.seconds_left:
            return True
        return self._whole is not None and self._whole.spent

    def charge(self, work: float) -> None:
        self.work_left -= work
        self.work_done += work
        if self._whole is not None:
            self._whole.charge(work)

    def check(self) -> None:
        if self.spent:
            raise OutOfBudgetError

    def stop(self) -> None:
        self._stopped = True

    def part(self, share: float, most_work: float = math.inf) -> Budget:
        """A share of what is left."""
        if not share:  # of no limit, that would be no number
            return Budget(0, 0, self)
        return Budget(self.seconds_left * share, min(self.work_left * share, most_work), self)

    def slice(self, share: float) -> Budget:
        """A share of what there was at first."""
        return self.part(self.over_what_is_left(share))

    def over_what_is_left(self, share: float) -> float:
        """A share of what there was at first, as a share of the rest; at most 1."""
        left = 1 - self.used
        return share / left if share < left else 1.0
