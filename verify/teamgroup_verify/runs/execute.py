"""Run what is left of a list of cases."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing

from teamgroup_ref.budget import usable_cores
from teamgroup_verify.runs.cases import Case, Lost, Result, Work
from teamgroup_verify.runs.cluster import run_on_cluster
from teamgroup_verify.runs.folder import RunFolder
from teamgroup_verify.runs.local import run_locally

Progress = Callable[[int, int], None]
"""Hears how many cases are done, and of how many."""


class Agenda(Iterator[Case]):
    """Cases to run. More may be put first while it is worked on, even once it has run dry."""

    def __init__(self, cases: Iterable[Case]) -> None:
        self._cases, self._first = iter(cases), deque[Case]()

    def put_first(self, case: Case) -> None:
        self._first.append(case)

    def __next__(self) -> Case:
        return self._first.popleft() if self._first else next(self._cases)


def execute(
    work: Work,
    cases: Iterable[Case],
    *,
    jobs: int | None,
    scheduler: str | None,
    folder: RunFolder | None,
    isolated: bool = True,
) -> Generator[tuple[str, Result | Lost], None, None]:
    """Every case's result, in no fixed order: first those on record, then the new ones.

    Unless the cases must be ``isolated``, a single job is done in this process.
    """
    done = set()
    for key, recorded in folder.recorded() if folder else ():
        if key not in done:
            done.add(key)
            yield key, recorded
    # A generator would stay dry once an agenda had run dry.
    left = filter(lambda case: case.key not in done, cases)
    jobs = jobs or usable_cores()
    if scheduler is not None:
        running = run_on_cluster(work, left, scheduler)
    elif jobs > 1 or isolated:
        running = run_locally(work, left, jobs)
    else:
        running = ((case.key, work(case.payload)) for case in left)
    with closing(running):
        for key, result in running:
            if folder and not isinstance(result, Lost):
                folder.record(key, result)
            yield key, result
