"""A campaign's small instances, by number."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from teamgroup_generators.corners import corners
from teamgroup_generators.features import PEOPLE
from teamgroup_generators.hard import FEWEST_PEOPLE, hard_sample
from teamgroup_generators.sampling import sample
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance
from teamgroup_verify.corpus import corpus
from teamgroup_verify.legal.tight import tight_runs

_ONE_HARD_IN = 3  # the others reach more of the model
_ONE_CORNER_IN, _ONE_RUN_IN = 3, 10  # at most


@dataclass(frozen=True)
class Generated:
    """The corpus, as far as it fits, and then hard and random instances.

    The format's corners take the last of the ``places``, as many as they can have.
    """

    seed: int
    max_people: int
    variants: Variants
    places: int = 0
    with_runs: bool = False
    """Whether the corpus ends with legal runs that are tight in μ."""

    @cached_property
    def _corners(self) -> dict[int, Callable[[], Instance]]:
        found = corners(self.seed, self.variants) if self.max_people >= PEOPLE else []
        return dict(
            zip(
                range(self.places - 1, -1, -1), found[: self.places // _ONE_CORNER_IN], strict=False
            )
        )

    @cached_property
    def _corpus(self) -> Sequence[Instance]:
        runs = islice(tight_runs(), self.places // _ONE_RUN_IN * self.with_runs)
        small = (one for one in (*corpus(), *runs) if len(one.people) <= self.max_people)
        return list(filter(self.variants.admits, small))

    def __call__(self, number: int) -> Instance:
        if number < len(self._corpus):
            return self._corpus[number]
        if number in self._corners:
            return self._corners[number]()
        seed, most, variants = self.seed, self.max_people, self.variants
        turn, rest = divmod(number - len(self._corpus), _ONE_HARD_IN)
        if not rest and most >= FEWEST_PEOPLE:
            return hard_sample(turn, seed=seed, max_people=most, variants=variants)
        return sample(number, seed=seed, max_people=most, variants=variants)
