"""Lists all minimal teams where they are few, which leaves a plain packing problem."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import prod

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.paper.oracles.branching import TooManyBranchesError, teams_under
from teamgroup_ref.paper.oracles.protocol import PricingResult
from teamgroup_ref.problem import Column, Members, Problem

# Higher limits list more instances, and take longer to give up on the others.
_MOST_COVERS_PER_TASK, _MOST_TEAMS, _MOST_STEPS_PER_TASK = 200, 100_000, 200_000
_STEPS_PER_TASK_ON_A_NETWORK = 5000
_WORK_PER_MEMBER = 5e-8


def list_teams(problem: Problem, budget: Budget) -> dict[int, list[Members]] | None:
    """Return every open task's minimal teams, or ``None`` if there are too many."""
    covers = {
        t: prod(len(problem.holders[s]) for s in problem.needs[t]) for t in problem.open_tasks
    }
    if (
        max(covers.values(), default=0) > _MOST_COVERS_PER_TASK
        or sum(covers.values()) > _MOST_TEAMS
    ):
        return None
    free = [0 if load else 1 for load in problem.loads]
    steps = _MOST_STEPS_PER_TASK if problem.rule.kind == "none" else _STEPS_PER_TASK_ON_A_NETWORK
    try:
        return {task: teams_under(problem, task, free, 1, budget, steps) for task in covers}
    except (TooManyBranchesError, OutOfBudgetError):
        return None


class ListedOracle:
    """An exact oracle that looks at every listed team."""

    mu = Fraction(1)

    def __init__(self, teams: Mapping[int, list[Members]]) -> None:
        self._teams = teams
        self.columns = [Column(task, team) for task, own in teams.items() for team in own]
        self._work = (
            _WORK_PER_MEMBER * sum(len(team.members) for team in self.columns) / max(1, len(teams))
        )

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Find each task's cheapest team under its limit, as ``Oracle`` describes."""
        results = {task: PricingResult(None, limit) for task, limit in limits.items()}
        for task in limits:
            for team in self._teams[task]:
                if (cost := sum(map(prices.__getitem__, team))) < results[task].lower_bound:
                    results[task] = PricingResult(team, cost)
        budget.charge(self._work * len(limits))
        return results
