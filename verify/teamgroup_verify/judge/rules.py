"""The judge's own definition of the problem: which teams are qualified, and what they can earn."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

import networkx as nx

from teamgroup_ref.model import Instance, Task

Group = frozenset[str]
"""A set of ids, usually a team's members, or a set of skills."""


def common_unit(tasks: Iterable[Task]) -> Fraction:
    """Return the greatest common divisor of the tasks' profits, or 1 if they are all 0."""
    profits = [Fraction(task.profit) for task in tasks if task.profit]
    return Fraction(
        gcd(*(profit.numerator for profit in profits)) or 1,
        lcm(*(profit.denominator for profit in profits)),
    )


class Quota(NamedTuple):
    """The constraint that a team contains at most ``most`` of the ``people``.

    It expresses both ``max_size`` and ``apart``. Adding members never repairs a broken quota.
    """

    people: Group
    most: int
    message: str
    """The template of the message for a team that breaks it."""


def _quotas(instance: Instance) -> Iterator[Quota]:
    rule = instance.compatibility
    if rule.max_size is not None:
        everyone = frozenset(person.id for person in instance.people)
        yield Quota(everyone, rule.max_size, "has {count} members, above the max_size of {most}")
    for pair in rule.apart:
        yield Quota(frozenset(pair), 1, "holds {who}, who must be kept apart")


class Rules:
    """An instance indexed by id, with the tests for whether a team is qualified."""

    def __init__(self, instance: Instance) -> None:
        self.rule = instance.compatibility
        self.people = {person.id: person for person in instance.people}
        self.tasks = {task.id: task for task in instance.tasks}

        self._edges = instance.edges

        self.available = frozenset(person.id for person in instance.people if person.load > 0)
        """The people whose load is above 0."""
        self.holders: dict[str, set[str]] = defaultdict(set)
        """The available people who hold each skill."""
        for id in self.available:
            for skill in self.people[id].skills:
                self.holders[skill].add(id)

        self._supply = Counter[str]()
        for skill, ids in self.holders.items():
            self._supply[skill] = sum(self.people[id].load for id in ids)

        self.quotas = list(dict.fromkeys(_quotas(instance)))
        self._quotas_of: dict[str, list[Quota]] = defaultdict(list)
        for quota in self.quotas:
            for id in quota.people:
                self._quotas_of[id].append(quota)
        on_all = [quota.most for quota in self.quotas if len(quota.people) == len(self.people)]
        self.most_members = min([len(self.people), *on_all])
        """The largest size that a team can have."""

        self.unit = common_unit(instance.tasks)
        """Every grouping's profit is a whole multiple of this."""

    def _usable_edges(self) -> Iterator[tuple[str, str]]:
        return ((a, b) for a, b, weight in self._edges if weight >= self.rule.threshold and a != b)

    @cached_property
    def neighbours(self) -> dict[str, set[str]]:
        """Each person's neighbours, by the edges that reach the threshold."""
        neighbours: dict[str, set[str]] = {id: set() for id in self.people}
        for a, b in self._usable_edges():
            neighbours[a].add(b)
            neighbours[b].add(a)
        return neighbours

    @cached_property
    def graph(self) -> nx.Graph[str]:
        """The same network as ``neighbours``, as a networkx graph."""
        graph: nx.Graph[str] = nx.empty_graph(self.people)
        graph.add_edges_from(self._usable_edges())
        return graph

    def missing(self, task: Task, members: Collection[str]) -> frozenset[str]:
        """Return the task's skills that no member holds."""
        return task.skills.difference(*(self.people[id].skills for id in members))

    def _tally(self, members: Collection[str]) -> Counter[Quota]:
        """Count how many of the members each quota applies to."""
        return Counter(quota for id in sorted(members) for quota in self._quotas_of.get(id, ()))

    def overfull(self, members: Collection[str]) -> list[Quota]:
        """Return the quotas that these members break."""
        return [quota for quota, count in self._tally(members).items() if count > quota.most]

    def may_join(self, members: Collection[str], people: Group) -> Group:
        """Return those of the ``people`` who could join these members without breaking a quota."""
        if not self.quotas:
            return people
        full = [q.people for q, count in self._tally(members).items() if count >= q.most]
        return people.difference(*full) if full else people

    def incompatibilities(self, members: Collection[str]) -> Iterator[str]:
        """Yield the reasons why these people cannot work together. There are none if they can."""
        for people, most, message in self.overfull(members):
            included = sorted(people.intersection(members))
            yield message.format(
                count=len(included), most=most, who=" and ".join(map(repr, included))
            )
        if len(members) > 1 and (reason := self._network_or_predicate_fault(members)):
            yield reason

    def _network_or_predicate_fault(self, members: Collection[str]) -> str | None:
        if self.rule.kind != "none":
            ids = set(members)
            inside = {id: self.neighbours[id] & ids for id in ids}
            reached, frontier = set[str](), {min(ids)}
            while frontier:
                reached |= frontier
                frontier = set().union(*map(inside.__getitem__, frontier)) - reached
            if reached != ids:
                return "is not connected by edges among its members"
            most = self.rule.max_diameter
            # With a higher limit, even a path through all the members would be within it.
            if most is not None and most < len(ids) - 1:
                diameter = nx.diameter(
                    nx.Graph((a, b) for a in ids for b in inside[a]), usebounds=True
                )
                if diameter > most:
                    return f"has diameter {diameter}, above the limit of {most}"
        if self.rule.predicate is not None and not self.rule.predicate(frozenset(members)):
            return "is refused by the predicate"
        return None

    def qualified(self, task: Task, members: Collection[str]) -> bool:
        """Return whether the members cover the task's skills and are compatible."""
        return not self.missing(task, members) and not any(self.incompatibilities(members))

    def most_times(self, task: Task) -> int:
        """Return an upper bound on how often a task can be done, from its capacity and skills."""
        supply = min(self._supply[skill] for skill in task.skills)
        return supply if task.capacity is None else min(supply, task.capacity)

    def profit_bound(self, tasks: Collection[Task]) -> Fraction:
        """Return an upper bound on these tasks' profit, as if they never competed for people."""
        return sum((Fraction(task.profit) * self.most_times(task) for task in tasks), Fraction(0))

    def round_down(self, bound: Fraction) -> Fraction:
        """Round an upper bound down to a multiple of ``unit``, since every profit is one."""
        return bound // self.unit * self.unit
