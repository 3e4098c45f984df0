"""An instance while a move changes it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random
from typing import TypeVar

from teamgroup_ref.model import Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import among, carried_over

_Row = TypeVar("_Row", Person, Task)
USUAL_PAY, MOST_PAY = 10_000, 1_000_000
"""Pay is whole and plain, and can be set to within a ten-thousandth."""
_MIDDLE_NAME = 500_000  # names stay of one length, so their order can be kept when they are tidied
# Spare ties give moves more to work with, but multiply the teams that must be listed.
_SHARE_OF_CLIQUES, _LARGEST_NEEDLESS_CLIQUE = 0.2, 5


class Draft:
    """Ties are broken by order or by name, so newcomers come first, last, or either at random."""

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
        edges = (edge for ends, edge in self.edges.items() if ends <= self.people.keys())
        rule = among(self.rule, self.people) if self.rule.apart else self.rule
        return Instance(self.people.values(), self.tasks.values(), edges, rule)

    def skills(self) -> list[str]:
        rows: list[Person | Task] = [*self.people.values(), *self.tasks.values()]
        return sorted(frozenset[str]().union(*(row.skills for row in rows)))

    def fresh(self, prefix: str) -> str:
        if self.rng.random() < self._share_first[prefix]:
            self._lowest -= 1
            return f"{prefix}{self._lowest}"
        self._highest += 1
        return f"{prefix}{self._highest}"

    def _placed(self, rows: dict[str, _Row], row: _Row) -> dict[str, _Row]:
        first = int(row.id[1:]) == self._lowest
        return {row.id: row, **rows} if first else {**rows, row.id: row}

    def hire(self, skills: Iterable[str] = (), load: int = 1) -> str:
        person = Person(self.fresh("p"), skills, load)
        self.people = self._placed(self.people, person)
        return person.id

    def recruits(self, count: int, load: int, busy: Iterable[str] = ()) -> list[str]:
        """People with no skills or ties; those already here come first, to keep the size."""
        tied = frozenset(busy).union(*self.edges)
        idle = [p.id for p in self.people.values() if not p.skills and p.id not in tied][:count]
        for id in idle:
            self.people[id] = replace(self.people[id], load=load)
        found = idle + [self.hire(load=load) for _ in range(count - len(idle))]
        for id in found:
            self.teach(id, [self.fresh("s")])
        return found

    def put_first(self, members: Sequence[str]) -> None:
        """They get new ids, so that they come first both in the list and by name."""
        self._lowest -= len(members)
        ids = {id: id for id in self.people} | {
            id: f"p{self._lowest + at}" for at, id in enumerate(members)
        }
        order = dict.fromkeys([*members, *self.people])
        self.people = {ids[id]: replace(self.people[id], id=ids[id]) for id in order}
        edges = [Edge(ids[a], ids[b], w) for a, b, w in self.edges.values() if {a, b} <= ids.keys()]
        self.edges = {frozenset(edge[:2]): edge for edge in edges}
        self.rule = carried_over(self.rule, lambda id: [ids[id]] if id in ids else [])

    def teach(self, id: str, skills: Iterable[str]) -> None:
        self.people[id] = replace(self.people[id], skills=self.people[id].skills.union(skills))

    def own_skills(self, members: Iterable[str]) -> list[str]:
        """For each, a skill that nobody else holds."""
        found = []
        for id in members:
            others = (person.skills for person in self.people.values() if person.id != id)
            if not (own := self.people[id].skills.difference(*others)):
                self.teach(id, own := frozenset([self.fresh("s")]))
            found.append(min(own))
        return found

    def require(self, task: str, skills: Iterable[str]) -> None:
        self.tasks[task] = replace(self.tasks[task], skills=self.tasks[task].skills.union(skills))

    def post(self, skills: Iterable[str], pay: int, capacity: int | None = None) -> str:
        task = Task(self.fresh("t"), skills, pay, capacity)
        self.tasks = self._placed(self.tasks, task)
        return task.id

    def offer(self, members: Sequence[str], pay: int, capacity: int | None = None) -> str:
        """A task for just this team."""
        self.unite(members)
        return self.post(self.own_skills(members), pay, capacity)

    def pay(self, task: str, profit: float) -> None:
        old = self.tasks[task]
        self.tasks[task] = Task(task, old.skills, within_pay(profit), old.capacity)

    def tie(self, pairs: Iterable[Sequence[str]]) -> None:
        for a, b in pairs if self.rule.kind != "none" else ():
            if a != b:
                self.edges[frozenset((a, b))] = Edge(a, b)

    def unite(self, members: Sequence[str]) -> None:
        """Ties that make them compatible: a path, a star or a clique."""
        hops = self.rule.max_diameter or len(members)
        if hops == 1 or (self._cliques and len(members) <= _LARGEST_NEEDLESS_CLIQUE):
            self.tie(combinations(members, 2))
        elif hops >= len(members) - 1:
            self.tie(pairwise(members))
        else:
            self.tie((members[0], id) for id in members)

    def attach(self, newcomers: Sequence[str], team: Sequence[str]) -> None:
        """Ties with which a compatible team stays so."""
        self.unite([*team, *newcomers] if self.rule.max_diameter else [team[-1], *newcomers])

    def neighbours(self, id: str) -> list[str]:
        return [other for ends in self.edges if id in ends for other in ends - {id}]


def within_pay(profit: float) -> int:
    return max(1, min(MOST_PAY, round(profit)))
