"""A campaign's instances, by number."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from teamgroup_generators.sampling import sample
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance
from teamgroup_verify.corpus import corpus


@dataclass(frozen=True)
class Generated:
    """The corpus, as far as it fits, and then generated instances."""

    seed: int
    max_people: int
    variants: Variants

    @cached_property
    def _corpus(self) -> Sequence[Instance]:
        small = (instance for instance in corpus() if len(instance.people) <= self.max_people)
        return list(filter(self.variants.admits, small))

    def __call__(self, number: int) -> Instance:
        if number < len(self._corpus):
            return self._corpus[number]
        return sample(number, seed=self.seed, max_people=self.max_people, variants=self.variants)
