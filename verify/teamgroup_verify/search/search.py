"""What every adversarial search has in common: its records, when it stops, and its shrinking."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from random import Random

from teamgroup_generators.names import Naming, renamed
from teamgroup_ref.model import Instance
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.shrinking.minimise import minimise
from teamgroup_verify.subjects.subject import Subject

MOST_PEOPLE = 64
_NOTABLE = 0.99  # a larger instance is shown only if its ratio is lower by this factor


class SearchOver(Exception):
    """Ends a search from wherever it is: the subject is refuted, or the limit is reached."""


class Search(ABC):
    """A search for the instance on which a subject comes closest to breaking a claim.

    Args:
        subject: The code under test, already opened.
        goal: The claim to refute. Only instances that meet its premises are tried.
        max_people: The most people in an instance.
        min_skills: The fewest skills in an instance.
        seed: With a limit on calls and not on time, one seed gives one result.
    """

    def __init__(
        self, subject: Subject, goal: Claim, max_people: int, min_skills: int, seed: int | str
    ) -> None:
        self.subject, self.goal, self._rng = subject, goal, Random(seed)
        self._max_people, self._min_skills = max_people, min_skills
        self.most_people = max_people
        """The present limit, which falls if the subject is slow."""
        self.tried = self.largest = self.skipped = 0
        self.missed_in_a_hurry = False
        """The subject missed its bound on a large instance, where more time might have helped."""
        self.by_size: dict[int, Candidate] = {}
        """The lowest ratio for each number of people."""
        self.by_group: dict[int, Candidate] = {}
        """The lowest score for each Δ or, against an oracle, for each number of skills."""
        self.refutation: Candidate | None = None
        """Confirmed by the judge."""

    def run(self, stop: Callable[[int], bool]) -> None:
        """Search until the goal is refuted, or ``stop`` is true of the number of calls so far."""
        self._stop = stop
        with suppress(SearchOver):
            self._explore()

    @abstractmethod
    def _explore(self) -> None:
        """Propose and evaluate instances until ``SearchOver`` is raised."""

    @abstractmethod
    def _evaluate(self, instance: Instance, choices: str) -> Candidate | None:
        """Have the subject observe an instance; ``None`` if it is out of bounds or says nothing."""

    def confirm(self, found: Candidate) -> Candidate | None:
        """Judge a candidate again with an exact optimum, if the search used an estimate."""
        return found

    def _keep(self, found: Candidate) -> None:
        """Enter a candidate in the records."""
        if found.ratio < self.by_size.setdefault(found.people, found).ratio:
            self.by_size[found.people] = found
        rival = self.by_group.get(group := found.delta or found.skills, found)
        if (found.score, found.people) <= (rival.score, rival.people):
            self.by_group[group] = found

    def _count(self, found: Candidate) -> None:
        self.tried += 1
        self.largest = max(self.largest, found.people)

    def records(self) -> Iterator[Candidate]:
        """The candidates whose ratio is notably lower than that of any with fewer people."""
        lowest = inf
        for _, one in sorted(self.by_size.items()):
            if one.ratio < lowest * _NOTABLE:
                lowest = one.ratio
                yield one

    def shrunk(self, found: Candidate, seconds: float | None) -> Candidate:
        """The simplest instance with the same fault or, short of one, with no better a ratio."""
        if found.choices == LEGAL:  # a stored run, which fits no other instance
            return found
        steps = [found]

        def is_as_bad(instance: Instance) -> bool:
            is_whole = all(task.profit == int(task.profit) for task in instance.tasks)
            seen = self._evaluate(instance, found.choices) if is_whole else None
            if seen is not None and _is_no_better(seen, found):
                steps.append(seen)
            return steps[-1] is seen

        with suppress(KeyboardInterrupt):
            smallest = minimise(found.instance, is_as_bad, seconds=seconds)
            name = f"{self.goal.id}-{'falsified' if steps[-1].refutes else 'worst'}"
            is_as_bad(replace(_with_short_names(smallest), name=name))
        confirmed = filter(None, map(self.confirm, reversed(steps)))
        return next((one for one in confirmed if _is_no_better(one, found)), found)


def _is_no_better(seen: Candidate, found: Candidate) -> bool:
    if found.fault:
        return seen.fault is not None and seen.fault.property == found.fault.property
    if found.refutes:
        return seen.refutes and not seen.fault
    is_alike = seen.delta == found.delta or not found.bound
    return seen.refutes or (is_alike and seen.score <= found.score)


def _with_short_names(instance: Instance) -> Instance:
    """Rename to ``p1``, ``t1``, ``s1``... Names may break ties, so they keep their order."""

    def naming(prefix: str) -> Naming:
        def names(old: Sequence[str]) -> list[str]:
            places = {name: place for place, name in enumerate(sorted(old), 1)}
            return [f"{prefix}{places[name]:0{len(str(len(old)))}}" for name in old]

        return names

    return renamed(replace(instance, meta=None), *map(naming, "pts"))
