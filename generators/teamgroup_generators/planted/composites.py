"""Instances that are not easy: many solved pieces together, and the worst cases of the bound."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, pairwise
from math import isqrt
from random import Random

from teamgroup_generators import hard, tight
from teamgroup_generators.networks import erdos_renyi, sparse
from teamgroup_generators.planted.shapes import ruled
from teamgroup_generators.planted.solved import Solved, by_brute_force
from teamgroup_generators.planted.steps import chained, joined, padded, shuffled, untidied
from teamgroup_generators.size import Size
from teamgroup_ref.model import Edge, Instance, Kind, Person, Task, Team

_UNLIKE_PIECES = 12  # each costs a brute-force search; after that many they repeat
_PIECE = 7


def _many(n: int, piece: Callable[[int], Instance], rng: Random, bridged: bool) -> Solved:
    """Exactly n people."""
    size = min(n, _PIECE)
    stock = [by_brute_force(piece(size)) for _ in range(min(_UNLIKE_PIECES, n // size))]
    pieces = [one for one, _ in zip(cycle(stock), range(n // size))]
    whole = joined(pieces, rng if bridged else None)
    return shuffled(padded(whole, people=n - len(whole.instance.people)), rng)


def _network(people: int, kind: Kind, rng: Random) -> Instance:
    made = rng.choice([erdos_renyi, sparse])(Size(people, 3, 4), rng)
    return untidied(ruled(kind, made.people, made.tasks, made.edges, hops=2), rng)


def towns(n: int, kind: Kind, rng: Random) -> Solved:
    """Small random networks, side by side."""
    return _many(n, lambda people: _network(people, kind, rng), rng, bridged=False)


def busy_towns(n: int, kind: Kind, rng: Random) -> Solved:
    """The same, with loads and capacities."""

    def piece(people: int) -> Instance:
        plain = _network(people, kind, rng)
        return replace(
            plain,
            people=tuple(replace(p, load=rng.choice([0, 1, 1, 2])) for p in plain.people),
            tasks=tuple(replace(t, capacity=rng.choice([None, 1, 2])) for t in plain.tasks),
        )

    return _many(n, piece, rng, bridged=False)


def puzzles(n: int, kind: Kind, rng: Random) -> Solved:
    """Pieces with an LP gap, bridged into one network."""

    def piece(people: int) -> Instance:
        return hard.all_tied(rng.choice([hard.packing, hard.odd_cycle])(people, rng), kind)

    return _many(max(n, hard.FEWEST_PEOPLE), piece, rng, bridged=kind != "none")


def detour(n: int, kind: Kind, rng: Random) -> Solved:
    """Two tasks want the person in the middle, so one must go round, by a path of n ties."""
    people = [Person(id, [f"s-{id}"]) for id in "abcd"] + [Person("middle")]
    tasks = [Task(a + b, [f"s-{a}", f"s-{b}"], rng.randint(50, 99)) for a, b in ("ab", "cd")]
    edges = [*(("middle", id) for id in "abcd"), ("a", "b")]
    return shuffled(
        chained(by_brute_force(ruled(kind, people, tasks, edges)), Edge("a", "b"), n - 1), rng
    )


def _in_a_row(made: Instance, kind: Kind, n: int, teams: list[Team], delta: int) -> Solved:
    """Each task of the tight families needs people who are next to each other."""
    ids = [person.id for person in made.people if person.skills]
    instance = ruled(kind, made.people, made.tasks, pairwise(ids), hops=len(ids))
    return padded(Solved(instance, tuple(teams), delta), people=n - len(made.people))


def _soloists(count: int) -> list[Team]:
    return [Team(f"t{u}" if count > 1 else "all", [f"p{u}"]) for u in range(count)]


def worst_for_delta(n: int, kind: Kind, rng: Random) -> Solved:
    """n people, of whom Approx-TG earns 1.001/Δ."""
    return _in_a_row(tight.tight_delta(Size(n, 0, 0), rng), kind, n, _soloists(isqrt(n)), isqrt(n))


def worst_for_root(n: int, kind: Kind, rng: Random) -> Solved:
    """n people, of whom Approx-TG earns about 1/(2√m).

    Algorithm 2 takes the task that blocks √m soloists, and none of about √m teams that are just
    too large for it. Algorithm 1 takes a task for everyone, which pays a shade more.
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
