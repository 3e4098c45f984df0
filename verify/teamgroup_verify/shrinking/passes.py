"""The ways to simplify an instance. Each pass yields simpler instances, the boldest first."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import permutations, product
from typing import TypeVar

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Edge, Instance
from teamgroup_ref.rules.renaming import with_new_ids, without_people

_T = TypeVar("_T")
Candidates = Callable[[Instance], Iterator[Instance]]
_MOST_PEOPLE_TO_MERGE = 12


def complexity(instance: Instance) -> tuple[int | Decimal, ...]:
    """A key that sorts simpler instances first. Each step of shrinking must lower it."""
    people, tasks, rule = instance.people, instance.tasks, instance.compatibility
    numbers = [t.profit for t in tasks] + [e.weight for e in instance.edges] + [rule.threshold]
    return (
        len(people),
        len(tasks),
        ("none", "connected", "diameter").index(rule.kind),
        len(instance.edges) + len(rule.apart),
        sum(len(p.skills) for p in people) + sum(len(t.skills) for t in tasks),
        sum(p.load or 2 for p in people) + sum(p.cost != 1 for p in people),
        sum(0 if t.capacity is None else 1 + t.capacity for t in tasks),
        (rule.max_diameter or 0)
        + (rule.max_size or 0)
        + bool(rule.threshold)
        + sum(e.weight != 1 for e in instance.edges),
        sum(len(person.id) for person in people),
        sum(len(f"{number:f}") for number in numbers),
        sum(task.profit or 2 for task in tasks),
        sum(person.cost for person in people),
        sum(map(_meta_size, [instance.meta, *(p.meta for p in people), *(t.meta for t in tasks)])),
    )


def _meta_size(meta: object) -> int:
    return 0 if meta is None else 1 + (len(meta) if isinstance(meta, Mapping) else 0)


def _cuts(rows: Sequence[_T]) -> Iterator[tuple[_T, ...]]:
    """The rows with one half removed, then with one quarter, and so on down to single rows."""
    width = len(rows)
    while width:
        width = -(-width // 2) if width > 1 else 1
        for start in range(0, len(rows), width):
            yield (*rows[:start], *rows[start + width :])
        width = 0 if width == 1 else width


def _with(rows: tuple[_T, ...], at: int, row: _T) -> tuple[_T, ...]:
    return (*rows[:at], row, *rows[at + 1 :])


def _fewer_tasks(instance: Instance) -> Iterator[Instance]:
    return (replace(instance, tasks=tasks) for tasks in _cuts(instance.tasks) if tasks)


def _fewer_people(instance: Instance) -> Iterator[Instance]:
    ids = [person.id for person in instance.people]
    return (without_people(instance, set(ids) - set(kept)) for kept in _cuts(ids) if kept)


def _fewer_edges(instance: Instance) -> Iterator[Instance]:
    return (replace(instance, edges=edges) for edges in _cuts(instance.edges))


def _simpler_rule(instance: Instance) -> Iterator[Instance]:
    rule = instance.compatibility
    unrelated = replace(rule, kind="none", threshold=Decimal(0), max_diameter=None)
    yield replace(instance, edges=(), compatibility=unrelated)
    for size in (None, *_lower(rule.max_size or 0)):
        yield replace(instance, compatibility=replace(rule, max_size=size))
    for pairs in _cuts(rule.apart):
        yield replace(instance, compatibility=replace(rule, apart=pairs))
    yield replace(instance, compatibility=replace(rule, kind="connected", max_diameter=None))
    kept = tuple(Edge(a, b) for a, b, weight in instance.edges if weight >= rule.threshold)
    yield replace(instance, edges=kept, compatibility=replace(rule, threshold=Decimal(0)))
    for hops in range(1, min(rule.max_diameter or 0, 4)):
        yield replace(instance, compatibility=replace(rule, max_diameter=hops))


def _without_skills(instance: Instance, gone: frozenset[str]) -> Instance:
    return replace(
        instance,
        people=tuple(replace(p, skills=p.skills - gone) for p in instance.people),
        tasks=tuple(replace(t, skills=t.skills - gone) for t in instance.tasks if t.skills - gone),
    )


def _fewer_skills(instance: Instance) -> Iterator[Instance]:
    needed = frozenset[str]().union(*(task.skills for task in instance.tasks))
    held = frozenset[str]().union(*(person.skills for person in instance.people))
    yield _without_skills(instance, held - needed)
    for skill in sorted(needed | held):
        yield _without_skills(instance, frozenset([skill]))
    for at, task in enumerate(instance.tasks):
        for skill in sorted(task.skills) if len(task.skills) > 1 else ():
            fewer = replace(task, skills=task.skills - {skill})
            yield replace(instance, tasks=_with(instance.tasks, at, fewer))
    for at, person in enumerate(instance.people):
        for skill in sorted(person.skills):
            less = replace(person, skills=person.skills - {skill})
            yield replace(instance, people=_with(instance.people, at, less))


def _people_with_what_they_bring(instance: Instance) -> Iterator[Instance]:
    """Drop someone together with their skills, or hand their skills and edges to another."""
    if not 1 < len(instance.people) <= _MOST_PEOPLE_TO_MERGE:
        return
    for person in instance.people:
        rest = without_people(instance, {person.id})
        yield _without_skills(rest, person.skills.difference(*(p.skills for p in rest.people)))
    for gone, heir in permutations(instance.people, 2):
        ends = {gone.id: heir.id}
        moved = (Edge(ends.get(a, a), ends.get(b, b), weight) for a, b, weight in instance.edges)
        edges = {frozenset(edge[:2]): edge for edge in moved if edge.source != edge.target}
        merged = replace(heir, skills=heir.skills | gone.skills)
        people = tuple(merged if p is heir else p for p in instance.people if p is not gone)
        rule = with_new_ids(instance.compatibility, partial(_heir_of, ends))
        smaller = replace(instance, people=people, edges=tuple(edges.values()), compatibility=rule)
        yield smaller
        if (hops := rule.max_diameter or 0) > 1:
            yield replace(smaller, compatibility=replace(rule, max_diameter=hops - 1))
        if (size := rule.max_size or 0) > 1:
            yield replace(smaller, compatibility=replace(rule, max_size=size - 1))


def _heir_of(heirs: dict[str, str], id: str) -> list[str]:
    return [heirs.get(id, id)]


def _lower(count: int) -> list[int]:
    """Steps of a tenth at least, so that a large number is not walked down one at a time."""
    steps = dict.fromkeys([1, 2, 3, count // 2, count * 9 // 10])
    return [lower for lower in steps if 0 < lower < count]


def _smaller_counts(instance: Instance) -> Iterator[Instance]:
    people, tasks = instance.people, instance.tasks
    yield replace(instance, people=tuple(replace(p, cost=Decimal(1)) for p in people))
    yield replace(instance, tasks=tuple(replace(task, capacity=None) for task in tasks))
    for most in _lower(max((person.load for person in people), default=0)):
        yield replace(instance, people=tuple(replace(p, load=min(p.load, most)) for p in people))
    for at, person in enumerate(people):
        for load in _lower(person.load or 2):
            yield replace(instance, people=_with(people, at, replace(person, load=load)))
    for at, task in enumerate(tasks):
        for capacity in (None, *_lower(task.capacity or 0)):
            yield replace(instance, tasks=_with(tasks, at, replace(task, capacity=capacity)))


def _plainer_numbers(instance: Instance) -> Iterator[Instance]:
    tasks = instance.tasks
    ranked = sorted({task.profit for task in tasks})
    for base in (1, 2, 3, 5, 10, 20, 100):  # keeps the order, which is all that greedy steps see
        yield replace(
            instance,
            tasks=tuple(replace(t, profit=Decimal(base + ranked.index(t.profit))) for t in tasks),
        )
    for factor in (Fraction(1, 1000), Fraction(1, 10), Fraction(1, 2), Fraction(1000)):
        scaled = (replace(t, profit=Decimal(round(Fraction(t.profit) * factor))) for t in tasks)
        yield replace(instance, tasks=tuple(scaled))
    for at, task in enumerate(tasks):
        exact = Fraction(task.profit)
        options = [
            *map(Fraction, _lower(int(exact) or 2)),
            Fraction(1, 2),
            round(exact, 0),
            round(exact, 1),
        ]
        for profit in options:
            plainer = replace(task, profit=to_decimal(profit))
            yield replace(instance, tasks=_with(tasks, at, plainer))
    for at, edge in enumerate(instance.edges):
        yield replace(instance, edges=_with(instance.edges, at, Edge(*edge[:2])))


def _plainer_costs(instance: Instance) -> Iterator[Instance]:
    people = instance.people
    if all(person.cost == 1 for person in people):
        return
    for divisor, nudge in product((1000, 10, 2), (0.5, 0, 0.999)):
        scaled = (
            replace(p, cost=Decimal((int(p.cost) + int(divisor * nudge)) // divisor))
            for p in people
        )
        yield replace(instance, people=tuple(scaled))
    for at, person in enumerate(people):
        for cost in (0, *_lower(int(person.cost))):
            yield replace(instance, people=_with(people, at, replace(person, cost=Decimal(cost))))


def _less_meta(instance: Instance) -> Iterator[Instance]:
    def smaller(meta: object) -> Iterator[object]:
        if meta is not None:
            yield None
        if isinstance(meta, Mapping):
            yield from ({key: meta[key] for key in meta if key != gone} for gone in meta)

    people, tasks = instance.people, instance.tasks
    yield from (replace(instance, meta=meta) for meta in smaller(instance.meta))
    for at, person in enumerate(people):
        for meta in smaller(person.meta):
            yield replace(instance, people=_with(people, at, replace(person, meta=meta)))
    for at, task in enumerate(tasks):
        for meta in smaller(task.meta):
            yield replace(instance, tasks=_with(tasks, at, replace(task, meta=meta)))


PASSES: tuple[Candidates, ...] = (
    _fewer_tasks,
    _fewer_people,
    _simpler_rule,
    _fewer_skills,
    _people_with_what_they_bring,
    _fewer_edges,
    _smaller_counts,
    _plainer_numbers,
    _plainer_costs,
    _less_meta,
)
