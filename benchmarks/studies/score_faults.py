"""Each faulty and each sound solver against 300 instances of up to 8 people, on ten seeds.

The solvers are called in this process, which is quicker; instances, judgement and shrinking are
those of ``teamgroup verify``.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context

from teamgroup_verify.campaign.failures import Failures
from teamgroup_verify.campaign.generated import Generated
from tests.faults.basic import FAULTY, SOUND
from tests.faults.in_process import one_answer, subject_of

ENOUGH_EXAMPLES = 4


def smallest_failure(name, seed):
    """The fewest people in a shrunk failure; None if the solver passes."""
    solver, guarantee, variants = (FAULTY | SOUND)[name]
    subject = subject_of(solver, guarantee, variants, seed)
    source, failures, found = Generated(seed, 8, variants), Failures(subject, None), 0
    for number in range(300):
        seen = one_answer(subject, instance := source(number))
        failures.add(instance, seen, number)
        found += bool(seen.findings)
        if found == ENOUGH_EXAMPLES:
            break
    failures.shrink()
    return min((len(failure.instance.people) for failure in failures.results()), default=None)


def main():
    first = int(sys.argv[1]) if sys.argv[1:] else 0
    names, seeds, passed = [*FAULTY, *SOUND], range(first, first + 10), True
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        results = pool.map(smallest_failure, *zip(*product(names, seeds), strict=True))
        for name in names:
            sizes = [size for _ in seeds if (size := next(results)) is not None]
            fine = not sizes if name in SOUND else len(sizes) >= 9 and max(sizes) <= 5
            passed &= fine
            outcome = f"{len(sizes):2}/10, people {max(sizes, default='-')}"
            print(f"{'ok  ' if fine else 'MISS'} {outcome}: {name}", flush=True)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
