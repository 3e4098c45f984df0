"""Large instances in which features of the format decide the optimum, alone or together."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import cycle, islice
from random import Random

from teamgroup_generators.features import FEATURES, PEOPLE, deciding, rule_for
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import joined, padded, shuffled
from teamgroup_ref.model import Kind

_FEWEST_UNLIKE = 6  # pieces; each costs many brute-force searches, and after them they repeat


def shape(name: str, *features: str) -> Callable[[int, Kind, Random], Solved]:
    """Pieces side by side, in each of which two of the features that fit the rule decide."""

    def make(n: int, kind: Kind, rng: Random) -> Solved:
        names = tuple(one for one in features if kind in FEATURES[one].kinds)
        pieces = list(islice(cycle(_stock(names, kind, rng.random())), n // PEOPLE))
        return shuffled(padded(joined(pieces), people=n % PEOPLE), rng)

    make.__name__ = name
    return make


@lru_cache(maxsize=16)
def _stock(names: Sequence[str], kind: Kind, seed: float) -> list[Solved]:
    rule, rng = rule_for(names, kind), Random(seed)
    order = cycle(rng.sample(names, len(names)))
    count = max(_FEWEST_UNLIKE, (len(names) + 1) // 2)
    return [deciding((next(order), next(order)), rule, rng) for _ in range(count)]
