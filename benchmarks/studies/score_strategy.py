"""Faulty solvers under ``@given(instances())`` with 100 examples, on ten seeds.

Run it as ``python -m benchmarks.studies.score_strategy``.
"""

import sys
from functools import cache

from hypothesis import given, seed, settings

from teamgroup_generators import Variants, instances
from teamgroup_verify import assert_solution
from tests.faults.basic import FAULTY, SOUND
from tests.faults.everyday import EVERYDAY, heuristic

SEEDS = range(10)
USUAL = Variants()


def examples(number, variants=USUAL):
    """What a passing test is given on that seed. A failing one gets the same, until it fails."""
    found = []

    @seed(number)
    @settings(max_examples=100, deadline=None, database=None)
    @given(instances(variants=variants))
    def collect(instance):
        found.append(instance)

    collect()
    return found


def is_caught(solver, cases, guarantee="feasible"):
    try:
        for instance in cases:
            assert_solution(instance, solver(instance), guarantee=guarantee)
    except Exception:  # a crash fails a test too
        return True
    return False


def main():
    drawn, passed = cache(examples), True
    groups = {
        "everyday": {name: (solver, "feasible", USUAL) for name, solver in EVERYDAY.items()},
        "faulty": FAULTY,
        "sound": SOUND | {"the everyday heuristic": (heuristic, "feasible", USUAL)},
    }
    for group in sys.argv[1:] or groups:
        counts = []
        for name, (solver, guarantee, variants) in groups[group].items():
            counts.append(sum(is_caught(solver, drawn(n, variants), guarantee) for n in SEEDS))
            print(f"{counts[-1]:2}/{len(SEEDS)} {name}", flush=True)
        often = sum(count >= 9 for count in counts)
        share = sum(counts) / len(counts) / len(SEEDS)
        print(
            f"{group}: {often} of {len(counts)} failed on nine seeds or more, {share:.0%} of runs"
        )
        passed &= {"everyday": often == len(counts), "sound": not share}.get(group, True)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
