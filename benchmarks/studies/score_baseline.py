"""``bench --baseline`` on the quick set: an unchanged solver, a slower one and a poorer one.

It fails if an unchanged run fails, or a changed one passes.
"""

import argparse
import subprocess
import sys
import tempfile
from contextlib import contextmanager, nullcontext

from teamgroup_ref import Solution, solve
from teamgroup_verify import bench


def steady(instance):
    return max((solve(instance, "random", seed=seed) for seed in range(6)), key=lambda s: s.profit)


def twice_as_slow(instance):
    steady(instance)
    return steady(instance)


def poorer(instance):
    """Without the worst-paid teams that make up 2% of the profit."""
    pay = {task.id: task.profit for task in instance.tasks}
    whole = steady(instance)
    teams, lost = sorted(whole.teams, key=lambda team: -pay[team.task] * team.count), 0
    while lost < whole.profit / 50:
        dropped = teams.pop()
        lost += pay[dropped.task] * dropped.count
    return Solution(teams)


@contextmanager
def one_core_busy():
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as spinner:
        try:
            yield
        finally:
            spinner.kill()


# A solver, its conditions, and how often it is tried: a false alarm is rarer than a miss.
TRIALS = {
    "unchanged": (steady, nullcontext, 5),
    "busy": (steady, one_core_busy, 5),
    "slower": (twice_as_slow, nullcontext, 1),
    "poorer": (poorer, nullcontext, 1),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=TRIALS, default=TRIALS)
    parser.add_argument("--seeds", type=int, default=1)
    options, passed = parser.parse_args(), True
    with tempfile.TemporaryDirectory() as stored:
        before = bench([f"{__file__}:steady"], seeds=options.seeds, out=stored)
        seconds = [run.seconds for run in before.runs]
        print(f"the stored runs took {min(seconds):.3f} to {max(seconds):.3f} s", flush=True)
        for title in options.only:
            solver, conditions, times = TRIALS[title]
            for _ in range(times):
                with conditions():
                    board = bench([f"{__file__}:{solver.__name__}"], baseline=stored)
                fine = board.ok if solver is steady else bool(board.regressions)
                passed &= fine
                found = f"{len(board.regressions)} named, {len(board.undecided)} in doubt"
                print(f"{'ok  ' if fine else 'MISS'} {found}: {title}", flush=True)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
