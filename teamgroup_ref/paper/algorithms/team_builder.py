"""Build one team as the paper's baselines do: cover the skills, then connect the members."""

from collections.abc import Callable, Sequence

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column, PartialGrouping, Problem

# The work (roughly, seconds) that is charged to the budget for each holder of a needed skill.
WORK_PER_HOLDER = 3e-7

Chooser = Callable[[Sequence[set[int]]], int]
"""Chooses the next member, given the free holders of each skill that is still missing."""


class TeamBuilder:
    """Builds teams one at a time from the free people, who are those with some load left.

    The paper does not say what happens when a cover cannot be connected. Here a cover is chosen
    within one connected component of the free people. If the team then breaks another part of the
    rule, the ``exact`` oracle finds the smallest qualified team instead. So, given that oracle, the
    builder gives up on a task only if the free people contain no qualified team for it.
    """

    def __init__(
        self, problem: Problem, choose: Chooser, exact: Oracle | None, budget: Budget
    ) -> None:
        self._problem, self._choose, self._budget = problem, choose, budget
        self._exact = exact
        self.so_far = PartialGrouping(problem)
        self._free = {u for u, load in enumerate(problem.loads) if load}
        # Each person's component, as far as is known. Components can only split as people are used
        # up, so a label is corrected only when a cover turns out to be disconnected.
        self._component = [0] * len(problem.loads)
        self._labels = 1

    def take(self, team: Column, count: int) -> None:
        """Add the team to the grouping ``count`` times."""
        self.so_far.take(team, count)
        self._free.difference_update(u for u in team.members if not self.so_far.loads[u])

    def build(self, task: int) -> Column | None:
        """Return a qualified team of free people for the task, or ``None`` if none is found."""
        problem = self._problem
        if self.so_far.capacities[task] == 0:
            return None
        self._budget.charge(
            WORK_PER_HOLDER * sum(len(problem.holders[s]) for s in problem.skills[task])
        )
        while (cover := self._cover(task)) is not None:
            team = set(cover) if problem.rule.kind == "none" else self._connect(cover)
            if team is not None:
                if problem.compatible(team):
                    return Column(task, tuple(sorted(team)))
                return self._smallest(task)
        return None

    def _cover(self, task: int) -> list[int] | None:
        """Choose free people with one component label who cover the task, if there are any."""
        missing = [self._problem.holders[s] & self._free for s in self._problem.skills[task]]
        label = self._component.__getitem__
        components = set.intersection(*(set(map(label, group)) for group in missing))
        if not components:
            return None
        cover: list[int] = []
        while missing:
            if self._labels > 1 and len(cover) < 2:
                missing = [{u for u in group if label(u) in components} for group in missing]
            cover.append(self._choose(missing))
            components = {label(cover[0])}
            missing = [group for group in missing if cover[-1] not in group]
        return cover

    def _connect(self, cover: list[int]) -> set[int] | None:
        """Connect the cover by a Steiner tree heuristic: join each member by a shortest
        free path.
        """
        tree = {cover[0]}
        for member in cover[1:]:
            if member not in tree:
                if (path := self._path(member, tree)) is None:
                    return None
                tree |= path
        return tree

    def _path(self, start: int, tree: set[int]) -> set[int] | None:
        """Find a shortest free path from ``start`` to the tree, by bidirectional search.

        If one side runs out of people, it is a whole component. It then gets a label of its own,
        and the result is ``None``.
        """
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
                for _, side_layers in sides:
                    u = min(meeting)
                    for layer in reversed(side_layers):
                        if u not in layer:
                            u = min(neighbours[u] & layer)
                            path.add(u)
                return path
            seen |= fresh
            layers.append(fresh)

    def _smallest(self, task: int) -> Column | None:
        """Ask the exact oracle for the qualified team with the fewest members, all of them free."""
        if self._exact is None:
            return None
        prohibitive = len(self._problem.loads) + 1
        prices = [1 if load else prohibitive for load in self.so_far.loads]
        team = self._exact.price_tasks(prices, {task: prohibitive}, self._budget)[task].members
        return None if team is None else Column(task, team)
