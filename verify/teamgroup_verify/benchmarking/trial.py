"""Makes the timed calls of a benchmark in a worker process, and checks every answer."""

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

# An answer may be this late, since a solver that stops at the limit answers just after it. More
# would reward a solver that ignores the limit.
_GRACE_SECONDS, _GRACE_SHARE = 0.1, 0.05
_LEAST_SECONDS_TO_CONFIRM = 1.0  # more confirms more bounds, and lengthens a short benchmark
_LIMITS_FOR_EARLIER = 5  # time limits to check a stream's earlier certificates; the same trade
# A pair takes turns until both sides together have used this long. More turns steady a quick
# solver's figures, and leave time for fewer processes.
_SECONDS_PER_ROUND, _MOST_TURNS = 0.5, 10


class Entry(NamedTuple):
    """A run to make, or a round of a pair: with the instance's JSON, the limit and the seed."""

    slot: Slot
    listing: Listing
    instance: str
    limit: float
    seed: int

    @property
    def in_time(self) -> float:
        """The seconds within which an answer counts: the limit, and a little more."""
        return self.limit * (1 + _GRACE_SHARE) + _GRACE_SECONDS


@lru_cache(maxsize=1)
def _parsed(text: str) -> tuple[Instance, Rules]:
    instance = instance_from_json(text)
    return instance, Rules(instance)


@dataclass(frozen=True)
class TimedTrial:
    """The work of a benchmark. Called with an ``Entry``, it returns the runs as JSON data.

    Attributes:
        solvers: The solvers, by name.
        old_sides: What each solver is paired with, if any is.
        shares_machine: Whether other workers may be on this machine, so that they must take turns.
        processes: The tree that the solvers' processes join.
    """

    solvers: dict[str, TimedSolver]
    old_sides: dict[str, TimedSolver]
    shares_machine: bool
    processes: ProcessTree = field(default_factory=ProcessTree)

    def __call__(self, entry: Entry) -> Result:
        """Make the entry's run, or its round of a pair."""
        with machine.alone() if self.shares_machine else nullcontext():
            runs = self._paired(entry) if entry.slot.role == "new" else [self._alone(entry)]
        return {"runs": list(map(asdict, runs))}

    def _alone(self, entry: Entry) -> Run:
        """Make one call, with a calibration before it and after it."""
        solver, terms = self.solvers[entry.slot.solver], Terms(entry.seed, entry.limit)
        before = machine.calibrate()
        timed = solver.run(entry.instance, terms, entry.in_time, self.processes)
        calibrations = [before, machine.calibrate()]
        return replace(_Checker(entry, solver).run_of(timed), paces=calibrations)

    def _paired(self, entry: Entry) -> list[Run]:
        """Run one round of a pair. In each turn both get ready, and then run one after the other.

        They take turns to go first. The answers are checked only after the last turn.
        """
        start, slot, calls = monotonic(), entry.slot, dict[Slot, Timed]()
        sides: dict[Role, TimedSolver] = {
            "old": self.old_sides[slot.solver],
            "new": self.solvers[slot.solver],
        }
        instance, in_time = entry.instance, entry.in_time
        runners = {r: Runner(one, instance, in_time, self.processes) for r, one in sides.items()}
        with ExitStack() as stack, ThreadPoolExecutor(min(len(sides), usable_cores())) as threads:
            for runner in runners.values():
                stack.callback(runner.close)
            for turn in range(_MOST_TURNS):
                seed = entry.seed + slot.round * _MOST_TURNS + turn
                order = seed if slot.round or turn else None
                prepare = partial(Runner.prepare, terms=Terms(seed, entry.limit), order=order)
                list(threads.map(prepare, runners.values()))
                for role in sorted(sides, reverse=(slot.round + turn) % 2 > 0):
                    calls[slot._replace(role=role, seed=seed)] = runners[role].go()
                if sum(call.seconds for call in calls.values()) > _SECONDS_PER_ROUND:
                    break
        # The old run is recorded first, so that a new one is never stored without its partner.
        slots = sorted(calls, key=lambda at: (at.seed, at.role == "new"))
        runs = [_Checker(entry._replace(slot=s), sides[s.role]).run_of(calls[s]) for s in slots]
        seconds = monotonic() - start
        return [replace(run, round_seconds=seconds) for run in runs]


