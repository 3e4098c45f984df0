"""Each part's kernels, called on a tiny instance: that compiles them, or loads them."""

import gc
import os
import shutil
import sys
from typing import cast

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import (
    Part,
    cache_folder,
    is_compiled,
    seal,
    whole_variants,
)
from teamgroup_ref.engine.exact.conflict_graph import ConflictGraph
from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.heuristics.compiled_baselines import CompiledBaselines
from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch
from teamgroup_ref.engine.heuristics.large_neighbourhood import Neighbourhood
from teamgroup_ref.engine.heuristics.penalty_chain import PenaltyChain
from teamgroup_ref.engine.heuristics.simulated_annealing import Packer
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.pricer import Pricer
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.model import Compatibility, Instance, Kind, Person, Task
from teamgroup_ref.problem import Column, Problem, Stock

_ONE_CALL = 1e-9


def call(kind: Kind, part: Part) -> None:
    """No part touches another's kernels, so each process writes in its own folder alone."""
    rule = Compatibility(kind, max_diameter=2 if kind == "diameter" else None)
    problem = Problem(Instance([Person("a", ["x"])], [Task("t", ["x"], 1)], [], rule))
    lp, weights, budget = LagrangianLp(problem, Pricer(problem), 0), np.ones(1, np.int64), Budget()
    lp.add([Column(0, (0,))])
    best = Incumbent(problem, budget, lambda *_: None)
    if part == "lp":
        lp.pricer.measure(weights, {0: 2}, budget)
        lp.pricer.load_sweeps()
        lp.settle(1, 1, budget)
    elif part == "quick":
        lp.pricer.quickly(weights, [(0, 2, 1)], 0, 1.0, 1, budget)
    elif part == "exact":
        lp.pricer.exactly(weights, {0: 2}, 1, budget)
    elif part == "neighbourhoods":
        lp.primal[0] = 1
        Neighbourhood(lp).search({}, Budget(work=_ONE_CALL), lambda _: None, 1)
    elif part == "penalty":
        (table := AssignmentTable(lp)).catch_up()
        PenaltyChain(lp, table).iterate(1)
    elif part == "baselines":
        list(CompiledBaselines(problem, 0).run("minimal-greedy", Stock(problem), budget))
    elif part == "covers":
        CoverSearch(problem, 0).search(best, budget)
    else:
        Packer(lp).cool([0], 1, budget, 0)
        ConflictGraph(problem, lp.pool, 0).search(best, Budget(work=_ONE_CALL), branching=True)


def main(kind: Kind, part: Part) -> None:
    """It is handed the part's lock, and holds that until it ends."""
    os.umask(0o022)
    if not is_compiled(kind, part):
        if (earlier := whole_variants(part)) is None:
            shutil.rmtree(cache_folder() / part, ignore_errors=True)
        call(kind, part)
        seal(kind, part, earlier or [])


if __name__ == "__main__":
    gc.disable()  # collecting, and tidying up at the end, take a quarter of the time
    main(cast(Kind, sys.argv[1]), cast(Part, sys.argv[2]))
    os._exit(0)
