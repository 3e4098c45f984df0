"""The exact oracle in plain Python: picks the method that suits the rule and the task."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.paper.oracles.branching import TooManyBranchesError, branching
from teamgroup_ref.paper.oracles.enumeration import minimal_teams, require_enumerable
from teamgroup_ref.paper.oracles.protocol import PricingResult
from teamgroup_ref.paper.oracles.steiner_dp import steiner_dp
from teamgroup_ref.paper.oracles.subset_dp import subset_dp
from teamgroup_ref.problem import Members, Problem

_MOST_COVER_SKILLS = 18
_MOST_STEINER_SKILLS = 8
_MOST_STEPS = 500_000
_WORK_PER_PERSON = 1e-6


class ExactOracle:
    """μ = 1. Of the cheapest teams it finds a smallest, which is minimal under any rule."""

    mu = Fraction(1)

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._enumerated: dict[int, list[Members]] = {}
        if problem.rule.predicate is not None:
            require_enumerable(problem)

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        scale = len(prices) + 1
        weights = [price * scale + 1 for price in prices]
        results = dict.fromkeys(limits, PricingResult(None, 0))
        with suppress(OutOfBudgetError):
            for task, limit in limits.items():
                budget.check()
                team = self.lightest(task, weights, limit * scale, budget)
                results[task] = PricingResult(
                    team, limit if team is None else sum(prices[u] for u in team)
                )
                budget.charge(_WORK_PER_PERSON * scale * len(self._problem.needs[task]))
        return results

    def lightest(
        self, task: int, weights: Sequence[int], limit: int, budget: Budget
    ) -> Members | None:
        """The lightest team under ``limit``, for positive weights."""
        problem, skills = self._problem, len(self._problem.needs[task])
        if problem.rule.predicate is not None:
            if task not in self._enumerated:
                self._enumerated[task] = minimal_teams(problem, task, budget)
            costs = {team: sum(weights[u] for u in team) for team in self._enumerated[task]}
            return min((t for t in costs if costs[t] < limit), key=costs.__getitem__, default=None)

        # Each of these drops part of the rule, so a compatible answer is the lightest.
        for suits, relaxed in (
            (all(len(problem.holders[s]) == 1 for s in problem.needs[task]), _sole_holders),
            (skills <= _MOST_COVER_SKILLS, subset_dp),
            (problem.rule.kind != "none" and skills <= _MOST_STEINER_SKILLS, steiner_dp),
        ):
            if suits:
                team = relaxed(problem, task, weights, limit, budget)
                if team is None or problem.compatible(team):
                    return team
        if problem.rule.kind != "none":
            usable = {u for u, weight in enumerate(weights) if weight < limit}
            if not _some_component_covers(problem, task, usable):
                return None
        if problem.rule.kind != "none" or problem.quotas:
            with suppress(TooManyBranchesError):
                return branching(problem, task, weights, limit, budget, _MOST_STEPS)

        from teamgroup_ref.paper.oracles.solver_model import (
            solver_model,
        )  # ortools is slow to import

        return solver_model(problem, task, weights, limit, budget)


def _sole_holders(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """The only cover, where each skill has one holder."""
    team = sorted(set().union(*(problem.holders[skill] for skill in problem.needs[task])))
    return tuple(team) if sum(weights[u] for u in team) < limit else None


def _some_component_covers(problem: Problem, task: int, usable: set[int]) -> bool:
    starts = problem.holders[problem.needs[task][0]] & usable
    while starts:
        component = problem.reach(starts.pop(), usable)
        if problem.covers(task, component):
            return True
        starts -= component
    return False
