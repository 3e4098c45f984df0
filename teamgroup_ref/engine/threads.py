"""Runs jobs in parallel threads, which gains time because the kernels release the GIL."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from typing import TypeVar

from teamgroup_ref.budget import THREADS, Budget, usable_cores

_T = TypeVar("_T")

_MOST_THREADS = 16  # each thread has its own scratch space, so more take more memory
_REPEATABLE_CHAINS = 2


def usable_threads() -> int:
    """Return how many threads to use: as many as were asked for, or one for each core."""
    return min(THREADS.get() or usable_cores(), _MOST_THREADS)


def chains_for(budget: Budget) -> int:
    """Return how many independent runs a random search should have.

    That is one for each thread, except under a work limit, whose result must be the same on any
    machine.
    """
    return usable_threads() if budget.work_left == inf else _REPEATABLE_CHAINS


def in_parallel(work: Callable[[int], _T], jobs: int, threads: int | None = None) -> list[_T]:
    """Call ``work`` with each job's number, and return the results in that order."""
    threads = min(jobs, threads or usable_threads())
    if threads <= 1:
        return [work(job) for job in range(jobs)]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, range(jobs)))
