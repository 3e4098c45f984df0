"""Planted instances that are hard: many solved components together, and the bounds' worst cases."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, islice, pairwise
from math import isqrt
from random import Random

from teamgroup_generators import hard, tight
from teamgroup_generators.networks import erdos_renyi, sparse
from teamgroup_generators.planted.shapes import ruled
from teamgroup_generators.planted.solved import Solved, by_brute_force
from teamgroup_generators.planted.steps import chained, joined, padded, shuffled, untidied
from teamgroup_generators.size import Size
from teamgroup_ref.model import Edge, Instance, Kind, Person, Task, Team

# After this many, components are repeated. More give variety, but each needs a brute-force search.
_MOST_DISTINCT = 12
# Larger components are harder, but brute force takes exponential time in their size.
_COMPONENT_SIZE = 7


def _combined(n: int, component: Callable[[int], Instance], rng: Random, bridged: bool) -> Solved:
    """Join small components, each solved by brute force, into an instance of exactly n people."""
    size = min(n, _COMPONENT_SIZE)
    distinct = [by_brute_force(component(size)) for _ in range(min(_MOST_DISTINCT, n // size))]
    whole = joined(list(islice(cycle(distinct), n // size)), rng if bridged else None)
    return shuffled(padded(whole, people=n - len(whole.instance.people)), rng)


def _network(people: int, kind: Kind, rng: Random) -> Instance:
    made = rng.choice([erdos_renyi, sparse])(Size(people, 3, 4), rng)
    return untidied(ruled(kind, made.people, made.tasks, made.edges, hops=2), rng)


def towns(n: int, kind: Kind, rng: Random) -> Solved:
    """n people in small random networks that are not connected to each other."""
    return _combined(n, lambda people: _network(people, kind, rng), rng, bridged=False)


def busy_towns(n: int, kind: Kind, rng: Random) -> Solved:
    """Like ``towns``, with random loads and capacities."""

    def component(people: int) -> Instance:
        plain = _network(people, kind, rng)
        return replace(
            plain,
            people=tuple(replace(p, load=rng.choice([0, 1, 1, 2])) for p in plain.people),
            tasks=tuple(replace(t, capacity=rng.choice([None, 1, 2])) for t in plain.tasks),
        )

    return _combined(n, component, rng, bridged=False)


def puzzles(n: int, kind: Kind, rng: Random) -> Solved:
    """n people in components that have an LP gap, joined into one network by bridges."""

    def component(people: int) -> Instance:
        return hard.as_clique(rng.choice([hard.packing, hard.odd_cycle])(people, rng), kind)

    return _combined(max(n, hard.FEWEST_PEOPLE), component, rng, bridged=kind != "none")


def detour(n: int, kind: Kind, rng: Random) -> Solved:
    """Two tasks need the same go-between, so one team must take a detour of n edges."""
    people = [Person(id, [f"s-{id}"]) for id in "abcd"] + [Person("middle")]
    tasks = [Task(a + b, [f"s-{a}", f"s-{b}"], rng.randint(50, 99)) for a, b in ("ab", "cd")]
    edges = [*(("middle", id) for id in "abcd"), ("a", "b")]
    return shuffled(
        chained(by_brute_force(ruled(kind, people, tasks, edges)), Edge("a", "b"), n - 1), rng
    )


def _in_a_row(made: Instance, kind: Kind, n: int, teams: list[Team], delta: int) -> Solved:
    """Put the skilled people on a path, which connects each team, and pad to n people."""
    ids = [person.id for person in made.people if person.skills]
    instance = ruled(kind, made.people, made.tasks, pairwise(ids), hops=len(ids))
    return padded(Solved(instance, tuple(teams), delta), people=n - len(made.people))


def _soloists(count: int) -> list[Team]:
    return [Team(f"t{u}" if count > 1 else "all", [f"p{u}"]) for u in range(count)]


def worst_for_delta(n: int, kind: Kind, rng: Random) -> Solved:
    """n people, on whom Approx-TG earns only 1.001/Δ of the optimum."""
    return _in_a_row(tight.tight_delta(Size(n, 0, 0), rng), kind, n, _soloists(isqrt(n)), isqrt(n))


def worst_for_root(n: int, kind: Kind, rng: Random) -> Solved:
    """n people, on whom Approx-TG earns only about 1/(2√m) of the optimum.

    Algorithm 2 takes one task that blocks √m people who could each work alone, and misses about √m
    teams that are just too large for it. Algorithm 1 takes a task that needs everyone, whose profit
    is slightly higher.
    """
    q, people = isqrt(n), tight.specialists(n)
    tasks, teams = tight.blocked_soloists(q), _soloists(q)
    for start in range(q, n - q, q + 1):
        members = range(start, start + q + 1)
        tasks.append(Task(f"large{start}", (f"s{u}" for u in members), tasks[1].profit))
        teams.append(Team(f"large{start}", (f"p{u}" for u in members)))
    tasks.append(Task("everyone", (f"s{u}" for u in range(n)), tasks[0].profit + 1))
    return _in_a_row(
        Instance(people, tasks), kind, n, teams if n > 2 else [Team("everyone", ["p0", "p1"])], n
    )
