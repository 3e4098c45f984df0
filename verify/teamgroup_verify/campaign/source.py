"""A campaign's small instances, by number."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from teamgroup_generators.corners import corners
from teamgroup_generators.features import PEOPLE
from teamgroup_generators.hard import FEWEST_PEOPLE, hard_sample
from teamgroup_generators.sampling import sample
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance
from teamgroup_verify.corpus import corpus

_ONE_HARD_IN = 3  # the others reach more of the model
_ONE_CORNER_IN = 3  # at most


@dataclass(frozen=True)
class Generated:
    """The corpus, as far as it fits, and then hard and random instances.

    The format's corners take the last of the ``places``, as many as they can have.
    """

    seed: int
    max_people: int
    variants: Variants
    places: int = 0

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
        small = (instance for instance in corpus() if len(instance.people) <= self.max_people)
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
