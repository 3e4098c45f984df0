"""Running lanes of work side by side. The kernels release the GIL."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf
from typing import TypeVar

from teamgroup_ref.budget import THREADS, Budget, usable_cores

_T = TypeVar("_T")

_MOST_THREADS = 16  # each has scratch space of its own
_REPEATABLE_CHAINS = 2


def usable_threads() -> int:
    return min(THREADS.get() or usable_cores(), _MOST_THREADS)


def chains_for(budget: Budget) -> int:
    """Of a random search: one a core, unless a work limit must give the same on any machine."""
    return usable_threads() if budget.work_left == inf else _REPEATABLE_CHAINS


def spread(work: Callable[[int], _T], lanes: int, threads: int | None = None) -> list[_T]:
    threads = min(lanes, threads or usable_threads())
    if threads <= 1:
        return [work(lane) for lane in range(lanes)]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, range(lanes)))
