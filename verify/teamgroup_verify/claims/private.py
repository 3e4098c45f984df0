"""The ``meta`` of the instances that a report shows.

A user's own is left out, since it may be private. Ours holds what a replay needs.
"""

from collections.abc import Mapping
from dataclasses import replace

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_verify.legal.storing import KEY

SEED_KEY = "solver_seed"


def without_meta(instance: Instance) -> Instance:
    """The instance with no ``meta`` on itself, its people or its tasks, apart from our own keys."""
    meta = instance.meta if isinstance(instance.meta, Mapping) else {}
    return replace(
        instance,
        people=tuple(p if p.meta is None else replace(p, meta=None) for p in instance.people),
        tasks=tuple(t if t.meta is None else replace(t, meta=None) for t in instance.tasks),
        meta={key: meta[key] for key in (KEY, SEED_KEY) if key in meta} or None,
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


def with_seed(instance: Instance, seed: int | None) -> Instance:
    """Store in the instance the seed with which a user's code is to be called on it."""
    if seed is None:
        return instance
    meta = instance.meta if isinstance(instance.meta, Mapping) else {}
    return replace(instance, meta={**meta, SEED_KEY: seed})


def stored_seed(instance: Instance) -> int | None:
    """The seed that ``with_seed`` has stored, if any."""
    seed = instance.meta.get(SEED_KEY) if isinstance(instance.meta, Mapping) else None
    if seed is not None and type(seed) is not int:
        raise InputError(f"{instance.name}: meta.{SEED_KEY} must be a whole number, not {seed!r}")
    return seed
