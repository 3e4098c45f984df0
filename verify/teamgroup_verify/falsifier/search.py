"""The search: walks from the worst instances so far, which repeat a move for as long as it pays."""

from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from math import ceil
from random import Random

from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.oracles.registry import ORACLES
from teamgroup_verify.conformance.solver import SolverError
from teamgroup_verify.falsifier.blind_moves import mutated
from teamgroup_verify.falsifier.dials import Dial, turn
from teamgroup_verify.falsifier.draft import Draft
from teamgroup_verify.falsifier.elites import Elites, gains_on
from teamgroup_verify.falsifier.moves import BUILDING, TUNING, Move, Scene
from teamgroup_verify.falsifier.starts import start
from teamgroup_verify.falsifier.subject import Specimen, Subject

MOST_PEOPLE = 64
# A walk stays within one of these shares of the most people, and each share gets equal effort.
# Small instances are where new shapes are cheap to find, and large ones where they pay off.
_TIERS, _LEAST_ROOM = (1 / 8, 1 / 4, 1 / 2, 1), 8
_COST_POWER = 1.5  # of an instance's rows; a higher one leaves fewer calls for large instances
# Starts find new shapes, and walks make the most of them. The first walks all begin at a start.
_FIRST_STARTS, _SHARE_OF_STARTS = 3, 0.2
_STARTS_A_WALK = (1, 4, 12)  # a start costs a tenth of a walk, and most of them trouble nobody
_SHARE_OF_BLIND_MOVES = 0.35  # they cost one call each, where a dial costs about six
_PATIENCE = 5  # moves in a row that gain nothing, after which a walk ends
_SETBACK = 1.03  # a walk goes on from an instance that is this much kinder, to cross a ridge
# Of bisection: after a change of shape, at a start, and where only the pay changes.
_COARSE_STEPS, _START_STEPS, _FINE_STEPS = 2, 5, 8
_TASKS_A_PERSON, _SPARE_TASKS = 2, 4  # more only slow the judging down
_MOVES = BUILDING | TUNING


class _Over(Exception):
    """The subject is refuted, or the search has to stop."""


class Search:
    def __init__(self, subject: Subject, seed: int | str) -> None:
        self.subject, self.elites, self._rng = subject, Elites(), Random(seed)
        self.tried = self.largest = self._dropped = 0
        self._cost, self._room = 0.0, _LEAST_ROOM
        self.refutation: Specimen | None = None
        """Confirmed by the judge."""
        self._stop: Callable[[int], bool] = lambda work: False

    def run(self, stop: Callable[[int], bool]) -> None:
        """``stop`` is told the work so far: calls of the subject, and instances dropped unasked."""
        self._stop = stop
        spent, walks = defaultdict[int, float](float), Counter[int]()
        with suppress(_Over):
            while True:
                rooms = (max(ceil(self.subject.most_people * one), _LEAST_ROOM) for one in _TIERS)
                self._room = tier = min(rooms, key=spent.__getitem__)
                before = self._cost
                walks[tier] += 1
                anew = walks[tier] <= _FIRST_STARTS or self._rng.random() < _SHARE_OF_STARTS
                parent = None if anew else self.elites.parent(self._most_people, self._rng)
                if parent := parent or self._start():
                    self._walk(parent)
                spent[tier] += self._cost - before + 1

    @property
    def _most_people(self) -> int:
        return min(self._room, self.subject.most_people)

    def _start(self) -> Specimen | None:
        """The worst of a few."""
        found = []
        for _ in range(self._rng.choice(_STARTS_A_WALK)):
            draft, dial = start(self.subject.claim.premises, self._most_people, self._rng)
            found.append(self._tuned(draft, dial, _START_STEPS, self._rng.choice(list(ORACLES))))
        return min(filter(None, found), key=lambda one: one.judgement.ratio, default=None)

    def _walk(self, here: Specimen) -> None:
        rng, record, idle, again = self._rng, here.score, 0, None
        while idle < _PATIENCE:
            if again is None and rng.random() < _SHARE_OF_BLIND_MOVES:
                instance = mutated(Draft(here.instance, rng), self.subject.claim.premises)
                step, found = None, self._observe(instance, here.judgement.oracle)
            else:
                step = again or (rng.choices(list(_MOVES), list(_MOVES.values()))[0], rng.random())
                found = self._moved(here, *step)
            idle, again = idle + 1, None
            if found is None:
                continue
            if gains_on(found.score, record):
                record, idle, again = found.score, 0, step
            elif found.judgement.ratio * _SETBACK < here.judgement.ratio:
                again = step  # the bound fell with the ratio, but may not for ever
            if again or found.score <= (record[0] * _SETBACK, record[1] * _SETBACK):
                here = found

    def _moved(self, here: Specimen, move: Move, style: float) -> Specimen | None:
        scene = Scene(here, self._rng, Random(style), self.subject.claim.premises)
        steps = _FINE_STEPS if move in TUNING else _COARSE_STEPS
        return self._tuned(scene.draft, move(scene), steps, here.judgement.oracle, here.instance)

    def _tuned(
        self, draft: Draft, dial: Dial | None, steps: int, oracle: str, old: Instance | None = None
    ) -> Specimen | None:
        def ask(instance: Instance) -> Solution | None:
            if not self.subject.admits(instance):
                return None
            if self.tried:  # or a very short search would judge nothing
                self._pause()
            self._charge(instance)
            return self.subject.answer(instance, oracle)

        if dial is not None and self._fits(draft.instance()):
            try:
                turn(dial, draft, steps, ask)
            except SolverError as error:  # the draft is left at the pay that caused it
                if error.excuse:
                    return self._observe(None, oracle)
        instance = draft.instance()
        return self._observe(None if instance == old else instance, oracle)

    def _fits(self, instance: Instance) -> bool:
        people = len(instance.people)
        few_tasks = 0 < len(instance.tasks) <= _TASKS_A_PERSON * people + _SPARE_TASKS
        return 0 < people <= self._most_people and few_tasks

    def _charge(self, instance: Instance) -> None:
        """An estimate, since a clock would give each run another course."""
        self._cost += (_LEAST_ROOM + len(instance.people) + len(instance.tasks)) ** _COST_POWER

    def _observe(self, instance: Instance | None, oracle: str) -> Specimen | None:
        found = None
        if instance is not None and self._fits(instance) and self.subject.admits(instance):
            self._charge(instance)
            found = self.subject.observe(instance, oracle)
        if found and found.refutes:
            found = self.subject.confirm(found)
            self.refutation = found if found and found.refutes else None
        if found is None:
            self._dropped += 1
        else:
            self.tried += 1
            self.largest = max(self.largest, len(found.instance.people))
            self.elites.add(found)
        self._pause()
        return found

    def _pause(self) -> None:
        if self.refutation or self._stop(self.subject.calls + self._dropped // 4):
            raise _Over
