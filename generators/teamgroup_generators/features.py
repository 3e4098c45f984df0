"""Small instances whose optimum depends on chosen features of the format, such as loads.

A feature *decides* the optimum if a solver that ignores it returns a grouping whose profit is not
the optimum. That grouping is then either infeasible or not optimal.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import combinations
from operator import add
from random import Random
from typing import Any, NamedTuple

from teamgroup_generators.planted.solved import Solved, by_brute_force
from teamgroup_generators.quotas import rivals
from teamgroup_generators.variants import ALL_KINDS, NETWORKS, Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Task

PEOPLE = 6
"""The people in each instance: enough for two features to interact, and few enough for
brute force.
"""
# This weight is below every threshold here, but its absolute value is above them all.
_NEGATIVE = Decimal(-3)


class Feature(NamedTuple):
    """A feature of the format: how to add it to an instance, and how a solver might ignore it."""

    ignored: Callable[[Instance], Instance]
    """Returns the instance as a solver that ignores the feature would see it."""
    added: Callable[[Instance, Random], Instance] = lambda instance, rng: instance
    """Returns the instance with the feature added at random, unless the rule already has it."""
    kinds: tuple[Kind, ...] = ALL_KINDS
    """The kinds of compatibility under which the feature can matter."""
    switch: str | None = None
    """The field of ``Variants`` that must be true for the feature to be used."""
    threshold: Decimal | None = None
    """The threshold on edge weights that the feature needs, if any."""


def _set_rule(instance: Instance, **changes: Any) -> Instance:
    return replace(instance, compatibility=replace(instance.compatibility, **changes))


def _with_random_values(
    table: str, key: str, values: Sequence[Any], instance: Instance, rng: Random
) -> Instance:
    """Set the field ``key`` of about half of the people or tasks to one of the values."""
    return _mapped(table, key, lambda v: rng.choice(values) if rng.random() < 0.5 else v, instance)


def _mapped(table: str, key: str, read: Callable[[Any], Any], instance: Instance) -> Instance:
    """Pass the field ``key`` of all the people or tasks through ``read``."""
    rows = [replace(row, **{key: read(getattr(row, key))}) for row in getattr(instance, table)]
    return replace(instance, **{table: rows})  # type: ignore[arg-type]


def _weighted(weights: Sequence[str | Decimal], instance: Instance, rng: Random) -> Instance:
    """Give about half of the edges one of the weights."""
    edges = (
        edge._replace(weight=Decimal(rng.choice(weights))) if rng.random() < 0.5 else edge
        for edge in instance.edges
    )
    return replace(instance, edges=tuple(edges))


def _unsigned(instance: Instance) -> Instance:
    return replace(instance, edges=tuple(Edge(a, b, abs(w)) for a, b, w in instance.edges))


def _repeated(instance: Instance, rng: Random) -> Instance:
    """Repeat about half of the edges, in reverse and with a weight below the threshold."""
    light = instance.compatibility.threshold - Decimal("0.25")
    edges = [
        *instance.edges,
        *(Edge(b, a, light) for a, b, _ in instance.edges if rng.random() < 0.5),
    ]
    return replace(instance, edges=tuple(rng.sample(edges, len(edges))))


def _lightest_of_repeats(instance: Instance) -> Instance:
    falling = sorted(instance.edges, key=lambda edge: -edge.weight)
    return replace(instance, edges=tuple({frozenset(edge[:2]): edge for edge in falling}.values()))


def _with_a_go_between(instance: Instance, rng: Random) -> Instance:
    """Move the first person's skills to someone else. That person is the root of the network."""
    root, *others = instance.people
    successor = rng.choice(others)
    rest = (replace(p, skills=p.skills | root.skills) if p is successor else p for p in others)
    return replace(instance, people=(replace(root, skills=frozenset()), *rest))


def _without_the_unskilled(instance: Instance) -> Instance:
    people = (person if person.skills else replace(person, load=0) for person in instance.people)
    return replace(instance, people=tuple(people))


def _with_a_binding_capacity(instance: Instance, rng: Random) -> Instance:
    """Add a task that three people could each do alone, but whose capacity is less than three."""
    holders = rng.sample([person for person in instance.people if person.skills], 3)
    people = (replace(p, skills=p.skills | {"x"}) if p in holders else p for p in instance.people)
    task = Task("wanted", ["x"], rng.randint(10, 60), rng.choice([1, 2]))
    return replace(instance, people=tuple(people), tasks=(*instance.tasks, task))


def _in_cents(instance: Instance, rng: Random) -> Instance:
    """Add tasks at which two people earn more apart than together, unless profits are rounded."""
    two = rng.sample([person for person in instance.people if person.skills], 2)
    people = (replace(p, skills=p.skills | {p.id}) if p in two else p for p in instance.people)
    ids, base = [person.id for person in two], [rng.randint(10, 60) for _ in two]
    cents = [Decimal(rng.randint(low, low + 9)).scaleb(-2) for low in (40, 40, 51)]
    tasks = map(Task, [*ids, "both"], [ids[:1], ids[1:], ids], map(add, [*base, sum(base)], cents))
    return replace(instance, people=tuple(people), tasks=(*instance.tasks, *tasks))


