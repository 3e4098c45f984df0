"""Metamorphic relations: how an exact solver's profit must respond when an instance is changed.

They need no baseline, so they work at any size.

Changed instances never have more people than the original, so a solver that copes with one
copes with the others: "no loss from an added edge" is tested by taking an edge away.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.model import Edge, Instance
from teamgroup_ref.rules.renaming import with_new_ids, without_people
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of, shown
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.subjects.observation import Finding

METAMORPHIC = "metamorphic-"
"""How the names of these properties begin."""
Profit = Callable[[Instance], Fraction]


class Expectation(NamedTuple):
    """The solver's profit on ``changed`` must be ``expected``; if it ``may_fall``, at most that."""

    change: str
    changed: Instance
    expected: Callable[[Profit], Fraction]
    may_fall: bool = False

    def fault(self, profit: Profit) -> str | None:
        """Say how the solver's profits break the relation, or ``None`` if they keep it."""
        earned, expected = profit(self.changed), self.expected(profit)
        if earned == expected or (self.may_fall and earned < expected):
            return None
        due = f"{'at most ' * self.may_fall}{shown(expected)}"
        return f"{self.change}, the solver earns {shown(earned)}; its other answers imply {due}"


def _renamed(instance: Instance, name: Callable[[str, str], str]) -> Instance:
    def skills(old: frozenset[str]) -> frozenset[str]:
        return frozenset(name("s", skill) for skill in sorted(old))

    return replace(
        instance,
        people=tuple(
            replace(p, id=name("p", p.id), skills=skills(p.skills)) for p in instance.people
        ),
        tasks=tuple(
            replace(t, id=name("t", t.id), skills=skills(t.skills)) for t in instance.tasks
        ),
        edges=tuple(Edge(name("p", a), name("p", b), weight) for a, b, weight in instance.edges),
        compatibility=with_new_ids(instance.compatibility, lambda id: [name("p", id)]),
    )


def _renaming(instance: Instance, rng: Random) -> Expectation | None:
    names: dict[tuple[str, str], str] = {}

    def name(kind: str, old: str) -> str:
        return names.setdefault((kind, old), f"{kind}{rng.randrange(100)}x{len(names)}")

    return Expectation("with new names", _renamed(instance, name), lambda profit: profit(instance))


def _reordering(instance: Instance, rng: Random) -> Expectation | None:
    rule = instance.compatibility
    changed = replace(
        instance,
        compatibility=replace(rule, apart=tuple(pair[::-1] for pair in reversed(rule.apart))),
        people=instance.people[::-1],
        tasks=instance.tasks[::-1],
        edges=tuple(Edge(b, a, weight) for a, b, weight in reversed(instance.edges)),
    )
    return Expectation("with every list reversed", changed, lambda profit: profit(instance))


def _scaling(instance: Instance, rng: Random) -> Expectation | None:
    factor = rng.choice([2, 3, 10])
    tasks = tuple(
        replace(t, profit=to_decimal(Fraction(t.profit) * factor)) for t in instance.tasks
    )
    changed = replace(instance, tasks=tasks)
    return Expectation(
        f"with profits × {factor}", changed, lambda profit: profit(instance) * factor
    )


def _union(instance: Instance, rng: Random) -> Expectation | None:
    ids = [person.id for person in instance.people]
    if len(ids) < 2:
        return None
    half = len(ids) // 2
    one = _renamed(without_people(instance, set(ids[half:])), lambda _, old: f"a{old}")
    two = _renamed(without_people(instance, set(ids[:half])), lambda _, old: f"b{old}")
    both = replace(
        one,
        people=one.people + two.people,
        tasks=one.tasks + two.tasks,
        edges=one.edges + two.edges,
        compatibility=replace(
            one.compatibility, apart=one.compatibility.apart + two.compatibility.apart
        ),
    )
    change = "on the disjoint union of the people's two halves, each with a copy of the tasks"
    return Expectation(change, both, lambda profit: profit(one) + profit(two))


def _less(change: str, changed: Instance, instance: Instance) -> Expectation:
    return Expectation(change, changed, lambda profit: profit(instance), may_fall=True)


def _person(instance: Instance, rng: Random) -> Expectation | None:
    if len(instance.people) < 2:
        return None
    id = rng.choice(instance.people).id
    return _less(f"without the person {id!r}", without_people(instance, {id}), instance)


def _edge(instance: Instance, rng: Random) -> Expectation | None:
    if not instance.edges:
        return None
    gone = rng.choice(instance.edges)
    changed = replace(instance, edges=tuple(edge for edge in instance.edges if edge != gone))
    return _less(f"without the edge {gone.source!r}-{gone.target!r}", changed, instance)


def _load(instance: Instance, rng: Random) -> Expectation | None:
    if not (able := [person for person in instance.people if person.load]):
        return None
    one = rng.choice(able)
    people = tuple(replace(p, load=p.load - (p is one)) for p in instance.people)
    return _less(
        f"with the load of {one.id!r} one lower", replace(instance, people=people), instance
    )


def _capacity(instance: Instance, rng: Random) -> Expectation | None:
    if not (able := [task for task in instance.tasks if task.capacity != 0]):
        return None
    one = rng.choice(able)
    capacity = (one.capacity or 2) - 1
    tasks = tuple(replace(t, capacity=capacity) if t is one else t for t in instance.tasks)
    change = f"with the capacity of {one.id!r} lowered to {capacity}"
    return _less(change, replace(instance, tasks=tasks), instance)


RELATIONS: dict[str, Callable[[Instance, Random], Expectation | None]] = {
    "renaming": _renaming,
    "reordering": _reordering,
    "scaling": _scaling,
    "disjoint-union": _union,
    "added-person": _person,
    "added-edge": _edge,
    "added-load": _load,
    "added-capacity": _capacity,
}


def metamorphic_findings(
    caller: Caller,
    instance: Instance,
    relations: Iterable[str],
    variants: Variants,
    seed: int,
    solver_seed: int = 0,
) -> tuple[Finding, ...]:
    """Test the named relations on the instance, as far as the changes stay within ``variants``."""
    profits: dict[Instance, Fraction] = {}

    def profit(changed: Instance) -> Fraction:
        if changed not in profits:
            rules, solution = Rules(changed), caller(changed, solver_seed)
            if broken := broken_rules(rules, solution.teams):
                raise SolverError(broken[0].kind, broken[0].message)
            profits[changed] = profit_of(rules, solution.teams)
        return profits[changed]

    findings = []
    for name in relations:
        expectation = RELATIONS[name](instance, Random(seed))
        if expectation is not None and variants.admits(expectation.changed):
            try:
                fault = expectation.fault(profit)
            except SolverError as error:
                fault = f"{expectation.change}, {error}"
            if fault:
                findings.append(Finding(METAMORPHIC + name, fault))
    return tuple(findings)
