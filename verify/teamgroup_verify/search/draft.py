"""An instance in a form that the moves of the search can edit."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random
from typing import TypeVar

from teamgroup_ref.model import Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import restricted_to, with_new_ids

_Row = TypeVar("_Row", Person, Task)
USUAL_PROFIT, _MOST_PROFIT = 10_000, 1_000_000
"""Profits are whole numbers. A higher usual one allows finer bisection, and is harder to read."""
_MIDDLE_NAME = 500_000  # gives all names one length, so that they sort as their numbers do
# Spare edges give moves more to work with, but multiply the teams that must be listed.
_SHARE_OF_CLIQUES, _LARGEST_NEEDLESS_CLIQUE = 0.2, 5


class Draft:
    """An editable copy of an instance whose names are a letter and a number, such as ``p500000``.

    Solvers break ties by order or by name. So each draft draws whether its new people, tasks and
    skills come first, last, or either at random.

    Attributes:
        people: By id, in the instance's order.
        tasks: Likewise.
        edges: By the set of their two ends.
        rule: The compatibility rule.
        rng: The search's random numbers.
    """

    def __init__(self, instance: Instance, rng: Random) -> None:
        self.rng, self.rule = rng, instance.compatibility
        self.people = {person.id: person for person in instance.people}
        self.tasks = {task.id: task for task in instance.tasks}
        self.edges = {frozenset(edge[:2]): edge for edge in instance.edges}
        names = (*self.people, *self.tasks, *self.skills())
        numbers = [int(name[1:]) for name in names] or [_MIDDLE_NAME]
        self._lowest, self._highest = min(numbers), max(numbers)
        self._cliques = rng.random() < _SHARE_OF_CLIQUES
        self._share_first = {prefix: rng.choice([0, 0, 0.5, 1, 1]) for prefix in "pts"}

    def instance(self) -> Instance:
        """The instance as it now is, without the edges of people who were removed."""
        edges = self.edges_among(self.people)
        rule = restricted_to(self.rule, self.people) if self.rule.apart else self.rule
        return Instance(self.people.values(), self.tasks.values(), edges, rule)

    def skills(self) -> list[str]:
        """Every skill that a person holds or a task needs, in order of name."""
        rows: list[Person | Task] = [*self.people.values(), *self.tasks.values()]
        return sorted(frozenset[str]().union(*(row.skills for row in rows)))

    def new_name(self, prefix: str) -> str:
        """An unused name for a person (``p``), a task (``t``) or a skill (``s``)."""
        if self.rng.random() < self._share_first[prefix]:
            self._lowest -= 1
            return f"{prefix}{self._lowest}"
        self._highest += 1
        return f"{prefix}{self._highest}"

    def _placed(self, rows: dict[str, _Row], row: _Row) -> dict[str, _Row]:
        """The rows with a new one, which is first if its name is the lowest, and else last."""
        first = int(row.id[1:]) == self._lowest
        return {row.id: row, **rows} if first else {**rows, row.id: row}

    def add_person(self, skills: Iterable[str] = (), load: int = 1) -> str:
        """Add a person with no edges, and return their id."""
        person = Person(self.new_name("p"), skills, load)
        self.people = self._placed(self.people, person)
        return person.id

    def new_people(self, count: int, load: int, busy: Iterable[str] = ()) -> list[str]:
        """Return ``count`` people with this load, no edges, and one new skill each.

        To keep the instance small, people who have no skills or edges are reused, unless ``busy``.
        """
        not_idle = frozenset(busy).union(*self.edges)
        idle = [p.id for p in self.people.values() if not p.skills and p.id not in not_idle][:count]
        for id in idle:
            self.people[id] = replace(self.people[id], load=load)
        found = idle + [self.add_person(load=load) for _ in range(count - len(idle))]
        for id in found:
            self.add_skills(id, [self.new_name("s")])
        return found

    def put_first(self, members: Sequence[str]) -> None:
        """Rename these people, so that they come first both in the list and by name."""
        self._lowest -= len(members)
        ids = {id: id for id in self.people}
        ids |= {id: f"p{self._lowest + at}" for at, id in enumerate(members)}
        order = dict.fromkeys([*members, *self.people])
        self.people = {ids[id]: replace(self.people[id], id=ids[id]) for id in order}
        edges = [Edge(ids[a], ids[b], w) for a, b, w in self.edges.values() if {a, b} <= ids.keys()]
        self.edges = {frozenset(edge[:2]): edge for edge in edges}
        self.rule = with_new_ids(self.rule, lambda id: [ids[id]] if id in ids else [])

    def set_skills(self, id: str, skills: Iterable[str]) -> None:
        """Replace a person's skills."""
        self.people[id] = replace(self.people[id], skills=frozenset(skills))

    def add_skills(self, id: str, skills: Iterable[str]) -> None:
        """Give a person more skills."""
        self.set_skills(id, self.people[id].skills.union(skills))

    def skills_of(self, ids: Iterable[str]) -> frozenset[str]:
        """The skills that any of these people holds."""
        return frozenset[str]().union(*(self.people[id].skills for id in ids))

    def own_skills(self, members: Iterable[str]) -> list[str]:
        """For each person, a skill that nobody else holds. One is added where there is none."""
        found = []
        for id in members:
            others = (person.skills for person in self.people.values() if person.id != id)
            if not (own := self.people[id].skills.difference(*others)):
                self.add_skills(id, own := frozenset([self.new_name("s")]))
            found.append(min(own))
        return found

    def require(self, task: str, skills: Iterable[str]) -> None:
        """Make a task need more skills."""
        self.tasks[task] = replace(self.tasks[task], skills=self.tasks[task].skills.union(skills))

    def add_task(self, skills: Iterable[str], profit: int, capacity: int | None = None) -> str:
        """Add a task, and return its id."""
        task = Task(self.new_name("t"), skills, profit, capacity)
        self.tasks = self._placed(self.tasks, task)
        return task.id

    def task_for(self, members: Sequence[str], profit: int, capacity: int | None = None) -> str:
        """Add a task that needs exactly these people, connect them, and return its id."""
        self.connect(members)
        return self.add_task(self.own_skills(members), profit, capacity)

    def set_profit(self, task: str, profit: float) -> None:
        """Set a task's profit, rounded by ``whole_profit``."""
        old = self.tasks[task]
        self.tasks[task] = Task(task, old.skills, whole_profit(profit), old.capacity)

    def edges_among(self, ids: Iterable[str]) -> list[Edge]:
        """The edges that join two of these people."""
        inside = set(ids)
        return [edge for ends, edge in self.edges.items() if ends <= inside]

    def add_edges(self, pairs: Iterable[Sequence[str]]) -> None:
        """Join each pair of people by an edge, unless the rule ignores the network."""
        for a, b in pairs if self.rule.kind != "none" else ():
            if a != b:
                self.edges[frozenset((a, b))] = Edge(a, b)

    def flip_edge(self, a: str, b: str) -> None:
        """Remove the edge between two people, or add it if there is none."""
        if self.edges.pop(frozenset((a, b)), None) is None:
            self.add_edges([(a, b)])

    def connect(self, members: Sequence[str]) -> None:
        """Add edges that make these people a compatible team: a path, a star or a clique."""
        hops = self.rule.max_diameter or len(members)
        if hops == 1 or (self._cliques and len(members) <= _LARGEST_NEEDLESS_CLIQUE):
            self.add_edges(combinations(members, 2))
        elif hops >= len(members) - 1:
            self.add_edges(pairwise(members))
        else:
            self.add_edges((members[0], id) for id in members)

    def attach(self, newcomers: Sequence[str], team: Sequence[str]) -> None:
        """Add edges so that a compatible team stays compatible with these newcomers in it."""
        self.connect([*team, *newcomers] if self.rule.max_diameter else [team[-1], *newcomers])

    def neighbours(self, id: str) -> list[str]:
        """The people who share an edge with this one."""
        return [other for ends in self.edges if id in ends for other in ends - {id}]


def whole_profit(profit: float) -> int:
    """The nearest whole profit within the range that the search uses."""
    return max(1, min(_MOST_PROFIT, round(profit)))
