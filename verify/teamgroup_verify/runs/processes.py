"""Child processes that leave nothing behind, even what they started in a session of its own."""

import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy

import psutil

_PREFIX = "TEAMGROUP_FAMILY_"
# Our workers and Dask's set these for themselves, and a solver must not inherit them.
_SET_BY_WORKERS = (
    *("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
    *("MALLOC_TRIM_THRESHOLD_", "PYTHONHASHSEED"),
)
_STARTING_SECONDS = 0.25  # more waits longer on a busy stranger that has no environment at all


class ProcessTree:
    """Processes that inherit one mark in their environment, and the first caller's own settings."""

    def __init__(
        self, within: tuple[str, ...] = (), settings: dict[str, str] | None = None
    ) -> None:
        self.mark = _PREFIX + secrets.token_hex(8)
        self._marks = (*within, self.mark)
        own = {name: os.environ[name] for name in _SET_BY_WORKERS if name in os.environ}
        self._settings = own if settings is None else settings

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return ProcessTree, (self._marks, self._settings)

    def branch(self) -> "ProcessTree":
        """Any copy is one: killing it spares the other copies, and the original kills all."""
        return copy(self)

    def environment(self) -> dict[str, str]:
        rest = {name: value for name, value in os.environ.items() if name not in _SET_BY_WORKERS}
        return rest | self._settings | dict.fromkeys(self._marks, "1")

    def kill(self) -> None:
        kill_marked(self.mark)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """If this process is killed inside the block, another one kills the processes."""
        command = [sys.executable, "-P", "-m", "teamgroup_verify.runs.guard", self.mark]
        # Its own session spares it a signal that is sent to our whole group.
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as guard:
            try:
                yield
            finally:
                guard.kill()


def kill_marked(mark: str) -> None:
    """Kill every other process that carries the mark, again until none has forked meanwhile."""
    for _ in range(20):
        found = False
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError, SystemError):  # macOS raises the last two
                if process.pid != os.getpid() and mark in _environment(process):
                    found = True
                    for child in process.children(recursive=True):  # some clear their environment
                        with suppress(psutil.Error):
                            child.kill()
                    process.kill()
        if not found:
            return


def _environment(process: psutil.Process) -> dict[str, str]:
    """A process shows none in the middle of ``exec``, so wait until it shows one or rests."""
    deadline, resting = time.monotonic() + _STARTING_SECONDS, False
    while not (environment := process.environ()) and not resting and time.monotonic() < deadline:
        resting = process.status() not in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        if not resting:
            time.sleep(0.001)
    return environment


def ending(code: int | None) -> str:
    """How a process ended, in words."""
    return f"was killed by signal {-code}" if code and code < 0 else f"exited with status {code}"
