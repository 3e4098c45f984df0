"""The failures of a campaign: saved from the moment that they are found, and then shrunk."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from teamgroup_generators.names import with_plain_names
from teamgroup_generators.planted.families import recognise
from teamgroup_generators.variants import has_plain_numbers
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.campaign.report import Failure
from teamgroup_verify.claims.expectation import SCREENING, Sampling
from teamgroup_verify.claims.private import stored_seed, with_seed, without_meta
from teamgroup_verify.harness.solver import CALL_FAULTS
from teamgroup_verify.legal.storing import has_run, without_run
from teamgroup_verify.runs.digests import digest
from teamgroup_verify.shrinking.minimise import MOST_TRIALS, minimise
from teamgroup_verify.shrinking.passes import complexity
from teamgroup_verify.subjects.observation import Observation
from teamgroup_verify.subjects.repetition import Frequency, frequency_of
from teamgroup_verify.subjects.solver import SOLVER
from teamgroup_verify.subjects.state import STATE
from teamgroup_verify.subjects.subject import Subject

ENGINE_PREFIX = "engine-"
"""How the files of failures begin that only a run with the engine can replay."""
_STARTS = 4  # examples to shrink from; more can reach a smaller instance, and take longer
_SMALL_ENOUGH = 3  # people, at which the other examples are not tried
# Seconds of shrinking. More can reach a smaller instance.
_SECONDS_PER_PROPERTY, _SECONDS_PER_MEAN = 120, 30
_SLOW, _SLOW_TRIALS = ("hang", STATE), 12  # each may wait out the time limit, or start a process
_RUN_TRIALS = 60  # for a legal run, which has to be drawn anew for each
# Where a failure comes only now and then, a smaller instance and a replay get enough calls to
# expect it so many times. More shrink further and miss less, and take longer.
_EXPECTED_IN_SHRINKING, _EXPECTED_IN_A_REPLAY = 3, 20
_MOST_CALLS_IN_SHRINKING = 50
_OTHER_HASH_SEEDS = 3  # to try on a failure; each starts a process
_PRECISION = (
    "; this is only a failure of precision, on numbers that are very small or have many digits: "
    "--no-decimals, or Variants(decimals=False), leaves those out"
)
_ALWAYS = Frequency(wrong=1, calls=1)


class _Example(NamedTuple):
    instance: Instance
    message: str
    number: int
    """The number of its case; -1 if it comes from a replay or from shrinking."""
    hash_seed: int | None
    seed: int | None
    solution: Solution | None
    traceback: str | None


@dataclass
class _Record:
    """What is known of one failed property."""

    count: int = 0
    examples: list[_Example] = field(default_factory=list)
    """The simplest few, the very simplest first."""
    file: Path | None = None
    on_plain_numbers: bool = False
    needs_meta: bool = False
    needs_seed: bool = True
    shrunk: bool = False
    frequency: Frequency = _ALWAYS
    right_with: int | None = None
    """A hash seed under which the simplest example does not fail."""

    @property
    def shown(self) -> Instance:
        """The simplest example, with its seed. A user's ``meta`` stays out unless it is needed."""
        instance, seed = self.examples[0].instance, self.examples[0].seed
        instance = instance if self.needs_meta else without_meta(instance)
        return with_seed(instance, seed if self.needs_seed else None)

    def message(self, of_a_solver: bool) -> str:
        """The simplest example's message, with what repeating and shrinking it have shown."""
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
    """How the name of the property's file begins."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", property)[:60].strip("-")


class Failures:
    """Keeps the simplest few examples of each failed property. The simplest is always on disk.

    Args:
        subject: The code under test, which shrinking calls again.
        folder: Where the instances are saved, if anywhere.
    """

    def __init__(self, subject: Subject, folder: StrPath | None) -> None:
        self._subject, self._folder = subject, None if folder is None else Path(folder)
        self._prefix = ENGINE_PREFIX * subject.conditions.engine
        self._seed: int | None = None
        """That of the example which is being worked on."""
        self._records: dict[str, _Record] = defaultdict(_Record)
        self._earlier = set(self._folder.glob("*.json")) if self._folder else set()

    def saved_earlier(self) -> list[Instance]:
        """The instances that were in the folder already, as far as this run can replay them."""
        paths = (p for p in self._earlier if self._prefix or not p.name.startswith(ENGINE_PREFIX))
        return list(filter(self._subject.variants.admits, map(read_instance, sorted(paths))))

    def add(self, instance: Instance, seen: Observation, number: int) -> None:
        """Enter the findings of one case. A ``number`` of -1 marks a replay, and is not counted."""
        for property, message in dict(reversed(seen.findings)).items():
            self._records[property].count += number >= 0
            seeds = seen.hash_seed, seen.seed
            self._keep(property, _Example(instance, message, number, *seeds, None, None))

    def _use_seeds_of(self, example: _Example) -> None:
        self._subject.use_hash_seed(example.hash_seed)
        self._seed = example.seed

    def _observed(
        self, instance: Instance, property: str, sampling: Sampling | None = None
    ) -> _Example | None:
        """Try the property on an instance, and return the example if it fails."""
        subject = self._subject
        if not subject.variants.admits(instance):
            return None
        case = subject.case(instance, only=property, seed=self._seed, sampling=sampling)
        seen = subject.observe(case)
        if (finding := seen.finding(property)) is None:
            return None
        shown = seen.instance if seen.instance and has_run(seen.instance) else without_run(instance)
        seeds = subject.hash_seed, None if self._seed is None else case.seed
        return _Example(shown, finding.message, -1, *seeds, seen.solution, seen.traceback)

    def _fails(self, instance: Instance, property: str) -> bool:
        """Whether the property fails on the instance, which is then kept as an example."""
        if example := self._observed(instance, property):
            self._keep(property, example)
        return example is not None

    def _keep(self, property: str, example: _Example) -> None:
        record, is_numeric = self._records[property], property not in (*CALL_FAULTS, STATE)
        record.on_plain_numbers |= not is_numeric or has_plain_numbers(example.instance)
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

    def shrink(self) -> None:
        """Shrink each failure, and find whether it depends on chance or on the hash seed."""
        for caller in self._subject.callers:
            caller.close()  # with one job, its process has seen the whole campaign
        for property, record in sorted(self._records.items()):
            claim = self._subject.claim(property)
            if claim and claim.in_expectation:
                self._minimise_a_mean(property, record)
            else:
                self._measure_frequency(property, record)
                self._minimise(property, record)
                self._try_plain_names(property, record)
                self._measure_frequency(property, record)
                self._try_other_hash_seeds(property, record)
                self._try_without_the_seed(property, record)
            self._save(property, record)
            record.shrunk = True

    def _measure_frequency(self, property: str, record: _Record) -> None:
        """Find how often the simplest example fails. A failure of state was repeated already."""
        simplest = record.examples[0]
        self._use_seeds_of(simplest)
        if property != STATE and not has_run(simplest.instance):
            record.frequency = frequency_of(lambda: self._fails(simplest.instance, property))

    def _minimise(self, property: str, record: _Record) -> None:
        calls = min(record.frequency.calls_for(_EXPECTED_IN_SHRINKING), _MOST_CALLS_IN_SHRINKING)

        def still_fails(instance: Instance) -> bool:
            return any(self._fails(instance, property) for _ in range(calls))

        with_meta, bare = record.examples[0].instance, without_meta(record.examples[0].instance)
        record.needs_meta = bare != with_meta and not still_fails(bare) and still_fails(with_meta)
        starts = record.examples[: 1 if property in _SLOW else None]
        trials = _RUN_TRIALS if has_run(starts[0].instance) else MOST_TRIALS
        for start in starts:
            self._use_seeds_of(start)
            minimise(
                start.instance,
                still_fails,
                seconds=_SECONDS_PER_PROPERTY / len(starts),
                most_trials=_SLOW_TRIALS if property in _SLOW else trials,
            )
            if len(record.examples[0].instance.people) <= _SMALL_ENOUGH:
                break

    def _minimise_a_mean(self, property: str, record: _Record) -> None:
        """Shrink by quick tests. Only fresh draws, which chose nothing, then make an example."""
        self._use_seeds_of(start := record.examples[0])
        steps: list[Instance] = []

        def seems_to_fail(instance: Instance) -> bool:
            if seems := self._observed(instance, property, SCREENING) is not None:
                steps.append(instance)
            return seems

        smallest = minimise(start.instance, seems_to_fail, seconds=_SECONDS_PER_MEAN)
        if not self._subject.setup.given:
            seems_to_fail(with_plain_names(smallest))
        for instance in reversed(steps[-_STARTS:]):
            if example := self._observed(instance, property):
                record.examples = [example]
                return

    def _try_without_the_seed(self, property: str, record: _Record) -> None:
        """The seed stays in the instance only if a replay's own would not show the failure."""
        simplest = record.examples[0]
        self._use_seeds_of(simplest._replace(seed=None))
        if simplest.seed is not None and stored_seed(simplest.instance) is None:
            record.needs_seed = self._observed(simplest.instance, property) is None

    def _try_plain_names(self, property: str, record: _Record) -> None:
        """Awkward ids stay only where the failure needs them."""
        simplest = record.examples[0]
        # A user knows their own ids, and a legal run or a planted optimum rests on the names.
        if self._subject.setup.given or has_run(simplest.instance) or recognise(simplest.instance):
            return
        self._use_seeds_of(simplest)
        if example := self._observed(with_plain_names(simplest.instance), property):
            record.examples = [example]

    def _try_other_hash_seeds(self, property: str, record: _Record) -> None:
        simplest = record.examples[0]
        others = sorted(set(self._subject.hash_seeds) - {simplest.hash_seed})[:_OTHER_HASH_SEEDS]
        for hash_seed in () if property in _SLOW or record.frequency.varies else others:
            self._subject.use_hash_seed(hash_seed)
            if self._observed(simplest.instance, property) is None:
                record.right_with = hash_seed
                return

    def results(self) -> tuple[Failure, ...]:
        """One failure for each property, with its simplest example."""
        return tuple(
            Failure(
                property=property,
                message=record.message(of_a_solver=self._subject.row == SOLVER),
                count=record.count,
                instance=record.shown,
                instance_file=record.file,
                hash_seed=record.examples[0].hash_seed,
                seed=record.examples[0].seed,
                solution=record.examples[0].solution,
                traceback=record.examples[0].traceback,
                repeat=record.frequency.calls_for(_EXPECTED_IN_A_REPLAY),
            )
            for property, record in sorted(self._records.items())
        )
