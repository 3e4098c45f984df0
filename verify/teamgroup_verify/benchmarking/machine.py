"""Describes the machine that a run is on, and measures its present speed."""

import fcntl
import hashlib
import os
import platform
import re
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

from teamgroup_ref.budget import usable_cores

# Stored runs are scaled by this workload, so it must never change.
_STEPS, _BLOCKS, _BLOCK = 200_000, 128, bytes(1 << 18)


@cache
def description() -> dict[str, str]:
    """The processor, cores, memory and system, as reports show them."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if named := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            processor = named[1]
    return {
        "processor": processor,
        "cores": str(usable_cores()),
        "memory": f"{psutil.virtual_memory().total / 2**30:.0f} GiB",
        "system": f"{platform.system()} {platform.machine()}",
    }


def calibrate() -> tuple[float, float]:
    """Time two fixed workloads, one on a single core and one on all, and return the seconds."""
    start, counts, state = time.perf_counter(), dict[int, int](), 1
    for _ in range(_STEPS):
        state = (state * 1103515245 + 12345) & 0x7FFFFFFF
        counts[state >> 17] = counts.get(state >> 17, 0) + 1
    middle = time.perf_counter()
    with ThreadPoolExecutor(usable_cores()) as threads:
        list(threads.map(hashlib.blake2s, [_BLOCK] * _BLOCKS))
    return middle - start, time.perf_counter() - middle


@contextmanager
def alone() -> Iterator[None]:
    """Wait until no other timed run of this user is on the machine, and keep others waiting.

    A cluster may put several workers or threads on one machine.
    """
    with Path(tempfile.gettempdir(), f"teamgroup-bench-{os.getuid()}.lock").open("ab") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
