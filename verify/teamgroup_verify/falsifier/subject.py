"""What is under test: asking it for teams, and judging them."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from random import Random

from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.solving import ALGORITHMS
from teamgroup_verify.claims.claim import (
    Claim,
    Judgement,
    MeasuredClaim,
    applies,
    called,
    facts_given,
    judged_with,
    limits_of,
    skill_count,
    speaks_of_run,
    uses_lp,
)
from teamgroup_verify.claims.evidence import LEGAL, Evidence
from teamgroup_verify.claims.statements import Finding, findings_in
from teamgroup_verify.falsifier.estimate import Estimate
from teamgroup_verify.harness.declining import function_declined
from teamgroup_verify.harness.replies import describe
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.legal.drawing import drawn_oracle
from teamgroup_verify.legal.storing import with_run

# A call that is this share of its limit slower than the quickest is a sign of too many people.
_SLOW_SHARE = 0.1
# Up to this size, as in a campaign, a solver must keep its guarantee even if its time runs out.
_MOST_PEOPLE_WITH_NO_EXCUSE = 16


@dataclass(frozen=True)
class Specimen:
    """An instance, with the subject's teams and the optimum's."""

    instance: Instance
    answer: Solution
    best: Solution
    earned: Fraction
    judgement: Judgement
    delta: int
    choices: str
    """An oracle's name, or ``LEGAL`` and the seed of a run, which is in the instance's ``meta``."""
    fault: Finding | None = None
    """A crash, an infeasible answer or a false statement."""
    passed_over: tuple[Team, ...] = ()
    """A team for each task that can be done, and that neither grouping does."""

    @property
    def refutes(self) -> bool:
        return self.fault is not None or self.judgement.verdict == "refuted"

    @property
    def score(self) -> tuple[float, float]:
        """Lower is worse for the subject. Where there is no bound, the ratio decides."""
        return self.judgement.margin, self.judgement.ratio


class Subject:
    """A claim, whose algorithm may be a solver's ``Session``. It counts the calls that it makes."""

    def __init__(self, claim: Claim, max_people: int, min_skills: int, call_limit: float) -> None:
        self.claim, self._min_skills, self._call_limit = claim, min_skills, call_limit
        self._max_people = self.most_people = max_people
        """Falls when the subject has twice been slow."""
        self.calls = self.excused = 0
        self.fell_short_in_time = False
        """It missed its guarantee on a large instance, where more time might have paid."""
        self._slow_at: list[int] = []
        self._quickest = inf

    def admits(self, instance: Instance) -> bool:
        return (
            len(instance.people) <= self.most_people
            and (self._min_skills < 2 or skill_count(instance) >= self._min_skills)
            and applies(self.claim, instance)
        )

    def answer(self, instance: Instance, oracle: str) -> Solution:
        """Unchecked. Raises ``SolverError``."""
        if oracle.startswith(LEGAL):
            evidence = Estimate(instance)
            if not self._draw(evidence, oracle):
                raise SolverError("crash", "too many teams for a legal run", refused=True)
            return self._answer(instance, LEGAL, evidence)
        return self._answer(instance, self._usable(oracle, instance), None)

    def _draw(self, evidence: Evidence, choices: str) -> bool:
        rng = Random(choices)
        oracle = drawn_oracle(evidence.instance, rng, self.claim.oracle)
        evidence.legal_run = evidence.drawn_run(oracle, rng)
        return evidence.legal_run is not None

    def _usable(self, oracle: str, instance: Instance) -> str:
        if oracle.startswith(LEGAL):
            return LEGAL
        fits = uses_lp(self.claim) and oracle in oracles_for(instance)
        return self.claim.oracle or (oracle if fits else "exact")

    def _answer(self, instance: Instance, oracle: str, evidence: Evidence | None) -> Solution:
        algorithm, start = self.claim.algorithm, time.monotonic()
        self.calls += 1
        if isinstance(algorithm, str):
            if isinstance(self.claim, MeasuredClaim) and algorithm not in ALGORITHMS:
                return Solution()
            return (evidence or Evidence(instance)).run(algorithm, oracle).solution
        try:
            if isinstance(algorithm, Session):
                return algorithm(instance)
            return _guarded(algorithm, instance, self._call_limit)
        except SolverError as error:
            self.excused += error.excuse is not None
            raise
        finally:
            self._note_time(len(instance.people), time.monotonic() - start)

    def _note_time(self, people: int, seconds: float) -> None:
        self._quickest = min(self._quickest, seconds)
        if seconds > min(self._call_limit, 2 * self._quickest + _SLOW_SHARE * self._call_limit):
            self._slow_at = sorted([*self._slow_at, people])[:2]
            if len(self._slow_at) == 2:
                self.most_people = max(1, min(self._max_people, self._slow_at[1] - 1))

    def observe(self, instance: Instance, choices: str) -> Specimen | None:
        """``None`` where the instance is no evidence, or is too costly to judge."""
        instance = instance if instance.meta is None else replace(instance, meta=None)
        evidence, oracle = Estimate(instance), self._usable(choices, instance)
        if evidence.exact is None or (oracle == LEGAL and not self._draw(evidence, choices)):
            return None
        try:
            answer = self._answer(instance, oracle, evidence)
        except SolverError as error:
            if error.excuse:
                return None
            judgement = Judgement("refuted", 0.0, 0.0, oracle)
            fault = Finding(error.kind, str(error))
            return Specimen(
                instance, Solution(), evidence.exact, Fraction(0), judgement, 0, oracle, fault
            )
        found = self._specimen(evidence, answer, choices)
        algorithm = self.claim.algorithm
        hurried = isinstance(algorithm, Session) and algorithm.ran_out
        large = len(instance.people) > _MOST_PEOPLE_WITH_NO_EXCUSE
        if found and found.refutes and not found.fault and hurried and large:
            self.excused += 1
            self.fell_short_in_time = True
            return None
        return found

    def replay(self, instance: Instance) -> Specimen | None:
        """Of the legal run in the instance's ``meta``, if the claim speaks of it."""
        evidence = Evidence(instance)
        if not (self.admits(instance) and speaks_of_run(self.claim, evidence)):
            return None
        return self._specimen(
            evidence, evidence.run(str(self.claim.algorithm), LEGAL).solution, LEGAL
        )

    def confirm(self, found: Specimen) -> Specimen | None:
        """The same answer before the judge, with an exact optimum."""
        if found.fault and found.answer == Solution():
            return found
        return self._specimen(Evidence(found.instance), found.answer, found.choices)

    def _specimen(self, evidence: Evidence, answer: Solution, choices: str) -> Specimen | None:
        oracle = self._usable(choices, evidence.instance)
        claim, fault = replace(self.claim, oracle=oracle), None
        if isinstance(claim.algorithm, Session):
            fault = next(iter(findings_in(answer, evidence)), None)
        if not isinstance(claim.algorithm, str):
            claim = replace(claim, algorithm=lambda _: answer)
        earned = evidence.checked(answer).profit
        judgement = _without_lp(claim, evidence, earned) or judged_with(claim, evidence, oracle)
        if judgement is None or judgement.verdict == "undecided" or evidence.exact is None:
            return None
        instance, best, delta = evidence.instance, evidence.exact, evidence.delta or 0
        done = {team.task for team in (*answer.teams, *best.teams)}
        left = ((task, teams) for task, teams in (evidence.teams or {}).items() if task not in done)
        others = tuple(Team(task, min(map(sorted, teams))) for task, teams in left if teams)
        if oracle == LEGAL and evidence.legal_run:
            instance = with_run(instance, evidence.legal_run)
        choices = choices if oracle == LEGAL else oracle
        return Specimen(instance, answer, best, earned, judgement, delta, choices, fault, others)


