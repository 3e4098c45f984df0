"""What the phases of one solve share, and how a list of them is run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import TYPE_CHECKING

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.node_lp import NodeLp
from teamgroup_ref.problem import Problem

if TYPE_CHECKING:
    from teamgroup_ref.engine.smoothed import SmoothLp


@dataclass
class Search:
    problem: Problem
    best: Incumbent
    seed: int
    smooth: SmoothLp = field(init=False)
    lp: NodeLp = field(init=False)
    listable: bool = False
    """The smoothed LP converged, on few teams."""


Step = Callable[[Search, Budget], None]


@dataclass(frozen=True)
class Phase:
    step: Step
    share: float | None = None
    """Of the budget that is left; by default, it runs on the whole."""
    when: Callable[[Search], bool] = lambda _: True
    most_work_a_person: float = inf

    def __call__(self, search: Search, budget: Budget) -> None:
        if self.when(search):
            most = self.most_work_a_person * max(1, len(search.problem.loads))
            self.step(search, budget if self.share is None else budget.part(self.share, most))


def in_turn(*steps: Step) -> Step:
    def run(search: Search, budget: Budget) -> None:
        for step in steps:
            step(search, budget)

    return run
