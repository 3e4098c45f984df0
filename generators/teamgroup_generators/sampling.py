"""The instances of a campaign: every family under every variant, aimed at the edges."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from teamgroup_generators.quotas import sometimes_restricted, sometimes_tempting
from teamgroup_generators.registry import DECOMPOSITIONS, FAMILIES
from teamgroup_generators.size import Size
from teamgroup_generators.variants import Variants
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task

HUGE_LOAD = 10**6
ONE_DECOMPOSITION_IN = 20  # they have places of their own, so that they move no other instance

# Families count once unless they are listed: these reach more of the model.
_WEIGHTS = {"sparse": 10, "erdos-renyi": 4, "labour-market": 4, "watts-strogatz": 3}
_EVERYTHING = Variants()
_USUAL_PEOPLE = 16
_MOST_PEOPLE = 60  # past this OPT is seldom proven, so a larger limit is for grown instances


def random_size(max_people: int) -> int:
    """The most people in a random instance, under a limit on all instances."""
    return max_people if max_people <= _MOST_PEOPLE else _USUAL_PEOPLE


def sample(
    number: int, *, seed: int = 0, max_people: int = 16, variants: Variants = _EVERYTHING
) -> Instance:
    """Instance ``number`` of the campaign ``seed``. It depends on no other instance."""
    if max_people < 1:
        raise InputError("max_people must be at least 1")
    rng = Random(f"campaign/{seed}/{number}")
    decomposing = number % ONE_DECOMPOSITION_IN == ONE_DECOMPOSITION_IN - 1
    names = [name for name in FAMILIES if (name in DECOMPOSITIONS) == decomposing]
    while True:
        family = rng.choices(names, [_WEIGHTS.get(name, 1) for name in names])[0]
        people = max(rng.randint(1, max_people), rng.randint(1, max_people))
        if family in ("set-covers", "hypercube", *DECOMPOSITIONS):
            people = min(people, 9 if decomposing else 11)  # beyond, teams come in thousands
        size = Size(people, rng.randint(1, 7), rng.randint(2, 3 + min(people, 16) // 4))
        try:
            instance = FAMILIES[family](size, rng)
        except InputError:
            continue  # the family has no member this small
        if len(instance.people) <= max_people:
            break
    if rng.random() < (0.95 if instance.compatibility.kind != "none" else 0.3):
        instance = _varied(instance, rng, variants)
    instance = sometimes_restricted(variants.restrict(instance), variants, rng)
    instance = sometimes_tempting(instance, rng)
    return replace(instance, name=f"{family}-{seed}-{number}")


def _varied(instance: Instance, rng: Random, variants: Variants) -> Instance:
    people, tasks = list(instance.people), list(instance.tasks)
    if rng.random() < 0.5:
        tasks += _rivals(people, tasks, rng)
    if instance.edges and rng.random() < 0.35:
        tasks.append(_far_apart(people, tasks, rng))
    if rng.random() < 0.45:
        choices = rng.choice([(1, 2), (1, 2, 3), (0, 1, 1, 2), (2, 3, 5), (0, 1, 2, HUGE_LOAD)])
        people = [replace(person, load=rng.choice(choices)) for person in people]
    if rng.random() < 0.45:
        limits = rng.choice([(1,), (1, 2, None), (0, 1, 2, None), (2, 3), (1, HUGE_LOAD, None)])
        tasks = [replace(task, capacity=rng.choice(limits)) for task in tasks]
    if rng.random() < 0.15:
        tasks.append(Task("impossible", [*tasks[0].skills, "nobody"], 10 * tasks[0].profit))
    tasks = _repriced(tasks, rng)
    edges, rule = _retied(instance, rng, variants)
    for shuffled in (people, tasks, edges):
        rng.shuffle(shuffled)
    varied = Instance(people, tasks, edges, rule)
    return _renamed(varied, rng) if rng.random() < 0.15 else varied


def _rivals(people: list[Person], tasks: list[Task], rng: Random) -> list[Task]:
    """Tasks that compete: a few people's joint skills, and the parts, at nearly the same pay."""
    skilled = [person.skills for person in people if person.skills]
    if not skilled:
        return []
    parts = rng.sample(skilled, min(len(skilled), rng.randint(2, 4)))
    parts = [frozenset(rng.sample(sorted(part), min(len(part), 2))) for part in parts]
    pay = max(task.profit for task in tasks)
    whole = Task("joint", frozenset().union(*parts), pay + 1 if rng.random() < 0.7 else 2 * pay)
    return [whole, *(Task(f"part{t}", p, pay) for t, p in enumerate(parts) if rng.random() < 0.7)]


