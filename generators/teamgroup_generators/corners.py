"""Corner cases of the format: no tasks, names that collide, and each pair of features together."""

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


def _clash(names: Sequence[str], kind: Kind, rng: Random) -> Instance:
    """Build an instance whose optimum is missed by a solver that confuses any two of the names.

    People, skills and tasks all use the same names. In the optimum, one pair works together and
    everyone else works alone. The other pairs with an edge earn a little less together than apart,
    and pairs without an edge would earn far more. The shortest id goes with the longest task name,
    and so on, so that different pairs of names give the same string when they are joined.
    """
    ids, skills = (rng.sample(names, len(names)) for _ in range(2))
    task_ids = [names[-1 - names.index(id)] for id in ids]
    people = [Person(id, [skill]) for id, skill in zip(ids, skills, strict=True)]
    solo_profit = rng.sample(range(10, 40), len(names))
    tasks = [Task(task_ids[u], [skills[u]], solo_profit[u]) for u in range(len(names))]
    pairs = rng.sample(list(combinations(range(len(names)), 2)), 2 * len(names))
    linked = pairs if kind == "none" else pairs[: len(names)]
    for u, v in pairs:
        bonus = rng.randint(1, 5) * (1 if (u, v) == pairs[0] else -1)
        profit = solo_profit[u] + solo_profit[v] + bonus if (u, v) in linked else 100
        tasks.append(Task(f"pair{u}{v}", [skills[u], skills[v]], profit))
    return ruled(kind, people, tasks, [(ids[u], ids[v]) for u, v in linked], hops=1)


def _pair(names: Sequence[str], kind: Kind, rng: Random) -> Instance:
    return features.deciding(names, features.rule_for(names, kind), rng).instance


def corners(seed: int, variants: Variants) -> list[Callable[[], Instance]]:
    """Return a function that builds each corner case, with at most ``features.PEOPLE`` people.

    The cases with no tasks come first, and the others are in an order that depends on the seed.
    """
    rng, every = Random(f"corners/{seed}"), list(variants.kinds)
    networks: list[Kind] = [k for k in every if k != "none"]  # edges can collide too
    joined = {
        f"joined{at}": [joiner.join("a" * count) for count in range(1, features.PEOPLE + 1)]
        for at, joiner in enumerate(JOINERS)
    }
    recipes: list[tuple[str, Callable[[Kind, Random], Instance], list[Kind]]] = [
        *((f"names-{n}", partial(_clash, names), networks or every) for n, names in joined.items()),
        *((f"names-{n}", partial(_clash, names), every) for n, names in LOOK_ALIKES.items()),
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
