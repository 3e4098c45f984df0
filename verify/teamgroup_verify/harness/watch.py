"""Listening to a solver's process, with a clock."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator
from typing import Any

from teamgroup_verify.benchmarking.usage import Usage
from teamgroup_verify.conformance.child import Child, flood
from teamgroup_verify.conformance.solver import SolverError
from teamgroup_verify.runs.processes import Family

_OUTPUT_ALLOWED = 256 << 20
_SECONDS_A_SAMPLE = 0.015  # of memory; more often takes time from the solver


class Watch:
    def __init__(self, child: Child, family: Family) -> None:
        self.child, self._family, self._usage = child, family, Usage(child.pid)
        self.output, self.sent, self.out_of_time = bytearray(), 0, False
        self._started = self._deadline = self._sampled = time.perf_counter()
        self._start_up = 0.0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def allow(self, seconds: float) -> None:
        self._deadline, self.out_of_time = time.perf_counter() + seconds, False

    def start(self, seconds: float) -> None:
        self._usage.sample()
        self._started, self._start_up = time.perf_counter(), self._usage.processor_seconds
        self.allow(seconds)

    def listen(self, request: bytes, *, last: bool) -> Iterator[None]:
        self.sent += len(request)
        for data in self.child.exchange(request, last=last):
            self.output += data
            if len(self.output) > _OUTPUT_ALLOWED:
                raise flood(_OUTPUT_ALLOWED)
            yield
            if (now := time.perf_counter()) > self._sampled + _SECONDS_A_SAMPLE:
                self._sampled = now
                self._usage.sample()
            if now > self._deadline:
                self.out_of_time = True
                return

    def messages(self, request: bytes) -> Iterator[Any]:
        begun = searched = 0
        for _ in self.listen(request, last=False):
            while (end := self.output.find(b"\n", searched)) >= 0:
                try:
                    yield json.loads(self.output[begun:end])
                except ValueError:
                    raise SolverError("nonsense", "the solver garbled its answer") from None
                begun = searched = end + 1
            searched = len(self.output)

    def close(self) -> tuple[float, float]:
        """Kills it all. Returns its peak MiB, and how many cores it kept busy since the start."""
        self._usage.sample()
        busy = (self._usage.processor_seconds - self._start_up) / self.seconds
        self.child.close()
        self._family.kill()
        return self._usage.peak_mib, busy
