"""The search for an oracle's worst μ: one task, and people's costs as the prices."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Instance
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.conformance.oracle_examination import (
    Answer,
    Ask,
    Examiner,
    WrongAnswerError,
    own_costs,
)
from teamgroup_verify.falsifier.oracle_moves import moved, start
from teamgroup_verify.falsifier.showcase import with_short_names
from teamgroup_verify.shrinking import shrink

MOST_SKILLS = 6
"""Most oracles get worse with more, and the exact one three times slower with each."""
_SHARE_OF_STARTS = 0.3  # of the walks; the others go on from the worst for some number of skills
_PATIENCE = 60  # moves in a row that gain nothing, after which a walk ends
_PROGRESS = Fraction(999, 1000)  # a smaller gain does not renew the patience
_SETBACK = Fraction(102, 100)  # a walk goes on from an instance this much kinder, to cross a ridge
_PEOPLE_A_SKILL, _SPARE_PEOPLE = 4, 4  # more only slow the judging down


class Sighting(NamedTuple):
    instance: Instance
    answer: Answer

    @property
    def skills(self) -> int:
        return len(self.instance.tasks[0].skills)

    @property
    def rank(self) -> tuple[bool, bool, Fraction, int]:
        """A wrong answer first, then a broken promise, then the lowest μ."""
        answer = self.answer
        wrong = answer.finding is not None and answer.team is None
        return not wrong, not answer.finding, answer.mu, len(self.instance.people)


class OracleSearch:
    def __init__(
        self,
        ask: Ask,
        stated: Fraction | None,
        variants: Variants,
        max_people: int,
        min_skills: int,
        seed: int | str,
    ) -> None:
        self._ask, self._stated, self._variants, self._rng = ask, stated, variants, Random(seed)
        self._max_people = max_people
        self._skills = range(min_skills, max(min_skills, MOST_SKILLS) + 1)
        self.tried = self.largest = self.skipped = 0
        self.by_skills: dict[int, Sighting] = {}
        self.by_size: dict[int, Sighting] = {}

    @property
    def worst(self) -> Sighting | None:
        return min(self.by_skills.values(), key=lambda one: one.rank, default=None)

    def run(self, stop: Callable[[int], bool]) -> None:
        """``stop`` is told how many instances were made. The first finding ends it too."""
        for work, found in enumerate(self._walks(), 1):
            if (found and found.answer.finding) or stop(work):
                return

    def _walks(self) -> Iterator[Sighting | None]:
        rng = self._rng
        while True:
            here = self.by_skills.get(skills := rng.choice(self._skills))
            if here is None or rng.random() < _SHARE_OF_STARTS:
                yield (here := self._observe(start(skills, self._max_people, self._variants, rng)))
            record, idle = here.answer.mu if here else 0, 0
            while here and here.answer.mu and idle < _PATIENCE:
                yield (found := self._observe(moved(here.instance, here.answer, rng)))
                idle += 1
                if found and found.answer.team and found.answer.mu <= record * _SETBACK:
                    if found.answer.mu < record * _PROGRESS:
                        idle = 0
                    here, record = found, min(record, found.answer.mu)
            yield None

    def _admits(self, instance: Instance) -> bool:
        skills = len(instance.tasks[0].skills) if instance.tasks else 0
        most = min(self._max_people, _PEOPLE_A_SKILL * skills + _SPARE_PEOPLE)
        fits = skills in self._skills and 0 < len(instance.people) <= most
        return fits and self._variants.admits(instance)

    def _examined(self, instance: Instance) -> Sighting | None:
        if not self._admits(instance):
            return None
        examiner = Examiner(self._ask, Evidence(instance), None, self._stated)
        with suppress(WrongAnswerError):
            examiner.examine(instance.tasks[0], own_costs(instance))
        assert examiner.worst is not None
        self.skipped += examiner.worst.excuse is not None
        return None if examiner.worst.excuse else Sighting(instance, examiner.worst)

    def _observe(self, instance: Instance) -> Sighting | None:
        if found := self._examined(instance):
            self.tried += 1
            self._keep(found)
        return found

    def _keep(self, found: Sighting) -> None:
        people = len(found.instance.people)
        self.largest = max(self.largest, people)
        for kept, key in ((self.by_skills, found.skills), (self.by_size, people)):
            if key not in kept or found.rank <= kept[key].rank:
                kept[key] = found

    def shrunk(self, found: Sighting, seconds: float | None) -> Sighting:
        """With the same finding; short of one, with no higher a μ."""
        chain, finding = [found], found.answer.finding

        def as_bad(instance: Instance) -> bool:
            if seen := self._examined(instance):
                again = seen.answer.finding
                same = finding and again and again.property == finding.property
                if same or (not finding and not again and seen.answer.mu <= found.answer.mu):
                    chain.append(seen)
            return chain[-1] is seen

        with suppress(KeyboardInterrupt):
            smallest = shrink(found.instance, as_bad, seconds=seconds)
            as_bad(replace(with_short_names(smallest), name="mu-falsified"))
        self._keep(chain[-1])
        return chain[-1]
