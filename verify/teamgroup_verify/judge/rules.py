"""The problem's rules, stated plainly."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from math import gcd, lcm

import networkx as nx

from teamgroup_ref.model import Instance, Task

Group = frozenset[str]


def common_unit(tasks: Iterable[Task]) -> Fraction:
    """The greatest common divisor of the tasks' profits."""
    profits = [Fraction(task.profit) for task in tasks if task.profit]
    return Fraction(
        gcd(*(profit.numerator for profit in profits)) or 1,
        lcm(*(profit.denominator for profit in profits)),
    )


class Rules:
    """Who holds what, who is tied to whom, and which teams that allows."""

    def __init__(self, instance: Instance) -> None:
        self.rule = instance.compatibility
        self.people = {person.id: person for person in instance.people}
        self.tasks = {task.id: task for task in instance.tasks}

        self.graph: nx.Graph[str] = nx.Graph()
        self.graph.add_nodes_from(self.people)
        self.graph.add_edges_from(
            (a, b) for a, b, weight in instance.edges if weight >= self.rule.threshold and a != b
        )

        self.available = frozenset(person.id for person in instance.people if person.load > 0)
        self.holders: dict[str, set[str]] = defaultdict(set)
        """The available people who hold each skill."""
        for id in self.available:
            for skill in self.people[id].skills:
                self.holders[skill].add(id)

        self._supply = Counter[str]()
        for skill, ids in self.holders.items():
            self._supply[skill] = sum(self.people[id].load for id in ids)

        self.unit = common_unit(instance.tasks)
        """Every grouping's profit is a whole multiple of this."""

    def missing(self, task: Task, members: Collection[str]) -> frozenset[str]:
        """The task's skills that no member holds."""
        return task.skills.difference(*(self.people[id].skills for id in members))

    def incompatibility(self, members: Collection[str]) -> str | None:
        """Why these people cannot work together, or ``None`` if they can."""
        if len(members) <= 1:
            return None
        if self.rule.kind != "none":
            inside, ids = nx.empty_graph(members), set(members)
            inside.add_edges_from((a, b) for a in ids for b in self.graph[a] if b in ids)
            if not nx.is_connected(inside):
                return "is not connected by ties among its members"
            most = self.rule.max_diameter
            if most is not None and (diameter := nx.diameter(inside, usebounds=True)) > most:
                return f"has diameter {diameter}, above the limit of {most}"
        if self.rule.predicate is not None and not self.rule.predicate(frozenset(members)):
            return "is refused by the predicate"
        return None

    def qualified(self, task: Task, members: Collection[str]) -> bool:
        return not self.missing(task, members) and self.incompatibility(members) is None

    def most_times(self, task: Task) -> int:
        """The task cannot be done more often than its capacity, or its rarest skill, allows."""
        supply = min(self._supply[skill] for skill in task.skills)
        return supply if task.capacity is None else min(supply, task.capacity)

    def ceiling(self, tasks: Collection[Task]) -> Fraction:
        """What these tasks would pay if they never competed for people."""
        return sum((Fraction(task.profit) * self.most_times(task) for task in tasks), Fraction(0))

    def round_down(self, bound: Fraction) -> Fraction:
        """The largest profit that a grouping could have, given a bound on it."""
        return bound // self.unit * self.unit
