"""The exact oracle in plain Python, which chooses a method to suit the rule and the task."""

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

# The most skills for each dynamic program. They take 2^k and 3^k steps for k skills, so higher
# limits risk a long run, and lower ones send more tasks to branching and CP-SAT.
_MOST_COVER_SKILLS = 18
_MOST_STEINER_SKILLS = 8
# Branching hands over to CP-SAT after this many steps. More steps settle more tasks without it, and
# waste more time on the others.
_MOST_STEPS = 500_000
# The work (roughly, seconds) that is charged for each person and each skill of a task.
_WORK_PER_PERSON = 1e-6


class ExactOracle:
    """An oracle that always finds a cheapest team, so μ = 1.

    Among the cheapest teams it returns one with the fewest members, which is minimal under any
    rule.
    """

    mu = Fraction(1)

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._enumerated: dict[int, list[Members]] = {}
        if problem.rule.predicate is not None:
            require_enumerable(problem)

    def price_tasks(
        self, prices: Sequence[int], limits: Mapping[int, int], budget: Budget
    ) -> dict[int, PricingResult]:
        """Find a cheapest team for each task, as ``Oracle.price_tasks`` describes."""
        # These weights order teams by their price first, and then by their size.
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
        """Return the lightest qualified team that weighs less than ``limit``, or ``None``.

        Every weight must be positive.
        """
        problem, skills = self._problem, len(self._problem.needs[task])
        if problem.rule.predicate is not None:
            if task not in self._enumerated:
                self._enumerated[task] = minimal_teams(problem, task, budget)
            costs = {team: sum(weights[u] for u in team) for team in self._enumerated[task]}
            return min((t for t in costs if costs[t] < limit), key=costs.__getitem__, default=None)

        # Each of these methods ignores part of the rule. If its answer is compatible anyway, it is
        # also the lightest under the whole rule.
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
            if not problem.covered_near_someone(task, usable):
                return None
        if problem.rule.kind != "none" or problem.quotas:
            with suppress(TooManyBranchesError):
                return branching(problem, task, weights, limit, budget, _MOST_STEPS)

        # This is imported only when it is needed, because ortools is slow to import.
        from teamgroup_ref.paper.oracles.solver_model import solver_model

        return solver_model(problem, task, weights, limit, budget)


def _sole_holders(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """Return the only possible cover of a task whose skills each have a single holder."""
    team = sorted(set().union(*(problem.holders[skill] for skill in problem.needs[task])))
    return tuple(team) if sum(weights[u] for u in team) < limit else None
