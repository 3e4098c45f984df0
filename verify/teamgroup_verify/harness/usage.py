"""Measures the memory and processor time of a process and its descendants."""

import re
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

_SECONDS_PER_LISTING = 0.1  # less notices a new process sooner, and takes time from the solver


class Usage:
    """The ``processor_seconds`` and ``peak_mib`` of a process tree, as of the last ``sample``."""

    def __init__(self, pid: int) -> None:
        self._pid, self._processes = pid, list[psutil.Process]()
        self._listed_at: object = None
        self._at_start = 0.0
        self.processor_seconds = self.peak_mib = 0.0

    def start(self) -> None:
        """Count processor time from now. The peak of memory is not reset."""
        self._list_processes()
        self._at_start, self.processor_seconds = self._seconds(), 0.0

    def sample(self) -> None:
        """Bring both figures up to date."""
        self._list_processes()
        # The sum drops when a descendant ends and nobody waits for it, so keep the highest.
        self.processor_seconds = max(self.processor_seconds, self._seconds() - self._at_start)
        peaks = [_kib(process.pid, "status", b"VmHWM") for process in self._processes]
        together = 0
        for process in self._processes if len(peaks) > 1 or not any(peaks) else ():
            with suppress(psutil.Error):  # forks share pages, so each has only its share of them
                share = _kib(process.pid, "smaps_rollup", b"Pss")
                together += share or process.memory_info().rss >> 10
        self.peak_mib = max(self.peak_mib, max([together, *peaks]) / 1024)

    def _list_processes(self) -> None:
        """Find the descendants again, if any process has started or some time has passed."""
        moment: list[object] = [time.monotonic() // _SECONDS_PER_LISTING]
        with suppress(OSError):  # the newest process id; under gVisor it never changes
            moment.append(Path("/proc/loadavg").read_bytes().split()[-1])
        if moment != self._listed_at:
            self._listed_at = moment
            with suppress(psutil.Error):
                root = psutil.Process(self._pid)
                self._processes = [root, *root.children(recursive=True)]

    def _seconds(self) -> float:
        """Sum the processor time. An ended process counts with its parent, which may be us."""
        total = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        for process in self._processes:
            with suppress(psutil.Error, OSError):
                times = process.cpu_times()
                own = _clock(process.pid) if sys.platform == "linux" else times.user + times.system
                total += own + times.children_user + times.children_system
        return total


def _clock(pid: int) -> float:
    """A process's processor time on Linux, by the clock id that ``clock_getcpuclockid`` gives.

    This counts in nanoseconds, where ``/proc`` counts in ticks of 10 ms.
    """
    return time.clock_gettime(~pid << 3 | 2)


def _kib(pid: int, file: str, field: bytes) -> int:
    """Read a size from a process's file in ``/proc``. It is 0 where there is no such file."""
    with suppress(OSError):
        if found := re.search(field + rb":\s*(\d+)", Path(f"/proc/{pid}/{file}").read_bytes()):
            return int(found[1])
    return 0
