"""Evaluating the instances of a search against a claim: quickly at first, and then exactly."""

from abc import ABC
from dataclasses import replace
from math import inf
from random import Random

from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import EVERY_ALGORITHM
from teamgroup_verify.claims.claim import Claim, applies, skill_count, uses_lp
from teamgroup_verify.claims.evidence import LEGAL, Conditions, Evidence
from teamgroup_verify.claims.expectation import SCREENING
from teamgroup_verify.claims.judging import speaks_of_run
from teamgroup_verify.harness.caller import SEED_BITS, Caller
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import with_run
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.estimate import QuickEvidence
from teamgroup_verify.search.search import Search
from teamgroup_verify.subjects.subject import Case, Subject

# A call that is this share of its limit slower than the quickest is a sign of too many people.
_SLOW_SHARE = 0.1
# Up to this size, as in a campaign, a solver must keep its guarantee even if its time runs out.
_MOST_PEOPLE_HELD_IN_A_HURRY = 16


class ClaimEvaluator(Search, ABC):
    """The half of a search against a claim that asks the subject and judges its answers."""

    def __init__(
        self, subject: Subject, goal: Claim, max_people: int, min_skills: int, seed: int | str
    ) -> None:
        super().__init__(subject, goal, max_people, min_skills, seed)
        self._conditions = Conditions(subject.conditions.seed)
        self._screening = replace(self._conditions, sampling=SCREENING)
        self._seeds = Random(f"solver/{seed}")
        self._seed = 0
        """For a user's code. One move keeps it, so that its bisection sees the same choices."""
        self._calls, self._quickest, self._slow_at = 0, inf, list[int]()

    def _admits(self, instance: Instance) -> bool:
        return (
            len(instance.people) <= self.most_people
            and (self._min_skills < 2 or skill_count(instance) >= self._min_skills)
            and applies(self.goal, instance)
        )

    def _case(self, instance: Instance, choices: str) -> Case | None:
        """A case with estimated evidence; ``None`` if it has too many teams for a legal run."""
        evidence = QuickEvidence(instance, self._screening)
        if not choices.startswith(LEGAL):
            fits = uses_lp(self.goal) and choices in oracles_for(instance)
            oracle = self.goal.oracle or (choices if fits else "exact")
            return Case(evidence, only=self.goal.id, oracle=oracle, seed=self._seed)
        rng = Random(choices)
        evidence.legal_run = evidence.drawn_run(drawn_oracle(instance, rng, self.goal.oracle), rng)
        return evidence.legal_run and Case(evidence, only=self.goal.id, oracle=LEGAL)

    def _unchecked_answer(self, instance: Instance, choices: str) -> Solution:
        """Only ask, which is all that a bisection of profits needs. Raises ``SolverError``."""
        if not isinstance(caller := self.goal.algorithm, Caller):
            if (case := self._case(instance, choices)) is None:
                raise SolverError("crash", "too many teams for a legal run", refused=True)
            self._note_call(instance)
            return self._built_in_answer(case)
        try:
            return caller(instance, self._seed)
        except SolverError as error:
            self.skipped += error.skip_reason is not None
            raise
        finally:
            self._note_call(instance)

    def _built_in_answer(self, case: Case) -> Solution:
        """Nothing, for a claim that is about no algorithm of ours."""
        if self.goal.algorithm not in EVERY_ALGORITHM:
            return Solution()
        return case.evidence.run(str(self.goal.algorithm), case.oracle or "exact").solution

    def _note_call(self, instance: Instance) -> None:
        """Count a call. Once a user's code has twice been slow, keep to fewer people."""
        self._calls += 1
        if isinstance(caller := self.goal.algorithm, Caller):
            seconds, limit = caller.seconds_taken, self.subject.setup.call_limit
            self._quickest = min(self._quickest, seconds)
            if seconds > min(limit, 2 * self._quickest + _SLOW_SHARE * limit):
                self._slow_at = sorted([*self._slow_at, len(instance.people)])[:2]
                if len(self._slow_at) == 2:
                    self.most_people = max(1, min(self._max_people, self._slow_at[1] - 1))

    def _evaluate(self, instance: Instance, choices: str) -> Candidate | None:
        instance = instance if instance.meta is None else replace(instance, meta=None)
        case = self._case(instance, choices) if self._admits(instance) else None
        if case is None or case.evidence.exact is None:
            return None
        found = self._candidate(case, choices)
        self._note_call(instance)
        self._calls += found.draws if found else 0
        if found is None or not found.seen.stopped:
            return found
        if not found.fault and found.people <= _MOST_PEOPLE_HELD_IN_A_HURRY:
            return found
        self.skipped += 1
        self.missed_in_a_hurry |= not found.fault
        return None

    def _next_seed(self) -> None:
        self._seed = self._seeds.getrandbits(SEED_BITS)

    def shrunk(self, found: Candidate, seconds: float | None) -> Candidate:
        self._seed = found.seen.seed or 0
        return super().shrunk(found, seconds)

    def _replay(self, instance: Instance) -> Candidate | None:
        """Judge the legal run in the instance's ``meta``, if the claim is about such a run."""
        evidence = Evidence(instance, self._conditions)
        if not (self._admits(instance) and speaks_of_run(self.goal, evidence)):
            return None
        return self._candidate(Case(evidence, only=self.goal.id, oracle=LEGAL), LEGAL)

    def confirm(self, found: Candidate) -> Candidate | None:
        if found.fault and found.seen.solution is None:  # it gave no answer to judge
            return found
        evidence = Evidence(found.instance, self._conditions)
        oracle = LEGAL if found.choices.startswith(LEGAL) else found.choices
        seed = found.seen.seed or 0
        case = Case(evidence, only=self.goal.id, oracle=oracle, answer=found.answer, seed=seed)
        return self._candidate(case, found.choices)

    def _candidate(self, case: Case, choices: str) -> Candidate | None:
        seen, evidence, instance = self.subject.observe(case), case.evidence, case.instance
        row, best = seen.claims.get(self.goal.id), evidence.exact
        if row is None or row.verdict == "undecided" or best is None:
            return None
        answer = seen.solution or self._built_in_answer(case)
        done = {team.task for team in (*answer.teams, *best.teams)}
        left = ((task, teams) for task, teams in (evidence.teams or {}).items() if task not in done)
        is_legal = case.oracle == LEGAL
        return Candidate(
            with_run(instance, evidence.legal_run) if is_legal and evidence.legal_run else instance,
            seen,
            self.goal.id,
            row.ratio,
            row.bound,
            row.verdict == "refuted",
            answer,
            best,
            delta=evidence.delta or 0,
            mean=row.mean,
            choices=choices if is_legal else str(case.oracle),
            earned=float(evidence.checked(answer).profit),
            passed_over=tuple(Team(task, min(map(sorted, teams))) for task, teams in left if teams),
        )
