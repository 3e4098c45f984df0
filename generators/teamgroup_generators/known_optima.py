"""Families whose optimum is known in advance, or that come from the disjoint set cover problem."""

from itertools import combinations
from random import Random

from teamgroup_generators.size import Size
from teamgroup_ref.model import Instance, Person, Task
from teamgroup_ref.paper.algorithms.reductions import from_set_covers


def planted(size: Size, rng: Random) -> Instance:
    """A hidden perfect grouping among decoys; meta.optimum is its profit.

    Each skill has a value, and no task's profit exceeds the total value of its skills. The hidden
    teams earn the full value of every skill of every person, so no grouping earns more.
    """
    value = {f"s{number}": rng.randint(5, 30) for number in range(size.skills)}
    people: list[Person] = []
    edges: list[tuple[str, str]] = []
    profit_of: dict[frozenset[str], int] = {}
    while len(people) < size.people:
        skills = rng.sample(list(value), min(size.skills, rng.randint(2, 5)))
        members = min(rng.randint(2, 4), len(skills), size.people - len(people))
        team = [Person(f"p{len(people) + i}", skills[i::members]) for i in range(members)]
        people += team
        edges += combinations((person.id for person in team), 2)
        profit_of[frozenset(skills)] = sum(map(value.__getitem__, skills))
    for _ in range(size.tasks - len(profit_of)):
        skills = rng.sample(list(value), min(size.skills, rng.randint(1, 6)))
        profit_of.setdefault(frozenset(skills), sum(value[s] for s in skills) - rng.randint(1, 4))
    edges += [(rng.choice(people).id, rng.choice(people).id) for _ in people]
    shuffled = rng.sample(list(profit_of.items()), len(profit_of))
    rng.shuffle(people)
    return Instance(
        people,
        [Task(f"t{t}", wanted, profit) for t, (wanted, profit) in enumerate(shuffled)],
        sorted({(min(edge), max(edge)) for edge in edges if edge[0] != edge[1]}),
        meta={"optimum": sum(value[skill] for person in people for skill in person.skills)},
    )


def set_covers(size: Size, rng: Random) -> Instance:
    """Random subsets, through the reduction of Theorem 1."""
    universe = [f"s{number}" for number in range(size.skills)]
    subsets = [
        rng.sample(universe, size.skills_per_person)
        if size.skills_per_person
        else [skill for skill in universe if rng.random() < 0.5]
        for _ in range(size.people)
    ]
    return from_set_covers(universe, subsets)


def hypercube(size: Size, rng: Random) -> Instance:
    """The largest hypercube that fits; the optimum is its domatic number."""
    dimension = size.people.bit_length() - 1
    corners = range(2**dimension)
    around = [[f"s{v}", *(f"s{v ^ 1 << bit}" for bit in range(dimension))] for v in corners]
    return from_set_covers((f"s{v}" for v in corners), around)
