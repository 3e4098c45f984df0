"""A solver that keeps improving: random restarts, yielding each better grouping.

teamgroup bench --solver examples/streaming_solver.py:solve --solver greedy
"""

import time
from collections.abc import Iterator

from teamgroup_ref import Instance, Solution
from teamgroup_ref import solve as solve_with

RESTARTS = 50


def solve(instance: Instance, seed: int = 0, time_limit: float = 1.0) -> Iterator[Solution]:
    deadline, best = time.monotonic() + time_limit, None
    for restart in range(RESTARTS):
        left = max(0.0, deadline - time.monotonic())
        found = solve_with(instance, "random", seed=seed * RESTARTS + restart, time_limit=left)
        if best is None or found.profit > best:
            best = found.profit
            yield found
        if not left:
            return
