"""An instance as the algorithms see it: people, skills and tasks by number, profits in units."""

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


class Column(NamedTuple):
    """A team for a task: one variable of P.1. Members are in rising order."""

    task: int
    members: Members


Picks = dict[Column, int]
"""A grouping: how often each team is taken."""


def in_units(amounts: Sequence[Fraction]) -> tuple[Fraction, list[int]]:
    """The largest unit in which every amount is whole, and the amounts in that unit."""
    denominator = lcm(*(amount.denominator for amount in amounts))
    scaled = [int(amount * denominator) for amount in amounts]
    common = gcd(*scaled) or denominator
    return Fraction(common, denominator), [amount // common for amount in scaled]


class Problem:
    """People whose load is 0 hold no skill here and have no ties: no team can use them."""

    def __init__(self, instance: Instance, quotas: Quotas | None = None) -> None:
        """With only some of the instance's ``quotas``, it is a looser problem."""
        self.instance, self.rule = instance, instance.compatibility
        self.quotas = Quotas(instance) if quotas is None else quotas
        self.loads = [person.load for person in instance.people]
        self.capacities = [task.capacity for task in instance.tasks]
        self.unit, self.profits = in_units([Fraction(task.profit) for task in instance.tasks])

        names = sorted({skill for task in instance.tasks for skill in task.skills})
        number = {name: skill for skill, name in enumerate(names)}
        self.holders: list[set[int]] = [set() for _ in names]
        for u, person in enumerate(instance.people):
            for name in person.skills if person.load else ():
                if name in number:
                    self.holders[number[name]].add(u)
        self.skills = [sorted(number[name] for name in task.skills) for task in instance.tasks]
        """Each task's skills."""
        self.needs = [self._essential(skills) for skills in self.skills]
        """Each task's skills, rarest first, without those that come free with another."""
        self.open_tasks = [
            task
            for task, needs in enumerate(self.needs)
            if self.profits[task] and self.capacities[task] != 0 and self.holders[needs[0]]
        ]
        """The tasks that might earn something."""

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
        """Each person's ties that reach the threshold, and that a team could use."""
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
        supply, capacity = min(self.supply[s] for s in self.needs[task]), self.capacities[task]
        return supply if capacity is None else min(supply, capacity)

    def skill_masks(self, task: int) -> dict[int, int]:
        """For everyone who holds one of the task's needs: which, as bits."""
        masks: dict[int, int] = {}
        for bit, skill in enumerate(self.needs[task]):
            for u in self.holders[skill]:
                masks[u] = masks.get(u, 0) | 1 << bit
        return masks

    def reach(
        self, start: int, within: AbstractSet[int] | None = None, hops: int | None = None
    ) -> set[int]:
        """Everyone at most ``hops`` from ``start``, by paths that stay ``within`` a set."""
        seen, frontier = {start}, {start}
        while frontier and hops != 0:
            frontier = set().union(*(self.neighbours[u] for u in frontier)) - seen
            if within is not None:
                frontier &= within
            seen |= frontier
            hops = None if hops is None else hops - 1
        return seen

    def covers(self, task: int, team: Collection[int]) -> bool:
        return not any(self.holders[skill].isdisjoint(team) for skill in self.needs[task])

    def compatible(self, team: Collection[int]) -> bool:
        if len(team) <= 1:
            return True
        if self.quotas.broken_by(team):
            return False
        if self.rule.kind != "none" and not self._close(set(team)):
            return False
        predicate = self.rule.predicate
        return predicate is None or bool(
            predicate(frozenset(self.instance.people[u].id for u in team))
        )

    def _close(self, team: set[int]) -> bool:
        hops = self.rule.max_diameter
        if hops is None or hops >= len(team) - 1:
            return self.reach(min(team), team) == team
        # The least tied are the likeliest to be far from someone, and the most tied to be central.
        order = sorted(team, key=lambda u: len(self.neighbours[u] & team))
        if self.reach(order[-1], team, hops // 2) == team:
            return True
        return all(self.reach(u, team, hops) == team for u in order)

    def qualified(self, task: int, team: Collection[int]) -> bool:
        return self.covers(task, team) and self.compatible(team)

    def profit(self, picks: Picks) -> int:
        """A grouping's profit, in units."""
        return sum(self.profits[column.task] * count for column, count in picks.items())


class Stock:
    """A grouping under construction, and the loads and capacities that it leaves."""

    def __init__(self, problem: Problem) -> None:
        self.loads = list(problem.loads)
        self.capacities = list(problem.capacities)
        self.picks: Picks = {}

    def room(self, column: Column) -> int:
        """How many more times the team can be taken."""
        room = min(self.loads[u] for u in column.members)
        capacity = self.capacities[column.task]
        return room if capacity is None else min(room, capacity)

    def take(self, column: Column, count: int) -> None:
        if count:
            self.picks[column] = self.picks.get(column, 0) + count
            for u in column.members:
                self.loads[u] -= count
            if (capacity := self.capacities[column.task]) is not None:
                self.capacities[column.task] = capacity - count
