"""Simplify an instance by a sequence of yes-or-no choices, which is how Hypothesis shrinks it."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from teamgroup_generators.names import with_plain_names
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import restricted_to

Keep = Callable[[], bool]
"""Returns the next choice: true keeps a part of the instance, and false removes or simplifies it.

One instance always asks for the same number of choices, in the same order.
"""


def simplified(instance: Instance, variants: Variants, keep: Keep) -> Instance:
    """Return the instance without the parts that ``keep`` rejects.

    At least one person and one task remain, if the instance had any.
    """
    people = {person.id: person for person in instance.people}
    present = [id for id in people if keep()] or list(people)[:1]
    tasks = [task.id for task in instance.tasks if keep()] or [t.id for t in instance.tasks[:1]]
    rule = _simpler_rule(instance.compatibility, variants, keep)
    edges = [edge for edge in instance.edges if keep() and {edge.source, edge.target} <= {*present}]
    if not keep():
        threshold, rule = rule.threshold, replace(rule, threshold=Decimal(0))
        edges = [Edge(a, b) for a, b, weight in edges if weight >= threshold]

    # Removing a go-between would cut a path, whereas merging them into a neighbour shortens it.
    new_id = {id: id for id in people}
    for id in people:
        neighbours = (a if b == id else b for a, b, _ in edges if id in (a, b) and a != b)
        if not keep() and (into := next(neighbours, None)) is not None:
            present.remove(id)
            new_id = {old: into if new == id else new for old, new in new_id.items()}
            edges = [Edge(new_id[a], new_id[b], w) for a, b, w in edges if {a, b} != {id, into}]

    simpler = [_simpler_person(person, keep) for person in instance.people]
    kept_people = (
        replace(p, skills=p.skills.union(*(q.skills for q in simpler if new_id[q.id] == p.id)))
        for p in simpler
        if p.id in present
    )
    kept = [task for task in (_simpler_task(t, keep) for t in instance.tasks) if task.id in tasks]
    if not keep():  # replace profits by their ranks, which are all that a greedy step uses
        ranked = sorted({task.profit for task in kept})
        kept = [replace(task, profit=Decimal(1 + ranked.index(task.profit))) for task in kept]
    result = Instance(kept_people, kept, edges, restricted_to(rule, present), instance.name)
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
