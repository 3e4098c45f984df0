"""When a search ends, and how long its result may then be shrunk."""

import time
from math import inf

from teamgroup_verify.runs.work import Progress

_SHRINKING_SHARE = 0.1  # of the time limit


class Limits:
    """The limits of ``falsify``, in seconds or in calls. It also reports the progress."""

    def __init__(
        self, seconds: float | None, instances: int | None, progress: Progress | None
    ) -> None:
        self._start, self._seconds = time.monotonic(), seconds
        self._instances, self._progress = instances, progress

    def reached(self, work: int) -> bool:
        """Whether the search must stop, after so many calls."""
        elapsed = time.monotonic() - self._start
        searching = inf if self._seconds is None else self._seconds * (1 - _SHRINKING_SHARE)
        if self._progress and self._instances:
            self._progress(min(work, self._instances), self._instances)
        elif self._progress:
            self._progress(int(min(elapsed, searching)), int(searching))
        return elapsed > searching or work >= (self._instances or inf)

    @property
    def for_shrinking(self) -> float | None:
        """The seconds that are left for shrinking, if there is a time limit."""
        if self._seconds is None:
            return None
        left = self._seconds - (time.monotonic() - self._start)
        return max(1.0, self._seconds * _SHRINKING_SHARE, left)
