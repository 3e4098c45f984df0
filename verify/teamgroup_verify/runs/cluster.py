"""Runs cases on a Dask cluster."""

import pickle
import threading
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

import cloudpickle

from teamgroup_ref.errors import InputError
from teamgroup_verify.runs.digests import code_digest
from teamgroup_verify.runs.work import Lost, Result, Work, WorkItem

_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 30  # more gives a cluster longer to start
_POLL_SECONDS = 1
_CASES_PER_THREAD = 4  # submitted ahead; more keeps workers busier, and holds more instances

_kept: dict[int, tuple[bytes, Work]] = {}
"""On a worker: the work that each thread last ran, kept so that its solver's process is reused."""


def run_case(work: bytes, payload: bytes) -> Result | str:
    """Run one case on a worker. An ``InputError`` returns as text, which any scheduler reads."""
    thread = threading.get_ident()
    if thread not in _kept or _kept[thread][0] != work:
        _kept[thread] = work, pickle.loads(work)
    try:
        return _kept[thread][1](pickle.loads(payload))
    except InputError as error:
        return str(error)


def forget(work: bytes) -> None:
    """Drop a worker's copies of the work when the run is over, which ends their solvers."""
    for thread in [thread for thread, (own, _) in list(_kept.items()) if own == work]:
        _kept.pop(thread, None)


def _remote_caller() -> Callable[..., Any]:
    """Make a function that calls one of this module's on a worker, if it has the same teamgroup.

    A local function is pickled as code, so the scheduler itself does not need teamgroup.
    """

    def call(digest: str, name: str, *arguments: bytes) -> Any:
        try:
            from teamgroup_verify.runs import cluster, digests
        except ImportError as error:
            return f"a worker of the cluster lacks teamgroup ({error}); install it on every one"
        if digests.code_digest() != digest:
            return "a worker of the cluster has another version of teamgroup installed"
        return getattr(cluster, name)(*arguments)

    return call


def run_on_cluster(
    work: Work, cases: Iterable[WorkItem], scheduler: str
) -> Generator[tuple[str, Result | Lost], None, None]:
    """Run the cases through the scheduler at that address, and yield each key and result.

    Dask gives a dead worker's cases to other workers. A case that keeps killing them is ``Lost``.

    Raises:
        InputError: Dask is not installed, the cluster cannot be used, or a case raised it.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install teamgroup's 'dask' extra") from None
    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None

    packed, call = cloudpickle.dumps(work), _remote_caller()
    submit = partial(client.submit, call, code_digest(), "run_case", packed, pure=False)
    with client:
        try:
            yield from _results(dask, client, cases, submit)
        except (dask.CancelledError, OSError):
            raise InputError(f"the Dask scheduler at {scheduler} went away") from None
        finally:
            with suppress(Exception):
                if client.status == "running":
                    client.run(call, code_digest(), "forget", packed, on_error="ignore")


def _results(
    dask: Any, client: Any, cases: Iterable[WorkItem], submit: Callable[[Any], Any]
) -> Generator[tuple[str, Result | Lost], None, None]:
    waiting, keys, finished = iter(cases), dict[Any, str](), SimpleQueue[Any]()
    threads, had_workers_at = sum(client.nthreads().values()), time.monotonic()
    while True:
        for key, payload in islice(
            waiting, max(0, _CASES_PER_THREAD * max(2, threads) - len(keys))
        ):
            keys[future := submit(cloudpickle.dumps(payload))] = key
            future.add_done_callback(finished.put)
        if not keys:
            return
        try:
            future = finished.get(timeout=_POLL_SECONDS)
        except Empty:
            if threads := sum(client.nthreads().values()):
                had_workers_at = time.monotonic()
            elif time.monotonic() > had_workers_at + _SECONDS_WITHOUT_WORKERS:
                raise InputError(
                    f"the Dask cluster has had no workers for {_SECONDS_WITHOUT_WORKERS} s; start "
                    "some with `dask worker`"
                ) from None
            continue
        try:
            result, had_workers_at = future.result(), time.monotonic()
        except dask.KilledWorker:
            result = Lost("every worker that took it died")
        if isinstance(result, str):
            raise InputError(result)
        yield keys.pop(future), result
