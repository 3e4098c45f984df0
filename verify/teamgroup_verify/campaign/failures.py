"""Failures: kept from the moment that they are found, then shrunk."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import NamedTuple

from teamgroup_generators.grown.ladders import Rung, grow, recognise
from teamgroup_generators.variants import has_plain_numbers
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance
from teamgroup_verify.campaign.report import Failure
from teamgroup_verify.campaign.trials import Trial
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.conformance.state import STATE
from teamgroup_verify.legal.storing import has_run
from teamgroup_verify.runs.digests import digest
from teamgroup_verify.shrinking import complexity, shrink

_STARTS = 4
_SMALL_ENOUGH = 3
_SECONDS_A_PROPERTY = 120
_SLOW, _SLOW_TRIALS = ("hang", STATE), 12  # each may wait out the time limit, or start a process
_RUN_TRIALS = 60  # for a legal run, which has to be drawn anew for each
# Past this many people a fault is one of size, and a bisection has left little to gain.
_MANY_PEOPLE, _SECONDS_AFTER_BISECTING = 20, 5
_NOT_NUMERIC = ("crash", "hang", "flood", "nonsense", "changed-input", STATE)
_PRECISION = (
    "; this is only a failure of precision, on numbers that are very small or have many digits: "
    "--no-decimals, or Variants(decimals=False), leaves those out"
)


class _Example(NamedTuple):
    instance: Instance
    message: str
    number: int


def label_of(property: str) -> str:
    """How the name of its file begins."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", property)[:60].strip("-")


def saved_failures(folder: Path) -> list[Instance]:
    return [read_instance(path) for path in sorted(folder.glob("*.json"))]


class Failures:
    """The simplest few examples of each failed property; the very simplest is always on disk."""

    def __init__(self, folder: StrPath | None) -> None:
        self._folder = None if folder is None else Path(folder)
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[_Example]] = defaultdict(list)
        self._on_plain_numbers: set[str] = set()
        self._shrunk: set[str] = set()
        self._needing_meta: set[str] = set()
        self._files: dict[str, Path] = {}
        self._earlier = set(self._folder.glob("*.json")) if self._folder else set()

    def add(self, property: str, message: str, instance: Instance, number: int) -> None:
        """A ``number`` below 0 marks a replay or a shrunk form, which is not counted."""
        self._counts[property] += number >= 0
        if property in _NOT_NUMERIC or has_plain_numbers(instance):
            self._on_plain_numbers.add(property)
        examples = self._examples[property]
        examples.append(_Example(instance, message, number))
        examples.sort(key=lambda one: (has_run(one.instance), complexity(one.instance), one.number))
        del examples[_STARTS:]
        if examples[0].instance is instance:
            self._save(property, self._shown(property))

    def _shown(self, property: str) -> Instance:
        """The simplest example. Its ``meta`` stays out until the failure is seen to need it."""
        instance = self._examples[property][0].instance
        return instance if property in self._needing_meta else without_meta(instance)

    def _save(self, property: str, instance: Instance) -> None:
        if self._folder is None or instance.compatibility.predicate is not None:
            return
        text = instance_to_json(instance)
        marks = (digest(f"{property} {attempt} {text}")[:8] for attempt in count())
        paths = (self._folder / f"{label_of(property)}-{mark}.json" for mark in marks)
        # A file of that name with other content was edited by hand, and may be this run's input.
        path = next(p for p in paths if not p.exists() or p.read_bytes() == text.encode())
        if not path.exists():
            write_atomically(path, text)
        outdone, self._files[property] = self._files.get(property), path
        if outdone and outdone != path and outdone not in self._earlier:
            outdone.unlink(missing_ok=True)

    def shrink(self, trial: Trial) -> None:
        for property in sorted(self._examples):
            self._shrink(trial, property)

    def _shrink(self, trial: Trial, property: str) -> None:
        def still(candidate: Instance) -> bool:
            if found := trial.recheck(candidate, property):
                self.add(property, *found, -1)
            return found is not None

        examples = self._examples[property]
        with_meta = examples[0].instance
        bare = without_meta(with_meta)
        if bare != with_meta and not still(bare) and still(with_meta):
            self._needing_meta.add(property)
        for rung in filter(None, [recognise(example.instance) for example in examples]):
            _bisect(rung, still)
        simplest, *others = (example.instance for example in examples)
        starts = [
            simplest,
            *(one for one in others if property not in _SLOW and not _bisected(one)),
        ]
        seconds = _SECONDS_AFTER_BISECTING if _bisected(simplest) else _SECONDS_A_PROPERTY
        trials = _SLOW_TRIALS if property in _SLOW else _RUN_TRIALS if has_run(simplest) else 3000
        for start in starts:
            shrink(start, still, most_trials=trials, seconds=seconds / len(starts))
            if len(examples[0].instance.people) <= _SMALL_ENOUGH:
                break
        self._save(property, self._shown(property))
        self._shrunk.add(property)

    def results(self, of_a_solver: bool = False) -> tuple[Failure, ...]:
        """Only shrinking can show that a solver's failure needs numbers that are not plain."""
        imprecise = self._shrunk - self._on_plain_numbers if of_a_solver else set()
        return tuple(
            Failure(
                name,
                best.message + _PRECISION * (name in imprecise),
                self._counts[name],
                self._shown(name),
                self._files.get(name),
            )
            for name, (best, *_) in sorted(self._examples.items())
        )


def _bisected(instance: Instance) -> bool:
    return len(instance.people) > _MANY_PEOPLE and recognise(instance) is not None


def _bisect(rung: Rung, still: Callable[[Instance], bool]) -> None:
    """Try smaller sizes of the same shape, towards the least that fails."""

    def fails(size: int) -> bool:
        return still(grow(rung._replace(size=size)).instance)

    if not fails(rung.ladder.smallest):
        bisect_left(range(rung.ladder.smallest + 1, rung.size), True, key=fails)
