"""The interface of a min-cost team oracle (Definition 1), and helpers for writing one.

Prices are whole numbers, so that every comparison is exact.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import NamedTuple, Protocol

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem


class PricingResult(NamedTuple):
    """An oracle's answer for one task."""

    members: Members | None
    """A minimal team that costs less than the limit, if the oracle found one."""
    lower_bound: int
    """A cost below which the task has no qualified team. It is 0 if the search was cut short."""


class Oracle(Protocol):
    """Finds, for given prices, qualified teams that cost at most 1/μ times the cheapest."""

    @property
    def mu(self) -> Fraction:
        """The guarantee μ: 1 for an exact oracle, and 0 if nothing is proven."""

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Look for a cheap team for each task in ``limits``, given a price for each person.

        A team is returned only if it costs less than its task's limit. Every task gets a result,
        even if the budget runs out.
        """


@dataclass(frozen=True)
class ApproximateOracle:
    """An oracle built from an approximation algorithm for a single task."""

    problem: Problem
    find: Callable[[Problem, int, Sequence[int]], Members | None]
    """The algorithm. It takes the problem, a task and the prices, and returns a minimal team."""
    mu_for: Callable[[int], Fraction]
    """The algorithm's μ for a task with a given number of skills."""

    @property
    def mu(self) -> Fraction:
        """The guarantee for the task with the most skills, which holds for all the tasks."""
        return self.mu_for(max(map(len, self.problem.skills), default=1))

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Run the algorithm on each task. μ times its team's cost is a lower bound for that
        task.
        """
        results = dict.fromkeys(limits, PricingResult(None, 0))
        for task, limit in limits.items():
            if budget.spent:
                break
            team = self.find(self.problem, task, prices)
            if team is None:
                results[task] = PricingResult(None, limit)
            else:
                cost = sum(prices[u] for u in team)
                lower_bound = ceil(cost * self.mu_for(len(self.problem.skills[task])))
                results[task] = PricingResult(team if cost < limit else None, lower_bound)
        return results


def prune(problem: Problem, task: int, team: set[int], prices: Sequence[int]) -> Members:
    """Remove members from a qualified team, the most expensive first, while it stays qualified.

    The result is minimal under the rules ``none`` and ``connected``. Under a limit on the diameter
    it may not be, since several members may be able to leave together when none can leave alone.
    """
    while True:
        order = sorted(team, key=lambda u: (-prices[u], u))
        spare = next((u for u in order if problem.qualified(task, team - {u})), None)
        if spare is None:
            return tuple(sorted(team))
        team = team - {spare}
