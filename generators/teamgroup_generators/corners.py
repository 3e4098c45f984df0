"""The corners of the format: no task, names that collide, and every pair of features."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from random import Random

from teamgroup_generators import features
from teamgroup_generators.names import JOINERS, LOOK_ALIKES
from teamgroup_generators.planted.shapes import ruled
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance, Kind, Person, Task


def _no_tasks(kind: Kind, rng: Random) -> Instance:
    return ruled(kind, [Person("p0", ["s0"]), Person("p1")], [], [("p0", "p1")])


def _named(names: Sequence[str], kind: Kind, rng: Random) -> Instance:
    """People, skills and tasks share the names, and no two of them can stand for each other.

    Everyone is best off alone, but for one pair. Other pairs with a tie pay a little less, and
    those without one far more. Names that rise in length meet tasks that fall, and so join alike.
    """
    ids, skills = (rng.sample(names, len(names)) for _ in range(2))
    jobs = [names[-1 - names.index(id)] for id in ids]
    people = [Person(id, [skill]) for id, skill in zip(ids, skills, strict=True)]
    pay = rng.sample(range(10, 40), len(names))
    tasks = [Task(jobs[u], [skills[u]], pay[u]) for u in range(len(names))]
    pairs = rng.sample(list(combinations(range(len(names)), 2)), 2 * len(names))
    tied = pairs if kind == "none" else pairs[: len(names)]
    for u, v in pairs:
        bonus = rng.randint(1, 5) * (1 if (u, v) == pairs[0] else -1)
        profit = pay[u] + pay[v] + bonus if (u, v) in tied else 100
        tasks.append(Task(f"pair{u}{v}", [skills[u], skills[v]], profit))
    return ruled(kind, people, tasks, [(ids[u], ids[v]) for u, v in tied], hops=1)


def _pair(names: Sequence[str], kind: Kind, rng: Random) -> Instance:
    return features.deciding(names, features.rule_for(names, kind), rng).instance


def corners(seed: int, variants: Variants) -> list[Callable[[], Instance]]:
    """Each makes one instance of at most ``features.PEOPLE`` people. The fewest come first."""
    rng, every = Random(f"corners/{seed}"), list(variants.kinds)
    networks: list[Kind] = [k for k in every if k != "none"]  # ties can collide too
    joined = {
        f"joined{at}": [joiner.join("a" * count) for count in range(1, features.PEOPLE + 1)]
        for at, joiner in enumerate(JOINERS)
    }
    recipes: list[tuple[str, Callable[[Kind, Random], Instance], list[Kind]]] = [
        *((f"names-{n}", partial(_named, names), networks or every) for n, names in joined.items()),
        *((f"names-{n}", partial(_named, names), every) for n, names in LOOK_ALIKES.items()),
        *(
            ("-and-".join(two), partial(_pair, two), kinds)
            for two, kinds in features.pairs(variants)
        ),
    ]
    rng.shuffle(recipes)  # a short run takes the first few
    recipes[:0] = [("no-tasks", _no_tasks, [kind]) for kind in every]

    def make(name: str, shape: Callable[[Kind, Random], Instance], kind: Kind) -> Instance:
        name = f"{name}-{kind}-seed{seed}"
        return replace(shape(kind, Random(name)), name=name)

    return [partial(make, name, shape, rng.choice(kinds)) for name, shape, kinds in recipes]
