"""A synthetic market of freelancers, with a few common skills and a few very profitable tasks."""

from decimal import Decimal
from itertools import accumulate
from random import Random

from teamgroup_generators.networks import hubs
from teamgroup_generators.size import Size
from teamgroup_ref.model import Instance, Person, Task

# The shape of the Pareto distribution of profits. A smaller one gives a heavier tail.
_PROFIT_TAIL = 2.0


def labour_market(size: Size, rng: Random) -> Instance:
    """Zipf skills, Pareto profits, and hubs joined by edges of weight 0.01 to 1."""
    skills = [f"s{number}" for number in range(size.skills)]
    popularity = list(accumulate(1 / rank for rank in range(1, size.skills + 1)))

    def some(count: int) -> set[str]:
        chosen: set[str] = set()
        while len(chosen) < min(count, size.skills):
            chosen.update(rng.choices(skills, cum_weights=popularity))
        return chosen

    people = [
        Person(f"p{u}", some(size.skills_per_person or 1 + int(rng.expovariate(0.6))))
        for u in range(size.people)
    ]
    wants = [some(size.skills_per_task or rng.randint(1, 6)) for _ in range(size.tasks)]
    tasks = [
        Task(f"t{t}", want, round(40 * len(want) * rng.paretovariate(_PROFIT_TAIL)))
        for t, want in enumerate(wants)
    ]
    edges = [
        (f"p{a}", f"p{b}", Decimal(rng.randint(1, 100)) / 100) for a, b in hubs(size, 3, rng).edges
    ]
    return Instance(people, tasks, edges)
