"""How often the test of a mean errs: ``python -m benchmarks.studies.score_expectation [TESTS]``.

The ratios are simulated. A tight claim has a mean of exactly its bound, so every refutation of one
is a false alarm. The real risk is too small to see, so the test is also run with larger risks and
without stopping early, where the share of false alarms has to stay below the risk.
"""

import sys
from collections import Counter
from random import Random
from statistics import median

from teamgroup_verify.claims.expectation import BRIEF, CAREFUL, judge_mean

SHAPES = {
    "all or nothing": lambda mean, rng: float(rng.random() < mean),
    "spread out": lambda mean, rng: rng.betavariate(2 * mean, 2 * (1 - mean)),
    "rarely zero": lambda mean, rng: 0.0 if rng.random() < 0.02 else mean / 0.98,
}


def simulate(shape, mean, bound, sampling, tests):
    """Print the verdicts of that many tests, and return the share that refuted the bound."""
    rng = Random(f"{shape} {mean} {bound} {sampling}")
    draws = iter(lambda: (SHAPES[shape](mean, rng),) * 2, None)
    found = [judge_mean(draws, bound, bound, sampling) for _ in range(tests)]
    verdicts = Counter(verdict for verdict, _ in found)
    covered = sum(one.low <= mean <= one.high for _, one in found) / tests
    print(
        f"{sampling.name:8} risk {sampling.risk:<6g} {shape:15} mean {mean:<5} bound {bound:<5}",
        f"{dict(verdicts)}; median {median(one.draws for _, one in found):.0f} draws;",
        f"the interval covers the mean in {covered:.1%}",
        flush=True,
    )
    return verdicts["refuted"] / tests


def main():
    tests, passed = int(sys.argv[1]) if sys.argv[1:] else 2000, True
    for shape in SHAPES:
        for bound in (0.1, 0.5, 0.9):
            for sampling in (BRIEF, CAREFUL):
                passed &= simulate(shape, bound, bound, sampling, tests) < 1 / 1000
        for risk in (0.1, 0.01):
            persistent = CAREFUL._replace(risk=risk, least=1000, patience=1000, most=1000)
            passed &= simulate(shape, 0.5, 0.5, persistent, tests) <= risk
        passed &= simulate(shape, 0.4, 0.5, CAREFUL, tests // 10) > 0.99
        simulate(shape, 0.45, 0.5, CAREFUL, tests // 10)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
