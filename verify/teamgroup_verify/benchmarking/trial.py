"""A run, and the judge's word on every answer that it gave."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, nullcontext
from dataclasses import asdict, dataclass, field, replace
from fractions import Fraction
from functools import lru_cache, partial
from time import monotonic
from typing import NamedTuple

from teamgroup_ref.budget import usable_cores
from teamgroup_ref.io.json_files.instance import instance_from_json
from teamgroup_ref.io.json_files.solution import solution_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.benchmarking import machine
from teamgroup_verify.benchmarking.records import Listing, Outcome, Role, Run, Slot
from teamgroup_verify.harness.calling import Terms, parse_answer
from teamgroup_verify.harness.runner import Runner, Timed, TimedSolver
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.judge.check import check
from teamgroup_verify.judge.checking.feasibility import (
    beaten_statements,
    broken_rules,
    misstated_profit,
    profit_of,
    rounding_allowance,
    shown,
)
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.runs.processes import ProcessTree
from teamgroup_verify.runs.work import Result

# A solver that stops at the limit answers just after it. More rewards one that ignores it.
_GRACE_SECONDS, _GRACE_SHARE = 0.1, 0.05
_LEAST_SECONDS_TO_CONFIRM = 1.0  # more confirms more bounds, and lengthens a short benchmark
_LIMITS_FOR_EARLIER = 5  # the same, for all the certificates of a stream before its last
# A pair takes turns until both sides together have used this long. More turns steady a quick
# solver's figures, and leave time for fewer processes.
_SECONDS_A_ROUND, _MOST_TURNS = 0.5, 10


class Entry(NamedTuple):
    slot: Slot
    listing: Listing
    instance: str
    limit: float
    seed: int


@lru_cache(maxsize=1)
def _parsed(text: str) -> tuple[Instance, Rules]:
    instance = instance_from_json(text)
    return instance, Rules(instance)


@dataclass(frozen=True)
class TimedTrial:
    contestants: dict[str, TimedSolver]
    opponents: dict[str, TimedSolver]
    """What each solver is paired with."""
    shares_machine: bool
    processes: ProcessTree = field(default_factory=ProcessTree)

    def __call__(self, entry: Entry) -> Result:
        in_time = entry.limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS
        with machine.alone() if self.shares_machine else nullcontext():
            runs = (self._paired if entry.slot.role == "new" else self._alone)(entry, in_time)
        return {"runs": list(map(asdict, runs))}

    def _alone(self, entry: Entry, in_time: float) -> list[Run]:
        paces, contestant = [machine.pace()], self.contestants[entry.slot.solver]
        timed = contestant.run(
            entry.instance, Terms(entry.seed, entry.limit), in_time, self.processes
        )
        return [_judged(entry, contestant, timed, in_time, [*paces, machine.pace()])]

    def _paired(self, entry: Entry, in_time: float) -> list[Run]:
        """Both get ready at once, and then go one straight after the other, each first in turn."""
        start, slot, calls = monotonic(), entry.slot, list[tuple[Slot, TimedSolver, Timed]]()
        sides: dict[Role, TimedSolver] = {
            "old": self.opponents[slot.solver],
            "new": self.contestants[slot.solver],
        }
        runners = {
            r: Runner(one, entry.instance, in_time, self.processes) for r, one in sides.items()
        }
        with ExitStack() as stack, ThreadPoolExecutor(min(len(sides), usable_cores())) as threads:
            for runner in runners.values():
                stack.callback(runner.close)
            for turn in range(_MOST_TURNS):
                seed = entry.seed + slot.round * _MOST_TURNS + turn
                order = seed if slot.round or turn else None
                prepare = partial(Runner.prepare, terms=Terms(seed, entry.limit), order=order)
                list(threads.map(prepare, runners.values()))
                timed = {
                    r: runners[r].go() for r in sorted(sides, reverse=(slot.round + turn) % 2 > 0)
                }
                calls += ((slot._replace(role=r, seed=seed), sides[r], timed[r]) for r in sides)
                if sum(call.seconds for *_, call in calls) > _SECONDS_A_ROUND:
                    break
        runs = [_judged(entry._replace(slot=at), who, call, in_time, []) for at, who, call in calls]
        seconds = monotonic() - start
        return [replace(run, round_seconds=seconds) for run in runs]


def _judged(
    entry: Entry,
    contestant: TimedSolver,
    timed: Timed,
    in_time: float,
    paces: list[tuple[float, float]],
) -> Run:
    verdict = _Verdict(entry, contestant.arguments)
    outcome, message = verdict.on(timed, in_time)
    return Run(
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
        warmed_up=contestant.warm_up_answers != 0,
        machine=machine.description(),
        solution=None if entry.slot.role == "old" else verdict.record,
        processor_seconds=timed.processor_seconds,
        unaudited=verdict.unaudited,
    )


class _Verdict:
    def __init__(self, entry: Entry, command: list[str]) -> None:
        self._command = command
        self._entry, (self._instance, self._rules) = entry, _parsed(entry.instance)
        self._reached = Fraction(entry.listing.best or 0)
        self.trace: list[tuple[float, str]] = []
        self.ceiling: Fraction | None = None
        self.bound: str | None = None
        self._record: Solution | None = None
        self.unaudited = False

    @property
    def record(self) -> str | None:
        """The answer that beat the best known, if one did."""
        return None if self._record is None else solution_to_json(self._record)

    def on(self, timed: Timed, in_time: float) -> tuple[Outcome, str]:
        """A late answer earns nothing, but it must be right as well."""
        error, previous = timed.error, None
        stating: list[Solution] = []
        for number, (seconds, text) in enumerate(timed.answers, 1):
            if text == previous:
                continue
            previous, place = text, f"answer {number}: " * (len(timed.answers) > 1)
            try:
                solution = parse_answer(text, self._command)
            except SolverError as nonsense:
                error = SolverError("nonsense", f"{place}{nonsense}")
                break
            if broken := broken_rules(self._rules, solution.teams):
                return "infeasible", place + broken[0].message
            earned = profit_of(self._rules, solution.teams)
            if seconds <= in_time and (not self.trace or earned > Fraction(self.trace[-1][1])):
                self.trace.append((seconds, shown(earned)))
                if earned > self._reached:
                    self._reached, self._record = earned, solution
            false = misstated_profit(self._rules, solution)
            if false := false or beaten_statements(solution, earned, max(earned, self._reached)):
                return "false claim", place + false[0].message
            if self._note_ceiling(solution, earned) or solution.prices is not None:
                stating.append(solution)
        # The scored run's certificates are checked; a pair's would take longer than the pair.
        if self._entry.slot.role not in ("old", "new") and (fault := self._audit_all(stating)):
            return "false claim", fault
        if error is not None:
            return "refused" if error.skip_reason else error.kind, str(error)  # type: ignore[return-value]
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

    def _audit_all(self, stating: list[Solution]) -> str | None:
        """The last has a limit of its own, and the earlier ones share another."""
        known, limit = self._entry.listing.bound, self._entry.limit
        implied = known is not None and (self.ceiling or 0) >= Fraction(known)
        seconds = max(0 if implied else limit, _LEAST_SECONDS_TO_CONFIRM)
        # A bound with no prices needs no search if the known one, or the last, implies it.
        waiting = [one for one in stating if one.prices or (one is stating[-1] and not implied)]
        seen: list[object] = []
        deadline = None
        for solution in reversed(waiting):
            if (statement := (solution.prices, solution.upper_bound)) not in seen:
                seen.append(statement)
                left = seconds if deadline is None else deadline - monotonic()
                if left <= 0:
                    self.unaudited = True
                    break
                if fault := self._audit(solution, left):
                    return fault
                deadline = deadline or monotonic() + _LIMITS_FOR_EARLIER * seconds
        return None

    def _audit(self, solution: Solution, seconds: float) -> str | None:
        found = check(self._instance, solution, time_limit=seconds)
        if found.violations:
            return found.violations[0].message
        bound = solution.upper_bound if found.certificate == "valid" else None
        if (bound := found.profit if found.optimal == "valid" else bound) is not None:
            least = self._rules.round_down(Fraction(bound))
            self.bound = shown(min(least, Fraction(self.bound or least)))
        return None
