"""Failures: kept from the moment that they are found, then shrunk."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from teamgroup_generators.names import with_plain_names
from teamgroup_generators.planted.families import PlantedCase, plant, recognise
from teamgroup_generators.variants import has_plain_numbers
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.campaign.report import Failure
from teamgroup_verify.campaign.trials import Rechecked, Trial
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.conformance.repetition import Frequency, frequency_of
from teamgroup_verify.conformance.state import STATE
from teamgroup_verify.harness.session import Session
from teamgroup_verify.legal.storing import has_run
from teamgroup_verify.runs.digests import digest
from teamgroup_verify.shrinking import complexity, shrink

ENGINE_PREFIX = "engine-"
_STARTS = 4
_SMALL_ENOUGH = 3
_SECONDS_A_PROPERTY = 120
_SLOW, _SLOW_TRIALS = ("hang", STATE), 12  # each may wait out the time limit, or start a process
_RUN_TRIALS = 60  # for a legal run, which has to be drawn anew for each
# Past this many people a fault is one of size, and a bisection has left little to gain.
_MANY_PEOPLE, _SECONDS_AFTER_BISECTING = 20, 5
# Where a failure comes only now and then, a smaller instance and a replay get enough calls to
# expect it so many times. More shrink further and miss less, and take longer.
_EXPECTED_IN_SHRINKING, _EXPECTED_IN_A_REPLAY = 3, 20
_MOST_CALLS_IN_SHRINKING = 50
_NOT_NUMERIC = ("crash", "hang", "flood", "nonsense", "changed-input", STATE)
_PRECISION = (
    "; this is only a failure of precision, on numbers that are very small or have many digits: "
    "--no-decimals, or Variants(decimals=False), leaves those out"
)
_ALWAYS = Frequency(wrong=1, calls=1)


class _Example(NamedTuple):
    instance: Instance
    message: str
    number: int
    hash_seed: int | None
    solution: Solution | None = None
    traceback: str | None = None


@dataclass
class _Record:
    """What is known of one failed property."""

    count: int = 0
    examples: list[_Example] = field(default_factory=list)
    """The simplest few, the very simplest first."""
    file: Path | None = None
    on_plain_numbers: bool = False
    needs_meta: bool = False
    shrunk: bool = False
    frequency: Frequency = _ALWAYS
    right_with: int | None = None
    """A hash seed under which the simplest example does not fail."""

    @property
    def shown(self) -> Instance:
        """The simplest example. Its ``meta`` stays out until the failure is seen to need it."""
        instance = self.examples[0].instance
        return instance if self.needs_meta else without_meta(instance)

    def message(self, of_a_solver: bool) -> str:
        """Only shrinking can show that a solver's failure needs numbers that are not plain."""
        simplest, (wrong, calls) = self.examples[0], self.frequency
        if self.frequency.varies:
            return f"{simplest.message}; asked again, it was wrong in {wrong} of {calls} calls"
        if self.right_with is not None:
            return (
                f"{simplest.message}; that depends on the order of a set: it is wrong with "
                f"PYTHONHASHSEED={simplest.hash_seed}, and right with {self.right_with}"
            )
        imprecise = of_a_solver and self.shrunk and not self.on_plain_numbers
        return simplest.message + _PRECISION * imprecise


def label_of(property: str) -> str:
    """How the name of its file begins."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", property)[:60].strip("-")


def saved_failures(folder: Path, engine: bool) -> list[Instance]:
    """Those of an engine's run are left out of any other, in which they would pass unchecked."""
    paths = sorted(folder.glob("*.json"))
    return [read_instance(p) for p in paths if engine or not p.name.startswith(ENGINE_PREFIX)]


