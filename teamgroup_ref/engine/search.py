"""What the phases of one solve share, and how a list of them is run."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.presolve import Presolved
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Problem

if TYPE_CHECKING:
    from teamgroup_ref.engine.heuristics.compiled_baselines import CompiledBaselines
    from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch
    from teamgroup_ref.engine.heuristics.simulated_annealing import Packer
    from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
    from teamgroup_ref.engine.relaxation.pool_lp import PoolLp

_LOG = logging.getLogger("teamgroup")


@dataclass
class SearchState:
    presolved: Presolved
    best: Incumbent
    seed: int
    limit: Budget
    """Of the whole solve."""
    baselines_left: tuple[str, ...] = ("greedy-plus", "minimal-greedy", "greedy", "random")
    twins: CompiledBaselines | None = None
    oracle: Oracle = field(init=False)
    pool: PoolLp = field(init=False)
    lagrangian: LagrangianLp = field(init=False)
    """The same pool, where teams are found by pricing."""
    lp: NodeLp = field(init=False)
    packer: Packer | None = None
    covers: CoverSearch | None = None
    leader: str = ""
    """The phase that last raised the profit."""
    few_teams: bool = False
    """The Lagrangian LP converged, on a small pool."""
    lp_solved: bool = False
    """By the simplex method."""

    @property
    def problem(self) -> Problem:
        return self.presolved.problem


Step = Callable[[SearchState, Budget], None]


@dataclass(frozen=True)
class Phase:
    """A step, or several in turn."""

    name: str
    steps: Step | Sequence[Phase]
    share: float = 1.0
    """Of the budget that is left."""
    when: Callable[[SearchState], bool] = lambda _: True
    most_work_a_person: float = inf

    def run(self, search: SearchState, whole: Budget) -> None:
        if whole.spent or not self.when(search):
            return
        most = self.most_work_a_person * max(1, len(search.problem.loads))
        budget, start = whole.part(self.share, most), time.monotonic()
        if callable(self.steps):
            before = search.best.profit
            self.steps(search, budget)
            search.leader = self.name if search.best.profit > before else search.leader
            figures = (
                time.monotonic() - start,
                budget.work_done,
                search.best.profit,
                search.best.bound,
            )
            _LOG.debug("%s: %.2f s, %.2f work; profit %d, bound %d", self.name, *figures)
        else:
            for phase in self.steps:
                phase.run(search, budget)
