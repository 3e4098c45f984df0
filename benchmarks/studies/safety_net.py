"""Is price-and-dive ever behind a baseline that needs under a quarter of its time limit?

Each instance gets the shortest limit at which that is promised for its best baseline. The exit
status is 1 if it is behind on any.
"""

import argparse
import sys
import time
from collections.abc import Iterator
from decimal import Decimal

from benchmarks.studies.ablation import instance_of
from teamgroup_generators.standard.recipes import SETS
from teamgroup_ref import Instance, solve
from teamgroup_ref.solving import BASELINES

_SHORTEST_LIMIT = 0.2  # seconds; below it the clock's noise decides
_WORK_TO_LOAD = 0.05  # the kernels; more also loads those of the late phases, and takes longer


def finished(instance: Instance, seconds: float) -> Iterator[tuple[Decimal, float, str]]:
    """The profit, seconds and name of each baseline that ends in time."""
    for name in BASELINES:
        start = time.perf_counter()
        profit = solve(instance, name, time_limit=seconds).profit or Decimal(0)
        if (took := time.perf_counter() - start) < seconds:
            yield profit, took, name


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="by default, the sets full and covers")
    parser.add_argument("--longest-limit", type=float, default=10)
    options = parser.parse_args()
    print("| instance | best baseline | its profit | limit | ours |\n|---|---|--:|--:|--:|")
    behind = []
    for case in options.cases or [recipe.name for recipe in SETS["full"] + SETS["covers"]]:
        instance = instance_of(case)
        solve(instance, work_limit=_WORK_TO_LOAD)
        if found := list(finished(instance, options.longest_limit / 4)):
            profit, took, name = max(found, key=lambda one: (one[0], -one[1]))
            limit = max(_SHORTEST_LIMIT, 4 * took)
            ours = solve(instance, time_limit=limit).profit or 0
            print(f"| {case} | {name} | {profit} | {limit:.1f} | {ours} |", flush=True)
            behind += [case] * (ours < profit)
    print(f"\nBehind on {', '.join(behind) or 'none'}.")
    return bool(behind)


if __name__ == "__main__":
    sys.exit(main())