def _far_apart(people: list[Person], tasks: list[Task], rng: Random) -> Task:
    """Gives a few people a skill of their own. Only the network decides if they can team up."""
    chosen = rng.sample(range(len(people)), min(len(people), rng.choice([2, 2, 3, 4])))
    for at in chosen:
        people[at] = replace(people[at], skills=people[at].skills | {f"rare{at}"})
    return Task("far", (f"rare{at}" for at in chosen), 3 * max(task.profit for task in tasks))


def _repriced(tasks: list[Task], rng: Random) -> list[Task]:
    style = rng.choice(["kept"] * 5 + ["ties", "ties", "cents", "tiny", "huge", "close", "mixed"])

    def profit(old: Decimal) -> Decimal | int:
        match style:
            case "ties":
                return rng.choice([0, 1, 2, 2, 3])
            case "cents":
                return old + Decimal(rng.randrange(100)) / 100
            case "tiny":
                return old.scaleb(-12)
            case "huge":
                return old.scaleb(14) + rng.randrange(10)
            case "close":
                return 1000 + old.scaleb(-8)
            case "mixed":
                return old.scaleb(rng.choice([-9, 0, 12]))
        return old

    return [replace(task, profit=Decimal(profit(task.profit))) for task in tasks]


def _retied(
    instance: Instance, rng: Random, variants: Variants
) -> tuple[list[Edge], Compatibility]:
    kind = rng.choice([*variants.kinds, *(kind for kind in variants.kinds if kind != "none")])
    hops = rng.choice([1, 2, 2, 2, 3]) if kind == "diameter" else None
    if kind == "none" and rng.random() < 0.7:
        return [], Compatibility()
    edges, threshold = list(instance.edges), Decimal(0)
    if rng.random() < 0.5:
        threshold = rng.choice([Decimal("0.3"), Decimal("0.5"), Decimal(1), Decimal(0)])
        steps = [Decimal(step) for step in ("0", "0", "0", "0.2", "0.2", "2", "-0.01", "-0.3")]
        edges = [edge._replace(weight=threshold + rng.choice(steps)) for edge in edges]
        edges = [edge for edge in edges if edge.weight >= 0]
    edges = [edge if rng.random() < 0.5 else Edge(edge[1], edge[0], edge[2]) for edge in edges]
    return edges, Compatibility(kind, threshold, hops)


def _renamed(instance: Instance, rng: Random) -> Instance:
    """Names that are equal to a careless eye: ids and skills compare exactly."""

    def lookalikes(names: set[str], pool: list[str]) -> dict[str, str]:
        order = rng.sample(sorted(names), len(names))
        return {name: name for name in order} | dict(zip(order, pool, strict=False))

    needed = {skill for task in instance.tasks for skill in task.skills}
    skills = lookalikes(needed, ["C", "c", "C++", "C#", "c ", "é"])
    ids = lookalikes({p.id for p in instance.people}, ["7", "007", "t0", "a", "A", "é"])
    return Instance(
        (
            Person(ids[p.id], (skills.get(skill, skill) for skill in p.skills), p.load, p.cost)
            for p in instance.people
        ),
        (
            replace(task, skills=frozenset(map(skills.__getitem__, task.skills)))
            for task in instance.tasks
        ),
        (Edge(ids[a], ids[b], weight) for a, b, weight in instance.edges),
        instance.compatibility,
    )