class _Checker:
    """Checks every answer of one call, and keeps track of its profits and bounds."""

    def __init__(self, entry: Entry, solver: TimedSolver) -> None:
        self._entry, self._solver = entry, solver
        self._instance, self._rules = _parsed(entry.instance)
        self._reached = Fraction(entry.listing.best or 0)
        self.trace: list[tuple[float, str]] = []
        self.ceiling: Fraction | None = None
        self.bound: str | None = None
        self._new_best: Solution | None = None
        self.unaudited = False

    def run_of(self, timed: Timed) -> Run:
        """Check the call's answers, and return the record to store."""
        outcome, message = self._outcome(timed)
        new_best = None if self._entry.slot.role == "old" else self._new_best
        return Run(
            *self._entry.slot,
            limit=self._entry.limit,
            outcome=outcome,
            message=message,
            trace=self.trace,
            seconds=min(timed.seconds, self._entry.in_time),
            busy_cores=timed.busy_cores,
            peak_mib=timed.peak_mib,
            ceiling=None if self.ceiling is None else shown(self.ceiling),
            bound=self.bound,
            paces=[],
            warmed_up=self._solver.warm_up_answers != 0,
            machine=machine.description(),
            solution=None if new_best is None else solution_to_json(new_best),
            processor_seconds=timed.processor_seconds,
            unaudited=self.unaudited,
        )

    def _outcome(self, timed: Timed) -> tuple[Outcome, str]:
        """The outcome and its message. A late answer earns nothing, but must be right as well."""
        error, previous, in_time = timed.error, None, self._entry.in_time
        with_statements: list[Solution] = []
        for number, (seconds, text) in enumerate(timed.answers, 1):
            if text == previous:
                continue
            previous, place = text, f"answer {number}: " * (len(timed.answers) > 1)
            try:
                solution = parse_answer(text, self._solver.arguments)
            except SolverError as nonsense:
                error = SolverError("nonsense", f"{place}{nonsense}")
                break
            if broken := broken_rules(self._rules, solution.teams):
                return "infeasible", place + broken[0].message
            earned = profit_of(self._rules, solution.teams)
            if seconds <= in_time and (not self.trace or earned > Fraction(self.trace[-1][1])):
                self.trace.append((seconds, shown(earned)))
                if earned > self._reached:
                    self._reached, self._new_best = earned, solution
            false = misstated_profit(self._rules, solution)
            if false := false or beaten_statements(solution, earned, max(earned, self._reached)):
                return "false claim", place + false[0].message
            if self._note_ceiling(solution, earned) or solution.prices is not None:
                with_statements.append(solution)
        # The scored run's certificates are checked; a pair's would take longer than the pair.
        if self._entry.slot.role not in ("old", "new") and (
            fault := self._check_statements(with_statements)
        ):
            return "false claim", fault
        if error is not None:
            return "refused" if error.skip_reason else error.kind, str(error)  # type: ignore[return-value]
        return "answered" if self.trace else "timed out", ""

    def _note_ceiling(self, solution: Solution, earned: Fraction) -> bool:
        """Note the bound on OPT that an answer states. Return whether it is the lowest yet."""
        stated = [earned] * (solution.status == "optimal")
        if (bound := solution.upper_bound) is not None:
            stated.append(Fraction(bound) + rounding_allowance(bound, solution))
        if not stated:
            return False
        least = self._rules.round_down(min(stated))
        self.ceiling = least if self.ceiling is None else min(least, self.ceiling)
        return least == self.ceiling

    def _check_statements(self, with_statements: list[Solution]) -> str | None:
        """Check the answers' bounds and certificates, last first, and return the first fault.

        The last answer has a time limit of its own, and the earlier ones share another.
        """
        known, limit = self._entry.listing.bound, self._entry.limit
        implied = known is not None and (self.ceiling or 0) >= Fraction(known)
        seconds = max(0 if implied else limit, _LEAST_SECONDS_TO_CONFIRM)
        # A bound with no prices needs no search if the known one, or the last, implies it.
        waiting = [
            one
            for one in with_statements
            if one.prices or (one is with_statements[-1] and not implied)
        ]
        seen: list[object] = []
        deadline = None
        for solution in reversed(waiting):
            if (statement := (solution.prices, solution.upper_bound)) not in seen:
                seen.append(statement)
                left = seconds if deadline is None else deadline - monotonic()
                if left <= 0:
                    self.unaudited = True
                    break
                if fault := self._check_statement(solution, left):
                    return fault
                deadline = deadline or monotonic() + _LIMITS_FOR_EARLIER * seconds
        return None

    def _check_statement(self, solution: Solution, seconds: float) -> str | None:
        """Return what is false in an answer, if anything. A bound that is confirmed is noted."""
        found = check(self._instance, solution, time_limit=seconds)
        if found.violations:
            return found.violations[0].message
        bound = solution.upper_bound if found.certificate == "valid" else None
        if (bound := found.profit if found.optimal == "valid" else bound) is not None:
            least = self._rules.round_down(Fraction(bound))
            self.bound = shown(min(least, Fraction(self.bound or least)))
        return None
