"""Timed calls of one solver on one instance. Nothing is checked until a call has ended."""

from __future__ import annotations

from bisect import bisect_left
from contextlib import closing
from dataclasses import dataclass, field
from math import inf
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_from_json, instance_to_json
from teamgroup_verify.harness.calling import Terms, documents, reordered
from teamgroup_verify.harness.child import HOST, Child
from teamgroup_verify.harness.session import LOADING_SECONDS
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.harness.watch import Watch
from teamgroup_verify.runs.processes import ProcessTree

_WARM_UP_SECONDS = 30.0  # longer allows for slower compiling, and waits longer for a hang, once
_SECONDS_TO_WIND_DOWN, _SECONDS_A_BYTE = 0.5, 5e-7  # for a command to finish an answer
_SECONDS_TO_WRITE = 60.0  # for the host to write an answer that was given in time


@dataclass
class Timed:
    answers: list[tuple[float, str]] = field(default_factory=list)
    seconds: float = inf
    """Until it ended, if it did."""
    error: SolverError | None = None
    processor_seconds: float = 0.0
    busy_cores: float = 0.0
    peak_mib: float = 0.0


@dataclass
class TimedSolver:
    """A function's ``setup`` for its host, or a command's ``arguments``."""

    name: str
    setup: dict[str, Any] | None
    arguments: list[str]
    folder: str | None = None
    variables: dict[str, str] = field(default_factory=dict)
    warm_up_answers: int | None = None
    """How many its warm-up gave before it stalled, if it ever has."""

    def run(self, instance: str, terms: Terms, seconds: float, processes: ProcessTree) -> Timed:
        """Once, in a new process."""
        runner = Runner(self, instance, seconds, processes)
        try:
            runner.prepare(terms)
            return runner.go()
        finally:
            runner.close()

    def lacks_its_function(self) -> bool:
        """Whether its module can be imported, and has nothing of that name."""
        processes = ProcessTree()
        with processes.guarded(), closing(Runner(self, "", 0, processes)) as runner:
            try:
                runner.load()
            except SolverError as error:
                return error.missing
        return False


class Runner:
    """A call is killed soon after ``seconds``. A function's process is kept until then."""

    def __init__(
        self, contestant: TimedSolver, instance: str, seconds: float, processes: ProcessTree
    ) -> None:
        self._contestant, self._instance, self._processes = contestant, instance, processes.branch()
        self._in_time = seconds
        self._patience = seconds + _SECONDS_TO_WIND_DOWN + _SECONDS_A_BYTE * len(instance)
        self._watch: Watch | None = None
        self._terms, self._timed = Terms(0, seconds), Timed()
        self._order: int | None = None

    def prepare(self, terms: Terms, order: int | None = None) -> None:
        """``order`` seeds another order of the instance. A command starts only when it is to go,
        since it may count its time from then.
        """
        self._terms, self._order, self._timed = terms, order, Timed()
        try:
            if self._contestant.setup is not None:
                self._ask(self._watch or self._warmed(), {"prepare": [terms, order]})
        except SolverError as error:
            self._timed.error = error
            self.close()

    def go(self) -> Timed:
        timed = self._timed
        try:
            if self._contestant.setup is None:
                self._run_command(timed)
            elif self._watch is not None:
                self._run_function(self._watch, timed)
        except SolverError as error:
            timed.error = error
        if watch := self._watch:
            watch.usage.sample()
            timed.peak_mib = watch.usage.peak_mib
            timed.processor_seconds += watch.usage.processor_seconds
            timed.busy_cores = timed.processor_seconds / (min(timed.seconds, watch.seconds) or 1)
        if self._contestant.setup is None or timed.seconds == inf:
            self.close()
        return timed

    def close(self) -> None:
        watch, self._watch = self._watch, None
        if watch is not None:
            watch.child.close()
            self._processes.kill()

    def _started(self, arguments: list[str]) -> Watch:
        who = self._contestant
        variables = who.variables | self._terms.variables()
        try:
            self._watch = Watch(Child(arguments, self._processes, variables, who.folder))
        except InputError as error:  # the old side of a pair may lack its program
            raise SolverError("crash", str(error)) from None
        return self._watch

    def _ask(self, watch: Watch, request: dict[str, Any]) -> None:
        watch.allow(LOADING_SECONDS + self._patience)
        if not any("done" in message for message in watch.messages(request)):
            raise watch.stopped()

    def load(self) -> Watch:
        """Start a process that holds the function."""
        watch = self._started(HOST)
        self._ask(watch, {**(self._contestant.setup or {}), "terms": self._terms})
        return watch

    def _warmed(self) -> Watch:
        """If the warm-up hangs or kills the process, another starts with less of it."""
        who, watch, answers = self._contestant, self.load(), None
        for message in watch.messages({"load": [self._instance, self._terms, who.warm_up_answers]}):
            if "done" in message:
                return watch
            if not (answers := message["warming"]):
                watch.allow(_WARM_UP_SECONDS)
        if answers is None or answers == who.warm_up_answers:
            raise watch.stopped()
        who.warm_up_answers = answers
        self.close()
        return self._warmed()

    def _run_function(self, watch: Watch, timed: Timed) -> None:
        watch.start(self._patience)
        for message in watch.messages({"go": []}):
            if "writing" in message:
                if message["writing"] <= self._in_time:
                    watch.allow(_SECONDS_TO_WRITE)
            elif "solution" in message:
                timed.answers.append((message["seconds"], message["solution"]))
                watch.allow(max(self._patience - watch.seconds, _SECONDS_TO_WIND_DOWN / 10))
                if message["seconds"] > self._patience:
                    return
            else:
                timed.seconds = message["seconds"]
                timed.processor_seconds = -message["spent_writing"]
                watch.usage.processor_seconds = max(watch.usage.processor_seconds, message["used"])
                return
        if not watch.out_of_time:
            raise watch.stopped()

    def _run_command(self, timed: Timed) -> None:
        """Its start-up ends when it first reads, so it gets one byte until then."""
        who, text = self._contestant, self._instance
        if self._order is not None:
            text = instance_to_json(reordered(instance_from_json(text), self._order))
        instance, watch = text.encode(), self._started(self._terms.filled_in(who.arguments))
        watch.allow(0 if who.warm_up_answers == 0 else _WARM_UP_SECONDS)
        for _ in watch.listen(instance[:1], last=False):
            if watch.child.has_read_its_input:
                break
        if watch.out_of_time:
            who.warm_up_answers = 0
        watch.start(self._patience)
        ends, times = [len(watch.output)], [0.0]
        for _ in watch.listen(instance[1:], last=True):
            if len(watch.output) > ends[-1]:
                ends.append(len(watch.output))
                times.append(watch.seconds)
        timed.seconds = inf if watch.out_of_time else watch.seconds

        printed, rest = documents(watch.output.decode("latin-1"))  # a character a byte
        for end, text in printed:
            timed.answers.append((times[bisect_left(ends, end)], _as_utf8(text)))
        if watch.child.failed:
            raise watch.child.crash()
        # Only a solver that was killed may leave half an answer.
        if (rest and not rest.startswith("{")) or (not watch.out_of_time and (rest or not printed)):
            timed.answers.append((times[-1], _as_utf8(rest)))


def _as_utf8(text: str) -> str:
    return text.encode("latin-1").decode(errors="replace")
