"""One timed run of one solver, in a new process. Nothing is checked until that has ended."""

from __future__ import annotations

import json
import sys
from bisect import bisect_left
from dataclasses import dataclass, field
from math import inf
from typing import Any

from teamgroup_verify.benchmarking.watch import Watch
from teamgroup_verify.conformance.calling import Terms, documents
from teamgroup_verify.conformance.child import Child
from teamgroup_verify.conformance.session import LOADING_SECONDS
from teamgroup_verify.conformance.solver import SolverError
from teamgroup_verify.runs.processes import Family

_WARM_UP_SECONDS = 30.0  # longer allows for slower compiling, and waits longer for a hang, once
_SECONDS_TO_WIND_DOWN, _SECONDS_A_BYTE = 0.5, 5e-7  # for writing an answer that was in time


@dataclass
class Timed:
    answers: list[tuple[float, str]] = field(default_factory=list)
    seconds: float = inf
    """Until it ended, if it did."""
    error: SolverError | None = None
    busy_cores: float = 0.0
    peak_mib: float = 0.0
    stalled: bool = False
    """The warm-up hung or killed the process, so the run starts again with less of it."""


@dataclass
class Contestant:
    """A function's ``setup`` for its host, or a command's ``arguments``."""

    name: str
    setup: dict[str, Any] | None
    arguments: list[str]
    rehearsals: int | None = None
    """How many answers its warm-up gave before it stalled, if it ever has."""

    def run(self, instance: str, terms: Terms, seconds: float, family: Family) -> Timed:
        """It is killed soon after ``seconds``."""
        timed, patience = Timed(), seconds + _SECONDS_TO_WIND_DOWN + _SECONDS_A_BYTE * len(instance)
        host = [sys.executable, "-P", "-m", "teamgroup_verify.benchmarking.host"]
        arguments = terms.filled_in(self.arguments) or host
        watch = Watch(Child(arguments, family, terms.variables()), family)
        try:
            if self.setup is None:
                self._run_command(watch, instance.encode(), patience, timed)
            else:
                known = {"terms": terms, "rehearsals": self.rehearsals, "instance": instance}
                self._run_function(watch, self.setup | known, patience, timed)
        except SolverError as error:
            timed.error = error
        finally:
            timed.peak_mib, timed.busy_cores = watch.close()
        return self.run(instance, terms, seconds, family) if timed.stalled else timed

    def _run_command(self, watch: Watch, instance: bytes, patience: float, timed: Timed) -> None:
        """Its start-up ends when it first reads, so it gets one byte until then."""
        watch.allow(0 if self.rehearsals == 0 else _WARM_UP_SECONDS)
        for _ in watch.listen(instance[:1], last=False):
            if watch.child.has_read_its_input:
                break
        if watch.out_of_time:
            self.rehearsals = 0
        watch.start(patience)
        ends, times = [len(watch.output)], [0.0]
        for _ in watch.listen(instance[watch.sent :], last=True):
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

    def _run_function(
        self, watch: Watch, setup: dict[str, Any], patience: float, timed: Timed
    ) -> None:
        rehearsed = None
        watch.allow(LOADING_SECONDS + patience)
        for message in watch.messages(json.dumps(setup).encode() + b"\n"):
            if "rehearsed" in message:
                if not (rehearsed := message["rehearsed"]):
                    watch.allow(_WARM_UP_SECONDS)
            elif "started" in message:
                rehearsed = None
                watch.start(patience)
            elif "solution" in message:
                timed.answers.append((message["seconds"], message["solution"]))
            elif "ended" in message:
                timed.seconds = message["ended"]
                return
            else:
                raise SolverError(
                    message["kind"], message["message"], message.get("refused", False)
                )
        if rehearsed is not None and rehearsed != self.rehearsals:
            self.rehearsals = rehearsed
            timed.stalled = True
        elif not watch.out_of_time:
            raise watch.child.crash()


def _as_utf8(text: str) -> str:
    return text.encode("latin-1").decode(errors="replace")
