"""Listening to a solver's process, with a clock."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator
from typing import Any

from teamgroup_verify.harness.child import Child, flood
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.harness.usage import Usage

_OUTPUT_ALLOWED = 256 << 20
_SECONDS_A_SAMPLE = 0.015  # of memory; more often takes time from the solver


class Watch:
    def __init__(self, child: Child) -> None:
        self.child, self.usage = child, Usage(child.pid)
        self.output, self.out_of_time = bytearray(), False
        self._started = self._deadline = self._sampled = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def allow(self, seconds: float) -> None:
        self._deadline, self.out_of_time = time.perf_counter() + seconds, False

    def start(self, seconds: float) -> None:
        self.usage.start()
        self._started = time.perf_counter()
        self.allow(seconds)

    def listen(self, request: bytes, *, last: bool) -> Iterator[None]:
        for data in self.child.exchange(request, last=last):
            self.output += data
            if len(self.output) > _OUTPUT_ALLOWED:
                raise flood(_OUTPUT_ALLOWED)
            yield
            if (now := time.perf_counter()) > self._sampled + _SECONDS_A_SAMPLE:
                self._sampled = now
                self.usage.sample()
            if now > self._deadline:
                self.out_of_time = True
                return

    def messages(self, request: Any) -> Iterator[Any]:
        """The host's replies. One that tells of a failure raises it."""
        begun = searched = 0
        self.output.clear()
        for _ in self.listen(json.dumps(request).encode() + b"\n", last=False):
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
        """Why the replies ended early."""
        if self.out_of_time:
            return SolverError("hang", "the solver did not get ready in time")
        return self.child.crash()
