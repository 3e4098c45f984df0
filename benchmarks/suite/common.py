"""Sizes, instances and settings that all benchmarks share."""

import os
import time

from teamgroup_generators import generate
from teamgroup_ref import Instance

SEEDS = range(4)


def sizes(*people: int) -> list[int]:
    """The first TEAMGROUP_SIZES of them; all by default."""
    return list(people[: int(os.environ.get("TEAMGROUP_SIZES", len(people)))])


def market(people: int, seed: int = 0) -> Instance:
    return generate(
        "labour-market", people=people, tasks=8 + people // 20, max_capacity=5, seed=seed
    )


class Benchmark:
    """Processor time, which other work on the machine disturbs least.

    Each ``setup`` ends with one small call, so that loading the kernels is never timed.
    """

    timer = time.process_time
    sample_time = 0.1  # a quick call is looped for this long; longer is steadier
    repeat = (2, 4, 1.0)
    rounds = 1
    warmup_time = 0
    timeout = 600
