"""Compare two commits. Exits with 1 for a regression, and 2 if a benchmark could not be run."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from math import exp, log
from statistics import median

from benchmarks.figures import BROKEN, HERE, Figures, allowance, report
from benchmarks.pairs import compile_kernels, measured
from teamgroup_ref import InputError
from teamgroup_verify.benchmarking.checkout import checked_out
from teamgroup_verify.benchmarking.significance import MOST_ROUNDS, screened

Measure = Callable[[str], tuple[Figures, Figures]]
"""The figures of the base and of the head, for the benchmarks that match a pattern."""


def compare(figures_of: Measure, pattern: str) -> int:
    """Measure both commits, print the outcome, and return the exit status.

    A figure that seems worse is measured again, in new processes, until the test decides.
    """
    before, after = figures_of(pattern)
    rounds = {
        name: [[log(new / old)]]
        for name, old in before.items()
        if old and (new := after.get(name)) and ".track_" not in name  # those repeat exactly
    }

    def found(what: str) -> list[str]:
        return [name for name in rounds if screened(rounds[name], log(allowance(name))) == what]

    while suspects := [name for name in found("undecided") if len(rounds[name]) < MOST_ROUNDS]:
        print(f"measuring again: {', '.join(suspects)}", flush=True)
        wanted = "|".join(f"^{re.escape(name)}$" for name in suspects)
        again = figures_of(wanted)
        for name in suspects:
            if (old := again[0].get(name)) and (new := again[1].get(name)):
                rounds[name].append([log(new / old)])
            else:
                after[name] = None
                del rounds[name]

    for name in found("undecided"):
        print(f"UNDECIDED {name}: too noisy to tell")
    worse = found("worse")
    for name, ratios in rounds.items():
        factor = exp(median(ratio for (ratio,) in ratios)) if name in worse else 1
        after[name] = (before[name] or 0) * factor
    return report(before, after)


def main() -> int:
    """Check out the two commits that the command line names, and compare them."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base", nargs="?", default="HEAD~1")
    parser.add_argument("head", nargs="?", default="HEAD")
    parser.add_argument(
        "--sizes", type=int, default=2, help="how many of the sizes, smallest first"
    )
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    options = parser.parse_args()

    os.environ["TEAMGROUP_SIZES"] = str(options.sizes)
    with ExitStack() as stack:
        try:
            trees = [
                stack.enter_context(checked_out(n, HERE)).copy for n in (options.base, options.head)
            ]
        except InputError as error:
            print(f"BROKEN: {error}")
            return BROKEN
        for tree in trees:
            compile_kernels(tree)
        return compare(partial(measured, trees), options.bench)


if __name__ == "__main__":
    sys.exit(main())
