"""The distribution of small test instances, which ``verify`` and the Hypothesis strategy share.

It mixes three sources: the ``situations``, the ``hard`` instances, and the named families.
"""

from dataclasses import replace
from decimal import Decimal
from random import Random

from teamgroup_generators.hard import FEWEST_PEOPLE, hard_sample
from teamgroup_generators.names import with_look_alikes, with_numbered_names
from teamgroup_generators.quotas import sometimes_restricted, sometimes_tempting
from teamgroup_generators.registry import DECOMPOSITIONS, FAMILIES
from teamgroup_generators.situations import HUGE_LOAD, situation, situations_within
from teamgroup_generators.size import Size
from teamgroup_generators.variants import Variants
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task

# The sources take turns in this order. Situations expose most infeasible answers, and do so early.
# Hard instances expose most broken guarantees. The families expose faults that nobody foresaw.
_FIRST_TURNS = ("situation", "hard", *["situation"] * 4, "hard", *["situation"] * 4, "family")
_LATER_TURNS = ("hard", "family", "situation", "hard", "family", "family")
FIRST_NUMBERS = 120
"""Instances with a number below this follow ``_FIRST_TURNS``, and the rest ``_LATER_TURNS``."""
# How likely each family is to be drawn; the default is 1. The likelier ones use more of the model.
_WEIGHTS: dict[str, float] = {
    "sparse": 10,
    "erdos-renyi": 4,
    "labour-market": 4,
    "watts-strogatz": 3,
}
_WEIGHTS |= dict.fromkeys(DECOMPOSITIONS, 0.4)
# The fractions of instances with awkward names. The others have plain names, which find fewer
# faults but are easier to read in a report.
_SHARE_WITH_SEPARATORS, _SHARE_WITH_LOOK_ALIKES = 0.3, 0.2
_EVERYTHING = Variants()
_USUAL_PEOPLE, _USUAL_TASKS = 16, 7
# The optimum of a larger random instance can seldom be proven, so a higher limit on people applies
# only to planted instances.
_MOST_PEOPLE = 60


def random_size(max_people: int) -> int:
    """Return the most people in a random instance, given the limit for instances of any kind."""
    return max_people if max_people <= _MOST_PEOPLE else _USUAL_PEOPLE


def sample(
    number: int, *, seed: int = 0, max_people: int = 16, variants: Variants = _EVERYTHING
) -> Instance:
    """Return one of the small test instances that ``verify`` uses.

    Each is made independently of the others. The first dozen already include nearly every
    situation, which is an instance built so that one constraint decides the answer.

    Args:
        number: Which instance of the sequence to make, from 0 up.
        seed: Which sequence to use.
        max_people: The most people in the instance.
        variants: The parts of the model that it may use.

    Returns:
        An instance whose name gives its source, the seed and the number.

    Raises:
        InputError: If ``max_people`` is less than 1.
    """
    return sample_within(number, seed, max_people, variants)


def sample_within(
    number: int,
    seed: int,
    max_people: int,
    variants: Variants,
    tasks: int | None = None,
    skills: int | None = None,
) -> Instance:
    """Do the work of ``sample``, asking the families for at most so many ``tasks`` and
    ``skills``.
    """
    if max_people < 1:
        raise InputError("max_people must be at least 1")
    rng = Random(f"campaign/{seed}/{number}")
    turns = _FIRST_TURNS if number < FIRST_NUMBERS else _LATER_TURNS
    rounds, place = divmod(number, len(turns))
    source = turns[place]
    turn = rounds * turns.count(source) + turns[:place].count(source)
    if source == "hard" and max_people >= FEWEST_PEOPLE:
        instance = hard_sample(turn, seed=seed, max_people=max_people, variants=variants)
        name = instance.name
    else:
        if source == "situation":
            names = situations_within(max_people, variants)
            instance = situation(name := names[turn % len(names)], max_people, variants, rng)
            if rng.random() < 0.3:
                instance = replace(instance, tasks=tuple(_new_profits(list(instance.tasks), rng)))
        else:
            name, instance = from_a_family(max_people, variants, rng, tasks, skills)
        instance = sometimes_restricted(variants.restrict(instance), variants, rng)
        instance = sometimes_tempting(instance, rng) if instance.tasks else instance
    return replace(_with_random_names(instance, rng), name=f"{name}-{seed}-{number}")


