"""Changes to a solved instance that keep its optimum known. Each docstring says why they do."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from random import Random

from teamgroup_generators.names import in_random_order
from teamgroup_generators.planted.solved import Solved, minimal_teams
from teamgroup_ref.model import Edge, Instance, Person, Prices, Task, Team
from teamgroup_ref.rules.renaming import with_new_ids


def renamed(solved: Solved, name: Callable[[str], str]) -> Solved:
    """Rename every id and skill. The optimum is unchanged, provided that no two names collide."""
    old = solved.instance
    instance = Instance(
        (Person(name(p.id), map(name, p.skills), p.load, p.cost) for p in old.people),
        (Task(name(t.id), map(name, t.skills), t.profit, t.capacity) for t in old.tasks),
        (Edge(name(a), name(b), weight) for a, b, weight in old.edges),
        with_new_ids(old.compatibility, lambda id: [name(id)]),
    )
    teams = tuple(Team(name(t.task), map(name, t.members), t.count) for t in solved.teams)
    return Solved(instance, teams, solved.delta)


def shuffled(solved: Solved, rng: Random) -> Solved:
    """Put the lists in random order and flip edges at random, which leaves the optimum
    unchanged.
    """
    return replace(solved, instance=in_random_order(solved.instance, rng))


def randomly_renamed(solved: Solved, rng: Random) -> Solved:
    """Give everything a random new name and order, which leaves the optimum unchanged."""
    old = solved.instance
    rows: list[Person | Task] = [*old.people, *old.tasks]
    names = sorted({name for row in rows for name in (row.id, *row.skills)})
    numbers = dict(zip(names, rng.sample(range(len(names)), len(names)), strict=True))
    return shuffled(renamed(solved, lambda name: f"n{numbers[name]}"), rng)


def joined(components: Sequence[Solved], bridging: Random | None = None) -> Solved:
    """Combine instances that have the same rule, renamed so that they share nothing.

    The optimum is the sum of theirs. If a random generator is given as ``bridging``, one edge joins
    each component to an earlier one. A path that leaves a component can return only by the same
    edge, so people outside it offer its teams neither a skill nor a shortcut.
    """
    separate = [renamed(component, f"{at}.{{}}".format) for at, component in enumerate(components)]
    parts = [component.instance for component in separate]
    edges = [edge for part in parts for edge in part.edges]
    rule = components[0].instance.compatibility
    if bridging is not None:
        peopled = [part.people for part in parts if part.people]
        for at in range(1, len(peopled)):
            a, b = (bridging.choice(peopled[side]).id for side in (at, bridging.randrange(at)))
            edges.append(Edge(a, b, max(rule.threshold, Decimal(1))))
    instance = Instance(
        (person for part in parts for person in part.people),
        (task for part in parts for task in part.tasks),
        edges,
        replace(rule, apart=tuple(pair for part in parts for pair in part.compatibility.apart)),
    )
    teams = tuple(team for component in separate for team in component.teams)
    return Solved(instance, teams, max(component.delta for component in separate))


def padded(solved: Solved, *, people: int = 0, tasks: int = 0) -> Solved:
    """Add people with no skills or edges, and tasks that need a skill that nobody holds.

    The optimum is unchanged. The new tasks are the most profitable, and are listed among the
    others, so a solver that mistakes one skill for another will try to do one.
    """
    old = solved.instance
    profit, middle = max((task.profit for task in old.tasks), default=0) + 1, len(old.tasks) // 2
    decoys = tuple(Task(f"lure{t}", [f"s{t}-unheld"], profit + t % 7) for t in range(tasks))
    instance = replace(
        old,
        people=(*(Person(f"spare{u}") for u in range(people)), *old.people),
        tasks=(*old.tasks[:middle], *decoys, *old.tasks[middle:]),
    )
    return replace(solved, instance=instance)


def chained(solved: Solved, replaced: Edge, go_betweens: int) -> Solved:
    """Replace one edge by a path of go-betweens, in a small instance under the rule ``connected``.

    The optimum is unchanged. Each go-between has the smaller load of the edge's two ends, which is
    as often as teams could use the edge. They hold no skills, so they are useful only all together,
    and then only in the way that the edge was.
    """
    old, ends = solved.instance, set(replaced[:2])
    load = min(person.load for person in old.people if person.id in ends)
    others = [edge for edge in old.edges if set(edge[:2]) != ends]

    def with_chain(ids: list[str]) -> Instance:
        links = (
            Edge(a, b, replaced.weight)
            for a, b in pairwise([replaced.source, *ids, replaced.target])
        )
        people = (*old.people, *(Person(id, load=load) for id in ids))
        return replace(old, people=people, edges=(*others, *links))

    chain = [f"via{u}" for u in range(go_betweens)]
    short = minimal_teams(with_chain(chain[:1]))
    sizes = (len(team) + (go_betweens - 1) * (chain[0] in team) for _, team in short)
    teams = tuple(
        replace(team, members=(*team.members, *chain)) if ends <= set(team.members) else team
        for team in solved.teams
    )
    return Solved(with_chain(chain), teams, max(sizes, default=0))


def _capacities_times(solved: Solved, times: int) -> tuple[Task, ...]:
    if solved.prices is None:
        raise ValueError("only an optimum that prices prove can be multiplied")
    return tuple(
        replace(t, capacity=t.capacity and t.capacity * times) for t in solved.instance.tasks
    )


def with_loads_times(solved: Solved, times: int) -> Solved:
    """Multiply every load and capacity, in an instance whose optimum is proven by prices.

    The optimum is multiplied too, since both the grouping's profit and the prices' bound are.
    """
    people = tuple(replace(p, load=p.load * times) for p in solved.instance.people)
    instance = replace(solved.instance, people=people, tasks=_capacities_times(solved, times))
    teams = tuple(replace(team, count=team.count * times) for team in solved.teams)
    return replace(solved, instance=instance, teams=teams)


def with_people_times(solved: Solved, times: int) -> Solved:
    """Make copies of the people and their network, and multiply the capacities to match.

    The optimum, which must be proven by prices, is multiplied too. The prices stay feasible,
    because the originals of any team's members form a team that costs no more.
    """
    old, tasks, copies = solved.instance, _capacities_times(solved, times), range(times)
    assert solved.prices is not None
    instance = Instance(
        (replace(p, id=f"{p.id}#{n}") for n in copies for p in old.people),
        tasks,
        (Edge(f"{a}#{n}", f"{b}#{n}", weight) for n in copies for a, b, weight in old.edges),
        old.compatibility,
    )
    teams = tuple(
        replace(team, members=tuple(f"{id}#{n}" for id in team.members))
        for n in copies
        for team in solved.teams
    )
    prices = {f"{id}#{n}": y for n in copies for id, y in solved.prices.people.items()}
    return Solved(instance, teams, solved.delta, Prices(prices, solved.prices.tasks))


def untidied(instance: Instance, rng: Random) -> Instance:
    """Add self-loops and repeats of edges, in either direction and never heavier than the original.

    The qualified teams are unchanged.
    """
    lighter = instance.compatibility.threshold / 2
    edges = list(instance.edges)
    for a, b, weight in instance.edges:
        for _ in range(rng.randrange(3)):
            ends = (a, b) if rng.random() < 0.5 else (b, a)
            edges.append(Edge(*ends, rng.choice([weight, min(weight, lighter or weight)])))
    edges += [Edge(person.id, person.id) for person in instance.people if rng.random() < 0.4]
    return replace(instance, edges=tuple(rng.sample(edges, len(edges))))
