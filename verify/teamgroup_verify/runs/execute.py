"""Run what is left of a list of cases."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing

from teamgroup_ref.budget import usable_cores
from teamgroup_verify.runs.cases import Case, Lost, Result, Work
from teamgroup_verify.runs.cluster import run_on_cluster
from teamgroup_verify.runs.folder import RunFolder
from teamgroup_verify.runs.local import run_locally

Progress = Callable[[int, int], None]
"""Hears how many cases are done, and of how many."""


def execute(
    work: Work,
    cases: Iterable[Case],
    *,
    jobs: int | None,
    scheduler: str | None,
    folder: RunFolder | None,
) -> Generator[tuple[str, Result | Lost], None, None]:
    """Every case's result, in no fixed order: first those on record, then the new ones."""
    done = set()
    for key, recorded in folder.recorded() if folder else ():
        if key not in done:
            done.add(key)
            yield key, recorded
    left = (case for case in cases if case.key not in done)
    if scheduler is None:
        running = run_locally(work, left, jobs or usable_cores())
    else:
        running = run_on_cluster(work, left, scheduler)
    with closing(running):
        for key, result in running:
            if folder and not isinstance(result, Lost):
                folder.record(key, result)
            yield key, result
