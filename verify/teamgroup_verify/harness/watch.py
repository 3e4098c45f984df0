"""Measures the time and memory of a solver's process while its answers are read."""

import json
import time
from collections.abc import Iterator
from typing import Any

from teamgroup_verify.harness.child import Child
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.harness.usage import Usage

_OUTPUT_ALLOWED = 256 << 20  # bytes, for all the answers that one call streams
_SECONDS_PER_SAMPLE = 0.015  # of memory; more often takes time from the solver


class WatchedChild(Child):
    """A solver's process whose time and memory are measured. It is started like a ``Child``."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.usage = Usage(self.pid)
        self._started = self._sampled = time.perf_counter()

    @property
    def seconds(self) -> float:
        """The time since the clock was last started."""
        return time.perf_counter() - self._started

    def start_clock(self, seconds: float) -> None:
        """Count elapsed and processor time from now, with a deadline in so many seconds."""
        self.usage.start()
        self._started = time.perf_counter()
        self.allow(seconds)

    def watch(self, request: bytes, *, last: bool) -> Iterator[None]:
        """Do as ``listen`` does, and sample the process's memory and processor time meanwhile."""
        for _ in self.listen(request, _OUTPUT_ALLOWED, last=last):
            yield
            if (now := time.perf_counter()) > self._sampled + _SECONDS_PER_SAMPLE:
                self._sampled = now
                self.usage.sample()

    def messages(self, request: Any) -> Iterator[Any]:
        """Send a request to a function's host, and yield each reply, decoded from its line of JSON.

        Raises:
            SolverError: A reply reports a failure, or is not JSON.
        """
        begun = searched = 0
        self.output.clear()
        for _ in self.watch(json.dumps(request).encode() + b"\n", last=False):
            while (end := self.output.find(b"\n", searched)) >= 0:
                try:
                    message = json.loads(self.output[begun:end])
                except ValueError:
                    raise SolverError("nonsense", "the solver garbled its answer") from None
                if "kind" in message:
                    raise SolverError.of(message)
                yield message
                begun = searched = end + 1
            searched = len(self.output)

    def stopped(self) -> SolverError:
        """The error for replies that ended early: a hang or a crash."""
        if self.out_of_time:
            return SolverError("hang", "the solver did not get ready in time")
        return self.crash()
