"""How far the order of equally paid teams moves Approx-TG. The arguments are FILE ρ....

The paper leaves that order open. The LP is solved once at each ρ, and its pool rounded as it was
found and in shuffled orders.
"""

import argparse
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from random import Random

from teamgroup_ref import Instance, read_instance
from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.algorithms.approx_tg import approx_tg
from teamgroup_ref.problem import Problem
from teamgroup_ref.solving import relax

_SHUFFLES = 20  # more find a slightly wider range


def shuffled_ratios(instance: Instance) -> list[float]:
    """Each shuffled order's profit over that of the order as found."""
    problem, rng = Problem(instance), Random(0)
    pool = relax(problem, "exact", "column-generation", Budget()).pool
    orders = [pool, *(rng.sample(pool, len(pool)) for _ in range(_SHUFFLES))]
    found, *shuffled = (problem.profit(approx_tg(problem, order)) for order in orders)
    return [profit / found if found else 1.0 for profit in shuffled]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("thresholds", nargs="+", type=Decimal)
    options = parser.parse_args()
    instance = read_instance(options.file)
    print("| ρ | worst order | best order |\n|--:|--:|--:|")
    for threshold in options.thresholds:
        rule = replace(instance.compatibility, threshold=threshold)
        ratios = shuffled_ratios(replace(instance, compatibility=rule))
        print(f"| {threshold} | {min(ratios) - 1:+.1%} | {max(ratios) - 1:+.1%} |", flush=True)


if __name__ == "__main__":
    main()
