"""Compare two commits. Exits with 1 for a regression, and 2 if a benchmark could not be run."""

import argparse
import re
import subprocess
import sys
from collections.abc import Callable
from math import exp, log
from statistics import median

from benchmarks.figures import BROKEN, HERE, Figures, allowance, measure, report
from teamgroup_verify.benchmarking.significance import finding

Measure = Callable[[int, str], Figures]
"""The figures of the base (0) or the head (1), for the benchmarks that match a pattern."""


def compare(figures_of: Measure, pattern: str) -> int:
    """Suspects are measured again, the commits taking turns, until each is cleared or proven."""
    before, after = figures_of(0, pattern), figures_of(1, pattern)
    rounds = {
        name: [[log(new / old)]]
        for name, old in before.items()
        if old and (new := after.get(name)) and ".track_" not in name  # those repeat exactly
    }

    def found(what: str) -> list[str]:
        return [name for name in rounds if finding(rounds[name], log(allowance(name))) == what]

    order = [0, 1]
    while suspects := found("repeat"):
        print(f"measuring again: {', '.join(suspects)}", flush=True)
        order.reverse()
        wanted = "|".join(f"^{re.escape(name)}$" for name in suspects)
        again = {side: figures_of(side, wanted) for side in order}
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


def _commit(name: str) -> str:
    command = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}"]
    return subprocess.run(command, cwd=HERE, capture_output=True, text=True).stdout.strip()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base", nargs="?", default="HEAD~1")
    parser.add_argument("head", nargs="?", default="HEAD")
    parser.add_argument(
        "--sizes", type=int, default=2, help="how many of the sizes, smallest first"
    )
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    options = parser.parse_args()

    commits = [_commit(options.base), _commit(options.head)]
    if not all(commits):
        print(f"BROKEN: {options.head if commits[0] else options.base} is not a commit")
        return BROKEN
    return compare(
        lambda side, pattern: measure([f"{commits[side]}^!", f"--bench={pattern}"], options.sizes),
        options.bench,
    )


if __name__ == "__main__":
    sys.exit(main())
