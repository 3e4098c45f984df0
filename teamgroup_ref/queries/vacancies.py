"""Finds out whether a task has any team among given people, such as those who are still free."""

from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import is_compiled, pricing_parts
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle, needs_kernels
from teamgroup_ref.paper.oracles.enumeration import is_enumerable
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import Oracle, PricingResult
from teamgroup_ref.problem import Problem

# All searches together get these seconds, and each gets this share of what is left. More time
# leaves fewer tasks undetermined.
_SECONDS, _SECONDS_PER_PERSON, _SHARE_PER_SEARCH = 0.5, 5e-5, 0.25
_MOST_OTHERS = 3  # a higher limit explains more tasks, slowly and at greater length


class Vacancies:
    """Answers such questions about one problem, within one short time limit for all of them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Worked out once, since a cost in the number of people for each task would add up.
        self._labelled = cache(self._labels)
        self._components_with = cache(self._labels_of_holders)
        self._search: tuple[Oracle, Budget] | None = None

    def has_team(self, task: int, people: frozenset[int]) -> bool | None:
        """Say whether some of these people form a qualified team for the task.

        Returns ``None`` if the time ran out, or if a predicate has too many subsets to try.
        """
        problem, rule = self._problem, self._problem.rule
        held = sorted((self._components_with(s, people) for s in problem.needs[task]), key=len)
        if not any(all(label in others for others in held) for label in held[0]):
            return False
        if rule.kind != "diameter" and rule.predicate is None and not problem.quotas:
            return True
        if rule.predicate is not None and not is_enumerable(problem):
            return None
        result = self._price_tasks(task, people, 1)
        if result is None or not (result.members or result.lower_bound):
            return None
        return bool(result.members)

    def fewest_beyond(self, task: int, people: frozenset[int]) -> list[int]:
        """Return the fewest others with whom these people form a team, if any are found."""
        result = self._price_tasks(task, people, _MOST_OTHERS + 1)
        return [u for u in (result and result.members) or () if u not in people]

    def _price_tasks(self, task: int, people: frozenset[int], limit: int) -> PricingResult | None:
        """Find the team with the fewest outsiders, or return ``None`` if the time is spent."""
        oracle, budget = self._search = self._search or self._ready(task)
        if budget.spent:
            return None
        prices = [int(u not in people) for u in range(len(self._problem.loads))]
        return oracle.price_tasks(prices, {task: limit}, budget.part(_SHARE_PER_SEARCH))[task]

    def _labels_of_holders(self, skill: int, people: frozenset[int]) -> set[int]:
        label = self._labelled(people)
        return {label[u] for u in self._problem.holders[skill] & people}

    def _labels(self, people: frozenset[int]) -> dict[int, int]:
        """The component of each of these people, in the network among them alone."""
        if self._problem.rule.kind == "none":
            return dict.fromkeys(people, 0)
        labels: dict[int, int] = {}
        for u in people:
            if u not in labels:
                labels |= dict.fromkeys(self._problem.reach(u, people), u)
        return labels

    def _ready(self, task: int) -> tuple[Oracle, Budget]:
        """Load the oracle, without compiling anything, and then start the clock."""
        problem, people = self._problem, len(self._problem.loads)
        compiled = needs_kernels(problem) and all(
            map(is_compiled, pricing_parts(problem.rule.kind))
        )
        oracle = CompiledOracle(problem) if compiled else ExactOracle(problem)
        if problem.rule.predicate is None:
            oracle.price_tasks([1] * people, {task: 1}, Budget())
        return oracle, Budget(_SECONDS + _SECONDS_PER_PERSON * people)
