"""Planted instances that make one count as large as ``n``, and are easy in every other way.

Each can catch two kinds of fault. The optimum needs the whole of the large part, so a solver that
drops some of it earns too little. And the most profitable tasks are often *decoys* that just fail
to be possible, so a solver that confuses two people or skills gives an infeasible answer.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations, pairwise, product
from math import isqrt
from random import Random

from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import padded, shuffled, with_people_times
from teamgroup_generators.tight import specialists
from teamgroup_ref.model import Compatibility, EdgeLike, Instance, Kind, Person, Prices, Task, Team

# The most skilled pairs in ``branches``. Each further one costs the paper's LP a round of pricing.
_MOST_ABLE_PAIRS = 40


def ruled(
    kind: Kind,
    people: Iterable[Person],
    tasks: Iterable[Task],
    edges: Iterable[EdgeLike] = (),
    hops: int = 3,
) -> Instance:
    """Build an instance under this kind of rule. ``hops`` is the limit on the diameter, if any."""
    rule = Compatibility(kind, max_diameter=hops if kind == "diameter" else None)
    return Instance(people, tasks, () if kind == "none" else edges, rule)


def _ids(people: Iterable[Person]) -> list[str]:
    return [person.id for person in people]


def _skills(people: Iterable[Person]) -> list[str]:
    return [skill for person in people for skill in sorted(person.skills)]


def planted_row(n: int, kind: Kind, rng: Random) -> Solved:
    """n people on a path, each with a price. Planted teams earn their full price, and
    others less.
    """
    people, start = specialists(n), 0
    prices = {person.id: rng.randint(5, 30) for person in people}
    tasks, teams, delta = [], [], 0
    while start < n:
        team, decoy = people[start:][: rng.randint(1, 3)], people[start + 1 : start + 5]
        tasks.append(Task(f"t{start}", _skills(team), sum(prices[id] for id in _ids(team))))
        teams.append(Team(f"t{start}", _ids(team)))
        delta = max(delta, len(team))
        if decoy and rng.random() < 0.5:
            profit = sum(prices[id] for id in _ids(decoy)) - rng.randint(1, 4)
            tasks.append(Task(f"decoy{start}", _skills(decoy), profit))
            delta = max(delta, len(decoy))
        start += len(team)
    instance = ruled(kind, people, tasks, pairwise(_ids(people)))
    return shuffled(Solved(instance, tuple(teams), delta, Prices(prices)), rng)


def soloists(n: int, kind: Kind, rng: Random) -> Solved:
    """n people, each with a skill and a task of their own."""
    people = specialists(n)
    tasks = [Task(f"t{u}", [f"s{u}"], rng.randint(1, 99)) for u in range(n)]
    teams = tuple(Team(f"t{u}", [f"p{u}"]) for u in range(n))
    return padded(Solved(ruled(kind, people, tasks), teams, 1), tasks=1 + n // 8)


def haystack(n: int, kind: Kind, rng: Random) -> Solved:
    """Four people and about n tasks, of which they can do only the first two and the last two.

    Those four have the least profit.
    """
    people = [Person(f"p{u}", [skill]) for u, skill in enumerate(["a", "b", "y", "z"])]
    tasks = [Task(f"{skill}-task", [skill], rng.randint(1, 9)) for skill in _skills(people)]
    teams = tuple(Team(task.id, [p.id]) for task, p in zip(tasks, people, strict=True))
    return padded(Solved(ruled(kind, people, tasks), teams, 1), tasks=n)


def backlog(n: int, kind: Kind, rng: Random) -> Solved:
    """One person with n skills, and enough load to do the task for each of them once."""
    worker = Person("p", ["any", *(f"s{t}" for t in range(n))], load=n + 1)
    tasks = [Task(f"t{t}", ["any", f"s{t}"], rng.randint(1, 99), 1) for t in range(n)]
    teams = tuple(Team(task.id, ["p"]) for task in tasks)
    return padded(Solved(ruled(kind, [worker], tasks), teams, 1), tasks=1 + n // 8)


def polymaths(n: int, kind: Kind, rng: Random) -> Solved:
    """Two people share n of a task's skills, and a third holds one more, which sorts first or last.

    The decoys need the n skills and one that nobody holds.
    """
    skills = [f"s{number}" for number in range(n)]
    people = [
        Person("p0", skills[::2]),
        Person("p1", skills[1::2]),
        Person("p2", [rng.choice("az")]),
    ]
    tasks = [Task("all", _skills(people), 10)]
    tasks += [Task(f"lure-{s}", [*skills, s], 20) for s in ("0", f"s{n // 2}x", f"s{n}", "~")]
    instance = ruled(kind, people, tasks, combinations(_ids(people), 2))
    return Solved(instance, (Team("all", _ids(people)),), 3)


def _one_large_team(
    people: Sequence[Person], kind: Kind, edges: Iterable[EdgeLike], hops: int, rng: Random
) -> Solved:
    """One task needs everyone, and earns more than the two people who could also work alone."""
    alone = [Task(f"{p.id}-alone", p.skills, rng.randint(1, 9)) for p in (people[0], people[-1])]
    instance = ruled(kind, people, [Task("all", _skills(people), 1000), *alone], edges, hops)
    return shuffled(Solved(instance, (Team("all", _ids(people)),), len(people)), rng)


def crew(n: int, kind: Kind, rng: Random) -> Solved:
    """A team of n specialists on a complete graph."""
    people = specialists(n)
    return _one_large_team(people, kind, combinations(_ids(people), 2), 1, rng)


def star(n: int, kind: Kind, rng: Random) -> Solved:
    """A team of specialists who are connected only through one person with n edges."""
    people = specialists(n + 1)
    hub = rng.choice(people).id
    return _one_large_team(people, kind, ((hub, id) for id in _ids(people) if id != hub), 2, rng)


def procession(n: int, kind: Kind, rng: Random) -> Solved:
    """A team of specialists on a path of n edges."""
    people = specialists(n + 1)
    return _one_large_team(people, kind, pairwise(_ids(people)), n, rng)


def ring(n: int, kind: Kind, rng: Random) -> Solved:
    """A cycle of n people, which meets the limit on the diameter only as a whole.

    Beside it is a path that meets the limit only with the help of someone who has better work.
    """
    hops, members = n // 2, specialists(n)
    row = [Person(f"row{u}", [f"r{u}"]) for u in range(hops + 2)]
    outsider = Person("outsider", ["x"])
    tasks = [Task("ring", _skills(members), rng.randint(10, 99)), Task("row", _skills(row), 500)]
    edges = [*pairwise(_ids([*members, members[0]])), *pairwise(_ids(row))]
    edges += [(outsider.id, id) for id in _ids(row)]
    instance = ruled(kind, [*members, *row, outsider], [*tasks, Task("x", ["x"], 900)], edges, hops)
    teams = Team("ring", _ids(members)), Team("x", [outsider.id])
    return shuffled(Solved(instance, teams, max(n, hops + 3)), rng)


def unemployed(n: int, kind: Kind, rng: Random) -> Solved:
    """n people on a path, and no tasks."""
    people = specialists(n)
    return Solved(ruled(kind, people, [], pairwise(_ids(people))), (), 0)


def _far_apart(length: int, kind: Kind, third: str, linked: bool, rng: Random) -> Solved:
    """A task needs both ends of a path of the greatest length allowed.

    A decoy needs a third person, who is either one edge further on (``linked``) or isolated.
    """
    between = (Person(f"via{u}") for u in range(length))
    path = [Person("first", ["x"]), *between, Person("last", ["y"])]
    people = [*path, Person(third, ["z"])]
    tasks = [Task("far", ["x", "y"], 1000), Task("near", ["x"], 7), Task("lure", ["x", "z"], 2000)]
    instance = ruled(kind, people, tasks, pairwise(_ids(people if linked else path)), length + 1)
    return shuffled(Solved(instance, (Team("far", _ids(path)),), len(path)), rng)


def relay(n: int, kind: Kind, rng: Random) -> Solved:
    """Two people who need n go-betweens, and a third whom no path reaches."""
    return _far_apart(n, kind, "stranger", linked=False, rng=rng)


def one_hop_short(n: int, kind: Kind, rng: Random) -> Solved:
    """On a path, a task for people n edges apart can be done, and one for n + 1 apart cannot."""
    return _far_apart(n - 1, kind, "beyond", linked=True, rng=rng)


def holders(n: int, kind: Kind, rng: Random) -> Solved:
    """n people with the same skill, each of whom can work alone."""
    profit = rng.randint(1, 99)
    one = ruled(kind, [Person("p", ["x"])], [Task("t", ["x"], profit)])
    return with_people_times(Solved(one, (Team("t", ["p"]),), 1, Prices({"p": profit})), n)


def dance(n: int, kind: Kind, rng: Random) -> Solved:
    """A complete bipartite graph, which gives one task over n teams with only about 2√n people."""
    side = range(isqrt(n) + 2)
    people = [Person(f"{skill}{u}", [skill]) for skill in "xy" for u in side]
    edges = ((f"x{a}", f"y{b}") for a, b in product(side, side))
    instance = ruled(kind, people, [Task("pair", ["x", "y"], rng.randint(1, 99))], edges)
    return Solved(instance, tuple(Team("pair", [f"x{u}", f"y{u}"]) for u in side), 2)


def broker(n: int, kind: Kind, rng: Random) -> Solved:
    """One person with n edges, and enough load to work with each neighbour."""
    clients = [Person(f"p{u}", ["y"]) for u in range(n)]
    people, task = [Person("hub", ["x"], n + 1), *clients], Task("pair", ["x", "y"], 10)
    instance = ruled(kind, people, [task], (("hub", id) for id in _ids(clients)))
    teams = tuple(Team("pair", ["hub", id]) for id in _ids(clients))
    return shuffled(Solved(instance, teams, 2), rng)


def islands(n: int, kind: Kind, rng: Random) -> Solved:
    """n separate pairs with a task each. Decoys need people from pairs a power of two apart."""
    people = specialists(2 * n)
    tasks = [Task(f"t{i}", [f"s{2 * i}", f"s{2 * i + 1}"], rng.randint(1, 99)) for i in range(n)]
    steps = (1 << bit for bit in range((n - 1).bit_length()))
    tasks += [Task(f"lure{step}", ["s0", f"s{2 * step}"], 500) for step in steps]
    pairs = [(f"p{2 * i}", f"p{2 * i + 1}") for i in range(n)]
    teams = tuple(Team(f"t{i}", pair) for i, pair in enumerate(pairs))
    return Solved(ruled(kind, people, tasks, pairs), teams, 2)


def branches(n: int, kind: Kind, rng: Random) -> Solved:
    """About n people in separate pairs. The best task's capacity is half the pairs that can
    do it.
    """
    pairs = [(f"x{i}", f"y{i}") for i in range(max(2, n // 2))]
    able, idle = pairs[:_MOST_ABLE_PAIRS], pairs[_MOST_ABLE_PAIRS:]
    people = [Person(id, [id[0]]) for pair in able for id in pair]
    people += [Person(id) for pair in idle for id in pair]
    room, profit = len(able) // 2, rng.randint(1, 99)
    tasks = [Task("best", ["x", "y"], 3 * profit, room), Task("rest", ["x"], profit)]
    teams = [Team("best", pair) for pair in able[:room]]
    teams += [Team("rest", pair[:1]) for pair in able[room:]]
    return shuffled(Solved(ruled(kind, people, tasks, pairs), tuple(teams), 2), rng)


def full_house(n: int, kind: Kind, rng: Random) -> Solved:
    """A task with a capacity of n, and n + 3 people who could each do it alone."""
    crowd = holders(n + 3, kind, rng)
    tasks = tuple(replace(task, capacity=n) for task in crowd.instance.tasks)
    return Solved(replace(crowd.instance, tasks=tasks), crowd.teams[:n], 1)


def one_seat_short(n: int, kind: Kind, rng: Random) -> Solved:
    """A ``max_size`` of n, and n + 1 people on a path. The decoy needs a team of them all.

    On a network it may need only the two ends, with all the others as go-betweens.
    """
    people = specialists(n + 1)
    needed = [people[0], people[-1]] if kind != "none" and rng.random() < 0.5 else people
    tasks = [Task("fits", _skills(people[:n]), 1000), Task("lure", _skills(needed), 2000)]
    instance = ruled(kind, people, tasks, pairwise(_ids(people)), n)
    instance = replace(instance, compatibility=replace(instance.compatibility, max_size=n))
    return shuffled(Solved(instance, (Team("fits", _ids(people[:n])),), n), rng)


def feuds(n: int, kind: Kind, rng: Random) -> Solved:
    """A leader is kept apart from n helpers, each with a decoy, and can work with just one
    other.
    """
    lead, helpers = Person("lead", ["x"]), [Person(f"p{u}", ["y", f"s{u}"]) for u in range(n + 1)]
    friend = rng.choice(helpers)
    foes = [helper for helper in helpers if helper is not friend]
    tasks = [Task("pair", ["x", "y"], 1000)]
    tasks += (Task(f"lure-{foe.id}", {"x", *foe.skills}, 2000) for foe in foes)
    instance = ruled(kind, [lead, *helpers], tasks, (("lead", id) for id in _ids(helpers)))
    apart = tuple(("lead", id) if rng.random() < 0.5 else (id, "lead") for id in _ids(foes))
    instance = replace(instance, compatibility=replace(instance.compatibility, apart=apart))
    return shuffled(Solved(instance, (Team("pair", ["lead", friend.id]),), 2), rng)


def dear_shortcut(n: int, kind: Kind, rng: Random) -> Solved:
    """A team whose ``max_size`` leaves room for one more member, after two paths of n people.

    That member must be an expensive neighbour, because the cheap alternative needs a go-between.
    """
    arms = [[Person(f"{skill}{u}", [skill] * (u == n - 1)) for u in range(n)] for skill in "yz"]
    hub, expensive, cheap = Person("hub"), Person("dear", ["x"], cost=100), Person("cheap", ["x"])
    ways = [*arms, [expensive], [Person("via"), cheap]]
    edges = [edge for way in ways for edge in pairwise(_ids([hub, *way]))]
    people = [hub, *(person for way in ways for person in way)]
    team = Team("all", _ids([hub, expensive, *arms[0], *arms[1]]))
    rule = Compatibility(kind, max_size=len(team.members))
    instance = Instance(people, [Task("all", list("xyz"), 1000)], edges, rule)
    return shuffled(Solved(instance, (team,), len(team.members)), rng)
