"""The search against a claim or a guarantee: a local search that drives ALG/OPT down.

Each walk starts from one of the worst instances so far, or from a new one. A move changes the
instance, the profit of what it added is then bisected, and a move that gains is repeated.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from math import ceil, inf
from random import Random

from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.oracles.registry import ORACLES
from teamgroup_verify.claims.claim import applies, uses_lp
from teamgroup_verify.claims.evidence import LEGAL
from teamgroup_verify.corpus import corpus
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.legal import drawing
from teamgroup_verify.legal.storing import has_run
from teamgroup_verify.legal.tight import tight_runs
from teamgroup_verify.search.bisection import Bisection, bisect_profit
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.draft import Draft
from teamgroup_verify.search.elites import Elites, gains_on
from teamgroup_verify.search.evaluator import ClaimEvaluator
from teamgroup_verify.search.moves import BUILDING, TUNING, Move, MoveState
from teamgroup_verify.search.random_moves import mutated
from teamgroup_verify.search.rearranging import REARRANGING
from teamgroup_verify.search.search import SearchOver
from teamgroup_verify.search.starts import start

# A walk stays within one of these shares of the most people, and each share gets equal effort.
# Small instances are where new shapes are cheap to find, and large ones where they pay off.
_TIERS, _LEAST_ROOM = (1 / 8, 1 / 4, 1 / 2, 1), 8
# A claim on the paper's algorithms has two more tiers, for legal runs. If one of those refutes it,
# our own run is searched on for so many times the work so far, and so many calls more.
_LEGAL_ROOMS, _FURTHER, _FURTHER_CALLS = (_LEAST_ROOM, drawing.MOST_PEOPLE), 3, 3000
_COST_POWER = 1.5  # of an instance's rows; a higher one leaves fewer calls for large instances
# Starts find new shapes, and walks make the most of them. The first walks all begin at a start.
_FIRST_STARTS, _SHARE_OF_STARTS = 3, 0.2
_STARTS_PER_WALK = (1, 4, 12)  # a start costs a tenth of a walk, and most of them trouble nobody
_SHARE_OF_RANDOM_MOVES = 0.35  # they cost one call each, where a bisection costs about six
_LEAST_SHARE_REARRANGING = 0.05  # under wide premises the other moves gain more
_PATIENCE = 5  # moves in a row that gain nothing, after which a walk ends
_SETBACK = (
    1.03  # a walk goes on from an instance that is this much better, to leave a local optimum
)
# Steps of bisection: after a change of shape, at a start, and where only a profit changes.
_COARSE_STEPS, _START_STEPS, _FINE_STEPS = 2, 5, 8
_TASKS_PER_PERSON, _SPARE_TASKS = 2, 4  # more only slow the judging down
_DROPPED_PER_CALL = 4  # so many instances that are dropped unasked count as one call
_Tier = tuple[int, bool]
"""The most people, and whether the runs are legal ones."""


class RatioSearch(ClaimEvaluator):
    """Proposes the instances of a search against a claim. The arguments are as for ``Search``."""

    def _explore(self) -> None:
        self._our_elites, self._legal_elites = Elites(), Elites()
        self._cost, self._dropped, self._last_work = 0.0, 0, inf
        self._building_moves = self._moves_out_of_premises = 0
        spent, walks = defaultdict[_Tier, float](float), Counter[_Tier]()
        self._replay_known_runs()
        while True:
            self._room, self._legal = tier = min(self._tiers(), key=spent.__getitem__)
            before = self._cost
            walks[tier] += 1
            anew = walks[tier] <= _FIRST_STARTS or self._rng.random() < _SHARE_OF_STARTS
            parent = None if anew else self._elites.parent(self._people_allowed, self._rng)
            if parent := parent or self._start():
                self._walk(parent)
            spent[tier] += self._cost - before + 1

    def _replay_known_runs(self) -> None:
        """Drawn choices seldom find these, and a claim that one of them refutes must not hold."""
        known = chain(filter(has_run, corpus()), tight_runs()) if uses_lp(self.goal) else ()
        for found in filter(None, map(self._replay, known)):
            if found.refutes:
                self.refutation, self._last_work = found, _FURTHER_CALLS
                return

    def _tiers(self) -> Iterator[_Tier]:
        for share in _TIERS:
            yield max(ceil(self.most_people * share), _LEAST_ROOM), False
        if uses_lp(self.goal) and self.refutation is None:
            yield from ((room, True) for room in _LEGAL_ROOMS)

    @property
    def _elites(self) -> Elites:
        return self._legal_elites if self._legal else self._our_elites

    @property
    def _people_allowed(self) -> int:
        return min(self._room, self.most_people)

    def _start(self) -> Candidate | None:
        """The worst of a few new instances."""
        found, rng = [], self._rng
        for _ in range(rng.choice(_STARTS_PER_WALK)):
            draft, bisection = start(self.goal.premises, self._people_allowed, rng)
            choices = f"{LEGAL} {rng.random()}" if self._legal else rng.choice(list(ORACLES))
            found.append(self._tuned(draft, bisection, _START_STEPS, choices))
        return min(filter(None, found), key=lambda one: one.ratio, default=None)

    def _walk(self, here: Candidate) -> None:
        rng, record, idle, again = self._rng, here.score, 0, None
        while idle < _PATIENCE:
            if again is None and rng.random() < _SHARE_OF_RANDOM_MOVES:
                instance = mutated(Draft(here.instance, rng), self.goal.premises)
                step, found = None, self._try(instance, here.choices)
            else:
                step = again or (self._drawn_move(), rng.random())
                found = self._moved(here, *step)
            idle, again = idle + 1, None
            if found is None:
                continue
            if gains_on(found.score, record):
                record, idle, again = found.score, 0, step
            elif found.ratio * _SETBACK < here.ratio:
                again = step  # the bound fell with the ratio, but may not for ever
            if again or found.score <= (record[0] * _SETBACK, record[1] * _SETBACK):
                here = found

    def _drawn_move(self) -> Move:
        """Draw a move. The more often building leaves the premises, the more it is rearranging."""
        share_out = self._moves_out_of_premises / (self._building_moves + 1)
        rearranging = self._rng.random() < max(_LEAST_SHARE_REARRANGING, share_out)
        moves = REARRANGING if rearranging else BUILDING | TUNING
        return self._rng.choices(list(moves), list(moves.values()))[0]

    def _moved(self, here: Candidate, move: Move, style: float) -> Candidate | None:
        state = MoveState(here, self._rng, Random(style), self.goal.premises)
        steps, bisection = _FINE_STEPS if move in TUNING else _COARSE_STEPS, move(state)
        if move in BUILDING:
            self._building_moves += 1
            self._moves_out_of_premises += not applies(self.goal, state.draft.instance())
        return self._tuned(state.draft, bisection, steps, here.choices, here.instance)

    def _tuned(
        self,
        draft: Draft,
        bisection: Bisection | None,
        steps: int,
        choices: str,
        old: Instance | None = None,
    ) -> Candidate | None:
        """Bisect the profit that a move left open, and try the resulting instance."""

        def ask(instance: Instance) -> Solution | None:
            if not self._admits(instance):
                return None
            if self.tried:  # or a very short search would judge nothing
                self._stop_if_due()
            self._charge(instance)
            return self._unchecked_answer(instance, choices)

        if bisection is not None and self._fits(draft.instance()):
            try:
                bisect_profit(bisection, draft, steps, ask)
            except SolverError as error:  # the draft is left at the profit that caused it
                if error.skip_reason:
                    return self._try(None, choices)
        instance = draft.instance()
        return self._try(None if instance == old else instance, choices)

    def _fits(self, instance: Instance) -> bool:
        people = len(instance.people)
        few_tasks = 0 < len(instance.tasks) <= _TASKS_PER_PERSON * people + _SPARE_TASKS
        return 0 < people <= self._people_allowed and few_tasks

    def _charge(self, instance: Instance) -> None:
        """Add an estimate of its cost. A clock would make each run take another course."""
        self._cost += (_LEAST_ROOM + len(instance.people) + len(instance.tasks)) ** _COST_POWER

    def _try(self, instance: Instance | None, choices: str) -> Candidate | None:
        found = None
        if instance is not None and self._fits(instance) and self._admits(instance):
            self._charge(instance)
            found = self._evaluate(instance, choices)
        if found and found.refutes:
            found = self.confirm(found)
            if found and found.refutes and not (self._legal and self.refutation):
                self.refutation = found
                self._last_work = (_FURTHER * self._work + _FURTHER_CALLS) * self._legal
        if found is None:
            self._dropped += 1
        else:
            self._count(found)
            self._elites.add(found)
            if not self._legal:
                self._keep(found)
        self._next_seed()
        self._stop_if_due()
        return found

    @property
    def _work(self) -> int:
        return self._calls + self._dropped // _DROPPED_PER_CALL

    def _stop_if_due(self) -> None:
        if self._work >= self._last_work or self._stop(self._work):
            raise SearchOver
