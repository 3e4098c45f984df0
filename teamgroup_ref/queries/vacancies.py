"""Whether a task has any team, among everyone or among those who are still free."""

from functools import cache

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import PRICING, is_compiled
from teamgroup_ref.engine.relaxation.oracle import exact_oracle
from teamgroup_ref.paper.oracles.enumeration import is_enumerable
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.protocol import Oracle, PricingResult
from teamgroup_ref.problem import Problem

# For all searches, and the share for one. More leaves fewer tasks undetermined, and is slower.
_SECONDS, _SECONDS_A_PERSON, _SHARE_A_SEARCH = 0.5, 5e-5, 0.25
_MOST_OTHERS = 3  # more explains more tasks, slowly and at length


class Vacancies:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Worked out once, since a cost in the number of people for each task would add up.
        self._labelled = cache(self._labels)
        self._components_with = cache(self._labels_of_holders)
        self._search: tuple[Oracle, Budget] | None = None

    def has_team(self, task: int, people: frozenset[int]) -> bool | None:
        """``None`` if the time ran out, or a predicate has too many subsets to try."""
        problem, rule = self._problem, self._problem.rule
        held = sorted((self._components_with(s, people) for s in problem.needs[task]), key=len)
        if not any(all(label in others for others in held) for label in held[0]):
            return False
        if rule.kind != "diameter" and rule.predicate is None and not problem.quotas:
            return True
        if rule.predicate is not None and not is_enumerable(problem):
            return None
        result = self._price_tasks(task, people, 1)
        return (
            None
            if result is None
            else True
            if result.members
            else False
            if result.lower_bound
            else None
        )

    def fewest_beyond(self, task: int, people: frozenset[int]) -> list[int]:
        """The fewest others with whom they would make a team; none if the time ran out."""
        result = self._price_tasks(task, people, _MOST_OTHERS + 1)
        return [u for u in (result and result.members) or () if u not in people]

    def _price_tasks(self, task: int, people: frozenset[int], ceiling: int) -> PricingResult | None:
        """The cheapest team when only outsiders have a price; ``None`` once the time is spent."""
        oracle, budget = self._search = self._search or self._ready(task)
        if budget.spent:
            return None
        prices = [int(u not in people) for u in range(len(self._problem.loads))]
        return oracle.price_tasks(prices, {task: ceiling}, budget.part(_SHARE_A_SEARCH))[task]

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
        """The kernels are worth loading, but not compiling. The clock starts after that."""
        problem, people = self._problem, len(self._problem.loads)
        compiled = is_compiled(problem.rule.kind, *PRICING)
        oracle = exact_oracle(problem) if compiled else ExactOracle(problem)
        if problem.rule.predicate is None:
            oracle.price_tasks([1] * people, {task: 1}, Budget())
        return oracle, Budget(_SECONDS + _SECONDS_A_PERSON * people)