FEATURES = {
    "connected": Feature(partial(_set_rule, kind="none"), kinds=("connected",)),
    "diameter": Feature(
        partial(_set_rule, kind="connected", max_diameter=None), kinds=("diameter",)
    ),
    "go-betweens": Feature(_without_the_unskilled, _with_a_go_between, NETWORKS),
    "threshold": Feature(
        partial(_set_rule, threshold=0),
        partial(_weighted, ["0.2", "0.4", "0.5"]),
        NETWORKS,
        "thresholds",
        Decimal("0.5"),
    ),
    "negative-threshold": Feature(
        partial(_set_rule, threshold=0),
        partial(_weighted, ["-1", "-2"]),
        NETWORKS,
        "thresholds",
        Decimal(-2),
    ),
    "negative-weights": Feature(_unsigned, partial(_weighted, [_NEGATIVE]), NETWORKS, "thresholds"),
    "repeated-ties": Feature(_lightest_of_repeats, _repeated, NETWORKS, "thresholds"),
    "loads": Feature(
        partial(_mapped, "people", "load", lambda load: min(load, 1)),
        partial(_with_random_values, "people", "load", [2, 2, 3]),
        switch="loads",
    ),
    "zero-loads": Feature(
        partial(_mapped, "people", "load", lambda load: load or 1),
        partial(_with_random_values, "people", "load", [0, 1]),
        switch="loads",
    ),
    "capacities": Feature(
        partial(_mapped, "tasks", "capacity", lambda most: None if most else most),
        _with_a_binding_capacity,
        switch="capacities",
    ),
    "zero-capacities": Feature(
        partial(_mapped, "tasks", "capacity", lambda most: most or None),
        partial(_with_random_values, "tasks", "capacity", [0]),
        switch="capacities",
    ),
    "cents": Feature(partial(_mapped, "tasks", "profit", round), _in_cents, switch="decimals"),
    "max-size": Feature(partial(_set_rule, max_size=None), switch="max_size"),
    "apart": Feature(
        partial(_set_rule, apart=()),
        lambda instance, rng: _set_rule(instance, apart=rivals(instance, 2, rng)),
        switch="apart",
    ),
}


def rule_for(names: Sequence[str], kind: Kind) -> Compatibility:
    """Return a compatibility rule of this kind under which the named features can all matter."""
    threshold = next(filter(None, (FEATURES[name].threshold for name in names)), 0)
    # Both limits can bind only if the size leaves room for a team that is too wide.
    hops = 1 if {"diameter", "max-size"} <= set(names) else 2
    size = 3 if "max-size" in names else None
    return Compatibility(kind, threshold, hops if kind == "diameter" else None, max_size=size)


def _base_instance(rule: Compatibility, rng: Random) -> Instance:
    """Draw an instance in which larger teams earn more per member, so that the rule matters."""
    skills = [f"s{number}" for number in range(rng.randint(3, PEOPLE))]
    held = skills + rng.choices(skills, k=PEOPLE - len(skills))
    people = [Person(f"p{u}", [skill]) for u, skill in enumerate(rng.sample(held, PEOPLE))]
    sizes = [min(len(skills), size) for size in rng.sample([1, 1, 2, 2, 3, 4], 4)]
    tasks = (
        Task(f"t{t}", rng.sample(skills, size), size**2 * rng.randint(3, 20))
        for t, size in enumerate(sizes)
    )
    tree, density = {(rng.randrange(u), u) for u in range(1, PEOPLE)}, rng.choice([0, 0.2, 0.7])
    edges = (two for two in combinations(range(PEOPLE), 2) if two in tree or rng.random() < density)
    return Instance(
        people, tasks, ((f"p{u}", f"p{v}") for u, v in edges if rule.kind != "none"), rule
    )


def _differ(a: Solved, b: Solved) -> bool:
    """Return whether two groupings earn different amounts, under the profits of both instances.

    Using both means that no way of breaking ties between equal groupings can hide the difference.
    """
    return all(replace(x, teams=y.teams).optimum != x.optimum for x, y in ((a, b), (b, a)))


def deciding(names: Sequence[str], rule: Compatibility, rng: Random) -> Solved:
    """Draw instances until each named feature decides the optimum, and return that one, solved.

    This is rejection sampling, so name at most two features. Get the ``rule`` from ``rule_for``.
    """
    features = [feature for name, feature in FEATURES.items() if name in names]
    while True:
        instance = _base_instance(rule, rng)
        for feature in features:
            instance = feature.added(instance, rng)
        solved = by_brute_force(instance)
        if all(_differ(solved, by_brute_force(one.ignored(instance))) for one in features):
            return solved


def pairs(variants: Variants) -> Iterator[tuple[tuple[str, str], list[Kind]]]:
    """Yield each pair of features that the variants allow together, and the kinds that suit
    both.
    """
    allowed = {n: f for n, f in FEATURES.items() if not f.switch or getattr(variants, f.switch)}
    for (a, first), (b, second) in combinations(allowed.items(), 2):
        kinds = [kind for kind in variants.kinds if kind in first.kinds and kind in second.kinds]
        if kinds and not (first.threshold and second.threshold):
            yield (a, b), kinds
