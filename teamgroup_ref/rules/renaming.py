"""A rule may name people, so it must follow them when they are dropped, renamed or copied."""

from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from itertools import product

from teamgroup_ref.model import Compatibility, Instance


def carried_over(rule: Compatibility, heirs: Callable[[str], Iterable[str]]) -> Compatibility:
    """Each id gives way to its ``heirs``: none, one or several."""
    pairs = (pair for a, b in rule.apart for pair in product(heirs(a), heirs(b)))
    return replace(rule, apart=tuple((a, b) for a, b in pairs if a != b))


def among(rule: Compatibility, ids: Container[str]) -> Compatibility:
    return carried_over(rule, lambda id: [id] * (id in ids))


def without_people(instance: Instance, gone: set[str]) -> Instance:
    people = tuple(person for person in instance.people if person.id not in gone)
    return replace(
        instance,
        people=people,
        compatibility=among(instance.compatibility, {person.id for person in people}),
        edges=tuple(edge for edge in instance.edges if gone.isdisjoint(edge[:2])),
    )
