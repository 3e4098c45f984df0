"""The memory and processor time of a process and its descendants."""

import re
import time
from contextlib import suppress
from pathlib import Path

import psutil

_SECONDS_A_CENSUS = 0.25  # more often finds short-lived children, and takes time from the solver


class Usage:
    def __init__(self, pid: int) -> None:
        self._pid, self._family = pid, list[psutil.Process]()
        self._counted_at = -_SECONDS_A_CENSUS
        self._seconds: dict[int, float] = {}
        self.peak_mib = 0.0

    @property
    def processor_seconds(self) -> float:
        return sum(self._seconds.values())

    def sample(self) -> None:
        if time.monotonic() > self._counted_at + _SECONDS_A_CENSUS:
            self._counted_at = time.monotonic()
            with suppress(psutil.Error):
                root = psutil.Process(self._pid)
                self._family = [root, *root.children(recursive=True)]
        resident = 0
        for process in self._family:
            with suppress(psutil.Error):
                self._seconds[process.pid] = sum(process.cpu_times()[:2])
                resident += process.memory_info().rss
            self.peak_mib = max(self.peak_mib, resident / 2**20, _high_water_mib(process.pid))


def _high_water_mib(pid: int) -> float:
    """Linux remembers a peak that fell between two samples."""
    with suppress(OSError):
        if found := re.search(rb"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return int(found[1]) / 1024
    return 0.0
