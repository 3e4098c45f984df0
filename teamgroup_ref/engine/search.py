"""What all the phases of one solve share, and how one phase is run and logged."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import TypeVar

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.problem import Grouping, Problem

_T = TypeVar("_T")
_LOG = logging.getLogger("teamgroup")


@dataclass(frozen=True)
class Search:
    """One run of ``price-and-dive`` on a presolved problem."""

    problem: Problem
    best: Incumbent
    seed: int
    budget: Budget

    def run(
        self, name: str, phase: Callable[[Budget], _T], share: float = 1.0, most_work: float = inf
    ) -> _T | None:
        """Run a phase with a share of the remaining budget, and log it under ``name``.

        Returns what the phase returns, or ``None`` if the budget was already spent.
        """
        if self.budget.spent:
            return None
        part = self.budget.part(share, most_work)
        start = time.monotonic()
        result = phase(part)
        figures = time.monotonic() - start, part.work_done, self.best.profit, self.best.bound
        _LOG.debug("%s: %.2f s, %.2f work; profit %d, bound %d", name, *figures)
        return result

    def find(self, name: str, phase: Callable[[Budget], Grouping], share: float) -> None:
        """Run a phase that returns a grouping, and offer that grouping to ``best``."""
        self.run(name, lambda budget: self.best.offer(phase(budget)), share)
