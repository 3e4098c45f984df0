"""Leaving users' ``meta`` out of the instances that a report shows, since it may be private."""

from dataclasses import replace

from teamgroup_ref.model import Instance
from teamgroup_verify.legal.storing import KEY, has_run


def without_meta(instance: Instance) -> Instance:
    """The instance with no ``meta`` on itself, its people or its tasks, apart from a legal run."""
    return replace(
        instance,
        people=tuple(p if p.meta is None else replace(p, meta=None) for p in instance.people),
        tasks=tuple(t if t.meta is None else replace(t, meta=None) for t in instance.tasks),
        meta={KEY: instance.meta[KEY]} if has_run(instance) else None,
    )


def with_meta_of(original: Instance, instance: Instance) -> Instance:
    """Put the ``meta`` back on an instance that was made from the original."""
    people = {person.id: person.meta for person in original.people}
    tasks = {task.id: task.meta for task in original.tasks}
    return replace(
        instance,
        people=tuple(replace(person, meta=people.get(person.id)) for person in instance.people),
        tasks=tuple(replace(task, meta=tasks.get(task.id)) for task in instance.tasks),
        meta=instance.meta or original.meta,
    )
