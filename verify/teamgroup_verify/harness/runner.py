"""Makes timed calls of one solver on one instance. The answers are collected, and not checked."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import closing
from dataclasses import dataclass, field
from math import inf
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_from_json, instance_to_json
from teamgroup_verify.harness.calling import Terms, documents, reordered
from teamgroup_verify.harness.child import HOST
from teamgroup_verify.harness.session import LOADING_SECONDS
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.harness.watch import WatchedChild
from teamgroup_verify.runs.processes import ProcessTree

_WARM_UP_SECONDS = 30.0  # longer allows for slower compiling, and waits longer for a hang, once
# Time past the limit in which a command may finish printing. More waits longer for every hang.
_SECONDS_TO_WIND_DOWN, _SECONDS_PER_BYTE = 0.5, 5e-7
_SECONDS_TO_WRITE = 60.0  # for the host to write an answer that was given in time


@dataclass
class Timed:
    """What one timed call gave and used.

    Attributes:
        answers: The seconds and the text of each answer, in order.
        seconds: When the call ended, or infinity if it was killed.
        error: How it failed, if it did.
        processor_seconds: Of all its threads and processes.
        busy_cores: Processor time over elapsed time.
        peak_mib: The most resident memory of all its processes together.
    """

    answers: list[tuple[float, str]] = field(default_factory=list)
    seconds: float = inf
    error: SolverError | None = None
    processor_seconds: float = 0.0
    busy_cores: float = 0.0
    peak_mib: float = 0.0


@dataclass
class TimedSolver:
    """A solver, with all that is needed to start it in another process.

    Attributes:
        name: What reports call it.
        setup: What the host process needs to load a function, or ``None`` for a command.
        arguments: A command's program and arguments.
        folder: Its working folder, if that is not ours.
        variables: Added to its environment.
        warm_up_answers: If its warm-up has ever stalled, how many answers it gave before that.
            Later warm-ups stop there.
    """

    name: str
    setup: dict[str, Any] | None
    arguments: list[str]
    folder: str | None = None
    variables: dict[str, str] = field(default_factory=dict)
    warm_up_answers: int | None = None

    def run(self, instance: str, terms: Terms, seconds: float, processes: ProcessTree) -> Timed:
        """Make one timed call in a new process. The arguments are those of ``Runner``."""
        with closing(Runner(self, instance, seconds, processes)) as runner:
            runner.prepare(terms)
            return runner.go()

    def lacks_its_function(self) -> bool:
        """Whether its module can be imported, but does not define the function."""
        processes = ProcessTree()
        with processes.guarded(), closing(Runner(self, "", 0, processes)) as runner:
            try:
                runner.load()
            except SolverError as error:
                return error.missing
        return False


class Runner:
    """Calls one solver on one instance, each time by ``prepare`` and then ``go``.

    A function's process is kept from call to call, unless it fails or has to be killed.

    Args:
        solver: The function or command.
        instance: The instance's JSON.
        seconds: How long an answer may take. A call is killed soon after that.
        processes: The tree that the solver's processes join.
    """

    def __init__(
        self, solver: TimedSolver, instance: str, seconds: float, processes: ProcessTree
    ) -> None:
        self._solver, self._instance, self._processes = solver, instance, processes.branch()
        self._seconds = seconds
        self._seconds_to_kill = seconds + _SECONDS_TO_WIND_DOWN + _SECONDS_PER_BYTE * len(instance)
        self._child: WatchedChild | None = None
        self._terms, self._timed = Terms(0, seconds), Timed()
        self._order: int | None = None

    def prepare(self, terms: Terms, order: int | None = None) -> None:
        """Do whatever of the next call is not timed: loading, warming up and parsing.

        ``order`` is a seed for shuffling the people and tasks. A command is not started yet, since
        it may count its time limit from its start.
        """
        self._terms, self._order, self._timed = terms, order, Timed()
        try:
            if self._solver.setup is not None:
                self._ask(self._child or self._warmed_up(), {"prepare": [terms, order]})
        except SolverError as error:
            self._timed.error = error
            self.close()

    def go(self) -> Timed:
        """Make the call that was prepared. A failure is returned in ``error``, and not raised."""
        timed = self._timed
        try:
            if self._solver.setup is None:
                self._run_command(timed)
            elif self._child is not None:
                self._run_function(self._child, timed)
        except SolverError as error:
            timed.error = error
        if child := self._child:
            child.usage.sample()
            timed.peak_mib = child.usage.peak_mib
            timed.processor_seconds += child.usage.processor_seconds
            timed.busy_cores = timed.processor_seconds / (min(timed.seconds, child.seconds) or 1)
        if self._solver.setup is None or timed.seconds == inf:
            self.close()
        return timed

    def close(self) -> None:
        """Kill the solver's processes. A later ``prepare`` starts new ones."""
        child, self._child = self._child, None
        if child is not None:
            child.close()
            self._processes.kill()

    def _start(self, arguments: list[str]) -> WatchedChild:
        solver = self._solver
        variables = solver.variables | self._terms.variables()
        try:
            self._child = WatchedChild(arguments, self._processes, variables, solver.folder)
        except InputError as error:  # the old side of a pair may lack its program
            raise SolverError("crash", str(error)) from None
        return self._child

    def _ask(self, child: WatchedChild, request: dict[str, Any]) -> None:
        child.allow(LOADING_SECONDS + self._seconds_to_kill)
        if not any("done" in message for message in child.messages(request)):
            raise child.stopped()

    def load(self) -> WatchedChild:
        """Start a host process and load the function in it, or raise ``SolverError``."""
        child = self._start(HOST)
        self._ask(child, {**(self._solver.setup or {}), "terms": self._terms})
        return child

    def _warmed_up(self) -> WatchedChild:
        """Start a host and warm the function up. After a hang or a crash, try less of that."""
        solver, child, answers = self._solver, self.load(), None
        for message in child.messages(
            {"load": [self._instance, self._terms, solver.warm_up_answers]}
        ):
            if "done" in message:
                return child
            if not (answers := message["warming"]):
                child.allow(_WARM_UP_SECONDS)
        if answers is None or answers == solver.warm_up_answers:
            raise child.stopped()
        solver.warm_up_answers = answers
        self.close()
        return self._warmed_up()

    def _run_function(self, child: WatchedChild, timed: Timed) -> None:
        child.start_clock(self._seconds_to_kill)
        for message in child.messages({"go": []}):
            if "writing" in message:
                if message["writing"] <= self._seconds:
                    child.allow(_SECONDS_TO_WRITE)
            elif "solution" in message:
                timed.answers.append((message["seconds"], message["solution"]))
                child.allow(max(self._seconds_to_kill - child.seconds, _SECONDS_TO_WIND_DOWN / 10))
                if message["seconds"] > self._seconds_to_kill:
                    return
            else:
                timed.seconds = message["seconds"]
                timed.processor_seconds = -message["spent_writing"]
                child.usage.processor_seconds = max(child.usage.processor_seconds, message["used"])
                return
        if not child.out_of_time:
            raise child.stopped()

    def _run_command(self, timed: Timed) -> None:
        """Run a command, and time each answer that it prints.

        Its start-up is not timed. So it is sent one byte, and the clock starts when it reads that.
        """
        solver, text = self._solver, self._instance
        if self._order is not None:
            text = instance_to_json(reordered(instance_from_json(text), self._order))
        instance, child = text.encode(), self._start(self._terms.filled_in(solver.arguments))
        child.allow(0 if solver.warm_up_answers == 0 else _WARM_UP_SECONDS)
        for _ in child.watch(instance[:1], last=False):
            if child.has_read_its_input:
                break
        if child.out_of_time:
            solver.warm_up_answers = 0
        child.start_clock(self._seconds_to_kill)
        ends, times = [len(child.output)], [0.0]
        for _ in child.watch(instance[1:], last=True):
            if len(child.output) > ends[-1]:
                ends.append(len(child.output))
                times.append(child.seconds)
        timed.seconds = inf if child.out_of_time else child.seconds

        printed, rest = documents(child.output.decode("latin-1"))  # keeps the offsets of bytes
        for end, text in printed:
            timed.answers.append((times[bisect_left(ends, end)], _as_utf8(text)))
        if child.failed:
            raise child.crash()
        # Only a solver that was killed may leave half an answer.
        if (rest and not rest.startswith("{")) or (not child.out_of_time and (rest or not printed)):
            timed.answers.append((times[-1], _as_utf8(rest)))


def _as_utf8(text: str) -> str:
    return text.encode("latin-1").decode(errors="replace")
