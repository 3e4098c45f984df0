"""The memory and processor time of a process and its descendants."""

import re
import resource
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

_SECONDS_A_CENSUS = 0.1  # where the system does not tell that a process was started


class Usage:
    def __init__(self, pid: int) -> None:
        self._pid, self._family = pid, list[psutil.Process]()
        self._counted_at: object = None
        self._at_start = 0.0
        self.processor_seconds = self.peak_mib = 0.0

    def start(self) -> None:
        """Processor time is counted from now."""
        self._census()
        self._at_start, self.processor_seconds = self._seconds(), 0.0

    def sample(self) -> None:
        self._census()
        # The time of a descendant that was killed with nobody waiting for it would else be lost.
        self.processor_seconds = max(self.processor_seconds, self._seconds() - self._at_start)
        peaks = [_kib(process.pid, "status", b"VmHWM") for process in self._family]
        together = 0
        for process in self._family if len(peaks) > 1 or not any(peaks) else ():
            with suppress(psutil.Error):  # forks share pages, so each has only its share of them
                share = _kib(process.pid, "smaps_rollup", b"Pss")
                together += share or process.memory_info().rss >> 10
        self.peak_mib = max(self.peak_mib, max([together, *peaks]) / 1024)

    def _census(self) -> None:
        moment: list[object] = [time.monotonic() // _SECONDS_A_CENSUS]
        with suppress(OSError):  # the newest process, except under gVisor, where it never changes
            moment.append(Path("/proc/loadavg").read_bytes().split()[-1])
        if moment != self._counted_at:
            self._counted_at = moment
            with suppress(psutil.Error):
                root = psutil.Process(self._pid)
                self._family = [root, *root.children(recursive=True)]

    def _seconds(self) -> float:
        """A process that has ended is counted with whoever waited for it, which may be us."""
        total = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        for process in self._family:
            with suppress(psutil.Error, OSError):
                times = process.cpu_times()
                own = _clock(process.pid) if sys.platform == "linux" else times.user + times.system
                total += own + times.children_user + times.children_system
        return total


def _clock(pid: int) -> float:
    """As ``clock_getcpuclockid`` gives it: in nanoseconds, where ``/proc`` has ticks of 10 ms."""
    return time.clock_gettime(~pid << 3 | 2)


def _kib(pid: int, file: str, field: bytes) -> int:
    """From Linux; 0 elsewhere."""
    with suppress(OSError):
        if found := re.search(field + rb":\s*(\d+)", Path(f"/proc/{pid}/{file}").read_bytes()):
            return int(found[1])
    return 0
