"""How Hypothesis shrinks an instance: each of its parts has a switch that takes the part away."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from teamgroup_generators.names import with_plain_names
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import among

Keep = Callable[[], bool]
"""Reads the next switch. The same instance always reads as many, in the same order."""


def simplified(instance: Instance, variants: Variants, keep: Keep) -> Instance:
    """The instance without the parts whose switch is off. One person and one task always stay."""
    people = {person.id: person for person in instance.people}
    present = [id for id in people if keep()] or list(people)[:1]
    tasks = [task.id for task in instance.tasks if keep()] or [t.id for t in instance.tasks[:1]]
    rule = _simpler_rule(instance.compatibility, variants, keep)
    edges = [edge for edge in instance.edges if keep() and {edge.source, edge.target} <= {*present}]
    if not keep():
        threshold, rule = rule.threshold, replace(rule, threshold=Decimal(0))
        edges = [Edge(a, b) for a, b, weight in edges if weight >= threshold]

    # Leaving a go-between out would cut a path. Merging them into a neighbour shortens it.
    heirs = {id: id for id in people}
    for id in people:
        neighbours = (a if b == id else b for a, b, _ in edges if id in (a, b) and a != b)
        if not keep() and (heir := next(neighbours, None)) is not None:
            present.remove(id)
            heirs = {old: heir if new == id else new for old, new in heirs.items()}
            edges = [Edge(heirs[a], heirs[b], w) for a, b, w in edges if {a, b} != {id, heir}]

    simpler = [_simpler_person(person, keep) for person in instance.people]
    staff = (
        replace(p, skills=p.skills.union(*(q.skills for q in simpler if heirs[q.id] == p.id)))
        for p in simpler
        if p.id in present
    )
    work = [task for task in (_simpler_task(t, keep) for t in instance.tasks) if task.id in tasks]
    if not keep():  # this keeps their order, which is all that a greedy step sees
        ranked = sorted({task.profit for task in work})
        work = [replace(task, profit=Decimal(1 + ranked.index(task.profit))) for task in work]
    result = Instance(staff, work, edges, among(rule, present), instance.name)
    return result if keep() else with_plain_names(result)


def _simpler_rule(rule: Compatibility, variants: Variants, keep: Keep) -> Compatibility:
    size, apart = rule.max_size if keep() else None, tuple(pair for pair in rule.apart if keep())
    rule = replace(rule, max_size=size, apart=apart)
    for kind in ("connected", "none"):
        if not keep() and kind in variants.kinds and rule.kind != "none":
            rule = replace(rule, kind=kind, max_diameter=None)
    return rule


def _simpler_person(person: Person, keep: Keep) -> Person:
    load = person.load if keep() else min(person.load, 2)
    skills = [skill for skill in sorted(person.skills) if keep()]
    return Person(person.id, skills, load if keep() else 1, person.cost if keep() else 1)


def _simpler_task(task: Task, keep: Keep) -> Task:
    skills = [skill for skill in sorted(task.skills) if keep()] or [min(task.skills)]
    capacity = task.capacity if keep() or not task.capacity else 1
    return Task(task.id, skills, task.profit if keep() else 1, capacity if keep() else None)
