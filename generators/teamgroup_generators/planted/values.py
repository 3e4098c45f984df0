"""A handful of people, with one number, name or list stretched to ``n``.

As in ``shapes``, the stretched part decides the optimum from both sides.
"""

from dataclasses import replace
from decimal import Decimal
from random import Random

from teamgroup_generators.planted.shapes import holders, procession, ruled, soloists
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import joined, renamed, with_loads_times
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Prices, Task, Team

_HALF = Decimal("0.5")


def heavy_loads(n: int, kind: Kind, rng: Random) -> Solved:
    """Three people with a load of n, of which every unit is spent."""
    people = [Person("a", ["x"]), Person("b", ["y"]), Person("c", ["y"])]
    pay = rng.randint(2, 9)
    tasks = [Task("pair", ["x", "y"], 3 * pay), Task("solo", ["y"], pay)]
    once = Solved(
        ruled(kind, people, tasks, [("a", "b")]),
        (Team("pair", ["a", "b"]), Team("solo", ["c"])),
        2,
        Prices({"a": 2 * pay, "b": pay, "c": pay}),
    )
    return with_loads_times(once, n)


def tight_capacity(n: int, kind: Kind, rng: Random) -> Solved:
    """A capacity of n, which two people could fill twice."""
    pay = rng.randint(2, 9)
    tasks = [Task("best", ["x"], 3 * pay, capacity=1), Task("rest", ["x"], pay)]
    once = Solved(
        ruled(kind, [Person("a", ["x"]), Person("b", ["x"])], tasks),
        (Team("best", ["a"]), Team("rest", ["b"])),
        1,
        Prices({"a": pay, "b": pay}, {"best": 2 * pay}),
    )
    return with_loads_times(once, n)


def ample_capacity(n: int, kind: Kind, rng: Random) -> Solved:
    """A capacity of n for three people: it binds only if it wraps round."""
    few = holders(min(n, 3), kind, rng)
    tasks = tuple(replace(task, capacity=n) for task in few.instance.tasks)
    return replace(few, instance=replace(few.instance, tasks=tasks))


def ample_diameter(n: int, kind: Kind, rng: Random) -> Solved:
    """A limit of n hops on a path of three."""
    short = procession(min(n, 3), kind, rng)
    return replace(short, instance=replace(short.instance, compatibility=Compatibility(kind, 0, n)))


def long_names(n: int, kind: Kind, rng: Random) -> Solved:
    """Ids and skills of over n characters, which differ only at the end, or only at the start."""
    both = joined([soloists(3, kind, rng), soloists(2, kind, rng)])
    return renamed(both, lambda old: "n" * n + old if old[0] == "0" else old + "n" * n)


def _pairs(kind: Kind, threshold: Decimal, weights: list[list[Decimal]], rng: Random) -> Solved:
    """Pairs with a task each, and a tie of each of the weights, in order and either way round."""
    people, tasks, edges, teams = list[Person](), list[Task](), list[Edge](), list[Team]()
    for at, listed in enumerate(weights):
        ends = [f"a{at}", f"b{at}"]
        people += (Person(id, [f"s-{id}"]) for id in ends)
        tasks.append(Task(f"t{at}", (f"s-{id}" for id in ends), rng.randint(1, 99)))
        edges += (Edge(ends[turn % 2], ends[1 - turn % 2], w) for turn, w in enumerate(listed, at))
        teams += [Team(f"t{at}", ends)] * any(weight >= threshold for weight in listed)
    rule = Compatibility(kind, threshold, 1 if kind == "diameter" else None)
    return Solved(Instance(people, tasks, edges, rule), tuple(teams), 2)


def fine_weights(n: int, kind: Kind, rng: Random) -> Solved:
    """Weights of n digits: at the threshold, and one unit of the last digit to either side."""
    digits = int("3" * (n - 1) + rng.choice("2367"))
    below, at, above = (Decimal(f"{digits + step}e-{n}") for step in (-1, 0, 1))
    return _pairs(kind, at, [[below], [at], [above]], rng)


def nearly_half(n: int, kind: Kind, rng: Random) -> Solved:
    """A round threshold, and a weight of n digits that any rounding lifts to it."""
    return _pairs(kind, _HALF, [[Decimal("0.4" + "9" * (n - 1))], [_HALF]], rng)


def heaviest_repeat(n: int, kind: Kind, rng: Random) -> Solved:
    """Ties listed n times. The one heavy enough comes first, last, between, or never."""
    light = [Decimal("0.3")] * (n - 1)
    placed = [[*light[:at], _HALF, *light[at:]] for at in (0, n, n // 2)]
    return _pairs(kind, _HALF, [*placed, [*light, light[0]]], rng)


def _trio_with_a_stranger(kind: Kind, edges: list[Edge]) -> Solved:
    """Only a and b are tied, though there are edges enough to connect all three."""
    people = [Person(id, [f"s-{id}"]) for id in "abc"]
    tasks = [
        Task("pair", ["s-a", "s-b"], 10),
        Task("alone", ["s-c"], 1),
        Task("lure", ["s-a", "s-b", "s-c"], 50),
        Task("lure-too", ["s-a", "s-c"], 40),
    ]
    teams = Team("pair", ["a", "b"]), Team("alone", ["c"])
    return Solved(ruled(kind, people, tasks, edges), teams, 2)


def plain_repeats(n: int, kind: Kind, rng: Random) -> Solved:
    """One tie listed n times, each time the other way round."""
    edges = [Edge("b", "a") if at % 2 else Edge("a", "b") for at in range(n)]
    return _trio_with_a_stranger(kind, edges)


def mirrors(n: int, kind: Kind, rng: Random) -> Solved:
    """Everyone has n ties to themselves, listed before the one real tie."""
    loops = [Edge(id, id) for id in "abc" for _ in range(n)]
    return _trio_with_a_stranger(kind, [*loops, Edge("b", "a")])


def ample_size(n: int, kind: Kind, rng: Random) -> Solved:
    """A limit of n members on a team of three: it binds only if it wraps round."""
    short = procession(min(n, 3) - 1, kind, rng)
    rule = replace(short.instance.compatibility, max_size=n)
    return replace(short, instance=replace(short.instance, compatibility=rule))
