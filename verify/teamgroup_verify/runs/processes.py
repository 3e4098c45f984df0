"""Finds and kills all the processes that a child started, even those in a session of their own."""

import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from copy import copy

import psutil

_PREFIX = "TEAMGROUP_PROCESS_TREE_"
# Our workers and Dask's set these for themselves, and a solver must not inherit them.
_SET_BY_WORKERS = (
    *("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
    *("MALLOC_TRIM_THRESHOLD_", "PYTHONHASHSEED"),
)
# How long to wait for a starting process to show its environment. More misses fewer of ours, and
# waits longer for an unrelated busy process that has none.
_STARTING_SECONDS = 0.25


class ProcessTree:
    """A set of processes that can be killed together, since each inherits a marker variable.

    Args:
        within: The markers of the trees that this one is a branch of.
        settings: The user's values of the variables that workers overwrite, such as thread counts.
            By default they are read from our environment.
    """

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
        """A tree inside this one. Killing this one kills the branch too, but not the other way.

        Every copy is a branch, including one that is pickled and sent to a worker.
        """
        return copy(self)

    def environment(self) -> dict[str, str]:
        """The environment that makes a new process part of this tree."""
        rest = {name: value for name, value in os.environ.items() if name not in _SET_BY_WORKERS}
        return rest | self._settings | dict.fromkeys(self._marks, "1")

    def kill(self) -> None:
        """Kill every process of this tree and of its branches."""
        kill_marked(self.mark)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Have a guard process kill the tree if our own process is killed inside the block."""
        command = [sys.executable, "-P", "-m", "teamgroup_verify.runs.guard", self.mark]
        # Its own session spares it a signal that is sent to our whole group.
        with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as guard:
            try:
                yield
            finally:
                guard.kill()


def kill_marked(mark: str) -> None:
    """Kill every other process that has this marker variable, and repeat in case one forked."""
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
    """Read a process's environment. It is empty during ``exec``, so wait while it is running."""
    deadline, asleep = time.monotonic() + _STARTING_SECONDS, False
    while not (environment := process.environ()) and not asleep and time.monotonic() < deadline:
        asleep = process.status() not in (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        if not asleep:
            time.sleep(0.001)
    return environment


def ending(code: int | None) -> str:
    """How a process ended, in words."""
    return f"was killed by signal {-code}" if code and code < 0 else f"exited with status {code}"
