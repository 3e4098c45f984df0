"""Filling the cache, by running each kernel on a tiny instance."""

import os
import sys
from itertools import product
from typing import get_args

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.kernels.cache import (
    Part,
    cache_folder,
    ensure_compiled,
    is_compiled,
    stamp,
)
from teamgroup_ref.engine.kernels.pricer import Pricer
from teamgroup_ref.engine.neighbourhood import Neighbourhood
from teamgroup_ref.engine.smoothed import SmoothLp
from teamgroup_ref.model import Compatibility, Instance, Kind, Person, Task
from teamgroup_ref.problem import Problem


def _run(kind: Kind, part: Part) -> None:
    rule = Compatibility(kind, max_diameter=2 if kind == "diameter" else None)
    problem = Problem(Instance([Person("a", ["x"])], [Task("t", ["x"], 1)], [], rule))
    lp = SmoothLp(problem, Pricer(problem), seed=0)
    lp.converge(Budget(), gap=1)
    if part == "annealing":
        Neighbourhood(lp, Budget()).search({}, 0, Budget(work=1e-9), lambda _: None)


def load(kind: Kind, budget: Budget, *, everything: bool) -> None:
    """Bring the kernels into this process now, and not in the middle of a timed search."""
    for part in get_args(Part)[: None if everything else 1]:
        ensure_compiled(kind, budget, part)
        _run(kind, part)


def main(wanted: list[str]) -> None:
    cache_folder().mkdir(parents=True, exist_ok=True)
    with (cache_folder() / "lock").open("ab") as lock:
        if os.name == "posix":  # two writers could give one file name to different code
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        for kind, part in product(get_args(Kind), get_args(Part)):
            if wanted in ([], [kind, part]) and not is_compiled(kind, part):
                _run(kind, part)
                stamp(kind, part).touch()


if __name__ == "__main__":
    main(sys.argv[1:])
