"""An instance in the form that the algorithms use, with numbers in place of ids.

People and tasks are numbered by their position in the instance. Profits are whole multiples of a
common unit, so that all arithmetic on them is exact.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from collections.abc import Set as AbstractSet
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

from teamgroup_ref.model import Instance
from teamgroup_ref.rules.quotas import Quotas

Members = tuple[int, ...]
"""The numbers of a team's members, in ascending order."""


class Column(NamedTuple):
    """A team for a task, which is one variable (column) of the paper's program P.1."""

    task: int
    members: Members


Grouping = dict[Column, int]
"""A grouping, as the number of times that each team is used."""


def in_units(amounts: Sequence[Fraction]) -> tuple[Fraction, list[int]]:
    """Return the largest unit of which every amount is a multiple, and the amounts in that unit."""
    denominator = lcm(*(amount.denominator for amount in amounts))
    scaled = [int(amount * denominator) for amount in amounts]
    common = gcd(*scaled) or denominator
    return Fraction(common, denominator), [amount // common for amount in scaled]


class Problem:
    """A numbered instance, with the tests for whether a team is qualified.

    No team can use a person whose load is 0, so here such people have no skills and no edges.
    """

    def __init__(self, instance: Instance, quotas: Quotas | None = None) -> None:
        """Number the instance. Pass only some of its ``quotas`` to get a relaxed problem."""
        self.instance, self.rule = instance, instance.compatibility
        self.quotas = Quotas(instance) if quotas is None else quotas
        self.loads = [person.load for person in instance.people]
        self.capacities = [task.capacity for task in instance.tasks]
        self.unit, self.profits = in_units([Fraction(task.profit) for task in instance.tasks])
        """``profits`` are whole numbers. Multiply one by ``unit`` to get the instance's amount."""

        names = sorted({skill for task in instance.tasks for skill in task.skills})
        number = {name: skill for skill, name in enumerate(names)}
        self.holders: list[set[int]] = [set() for _ in names]
        """For each skill that some task needs, the people who hold it."""
        for u, person in enumerate(instance.people):
            for name in person.skills if person.load else ():
                if name in number:
                    self.holders[number[name]].add(u)
        self.skills = [sorted(number[name] for name in task.skills) for task in instance.tasks]
        """For each task, all the skills that it needs."""
        self.needs = [self._essential(skills) for skills in self.skills]
        """For each task, the skills that a search has to cover, rarest first.

        A skill is left out if every holder of another needed skill also holds it. If nobody holds
        one of the task's skills, only that skill is listed.
        """
        self.open_tasks = [
            task
            for task, needs in enumerate(self.needs)
            if self.profits[task] and self.capacities[task] != 0 and self.holders[needs[0]]
        ]
        """The tasks that might earn something: their profit and capacity are above 0, and each of
        their skills has a holder.
        """

    def _essential(self, skills: Iterable[int]) -> list[int]:
        kept: list[int] = []
        by_a_holder: dict[int, list[set[int]]] = {}
        for skill in sorted(skills, key=lambda skill: len(self.holders[skill])):
            if not (holders := self.holders[skill]):
                return [skill]
            rarer = (group for u in by_a_holder.keys() & holders for group in by_a_holder[u])
            if not any(group <= holders for group in rarer):
                kept.append(skill)
                by_a_holder.setdefault(next(iter(holders)), []).append(holders)
        return kept

    @cached_property
    def neighbours(self) -> list[set[int]]:
        """Each person's neighbours, by the edges that a team could use.

        Those are the edges that reach the threshold, between people who are not kept apart.
        """
        number = {person.id: u for u, person in enumerate(self.instance.people) if person.load}
        neighbours: list[set[int]] = [set() for _ in self.loads]
        for source, target, weight in self.instance.edges:
            u, v = number.get(source), number.get(target)
            if u is not None and v is not None and u != v and weight >= self.rule.threshold:
                neighbours[u].add(v)
                neighbours[v].add(u)
        for quota in self.quotas.partial:
            for u in quota.people if quota.most == 1 else ():
                neighbours[u] -= quota.people
        return neighbours

    @cached_property
    def supply(self) -> list[int]:
        """The total load of each skill's holders."""
        return [sum(self.loads[u] for u in holders) for holders in self.holders]

    def most_times(self, task: int) -> int:
        """Return an upper bound on how often a task can be done, from its capacity and skills."""
        supply, capacity = min(self.supply[s] for s in self.needs[task]), self.capacities[task]
        return supply if capacity is None else min(supply, capacity)

    def skill_masks(self, task: int) -> dict[int, int]:
        """Map each person who holds any of the task's ``needs`` to a bit mask of those they
        hold.
        """
        masks: dict[int, int] = {}
        for bit, skill in enumerate(self.needs[task]):
            for u in self.holders[skill]:
                masks[u] = masks.get(u, 0) | 1 << bit
        return masks

    def reach(
        self, start: int, within: AbstractSet[int] | None = None, hops: int | None = None
    ) -> set[int]:
        """Return everyone who is at most ``hops`` edges from ``start``, along paths ``within`` a
        set.

        ``None`` means any number of edges, or any path.
        """
        seen, frontier = {start}, {start}
        while frontier and hops != 0:
            frontier = set().union(*(self.neighbours[u] for u in frontier)) - seen
            if within is not None:
                frontier &= within
            seen |= frontier
            hops = None if hops is None else hops - 1
        return seen

    def covers(self, task: int, team: Collection[int]) -> bool:
        """Return whether the team's members hold all of the task's skills between them."""
        return not any(self.holders[skill].isdisjoint(team) for skill in self.needs[task])

    def covered_near_someone(self, task: int, usable: set[int], radius: int | None = None) -> bool:
        """Return whether the task is covered within ``radius`` of a holder of its rarest skill.

        Only the ``usable`` people count. With no radius, this asks whether one of their connected
        components covers the task.
        """
        centres = self.holders[self.needs[task][0]] & usable
        while centres:
            near = self.reach(centres.pop(), usable, radius)
            if self.covers(task, near):
                return True
            if radius is None:
                centres -= near
        return False

    def compatible(self, team: Collection[int]) -> bool:
        """Return whether these people may work together, under every part of the rule."""
        if len(team) <= 1:
            return True
        if self.quotas.broken_by(team):
            return False
        if self.rule.kind != "none" and not self._connected_within_diameter(set(team)):
            return False
        predicate = self.rule.predicate
        return predicate is None or bool(
            predicate(frozenset(self.instance.people[u].id for u in team))
        )

    def _connected_within_diameter(self, team: set[int]) -> bool:
        hops = self.rule.max_diameter
        if hops is None or hops >= len(team) - 1:
            return self.reach(min(team), team) == team
        # The member with the most neighbours is the likeliest to be a centre, which settles the
        # question at once. Those with the fewest are the likeliest to be too far from someone.
        order = sorted(team, key=lambda u: len(self.neighbours[u] & team))
        if self.reach(order[-1], team, hops // 2) == team:
            return True
        return all(self.reach(u, team, hops) == team for u in order)

    def qualified(self, task: int, team: Collection[int]) -> bool:
        """Return whether the team covers the task's skills and is compatible."""
        return self.covers(task, team) and self.compatible(team)

    def profit(self, grouping: Grouping) -> int:
        """Return a grouping's total profit, as a multiple of ``unit``."""
        return sum(self.profits[column.task] * count for column, count in grouping.items())


class PartialGrouping:
    """A grouping under construction (``picks``), and the loads and capacities that are left."""

    def __init__(self, problem: Problem) -> None:
        self.loads = list(problem.loads)
        self.capacities = list(problem.capacities)
        self.picks: Grouping = {}

    def room(self, column: Column) -> int:
        """Return how many more times the team can be used."""
        room = min(self.loads[u] for u in column.members)
        capacity = self.capacities[column.task]
        return room if capacity is None else min(room, capacity)

    def take(self, column: Column, count: int) -> None:
        """Add the team ``count`` times. The caller must have checked that there is ``room``."""
        if count:
            self.picks[column] = self.picks.get(column, 0) + count
            for u in column.members:
                self.loads[u] -= count
            if (capacity := self.capacities[column.task]) is not None:
                self.capacities[column.task] = capacity - count
