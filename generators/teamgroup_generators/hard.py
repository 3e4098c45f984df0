"""Small instances on which the LP has a gap, or on which greedy steps or Algorithm 1 or 2 do badly.

Each family takes a number of people, from 5 up, and makes an instance with at most that many people
and no network.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import combinations, product
from random import Random

from teamgroup_generators.quotas import sometimes_restricted
from teamgroup_generators.size import Size
from teamgroup_generators.tight import blocked_soloists, specialists, tight_candidate_2
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Kind, Person, Task

FEWEST_PEOPLE = 5
# More people would not expose more faults, and would make brute force slower.
_MOST_PEOPLE = 10


def _skills(members: list[int]) -> list[str]:
    return [f"s{u}" for u in members]


def packing(people: int, rng: Random) -> Instance:
    """Overlapping teams with about the same profit per member, so the LP's solution is
    fractional.
    """
    teams = [rng.sample(range(people), rng.choice([2, 3, 3, 4])) for _ in range(people + 1)]
    tasks = [
        Task(f"t{t}", _skills(team), 20 * len(team) + rng.randrange(8))
        for t, team in enumerate(teams)
    ]
    return Instance(specialists(people), tasks)


def odd_cycle(people: int, rng: Random) -> Instance:
    """Neighbours on an odd cycle work in pairs. One person is left over, but not in the LP."""
    people -= 1 - people % 2
    pairs = [[u, (u + 1) % people] for u in range(people)]
    tasks = [Task(f"t{a}", _skills([a, b]), rng.randint(40, 46)) for a, b in pairs]
    return Instance(specialists(people), [*tasks, Task("alone", ["s0"], rng.randint(1, 12))])


def either_or(people: int, rng: Random) -> Instance:
    """Each task can be done by either of two pairs, and the LP takes half of each pair.

    The number of times that each task is done is then whole, so branching on it achieves nothing.
    """
    held: list[set[str]] = [set() for _ in range(people)]
    tasks = []
    count = min(3, people // 2)  # four skills each, and some solvers try every set of skills
    for t in range(count):
        a, b, c, d = rng.sample(range(2 * count), 4)
        skills = {f"s{t}-{u}-{v}": (u, v) for u, v in product((a, b), (c, d))}
        for skill, holders in skills.items():
            for u in holders:
                held[u].add(skill)
        tasks.append(Task(f"t{t}", list(skills), rng.randint(30, 33), capacity=1))
    return Instance((Person(f"p{u}", skills) for u, skills in enumerate(held)), tasks)


def wasted_talent(people: int, rng: Random) -> Instance:
    """Versatile people can do the best task alone, but are the only ones who can do the others."""
    stars = people // 3
    staff = [Person(f"star{u}", ["a", "b", f"rare{u}"]) for u in range(stars)]
    staff += [Person(f"p{u}", ["ab"[u % 2]]) for u in range(people - stars)]
    rare = [Task(f"t{u}", [f"rare{u}"], rng.randint(30, 45)) for u in range(stars)]
    return Instance(staff, [Task("both", ["a", "b"], rng.randint(92, 99), stars), *rare])


def beyond_algorithm_1(people: int, rng: Random) -> Instance:
    """Algorithm 1 uses everyone for one task and earns about 1/m, which is less than 1/(2√m)."""
    return Instance(specialists(people), blocked_soloists(people))


def beyond_algorithm_2(people: int, rng: Random) -> Instance:
    """With 8 people or more, Algorithm 2 earns about 1/4 of the optimum, although Δ is 3."""
    return tight_candidate_2(Size(people, 0, 0), rng)


HARD: dict[str, Callable[[int, Random], Instance]] = {
    "beyond-algorithm-1": beyond_algorithm_1,
    "beyond-algorithm-2": beyond_algorithm_2,
    "packing": packing,
    "either-or": either_or,
    "wasted-talent": wasted_talent,
    "odd-cycle": odd_cycle,
}
# The order in which the families are used. Those that are listed again come up more often.
_TURNS = (*HARD, "packing", "either-or", "packing")


def as_clique(instance: Instance, kind: Kind, hops: int = 2) -> Instance:
    """Return the instance under another kind of rule, on a complete graph, so its teams are the
    same.
    """
    if kind == "none":
        return instance
    edges = tuple(Edge(a.id, b.id) for a, b in combinations(instance.people, 2))
    rule = Compatibility(kind, max_diameter=hops if kind == "diameter" else None)
    return replace(instance, edges=edges, compatibility=rule)


def hard_sample(number: int, *, seed: int, max_people: int, variants: Variants) -> Instance:
    """Return hard instance ``number`` of a seed. The families take turns.

    In the first round each family has its largest size, with no added loads or quotas. Later rounds
    draw those at random.
    """
    rng, most = Random(f"hard/{seed}/{number}"), min(max_people, _MOST_PEOPLE)
    family, first = _TURNS[number % len(_TURNS)], number < len(_TURNS)
    instance = HARD[family](most if first else rng.randint(FEWEST_PEOPLE, most), rng)
    if not first and rng.random() < 0.5:
        loads = rng.choice([(1, 1, 2, 3), (3,), (3, 5)])  # odd loads keep the LP fractional
        people = tuple(replace(p, load=rng.choice(loads)) for p in instance.people)
        instance = replace(instance, people=people)
    instance = as_clique(instance, rng.choice(variants.kinds), rng.randint(1, 3))
    instance = replace(
        instance,
        people=tuple(rng.sample(instance.people, len(instance.people))),
        tasks=tuple(rng.sample(instance.tasks, len(instance.tasks))),
    )
    instance = variants.restrict(instance)
    instance = instance if first else sometimes_restricted(instance, variants, rng)
    return replace(instance, name=family)
