"""The search: walks from the worst instances so far, which repeat a move for as long as it pays."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from math import ceil, inf
from random import Random

from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.oracles.registry import ORACLES
from teamgroup_verify.claims.claim import applies, uses_lp
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.corpus import corpus
from teamgroup_verify.falsifier.blind_moves import mutated
from teamgroup_verify.falsifier.dials import Dial, turn
from teamgroup_verify.falsifier.draft import Draft
from teamgroup_verify.falsifier.elites import Elites, gains_on
from teamgroup_verify.falsifier.moves import BUILDING, TUNING, Move, Scene
from teamgroup_verify.falsifier.rearranging import REARRANGING
from teamgroup_verify.falsifier.starts import start
from teamgroup_verify.falsifier.subject import Specimen, Subject
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.legal import drawing
from teamgroup_verify.legal.storing import has_run
from teamgroup_verify.legal.tight import tight_runs

MOST_PEOPLE = 64
# A walk stays within one of these shares of the most people, and each share gets equal effort.
# Small instances are where new shapes are cheap to find, and large ones where they pay off.
_TIERS, _LEAST_ROOM = (1 / 8, 1 / 4, 1 / 2, 1), 8
# A claim on the paper's algorithms has two more tiers, for legal runs. If one of those refutes it,
# our own run is searched on for so many times the work so far, and so many calls more.
_LEGAL_ROOMS, _FURTHER, _FURTHER_CALLS = (_LEAST_ROOM, drawing.MOST_PEOPLE), 3, 3000
_COST_POWER = 1.5  # of an instance's rows; a higher one leaves fewer calls for large instances
# Starts find new shapes, and walks make the most of them. The first walks all begin at a start.
_FIRST_STARTS, _SHARE_OF_STARTS = 3, 0.2
_STARTS_A_WALK = (1, 4, 12)  # a start costs a tenth of a walk, and most of them trouble nobody
_SHARE_OF_BLIND_MOVES = 0.35  # they cost one call each, where a dial costs about six
_LEAST_SHARE_REARRANGING = 0.05  # under wide premises the other moves gain more
_PATIENCE = 5  # moves in a row that gain nothing, after which a walk ends
_SETBACK = 1.03  # a walk goes on from an instance that is this much kinder, to cross a ridge
# Of bisection: after a change of shape, at a start, and where only the pay changes.
_COARSE_STEPS, _START_STEPS, _FINE_STEPS = 2, 5, 8
_TASKS_A_PERSON, _SPARE_TASKS = 2, 4  # more only slow the judging down
_Tier = tuple[int, bool]
"""The most people, and whether the runs are legal ones."""


class _Over(Exception):
    """The subject is refuted, or the search has to stop."""


class Search:
    def __init__(self, subject: Subject, seed: int | str) -> None:
        self.subject, self.elites, self._rng = subject, Elites(), Random(seed)
        self.tried = self.largest = self._dropped = 0
        self._cost, self._room = 0.0, _LEAST_ROOM
        self._legal, self._legal_elites, self._last_work = False, Elites(), inf
        self.refutation: Specimen | None = None
        """Confirmed by the judge."""
        self._built = 0, 0
        """How many building moves were made, and how many of them left the premises."""
        self._stop: Callable[[int], bool] = lambda work: False

    def run(self, stop: Callable[[int], bool]) -> None:
        """``stop`` is told the work so far: calls of the subject, and instances dropped unasked."""
        self._stop = stop
        spent, walks = defaultdict[_Tier, float](float), Counter[_Tier]()
        self._replay_known_runs()
        with suppress(_Over):
            while True:
                self._room, self._legal = tier = min(self._tiers(), key=spent.__getitem__)
                before = self._cost
                walks[tier] += 1
                anew = walks[tier] <= _FIRST_STARTS or self._rng.random() < _SHARE_OF_STARTS
                parent = None if anew else self._elites.parent(self._most_people, self._rng)
                if parent := parent or self._start():
                    self._walk(parent)
                spent[tier] += self._cost - before + 1

    def _replay_known_runs(self) -> None:
        """Drawn choices seldom find these, and a claim that one of them refutes must not hold."""
        known = (
            chain(filter(has_run, corpus()), tight_runs()) if uses_lp(self.subject.claim) else ()
        )
        for found in filter(None, map(self.subject.replay, known)):
            if found.refutes:
                self.refutation, self._last_work = found, _FURTHER_CALLS
                return

    def _tiers(self) -> Iterator[_Tier]:
        for share in _TIERS:
            yield max(ceil(self.subject.most_people * share), _LEAST_ROOM), False
        if uses_lp(self.subject.claim) and self.refutation is None:
            yield from ((room, True) for room in _LEGAL_ROOMS)

    @property
    def _elites(self) -> Elites:
        return self._legal_elites if self._legal else self.elites

    @property
    def _most_people(self) -> int:
        return min(self._room, self.subject.most_people)

    def _start(self) -> Specimen | None:
        """The worst of a few."""
        found = []
        for _ in range(self._rng.choice(_STARTS_A_WALK)):
            draft, dial = start(self.subject.claim.premises, self._most_people, self._rng)
            rng = self._rng
            choices = f"{LEGAL} {rng.random()}" if self._legal else rng.choice(list(ORACLES))
            found.append(self._tuned(draft, dial, _START_STEPS, choices))
        return min(filter(None, found), key=lambda one: one.judgement.ratio, default=None)

    def _walk(self, here: Specimen) -> None:
        rng, record, idle, again = self._rng, here.score, 0, None
        while idle < _PATIENCE:
            if again is None and rng.random() < _SHARE_OF_BLIND_MOVES:
                instance = mutated(Draft(here.instance, rng), self.subject.claim.premises)
                step, found = None, self._observe(instance, here.choices)
            else:
                step = again or (self._drawn_move(), rng.random())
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

    def _drawn_move(self) -> Move:
        """The more often the others leave the premises, the more it is one that rearranges."""
        drawn, left = self._built
        rearranging = self._rng.random() < max(_LEAST_SHARE_REARRANGING, left / (drawn + 1))
        moves = REARRANGING if rearranging else BUILDING | TUNING
        return self._rng.choices(list(moves), list(moves.values()))[0]

    def _moved(self, here: Specimen, move: Move, style: float) -> Specimen | None:
        scene = Scene(here, self._rng, Random(style), self.subject.claim.premises)
        steps, dial = _FINE_STEPS if move in TUNING else _COARSE_STEPS, move(scene)
        if move in BUILDING:
            left = not applies(self.subject.claim, scene.draft.instance())
            self._built = self._built[0] + 1, self._built[1] + left
        return self._tuned(scene.draft, dial, steps, here.choices, here.instance)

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
            if found and found.refutes and not (self._legal and self.refutation):
                self.refutation = found
                self._last_work = (_FURTHER * self._work + _FURTHER_CALLS) * self._legal
        if found is None:
            self._dropped += 1
        else:
            self.tried += 1
            self.largest = max(self.largest, len(found.instance.people))
            self._elites.add(found)
        self._pause()
        return found

    @property
    def _work(self) -> int:
        return self.subject.calls + self._dropped // 4

    def _pause(self) -> None:
        if self._work >= self._last_work or self._stop(self._work):
            raise _Over
