"""Calls the kernels of one part on a tiny instance, which makes numba compile or load them.

``compilation.compiling`` runs this module as a program, with the name of a part as its argument.
"""

import gc
import os
import sys
from typing import cast

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import INTACT, write_checksum
from teamgroup_ref.engine.exact.conflict_graph import ConflictGraph
from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch
from teamgroup_ref.engine.heuristics.penalty_chain import PenaltyChain
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.model import Compatibility, Instance, Kind, Person, Task
from teamgroup_ref.problem import Column, Problem


def call(part: str) -> None:
    """Call every kernel of the part, and no other, with the same types as in a real solve."""
    name, _, kind = part.partition("-")
    kind = kind or ("connected" if name == "distances" else "none")
    rule = Compatibility(cast(Kind, kind), 0, 2 if kind == "diameter" else None)
    problem = Problem(Instance([Person("a", ["x"])], [Task("t", ["x"], 1)], [], rule))
    lp, pricer, weights, budget = PoolLp(problem, 0), Pricer(problem), np.ones(1, int), Budget()
    lp.add([Column(0, (0,))])
    best = Incumbent(problem, budget, lambda *_: None)
    if name == "exact":
        pricer.exactly(weights, {0: 2}, 1, budget)
    elif name == "heuristic":
        pricer.heuristically(weights, [(0, 2, 1)], 0, 1, budget)
    elif name == "distances":
        pricer.load_distance_kernels()
    elif name == "lp":
        lp.optimise(1, 1, budget)
        (table := AssignmentTable(lp)).catch_up()
        PenaltyChain(lp, table).iterate()
    elif name == "covers":
        CoverSearch(problem, 0).search(best, budget)
    else:
        ConflictGraph(problem, lp.pool, 0).search(best, budget, branching=True)


if __name__ == "__main__":
    gc.disable()  # collecting garbage, and tidying up at the end, take a quarter of the time
    os.umask(0o022)
    INTACT.add(sys.argv[1])  # the folder is new, so nothing in it is damaged
    call(sys.argv[1])
    write_checksum(sys.argv[1])
    os._exit(0)
