"""How the baselines build one team: cover the skills, then connect through free people."""

from collections.abc import Callable, Sequence

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column, Problem, Stock

WORK_A_HOLDER = 3e-7

Chooser = Callable[[Sequence[set[int]]], int]
"""Picks the next member, given the free holders of each skill that is still missing."""


class TeamBuilder:
    """Gives up on a task only when the free people hold no qualified team for it.

    The paper does not say what happens when a cover cannot be connected. Here a cover stays
    inside one component of the free people. If it then breaks another part of the rule, the
    smallest qualified team is taken in its place, if there is an ``exact`` oracle to find it.
    """

    def __init__(
        self, problem: Problem, choose: Chooser, exact: Oracle | None, budget: Budget
    ) -> None:
        self._problem, self._choose, self._budget = problem, choose, budget
        self._exact = exact
        self.stock = Stock(problem)
        self._free = {u for u, load in enumerate(problem.loads) if load}
        # Components only ever split, so labels are renewed only when a cover falls apart.
        self._component = [0] * len(problem.loads)
        self._labels = 1

    def take(self, team: Column, count: int) -> None:
        self.stock.take(team, count)
        self._free.difference_update(u for u in team.members if not self.stock.loads[u])

    def build(self, task: int) -> Column | None:
        problem = self._problem
        if self.stock.capacities[task] == 0:
            return None
        self._budget.charge(
            WORK_A_HOLDER * sum(len(problem.holders[s]) for s in problem.skills[task])
        )
        while (cover := self._cover(task)) is not None:
            team = set(cover) if problem.rule.kind == "none" else self._connect(cover)
            if team is not None:
                if problem.compatible(team):
                    return Column(task, tuple(sorted(team)))
                return self._smallest(task)
        return None

    def _cover(self, task: int) -> list[int] | None:
        missing = [self._problem.holders[s] & self._free for s in self._problem.skills[task]]
        label = self._component.__getitem__
        able = set.intersection(*(set(map(label, group)) for group in missing))
        if not able:
            return None
        cover: list[int] = []
        while missing:
            if self._labels > 1 and len(cover) < 2:
                missing = [{u for u in group if label(u) in able} for group in missing]
            cover.append(self._choose(missing))
            able = {label(cover[0])}
            missing = [group for group in missing if cover[-1] not in group]
        return cover

    def _connect(self, cover: list[int]) -> set[int] | None:
        """A Steiner tree heuristic: join each member to the tree by a shortest free path."""
        tree = {cover[0]}
        for member in cover[1:]:
            if member not in tree:
                if (path := self._path(member, tree)) is None:
                    return None
                tree |= path
        return tree

    def _path(self, start: int, tree: set[int]) -> set[int] | None:
        """Search from both ends. An end that runs dry is a component, and gets its own label."""
        neighbours = self._problem.neighbours
        sides = [({start}, [{start}]), (set(tree), [set(tree)])]
        while True:
            sides.sort(key=lambda side: len(side[1][-1]))
            (seen, layers), (other, _) = sides
            fresh = (set().union(*(neighbours[u] for u in layers[-1])) & self._free) - seen
            if not fresh:
                for u in seen:
                    self._component[u] = self._labels
                self._labels += 1
                return None
            if meeting := fresh & other:
                path = {min(meeting)}
                for _, route in sides:
                    u = min(meeting)
                    for layer in reversed(route):
                        if u not in layer:
                            u = min(neighbours[u] & layer)
                            path.add(u)
                return path
            seen |= fresh
            layers.append(fresh)

    def _smallest(self, task: int) -> Column | None:
        if self._exact is None:
            return None
        too_dear = len(self._problem.loads) + 1
        prices = [1 if load else too_dear for load in self.stock.loads]
        team = self._exact.price_tasks(prices, {task: too_dear}, self._budget)[task].members
        return None if team is None else Column(task, team)
