"""Compiling kernels in other processes. A run that ends sooner leaves them to finish."""

import fcntl
import logging
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from itertools import product
from threading import Thread
from typing import get_args

from teamgroup_ref.budget import Budget, usable_cores
from teamgroup_ref.engine.compilation.cache import (
    Part,
    cache_folder,
    holds_other_builds,
    is_compiled,
    lock_of,
    outlives_this_process,
)
from teamgroup_ref.model import Kind

_POLL_SECONDS = 0.02
_LOWEST_PRIORITY = 19
_LOG = logging.getLogger("teamgroup")

Job = tuple[Kind, Part]


def ensure_compiled(kind: Kind, budget: Budget, *parts: Part) -> bool:
    """Whether the kernels are ready."""
    return is_compiled(kind, *parts) or _compile(product([kind], parts), budget, load=True)


def compile_everything() -> bool:
    return _compile(product(get_args(Kind), get_args(Part)), Budget())


@cache
def _say_so_once() -> None:
    why = "; those in the cache are for another version or processor" * holds_other_builds()
    _LOG.info("compiling kernels, once for this machine; that takes a few seconds%s", why)


def _started(job: Job) -> "subprocess.Popen[bytes] | None":
    """``None`` while another process is writing that part."""
    command = [sys.executable, "-P", "-m", "teamgroup_ref.engine.compilation.first_calls", *job]
    lock_of(job[1]).touch(0o644)
    with lock_of(job[1]).open("ab") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return None
        return subprocess.Popen(
            command,
            env=os.environ | {"TEAMGROUP_CACHE": str(cache_folder().parent)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[lock.fileno()],
        )


def _leave(process: "subprocess.Popen[bytes]") -> None:
    """To finish in the background, so that the next run finds its kernels."""
    if outlives_this_process():
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, _LOWEST_PRIORITY)
        Thread(target=process.wait, daemon=True).start()
    else:
        process.kill()
        process.wait()


def _compile(jobs: Iterable[Job], budget: Budget, load: bool = False) -> bool:
    """With ``load``, a core that falls idle loads what is done, to be ready sooner."""
    waiting = [job for job in jobs if not is_compiled(*job)]
    if waiting and not budget.spent:
        _say_so_once()
    running: dict[subprocess.Popen[bytes], Job] = {}
    done: list[Job] = []
    try:
        while (waiting or running) and not budget.spent:
            for job in list(waiting):
                if len(running) <= usable_cores() and (process := _started(job)):
                    running[process] = job
                    waiting.remove(job)
            time.sleep(_POLL_SECONDS)
            for process in [process for process in running if process.poll() is not None]:
                job = running.pop(process)
                if process.returncode > 0:  # then this process compiles it, and shows why
                    shutil.rmtree(cache_folder() / job[1], ignore_errors=True)
                done += [job] * (load and is_compiled(*job))
            if done and 0 < len(running) < usable_cores():
                from teamgroup_ref.engine.compilation.first_calls import call

                call(*done.pop())
    finally:
        for process in running:
            _leave(process)
    return not budget.spent