def _with_random_names(instance: Instance, rng: Random) -> Instance:
    draw = rng.random()
    if draw < _SHARE_WITH_SEPARATORS:
        return with_numbered_names(instance, rng, (" ", ",", "-", ", "))
    if draw < _SHARE_WITH_SEPARATORS + _SHARE_WITH_LOOK_ALIKES:
        return with_look_alikes(instance, rng)
    return with_numbered_names(instance, rng, [""])


def from_a_family(
    max_people: int,
    variants: Variants,
    rng: Random,
    tasks: int | None = None,
    skills: int | None = None,
) -> tuple[str, Instance]:
    """Draw a family, and return its name and an instance, often with its numbers and rule
    varied.
    """
    weights = [_WEIGHTS.get(name, 1) for name in FAMILIES]
    while True:
        family = rng.choices(list(FAMILIES), weights)[0]
        people = max(rng.randint(1, max_people), rng.randint(1, max_people))
        if family in ("set-covers", "hypercube", *DECOMPOSITIONS):
            people = min(people, 9 if family in DECOMPOSITIONS else 11)  # more make too many teams
        most_skills = max(2, skills or 3 + min(people, 16) // 4)
        size = Size(people, rng.randint(1, tasks or _USUAL_TASKS), rng.randint(2, most_skills))
        try:
            instance = FAMILIES[family](size, rng)
        except InputError:
            continue  # the family has no instance this small
        if len(instance.people) <= max_people:
            break
    if rng.random() < (0.95 if instance.compatibility.kind != "none" else 0.3):
        instance = _varied(instance, rng, variants)
    return family, instance


def _varied(instance: Instance, rng: Random, variants: Variants) -> Instance:
    """Add tasks to the instance at random, and redraw its loads, capacities, profits and rule."""
    people, tasks = list(instance.people), list(instance.tasks)
    if rng.random() < 0.5:
        tasks += _competing_tasks(people, tasks, rng)
    if instance.edges and rng.random() < 0.35:
        tasks.append(_add_rare_skills(people, tasks, rng))
    if rng.random() < 0.45:
        choices = rng.choice([(1, 2), (1, 2, 3), (0, 1, 1, 2), (2, 3, 5), (0, 1, 2, HUGE_LOAD)])
        people = [replace(person, load=rng.choice(choices)) for person in people]
    if rng.random() < 0.45:
        limits = rng.choice([(1,), (1, 2, None), (0, 1, 2, None), (2, 3), (1, HUGE_LOAD, None)])
        tasks = [replace(task, capacity=rng.choice(limits)) for task in tasks]
    if rng.random() < 0.15:
        tasks.append(Task("impossible", [*tasks[0].skills, "nobody"], 10 * tasks[0].profit))
    tasks = _new_profits(tasks, rng)
    edges, rule = _random_edges_and_rule(instance, rng, variants)
    for shuffled in (people, tasks, edges):
        rng.shuffle(shuffled)
    return Instance(people, tasks, edges, rule)


def _competing_tasks(people: list[Person], tasks: list[Task], rng: Random) -> list[Task]:
    """Return a task for a few people together, and tasks for each alone with similar profits."""
    skilled = [person.skills for person in people if person.skills]
    if not skilled:
        return []
    parts = rng.sample(skilled, min(len(skilled), rng.randint(2, 4)))
    parts = [frozenset(rng.sample(sorted(part), min(len(part), 2))) for part in parts]
    best = max(task.profit for task in tasks)
    whole = Task("joint", frozenset().union(*parts), best + 1 if rng.random() < 0.7 else 2 * best)
    return [whole, *(Task(f"part{t}", p, best) for t, p in enumerate(parts) if rng.random() < 0.7)]


def _add_rare_skills(people: list[Person], tasks: list[Task], rng: Random) -> Task:
    """Give a few of the ``people`` a unique skill each, and return a task that needs them all.

    Only the network then decides whether the task can be done.
    """
    chosen = rng.sample(range(len(people)), min(len(people), rng.choice([2, 2, 3, 4])))
    for at in chosen:
        people[at] = replace(people[at], skills=people[at].skills | {f"rare{at}"})
    return Task("far", (f"rare{at}" for at in chosen), 3 * max(task.profit for task in tasks))


def _new_profits(tasks: list[Task], rng: Random) -> list[Task]:
    """Half of the time, make the profits equal, fractional, tiny, huge, or very close together."""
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


def _random_edges_and_rule(
    instance: Instance, rng: Random, variants: Variants
) -> tuple[list[Edge], Compatibility]:
    """Draw a compatibility rule, and often give the edges weights at or near its threshold."""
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
