"""Rename or reorder the parts of an instance, to catch code that depends on names or on order.

Ids and skills may be any strings, and must be compared exactly.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random

from teamgroup_ref.model import Edge, Instance
from teamgroup_ref.rules.renaming import with_new_ids

JOINERS = ("_", ",", "-", "", " ", "|", ":", ".", "/", ";", "+", "__", ", ")
"""Separators that a solver might use to join two names into one key."""
LOOK_ALIKES = {
    "punctuation": ("a_b", "a b", "a-b", "a.b", "a/b", "a+b"),
    "brackets": ("ab", "a[b]", "a(b)", "'ab'", '"ab"', "a\\b"),
    "case": ("anne", "Anne", "ANNE", "anNe", "aNNe", "annE"),
    "spaces": ("a b", " a b", "a b ", "a  b", "a\tb", "a\u00a0b"),
    "accents": ("zoe", "zo\u00e9", "zoe\u0301", "zo\u00eb", "zo", "\uff5aoe"),
    "scripts": ("\u4e00", "\u4e8c", "\u4e09", "\u03b1", "\u0436", "?"),
    "numbers": ("1", "01", "1.0", "1e0", "+1", "\u0661"),
    "prefixes": ("p1", "p_1", "t1", "1", "p01", "x_p1"),
}
"""Groups of names that collide if they are normalised, parsed as numbers or used as identifiers."""

_ALIKE_SKILLS = ("C", "c", "C++", "c++", "C#", "c ")
_ALIKE_IDS = ("1", "10", "01", "t0", "a", "A", "\u00e9")

Naming = Callable[[Sequence[str]], Sequence[str]]
"""Maps the old names of the people, the tasks or the skills to the same number of new ones."""


def renamed(instance: Instance, people: Naming, tasks: Naming, skills: Naming) -> Instance:
    """Return the same instance with new names for its people, its tasks and its skills."""
    held = (person.skills for person in instance.people)
    old_skills = sorted(frozenset[str]().union(*held, *(task.skills for task in instance.tasks)))
    person, task, skill = (
        dict(zip(old, naming(old), strict=True))
        for old, naming in (
            ([one.id for one in instance.people], people),
            ([one.id for one in instance.tasks], tasks),
            (old_skills, skills),
        )
    )
    return replace(
        instance,
        people=tuple(
            replace(p, id=person[p.id], skills=frozenset(map(skill.__getitem__, p.skills)))
            for p in instance.people
        ),
        tasks=tuple(
            replace(t, id=task[t.id], skills=frozenset(map(skill.__getitem__, t.skills)))
            for t in instance.tasks
        ),
        edges=tuple(Edge(person[a], person[b], weight) for a, b, weight in instance.edges),
        compatibility=with_new_ids(instance.compatibility, lambda id: [person[id]]),
    )


def with_plain_names(instance: Instance) -> Instance:
    """Rename the people ``p0``, ``p1``..., the tasks ``t0``... and the skills ``s0``..., in
    order.
    """

    def naming(prefix: str) -> Naming:
        return lambda old: [f"{prefix}{number}" for number in range(len(old))]

    return renamed(instance, *map(naming, "pts"))


def with_numbered_names(instance: Instance, rng: Random, separators: Sequence[str]) -> Instance:
    """Use names such as ``p3`` or ``p-3``, numbered at random, since solvers break ties by name."""

    def numbered(prefix: str, old: Sequence[str]) -> Sequence[str]:
        numbers = rng.sample(range(len(old)), len(old))
        return [f"{prefix}{rng.choice(separators)}{number}" for number in numbers]

    return renamed(instance, *(partial(numbered, prefix) for prefix in "pts"))


def with_look_alikes(instance: Instance, rng: Random) -> Instance:
    """Use names that differ only slightly, such as in case, or that are parts of one another."""

    def drawn(pool: Sequence[str], old: Sequence[str]) -> Sequence[str]:
        spare = (f"n{number}" for number in range(len(old)))
        return rng.sample([*pool, *spare][: len(old)], len(old))

    ids = partial(drawn, rng.choice([_ALIKE_IDS, rng.choice(list(LOOK_ALIKES.values()))]))
    return renamed(instance, ids, ids, partial(drawn, _ALIKE_SKILLS))


def in_random_order(instance: Instance, rng: Random) -> Instance:
    """Shuffle the people, tasks and edges, and flip half of the edges. Drop the name and meta."""
    edges = [Edge(b, a, w) if rng.random() < 0.5 else Edge(a, b, w) for a, b, w in instance.edges]
    return Instance(
        rng.sample(instance.people, len(instance.people)),
        rng.sample(instance.tasks, len(instance.tasks)),
        rng.sample(edges, len(edges)),
        instance.compatibility,
    )
