"""Small instances in which chosen features of the format each decide the optimum.

A feature decides if a solver that ignores it gives a grouping with another profit than OPT.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import combinations
from operator import add
from random import Random
from typing import Any, NamedTuple, get_args

from teamgroup_generators.planted.solved import Solved, by_brute_force
from teamgroup_generators.quotas import rivals
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Task

PEOPLE = 6
"""Enough for any two features to meet, and few enough for many brute-force searches."""
_ANY: tuple[Kind, ...] = get_args(Kind)
_NETWORKS: tuple[Kind, ...] = ("connected", "diameter")
_HOSTILE = Decimal(-3)  # below every threshold here, and above them all without its sign


class Feature(NamedTuple):
    ignored: Callable[[Instance], Instance]
    added: Callable[[Instance, Random], Instance] = lambda instance, rng: instance
    kinds: tuple[Kind, ...] = _ANY
    switch: str | None = None
    """Of ``Variants``; it must be on."""
    threshold: Decimal | None = None


def _ruled(instance: Instance, **changes: Any) -> Instance:
    return replace(instance, compatibility=replace(instance.compatibility, **changes))


def _drawn(
    table: str, key: str, values: Sequence[Any], instance: Instance, rng: Random
) -> Instance:
    """Some of the people or tasks get one of the values."""
    old = getattr(instance, table)
    rows = [replace(row, **{key: rng.choice(values)}) if rng.random() < 0.5 else row for row in old]
    return replace(instance, **{table: rows})  # type: ignore[arg-type]


def _misread(table: str, key: str, read: Callable[[Any], Any], instance: Instance) -> Instance:
    rows = [replace(row, **{key: read(getattr(row, key))}) for row in getattr(instance, table)]
    return replace(instance, **{table: rows})  # type: ignore[arg-type]


def _weighed(weights: Sequence[str | Decimal], instance: Instance, rng: Random) -> Instance:
    edges = (
        edge._replace(weight=Decimal(rng.choice(weights))) if rng.random() < 0.5 else edge
        for edge in instance.edges
    )
    return replace(instance, edges=tuple(edges))


def _unsigned(instance: Instance) -> Instance:
    return replace(instance, edges=tuple(Edge(a, b, abs(w)) for a, b, w in instance.edges))


def _repeated(instance: Instance, rng: Random) -> Instance:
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
    """The first person is the root of the network. Someone else takes over their skill."""
    root, *others = instance.people
    heir = rng.choice(others)
    rest = (replace(p, skills=p.skills | root.skills) if p is heir else p for p in others)
    return replace(instance, people=(replace(root, skills=frozenset()), *rest))


def _without_the_unskilled(instance: Instance) -> Instance:
    people = (person if person.skills else replace(person, load=0) for person in instance.people)
    return replace(instance, people=tuple(people))


def _oversubscribed(instance: Instance, rng: Random) -> Instance:
    """One more task, which several people could each do alone."""
    able = rng.sample([person for person in instance.people if person.skills], 3)
    people = (replace(p, skills=p.skills | {"x"}) if p in able else p for p in instance.people)
    task = Task("wanted", ["x"], rng.randint(10, 60), rng.choice([1, 2]))
    return replace(instance, people=tuple(people), tasks=(*instance.tasks, task))


def _in_cents(instance: Instance, rng: Random) -> Instance:
    """Two people earn more apart than together, until their profits are rounded."""
    two = rng.sample([person for person in instance.people if person.skills], 2)
    people = (replace(p, skills=p.skills | {p.id}) if p in two else p for p in instance.people)
    ids, pay = [person.id for person in two], [rng.randint(10, 60) for _ in two]
    cents = [Decimal(rng.randint(low, low + 9)).scaleb(-2) for low in (40, 40, 51)]
    tasks = map(Task, [*ids, "both"], [ids[:1], ids[1:], ids], map(add, [*pay, sum(pay)], cents))
    return replace(instance, people=tuple(people), tasks=(*instance.tasks, *tasks))


FEATURES = {
    "connected": Feature(partial(_ruled, kind="none"), kinds=("connected",)),
    "diameter": Feature(partial(_ruled, kind="connected", max_diameter=None), kinds=("diameter",)),
    "go-betweens": Feature(_without_the_unskilled, _with_a_go_between, _NETWORKS),
    "threshold": Feature(
        partial(_ruled, threshold=0),
        partial(_weighed, ["0.2", "0.4", "0.5"]),
        _NETWORKS,
        "thresholds",
        Decimal("0.5"),
    ),
    "negative-threshold": Feature(
        partial(_ruled, threshold=0),
        partial(_weighed, ["-1", "-2"]),
        _NETWORKS,
        "thresholds",
        Decimal(-2),
    ),
    "negative-weights": Feature(_unsigned, partial(_weighed, [_HOSTILE]), _NETWORKS, "thresholds"),
    "repeated-ties": Feature(_lightest_of_repeats, _repeated, _NETWORKS, "thresholds"),
    "loads": Feature(
        partial(_misread, "people", "load", lambda load: min(load, 1)),
        partial(_drawn, "people", "load", [2, 2, 3]),
        switch="loads",
    ),
    "zero-loads": Feature(
        partial(_misread, "people", "load", lambda load: load or 1),
        partial(_drawn, "people", "load", [0, 1]),
        switch="loads",
    ),
    "capacities": Feature(
        partial(_misread, "tasks", "capacity", lambda most: None if most else most),
        _oversubscribed,
        switch="capacities",
    ),
    "zero-capacities": Feature(
        partial(_misread, "tasks", "capacity", lambda most: most or None),
        partial(_drawn, "tasks", "capacity", [0]),
        switch="capacities",
    ),
    "cents": Feature(partial(_misread, "tasks", "profit", round), _in_cents, switch="decimals"),
    "max-size": Feature(partial(_ruled, max_size=None), switch="max_size"),
    "apart": Feature(
        partial(_ruled, apart=()),
        lambda instance, rng: _ruled(instance, apart=rivals(instance, 2, rng)),
        switch="apart",
    ),
}


def rule_for(names: Sequence[str], kind: Kind) -> Compatibility:
    threshold = next(filter(None, (FEATURES[name].threshold for name in names)), 0)
    # Both limits can bind only if the size leaves room for a team that is too wide.
    hops = 1 if {"diameter", "max-size"} <= set(names) else 2
    size = 3 if "max-size" in names else None
    return Compatibility(kind, threshold, hops if kind == "diameter" else None, max_size=size)


def _plain(rule: Compatibility, rng: Random) -> Instance:
    """Larger teams pay more by the head, so that the rule has something to forbid."""
    skills = [f"s{number}" for number in range(rng.randint(3, PEOPLE))]
    held = skills + rng.choices(skills, k=PEOPLE - len(skills))
    people = [Person(f"p{u}", [skill]) for u, skill in enumerate(rng.sample(held, PEOPLE))]
    sizes = [min(len(skills), size) for size in rng.sample([1, 1, 2, 2, 3, 4], 4)]
    tasks = (
        Task(f"t{t}", rng.sample(skills, size), size**2 * rng.randint(3, 20))
        for t, size in enumerate(sizes)
    )
    tree, density = {(rng.randrange(u), u) for u in range(1, PEOPLE)}, rng.choice([0, 0.2, 0.7])
    ties = (two for two in combinations(range(PEOPLE), 2) if two in tree or rng.random() < density)
    return Instance(
        people, tasks, ((f"p{u}", f"p{v}") for u, v in ties if rule.kind != "none"), rule
    )


def _differ(a: Solved, b: Solved) -> bool:
    """Under the profits of either, so that no choice among equal groupings hides it."""
    return all(replace(x, teams=y.teams).optimum != x.optimum for x, y in ((a, b), (b, a)))


def deciding(names: Sequence[str], rule: Compatibility, rng: Random) -> Solved:
    """By rejection sampling, so for two features at most. ``rule`` comes from ``rule_for``."""
    features = [feature for name, feature in FEATURES.items() if name in names]
    while True:
        instance = _plain(rule, rng)
        for feature in features:
            instance = feature.added(instance, rng)
        solved = by_brute_force(instance)
        if all(_differ(solved, by_brute_force(one.ignored(instance))) for one in features):
            return solved


def pairs(variants: Variants) -> Iterator[tuple[tuple[str, str], list[Kind]]]:
    """Each two features that the variants allow in one instance, and the rules that admit both."""
    allowed = {n: f for n, f in FEATURES.items() if not f.switch or getattr(variants, f.switch)}
    for (a, first), (b, second) in combinations(allowed.items(), 2):
        kinds = [kind for kind in variants.kinds if kind in first.kinds and kind in second.kinds]
        if kinds and not (first.threshold and second.threshold):
            yield (a, b), kinds
