"""What every oracle provides. Prices are whole numbers, so that every comparison is exact."""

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
    """No qualified team costs less. It is 0 where the search was cut short."""


class Oracle(Protocol):
    """Finds teams that cost at most 1/μ of the cheapest."""

    @property
    def mu(self) -> Fraction: ...

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Answer for each task in ``limits``; teams that cost its limit or more are of no use."""


@dataclass(frozen=True)
class ApproximateOracle:
    """An oracle made of a function that finds a team, and its μ for a task of k skills."""

    problem: Problem
    find: Callable[[Problem, int, Sequence[int]], Members | None]
    mu_for: Callable[[int], Fraction]

    @property
    def mu(self) -> Fraction:
        return self.mu_for(max(map(len, self.problem.skills), default=1))

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        results = dict.fromkeys(limits, PricingResult(None, 0))
        for task, limit in limits.items():
            if budget.spent:
                break
            team = self.find(self.problem, task, prices)
            if team is None:
                results[task] = PricingResult(None, limit)
            else:
                cost = sum(prices[u] for u in team)
                floor = ceil(cost * self.mu_for(len(self.problem.skills[task])))
                results[task] = PricingResult(team if cost < limit else None, floor)
        return results


def prune(problem: Problem, task: int, team: set[int], prices: Sequence[int]) -> Members:
    """Drop people, dearest first, until nobody can leave.

    That leaves a minimal team under the rules none and connected, but not under a diameter.
    """
    while True:
        order = sorted(team, key=lambda u: (-prices[u], u))
        spare = next((u for u in order if problem.qualified(task, team - {u})), None)
        if spare is None:
            return tuple(sorted(team))
        team = team - {spare}
