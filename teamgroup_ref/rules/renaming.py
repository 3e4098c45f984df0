"""Update the ids in a compatibility rule when people are removed, renamed or copied."""

from collections.abc import Callable, Container, Iterable
from dataclasses import replace
from itertools import product

from teamgroup_ref.model import Compatibility, Instance


def with_new_ids(rule: Compatibility, new_ids: Callable[[str], Iterable[str]]) -> Compatibility:
    """Return the rule with each id replaced by its ``new_ids``, which may be none or several."""
    pairs = (pair for a, b in rule.apart for pair in product(new_ids(a), new_ids(b)))
    return replace(rule, apart=tuple((a, b) for a, b in pairs if a != b))


def restricted_to(rule: Compatibility, ids: Container[str]) -> Compatibility:
    """Return the rule without the pairs that name anyone outside ``ids``."""
    return with_new_ids(rule, lambda id: [id] * (id in ids))


def without_people(instance: Instance, removed: set[str]) -> Instance:
    """Return the instance without these people, their edges, and the pairs that name them."""
    people = tuple(person for person in instance.people if person.id not in removed)
    return replace(
        instance,
        people=people,
        compatibility=restricted_to(instance.compatibility, {person.id for person in people}),
        edges=tuple(edge for edge in instance.edges if removed.isdisjoint(edge[:2])),
    )
