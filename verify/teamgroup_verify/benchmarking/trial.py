"""A run, and the judge's word on every answer that it gave."""

from contextlib import nullcontext
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.benchmarking import machine
from teamgroup_verify.benchmarking.records import Listing, Outcome, Run, Slot
from teamgroup_verify.benchmarking.timing import Contestant, Timed
from teamgroup_verify.conformance.calling import Terms, parse_answer
from teamgroup_verify.conformance.solver import SolverError
from teamgroup_verify.judge.check import check
from teamgroup_verify.judge.checker import (
    beaten_statements,
    broken_rules,
    misstated_profit,
    profit_of,
    rounding_allowance,
    shown,
)
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.runs.cases import Result
from teamgroup_verify.runs.processes import Family

# A solver that stops at the limit answers just after it. More rewards one that ignores it.
_GRACE_SECONDS, _GRACE_SHARE = 0.1, 0.05
_LEAST_SECONDS_TO_CONFIRM = 1.0  # more confirms more bounds, and lengthens a short benchmark


class Entry(NamedTuple):
    slot: Slot
    listing: Listing
    instance: str
    limit: float


@lru_cache(maxsize=1)
def _parsed(text: str) -> tuple[Instance, Rules]:
    instance = instance_from_json(text)
    return instance, Rules(instance)


@dataclass(frozen=True)
class Trial:
    contestants: dict[str, Contestant]
    shares_machine: bool
    family: Family = field(default_factory=Family)

    def __call__(self, entry: Entry) -> Result:
        terms = Terms(entry.slot.seed, entry.limit)
        in_time = entry.limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS
        with machine.alone() if self.shares_machine else nullcontext():
            paces = [machine.pace()]
            contestant = self.contestants[entry.slot.solver]
            timed = contestant.run(entry.instance, terms, in_time, self.family)
            paces.append(machine.pace())
            verdict = _Verdict(entry)
            outcome, message = verdict.on(timed, in_time)
        run = Run(
            *entry.slot,
            limit=entry.limit,
            outcome=outcome,
            message=message,
            trace=verdict.trace,
            seconds=min(timed.seconds, in_time),
            busy_cores=timed.busy_cores,
            peak_mib=timed.peak_mib,
            ceiling=None if verdict.ceiling is None else shown(verdict.ceiling),
            bound=verdict.bound,
            paces=paces,
            warmed_up=contestant.rehearsals != 0,
            machine=machine.description(),
            solution=verdict.record,
        )
        return asdict(run)


class _Verdict:
    def __init__(self, entry: Entry) -> None:
        self._entry, (self._instance, self._rules) = entry, _parsed(entry.instance)
        self._reached = Fraction(entry.listing.best or 0)
        self.trace: list[tuple[float, str]] = []
        self.ceiling: Fraction | None = None
        self.bound: str | None = None
        self.record: str | None = None

    def on(self, timed: Timed, in_time: float) -> tuple[Outcome, str]:
        """A late answer earns nothing, but it must be right as well."""
        error, stating, previous = timed.error, None, None
        for number, (seconds, text) in enumerate(timed.answers, 1):
            if text == previous:
                continue
            previous, place = text, f"answer {number}: " * (len(timed.answers) > 1)
            try:
                solution = parse_answer(text)
            except SolverError as nonsense:
                error = SolverError("nonsense", f"{place}{nonsense}")
                break
            if broken := broken_rules(self._rules, solution.teams):
                return "infeasible", place + broken[0].message
            earned = profit_of(self._rules, solution.teams)
            if seconds <= in_time and (not self.trace or earned > Fraction(self.trace[-1][1])):
                self.trace.append((seconds, shown(earned)))
                if earned > self._reached:
                    self._reached, self.record = earned, text
            false = misstated_profit(self._rules, solution)
            if false := false or beaten_statements(solution, earned, max(earned, self._reached)):
                return "false claim", place + false[0].message
            if self._note_ceiling(solution, earned) or solution.prices is not None:
                stating = solution
        if stating is not None and (fault := self._audit(stating)):
            return "false claim", fault
        if error is not None:
            return "refused" if error.excuse else error.kind, str(error)  # type: ignore[return-value]
        return "answered" if self.trace else "timed out", ""

    def _note_ceiling(self, solution: Solution, earned: Fraction) -> bool:
        """Whether it says as much of OPT as any answer before it."""
        stated = [earned] * (solution.status == "optimal")
        if (bound := solution.upper_bound) is not None:
            stated.append(Fraction(bound) + rounding_allowance(bound, solution))
        if not stated:
            return False
        least = self._rules.round_down(min(stated))
        self.ceiling = least if self.ceiling is None else min(least, self.ceiling)
        return least == self.ceiling

    def _audit(self, solution: Solution) -> str | None:
        """A bound with no prices needs no search if the known one implies it."""
        known = self._entry.listing.bound
        implied = known is not None and (self.ceiling or 0) >= Fraction(known)
        if implied and solution.prices is None:
            return None
        seconds = max(0 if implied else self._entry.limit, _LEAST_SECONDS_TO_CONFIRM)
        found = check(self._instance, solution, time_limit=seconds)
        if found.violations:
            return found.violations[0].message
        if found.optimal == "valid":
            self.bound = shown(Fraction(found.profit))
        elif found.certificate == "valid" and solution.upper_bound is not None:
            self.bound = shown(self._rules.round_down(Fraction(solution.upper_bound)))
        return None
