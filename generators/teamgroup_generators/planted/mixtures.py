"""Large planted instances whose optimum depends on features of the format, alone or together."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import cycle, islice
from random import Random

from teamgroup_generators.features import FEATURES, PEOPLE, deciding, rule_for
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import joined, padded, shuffled
from teamgroup_ref.model import Kind

# Components are repeated to fill an instance. More distinct ones give variety, but each needs many
# brute-force searches.
_FEWEST_DISTINCT_COMPONENTS = 6


def shape(name: str, *features: str) -> Callable[[int, Kind, Random], Solved]:
    """Return a family of separate small components, in each of which two features decide the
    optimum.

    Features that cannot matter under the requested kind of compatibility are left out.
    """

    def make(n: int, kind: Kind, rng: Random) -> Solved:
        names = tuple(one for one in features if kind in FEATURES[one].kinds)
        components = list(islice(cycle(_distinct(names, kind, rng.random())), n // PEOPLE))
        return shuffled(padded(joined(components), people=n % PEOPLE), rng)

    make.__name__ = name
    return make


@lru_cache(maxsize=16)
def _distinct(names: Sequence[str], kind: Kind, seed: float) -> list[Solved]:
    """Return a few solved components, which between them test all of the named features."""
    rule, rng = rule_for(names, kind), Random(seed)
    order = cycle(rng.sample(names, len(names)))
    count = max(_FEWEST_DISTINCT_COMPONENTS, (len(names) + 1) // 2)
    return [deciding((next(order), next(order)), rule, rng) for _ in range(count)]