class Failures:
    """The simplest few examples of each failed property; the very simplest is always on disk.

    The ``session`` is that of the user's solver or oracle, if one is under test.
    """

    def __init__(
        self, folder: StrPath | None, session: Session | None = None, engine: bool = False
    ) -> None:
        self._folder, self._session = None if folder is None else Path(folder), session
        self._prefix = ENGINE_PREFIX * engine
        self._records: dict[str, _Record] = defaultdict(_Record)
        self._earlier = set(self._folder.glob("*.json")) if self._folder else set()

    def add(
        self,
        property: str,
        message: str,
        instance: Instance,
        number: int,
        hash_seed: int | None = None,
    ) -> None:
        """A ``number`` below 0 marks a replay, which is not counted."""
        self._records[property].count += number >= 0
        self._keep(property, _Example(instance, message, number, hash_seed))

    def _recheck(self, trial: Trial, instance: Instance, property: str) -> bool:
        """Whether it fails. If so it becomes an example, with the answer that was wrong."""
        if found := trial.recheck(instance, property):
            self._keep(property, self._example(found))
        return found is not None

    def _example(self, found: Rechecked) -> _Example:
        seed = None if self._session is None else self._session.hash_seed
        return _Example(found.instance, found.message, -1, seed, found.solution, found.traceback)

    def _keep(self, property: str, example: _Example) -> None:
        record = self._records[property]
        record.on_plain_numbers |= property in _NOT_NUMERIC or has_plain_numbers(example.instance)
        examples = record.examples
        if example.number < 0:  # it was seen last, and with the most detail
            examples[:] = [one for one in examples if one.instance != example.instance]
        examples.append(example)
        examples.sort(key=lambda one: (has_run(one.instance), complexity(one.instance), one.number))
        del examples[_STARTS:]
        if examples[0] is example:
            self._save(property, record)

    def _save(self, property: str, record: _Record) -> None:
        if self._folder is None or record.shown.compatibility.predicate is not None:
            return
        text = instance_to_json(record.shown)
        marks = (digest(f"{property} {attempt} {text}")[:8] for attempt in count())
        paths = (self._folder / f"{self._prefix}{label_of(property)}-{mark}.json" for mark in marks)
        # A file of that name with other content was edited by hand, and may be this run's input.
        path = next(p for p in paths if not p.exists() or p.read_bytes() == text.encode())
        if not path.exists():
            write_atomically(path, text)
        outdone, record.file = record.file, path
        if outdone and outdone != path and outdone not in self._earlier:
            outdone.unlink(missing_ok=True)

    def shrink(self, trial: Trial, rename: bool = False) -> None:
        """With ``rename``, awkward ids stay only where the failure needs them."""
        if self._session is not None:
            self._session.close()  # with one job, its process has seen the whole campaign
        for property, record in sorted(self._records.items()):
            self._measure(trial, property, record)
            self._shrink(trial, property, record)
            if rename:
                self._rename(trial, property, record)
            self._measure(trial, property, record)
            self._try_other_orders(trial, property, record)
            self._save(property, record)
            record.shrunk = True

    def _use(self, hash_seed: int | None) -> None:
        if self._session is not None and hash_seed is not None:
            self._session.use(hash_seed)

    def _measure(self, trial: Trial, property: str, record: _Record) -> None:
        """Find how often the simplest example fails. A failure of state has been repeated."""
        simplest = record.examples[0]
        self._use(simplest.hash_seed)
        if property != STATE and not has_run(simplest.instance):
            record.frequency = frequency_of(
                lambda: self._recheck(trial, simplest.instance, property)
            )

    def _rename(self, trial: Trial, property: str, record: _Record) -> None:
        simplest = record.examples[0]
        if has_run(simplest.instance) or recognise(simplest.instance):  # these rest on the names
            return
        self._use(simplest.hash_seed)
        if found := trial.recheck(with_plain_names(simplest.instance), property):
            record.examples = [self._example(found)]

    def _try_other_orders(self, trial: Trial, property: str, record: _Record) -> None:
        if self._session is None or property in _SLOW or record.frequency.varies:
            return
        simplest = record.examples[0]
        for hash_seed in sorted(set(self._session.hash_seeds) - {simplest.hash_seed})[:3]:
            self._use(hash_seed)
            if trial.recheck(simplest.instance, property) is None:
                record.right_with = hash_seed
                return

    def _shrink(self, trial: Trial, property: str, record: _Record) -> None:
        calls = min(record.frequency.calls_for(_EXPECTED_IN_SHRINKING), _MOST_CALLS_IN_SHRINKING)

        def still(candidate: Instance) -> bool:
            return any(self._recheck(trial, candidate, property) for _ in range(calls))

        examples = record.examples
        with_meta, bare = examples[0].instance, record.shown
        record.needs_meta = bare != with_meta and not still(bare) and still(with_meta)
        for example in list(examples):
            if rung := recognise(example.instance):
                self._use(example.hash_seed)
                _bisect(rung, still)
        simplest, *others = examples
        starts = [
            simplest,
            *(one for one in others if property not in _SLOW and not _bisected(one.instance)),
        ]
        seconds = _SECONDS_AFTER_BISECTING if _bisected(simplest.instance) else _SECONDS_A_PROPERTY
        trials = _RUN_TRIALS if has_run(simplest.instance) else 3000
        for start in starts:
            self._use(start.hash_seed)
            shrink(
                start.instance,
                still,
                most_trials=_SLOW_TRIALS if property in _SLOW else trials,
                seconds=seconds / len(starts),
            )
            if len(examples[0].instance.people) <= _SMALL_ENOUGH:
                break

    def results(self, of_a_solver: bool = False) -> tuple[Failure, ...]:
        return tuple(
            Failure(
                property=property,
                message=record.message(of_a_solver),
                count=record.count,
                instance=record.shown,
                instance_file=record.file,
                hash_seed=record.examples[0].hash_seed,
                solution=record.examples[0].solution,
                traceback=record.examples[0].traceback,
                repeat=record.frequency.calls_for(_EXPECTED_IN_A_REPLAY),
            )
            for property, record in sorted(self._records.items())
        )


def _bisected(instance: Instance) -> bool:
    return len(instance.people) > _MANY_PEOPLE and recognise(instance) is not None


def _bisect(rung: PlantedCase, still: Callable[[Instance], bool]) -> None:
    """Try smaller sizes of the same shape, towards the least that fails."""

    def fails(size: int) -> bool:
        return still(plant(rung._replace(size=size)).instance)

    if not fails(rung.family.smallest):
        bisect_left(range(rung.family.smallest + 1, rung.size), True, key=fails)
