"""A campaign's small instances, by number."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from teamgroup_generators.corners import corners
from teamgroup_generators.features import PEOPLE
from teamgroup_generators.sampling import sample
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance
from teamgroup_verify.corpus import corpus
from teamgroup_verify.legal.tight import tight_runs

_ONE_CORNER_IN, _ONE_RUN_IN = 3, 10  # at most
# So many samples hold each situation more than once. Nothing finds ordinary faults sooner.
_FIRST_SAMPLES = 48


@dataclass(frozen=True)
class Generated:
    """Makes a small instance from its number, the same on every worker.

    Most are samples. The corpus of known cases comes early, as far as it fits, and the format's
    corner cases take the last of the ``places``.
    """

    seed: int
    max_people: int
    variants: Variants
    places: int = 0
    corpus_first: bool = False
    """If true, the corpus comes first, since it holds the known counterexamples. It then ends
    with legal runs that are tight in μ."""

    @cached_property
    def _corners(self) -> dict[int, Callable[[], Instance]]:
        found = corners(self.seed, self.variants) if self.max_people >= PEOPLE else []
        room = max(0, min(self.places // _ONE_CORNER_IN, self.places - _FIRST_SAMPLES))
        return dict(zip(range(self.places - 1, -1, -1), found[:room], strict=False))

    @cached_property
    def _corpus(self) -> Sequence[Instance]:
        runs = islice(tight_runs(), self.places // _ONE_RUN_IN * self.corpus_first)
        small = (one for one in (*corpus(), *runs) if len(one.people) <= self.max_people)
        return list(filter(self.variants.admits, small))

    def __call__(self, number: int) -> Instance:
        start = 0 if self.corpus_first else _FIRST_SAMPLES
        if start <= number < start + len(self._corpus):
            return self._corpus[number - start]
        if number in self._corners:
            return self._corners[number]()
        number -= len(self._corpus) * (number >= start)
        return sample(number, seed=self.seed, max_people=self.max_people, variants=self.variants)
