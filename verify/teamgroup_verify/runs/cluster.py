"""Cases on a Dask cluster."""

from collections.abc import Generator, Iterable
from itertools import islice
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_verify.runs.cases import Case, Lost, Result, Work
from teamgroup_verify.runs.digests import code_digest

_CONNECT_SECONDS = 10
_CASES_A_THREAD = 4


def _run_if_same_code(digest: str, work: Work, payload: Any) -> Result:
    if code_digest() != digest:
        raise InputError("a worker of the cluster has another version of teamgroup installed")
    return work(payload)


def run_on_cluster(
    work: Work, cases: Iterable[Case], scheduler: str
) -> Generator[tuple[str, Result | Lost], None, None]:
    """Dask moves a dead worker's cases to others; a case that keeps killing workers is lost."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install teamgroup's 'dask' extra") from None
    dask: Any = distributed
    try:
        client = dask.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None

    with client:
        waiting, keys, finished = iter(cases), dict[Any, str](), dask.as_completed(loop=client.loop)

        room = _CASES_A_THREAD * max(2, sum(client.nthreads().values()))

        def submit() -> None:
            for key, payload in islice(waiting, room - len(keys)):
                future = client.submit(_run_if_same_code, code_digest(), work, payload, pure=False)
                keys[future] = key
                finished.add(future)

        submit()
        for future in finished:
            try:
                result = future.result()
            except dask.KilledWorker:
                result = Lost("every worker that took it died")
            except dask.CancelledError:
                raise InputError(f"the Dask scheduler at {scheduler} went away") from None
            yield keys.pop(future), result
            submit()
