"""``bench --against`` on the quick set, with every other run beside a busy core.

It fails if an unchanged or a reseeded solver fails, or a slower or a poorer one passes.
"""

import argparse
import sys
import time
from contextlib import nullcontext

from teamgroup_ref import Solution, solve

DRAWS = 5


def drawn(instance, seed):
    found = (solve(instance, "random", seed=DRAWS * seed + draw) for draw in range(DRAWS))
    return max(found, key=lambda one: one.profit)


def reseeded(instance, seed):
    return drawn(instance, seed + 10**6)


def slower(instance, seed):
    """One more draw, which is thrown away."""
    solve(instance, "random", seed=seed)
    return drawn(instance, seed)


def poorer(instance, seed):
    """Without the worst-paid teams that come nearest to 2% of the profit."""
    pay = {task.id: task.profit for task in instance.tasks}
    whole = drawn(instance, seed)
    teams, lost = sorted(whole.teams, key=lambda team: -pay[team.task] * team.count), 0
    while lost + pay[teams[-1].task] * teams[-1].count / 2 < whole.profit / 50:
        dropped = teams.pop()
        lost += pay[dropped.task] * dropped.count
    return Solution(teams)


TRIALS = {"drawn": None, "reseeded": None, "slower": "slower", "poorer": "poorer"}


def main():
    # Not at the top, where each solver's process would import them too.
    from benchmarks.studies.score_baseline import one_core_busy
    from teamgroup_verify import bench

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TRIALS, default=TRIALS)
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options, passed = parser.parse_args(), True
    for run in range(options.seed, options.seed + options.runs):
        for name in options.only:
            start = time.monotonic()
            with one_core_busy() if run % 2 else nullcontext():
                solver, base = (
                    f"benchmarks.studies.score_against:{one}" for one in (name, "drawn")
                )
                board = bench([solver], against=base, seed=1000 * run)
            kinds = {one.kind for one in board.regressions}
            passed &= (fine := kinds == {TRIALS[name]} if TRIALS[name] else board.ok)
            whole = [f"{r.measure} {r.ratio:.3f}" for r in board.ratios if "set" in r.instance]
            seconds = f"{time.monotonic() - start:.0f} s{', busy' * (run % 2)}"
            print("ok  " if fine else "MISS", f"{name}, {seconds}: {', '.join(whole)}", flush=True)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
