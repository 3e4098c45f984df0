"""The cases of a campaign, by number: given instances, or generated ones and searches."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from teamgroup_generators.planted.families import MOST_PEOPLE, USUAL_PEOPLE, plant, size_sweeps
from teamgroup_generators.sampling import random_size
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_verify.campaign.generated import Generated
from teamgroup_verify.campaign.searches import planned_searches
from teamgroup_verify.campaign.size_sweeps import SizeSweeps
from teamgroup_verify.runs.digests import instance_digest
from teamgroup_verify.runs.work import WorkItem
from teamgroup_verify.subjects.observation import Observation
from teamgroup_verify.subjects.subject import Subject

_LONG_RUN = 2000  # instances, from which the largest planted ones are a small share of the time


class Cases(Iterator[WorkItem]):
    """Yields the work of a campaign. The arguments are those of ``verify``.

    The next size of a sweep is released only by ``note``, so more may come after it has run out.
    """

    def __init__(
        self,
        subject: Subject,
        given: Sequence[Instance],
        instances: int,
        max_people: int | None,
        random_people: int | None,
    ) -> None:
        if any(count is not None and count < 1 for count in (instances, max_people, random_people)):
            raise InputError("instances, max_people and random_people must be at least 1")
        if unfit := [one.name for one in given if not subject.variants.admits(one)]:
            raise InputError(f"{unfit[0]}: uses a variant that the options rule out")
        large = max_people or (MOST_PEOPLE if instances >= _LONG_RUN else USUAL_PEOPLE)
        small = min(random_people or random_size(large), large)
        seed, variants, count = subject.setup.seed, subject.variants, len(given) or instances
        self.given = given
        self.sweeps = SizeSweeps(() if given else size_sweeps(seed, variants, large), count)
        places = self.sweeps.first_place
        self.generated = Generated(seed, small, variants, places, subject.corpus_first)
        planned = () if given else planned_searches(subject, instances, large)
        self.searches = dict(enumerate(planned, count))
        self.total = count + len(self.searches)
        self.settings: dict[str, Any] = {
            "instances": [instance_digest(instance) for instance in given] or instances,
            "max_people": large,
            "random_people": small,
        }
        # The longest work goes first, so that the workers finish together.
        self._numbers = chain(self.sweeps.starts, self.searches, range(places))
        self._released = deque[int]()

    def __next__(self) -> WorkItem:
        number = self._released.popleft() if self._released else next(self._numbers)
        if self.given:
            return WorkItem(str(number), self.given[number])
        payload = self.searches.get(number) or (number, self.sweeps.planted_at(number))
        return WorkItem(str(number), payload)

    def note(self, number: int, seen: Observation | None) -> None:
        """Take note of how a case went; ``None`` if its result was lost."""
        if (following := self.sweeps.after(number, seen)) is not None:
            self._released.append(following)

    def instance_at(self, number: int) -> Instance:
        """Make the instance of a case again. That is cheaper than sending it from a worker."""
        if self.given:
            return self.given[number]
        planted = self.sweeps.planted_at(number)
        return self.generated(number) if planted is None else plant(planted).instance
