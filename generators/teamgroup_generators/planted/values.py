"""Planted instances with only a few people, in which one number, name or list is as large as ``n``.

As in ``shapes``, a solver that mishandles the large part either earns too little or gives an
infeasible answer.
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
    """Three people with a load of n each, all of which the optimum uses."""
    people = [Person("a", ["x"]), Person("b", ["y"]), Person("c", ["y"])]
    profit = rng.randint(2, 9)
    tasks = [Task("pair", ["x", "y"], 3 * profit), Task("solo", ["y"], profit)]
    once = Solved(
        ruled(kind, people, tasks, [("a", "b")]),
        (Team("pair", ["a", "b"]), Team("solo", ["c"])),
        2,
        Prices({"a": 2 * profit, "b": profit, "c": profit}),
    )
    return with_loads_times(once, n)


def tight_capacity(n: int, kind: Kind, rng: Random) -> Solved:
    """A task with a capacity of n, and two people who each have enough load to fill it."""
    profit = rng.randint(2, 9)
    tasks = [Task("best", ["x"], 3 * profit, capacity=1), Task("rest", ["x"], profit)]
    once = Solved(
        ruled(kind, [Person("a", ["x"]), Person("b", ["x"])], tasks),
        (Team("best", ["a"]), Team("rest", ["b"])),
        1,
        Prices({"a": profit, "b": profit}, {"best": 2 * profit}),
    )
    return with_loads_times(once, n)


def ample_capacity(n: int, kind: Kind, rng: Random) -> Solved:
    """A capacity of n for three people, which binds only if a solver's integers overflow."""
    few = holders(min(n, 3), kind, rng)
    tasks = tuple(replace(task, capacity=n) for task in few.instance.tasks)
    return replace(few, instance=replace(few.instance, tasks=tasks))


def ample_diameter(n: int, kind: Kind, rng: Random) -> Solved:
    """A limit of n on the diameter of a path of three edges."""
    short = procession(min(n, 3), kind, rng)
    return replace(short, instance=replace(short.instance, compatibility=Compatibility(kind, 0, n)))


def long_names(n: int, kind: Kind, rng: Random) -> Solved:
    """Ids and skills of over n characters, which differ only at the end, or only at the start."""
    both = joined([soloists(3, kind, rng), soloists(2, kind, rng)])
    return renamed(both, lambda old: "n" * n + old if old[0] == "0" else old + "n" * n)


def _pairs(kind: Kind, threshold: Decimal, weights: list[list[Decimal]], rng: Random) -> Solved:
    """Pairs of people with a task each. Each pair has an edge for each weight in its list.

    The edges keep the order of the list, and alternate in direction.
    """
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
    """Weights of n digits: one at the threshold, and one a last digit to either side of it."""
    digits = int("3" * (n - 1) + rng.choice("2367"))
    below, at, above = (Decimal(f"{digits + step}e-{n}") for step in (-1, 0, 1))
    return _pairs(kind, at, [[below], [at], [above]], rng)


def nearly_half(n: int, kind: Kind, rng: Random) -> Solved:
    """A threshold of 0.5, and a weight of n digits that reaches it only if it is rounded."""
    return _pairs(kind, _HALF, [[Decimal("0.4" + "9" * (n - 1))], [_HALF]], rng)


def heaviest_repeat(n: int, kind: Kind, rng: Random) -> Solved:
    """Edges that are listed n times. The one copy that is heavy enough varies in its position.

    It comes first, last or in the middle, or is missing.
    """
    light = [Decimal("0.3")] * (n - 1)
    placed = [[*light[:at], _HALF, *light[at:]] for at in (0, n, n // 2)]
    return _pairs(kind, _HALF, [*placed, [*light, light[0]]], rng)


def _trio_with_a_stranger(kind: Kind, edges: list[Edge]) -> Solved:
    """Three people of whom only a and b are linked, although there are enough edges for all."""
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
    """One edge that is listed n times, in alternating directions."""
    edges = [Edge("b", "a") if at % 2 else Edge("a", "b") for at in range(n)]
    return _trio_with_a_stranger(kind, edges)


def mirrors(n: int, kind: Kind, rng: Random) -> Solved:
    """Everyone has n self-loops, which are listed before the one real edge."""
    loops = [Edge(id, id) for id in "abc" for _ in range(n)]
    return _trio_with_a_stranger(kind, [*loops, Edge("b", "a")])


def ample_size(n: int, kind: Kind, rng: Random) -> Solved:
    """A ``max_size`` of n for a team of three, which binds only if a solver's integers overflow."""
    short = procession(min(n, 3) - 1, kind, rng)
    rule = replace(short.instance.compatibility, max_size=n)
    return replace(short, instance=replace(short.instance, compatibility=rule))