def _without_lp(claim: Claim, evidence: Evidence, earned: Fraction) -> Judgement | None:
    """The LP takes longer than all the rest, so an estimate skips it unless it matters."""
    needed = isinstance(claim, MeasuredClaim) or uses_lp(claim) or claim.oracle != "exact"
    if needed or not isinstance(evidence, Estimate):
        return None
    facts = facts_given(evidence, Fraction(1), evidence.delta or 1)
    limits = limits_of(claim, facts)
    if limits != limits_of(claim, replace(facts, tau=1)):
        return None
    ratio = min(Fraction(1), earned / best) if (best := evidence.optimum.low) else Fraction(1)
    holds = all(limit.met_by(ratio) for limit in limits)
    return Judgement(
        "holds" if holds else "refuted", float(ratio), max(map(float, limits)), "exact"
    )


class _Overdue(BaseException):
    """Not an ``Exception``, which the function might catch."""


def _guarded(solve: Callable[[Instance], Solution], instance: Instance, seconds: float) -> Solution:
    """A claim's own function runs in this process, and fails as a solver does."""
    try:
        with _alarm(seconds):
            answer = called(solve, instance)
    except _Overdue:
        raise SolverError("hang", f"the algorithm gave no answer in {seconds:g} s") from None
    except Exception as error:
        refused = function_declined(error)
        raise SolverError("crash", f"the algorithm raised {describe(error)}", refused) from None
    if not isinstance(answer, Solution):
        raise SolverError(
            "nonsense", f"the algorithm gave a {type(answer).__name__}, not a Solution"
        )
    return answer


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Only the main thread can be interrupted, and a timer that is someone else's is left alone."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield
        return

    def ring(*_: object) -> None:
        raise _Overdue

    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)
