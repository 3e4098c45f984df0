"""Runs cases in local worker processes. Each holds one at a time, so a crash loses only one."""

import pickle
import subprocess
import sys
from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any

import cloudpickle

from teamgroup_ref.errors import InputError
from teamgroup_verify.runs.processes import ProcessTree, ending
from teamgroup_verify.runs.work import Lost, Result, Work, WorkItem


class _Worker:
    """A worker process, which is started when it is first needed and again after it has died."""

    def __init__(self, work: bytes) -> None:
        self._work, self._processes = work, ProcessTree()
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def run(self, payload: Any) -> Result | Lost:
        messages: list[Any] = [cloudpickle.dumps(payload)]
        if self._process is None:
            # A new interpreter, not a fork; its own session keeps Ctrl-C for the parent.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "teamgroup_verify.runs.worker", self._processes.mark],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=self._processes.environment() | {"OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
            )
            messages[:0] = [sys.path, self._work]
        process = self._process
        assert process.stdin is not None and process.stdout is not None
        try:
            if self._closed:
                raise EOFError
            for message in messages:
                pickle.dump(message, process.stdin)
            process.stdin.flush()
            result: Result | InputError = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(0 if self._closed else 1)
            self._end()
            return Lost(f"its worker {ending(process.returncode)}")
        if isinstance(result, InputError):
            raise result
        return result

    def _end(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            self._processes.kill()
            process.kill()
            process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()

    def close(self) -> None:
        self._closed = True
        self._end()


def run_locally(
    work: Work, cases: Iterable[WorkItem], jobs: int
) -> Generator[tuple[str, Result | Lost], None, None]:
    """Run the cases in ``jobs`` processes, and yield each key and result as it arrives.

    A case whose worker dies is ``Lost``. An ``InputError`` in a worker is raised here.
    """
    pickled = cloudpickle.dumps(work)
    workers = [_Worker(pickled) for _ in range(jobs)]
    idle, waiting = list(workers), iter(cases)
    busy: dict[Future[Result | Lost], tuple[str, _Worker]] = {}
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while True:
                while idle and (case := next(waiting, None)):
                    worker = idle.pop()
                    busy[threads.submit(worker.run, case.payload)] = case.key, worker
                if not busy:
                    return
                for future in wait(busy, return_when=FIRST_COMPLETED).done:
                    key, worker = busy.pop(future)
                    idle.append(worker)
                    yield key, future.result()
        finally:
            for worker in workers:
                worker.close()
