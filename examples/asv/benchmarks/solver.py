"""Tracks a solver's time, profit and memory from commit to commit.

Copy examples/asv/* to the top of its repository, and name it below. Then, in an environment that
has teamgroup and whatever the solver needs, these commands measure the last ten commits:

asv machine --yes
asv run --show-stderr "HEAD --max-count=10"
asv publish

and `asv preview` serves the pages. asv checks each commit out, and teamgroup runs it from there.
"""

import json
import os
import subprocess
from pathlib import Path

# Or ["--solver", "your_package.module:solve"], or ["--solver-cmd", "./solver"].
SOLVER = ["--solver", "greedy-plus"]
INSTANCES = ["--set", "quick"]  # or the full paths of your own files
SOURCES = [".", "src"]  # the folders of the repository from which Python modules are imported
BUILD = ""  # such as "make"


def yardstick(instance):
    """Fixed work that takes turns with the solver, so that the machine's own speed cancels."""
    counts, state = {}, 1
    for _ in range(100_000):
        state = (state * 1103515245 + 12345) & 0x7FFFFFFF
        counts[state >> 17] = counts.get(state >> 17, 0) + 1
    return {"teams": []}


class Solver:
    """asv takes lower for better, so the profit is shown as the share that is missing."""

    timeout = 3600

    def setup_cache(self):
        tree = Path(os.environ["ASV_BUILD_DIR"])
        subprocess.run(BUILD, shell=True, cwd=tree, check=True)
        # These come before any install of the solver, which would be the same for every commit.
        path = os.pathsep.join(str(tree / folder) for folder in SOURCES)
        never_fail = ["--tolerance=1e9", "--profit-tolerance=1e9", "--memory-tolerance=1e9"]
        command = ["teamgroup", "bench", *INSTANCES, *SOLVER, f"--against={__file__}:yardstick"]
        variables = os.environ | {"PYTHONPATH": path}
        printed = subprocess.check_output(
            [*command, *never_fail, "--json"], cwd=tree, env=variables
        )
        return json.loads(printed)

    def track_time(self, board):
        """The last ratio is over all the instances."""
        return [one["ratio"] for one in board["ratios"] if one["measure"] == "processor time"][-1]

    def track_missing_profit(self, board):
        return 100 * (1 - board["solvers"][0]["mean_ratio"])

    def track_peak_memory(self, board):
        return board["solvers"][0]["peak_mib"]

    track_time.unit = "times the yardstick"
    track_missing_profit.unit = "% of the best known"
    track_peak_memory.unit = "MiB"
