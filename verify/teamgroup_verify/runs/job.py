"""The one way to run a long job: in parallel, recorded as it goes, and resumable.

``verify``, ``bench`` and ``experiment`` each describe their work as a ``Job``, and call ``run``.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from teamgroup_ref.budget import usable_cores
from teamgroup_ref.io.atomic import StrPath
from teamgroup_verify.runs.cluster import run_on_cluster
from teamgroup_verify.runs.folder import RunFolder, starts_anew
from teamgroup_verify.runs.local import run_locally
from teamgroup_verify.runs.work import Lost, Progress, Result, Work, WorkItem

_Outcome = TypeVar("_Outcome")


class RunOptions(NamedTuple):
    """Where a job runs and is recorded. The fields are the arguments of ``verify`` by that name."""

    jobs: int | None
    scheduler: str | None
    out: StrPath | None
    fresh: bool
    resume: bool
    command: str
    progress: Progress | None


class Ending(NamedTuple):
    """How a run ended."""

    interrupted: bool
    """Whether Ctrl-C stopped it."""
    lost: tuple[str, ...]
    """A line for each item whose worker died."""
    reused: frozenset[str]
    """The keys of the results that were read back from an earlier run."""


class Job(ABC, Generic[_Outcome]):
    """What one command has to do, and how it turns the results into its outcome."""

    outputs: tuple[str, ...]
    """The files that ``write`` leaves in the run folder."""
    settings: Mapping[str, Any]
    """The ``command``, and all that the results depend on. Only an equal run can be resumed."""
    work: Work
    total: int
    """How many results there will be, as far as that is known."""
    has_users_code = False
    """Whether the results depend on code that we cannot see change."""
    needs_workers = True
    """If false, a single job is done in this process."""

    def known_results(self) -> Iterable[tuple[str, Result]]:
        """Results to record that take no work, by key."""
        return ()

    @abstractmethod
    def rounds(self) -> Iterable[Iterable[WorkItem]]:
        """The work, in rounds. A round is asked for only when the one before it is done."""

    def entries(self, key: str, result: Result) -> Iterable[tuple[str, Result]]:
        """What to record for the result of one item, by key."""
        return [(key, result)]

    @abstractmethod
    def add(self, key: str, result: Result) -> None:
        """Take in one entry, new or recorded. They come in no fixed order."""

    @abstractmethod
    def lose(self, key: str) -> str:
        """Take note that an item gave no result, and return its name for the report."""

    @abstractmethod
    def outcome(self, ending: Ending) -> _Outcome:
        """Sum up the results so far."""

    @abstractmethod
    def write(self, outcome: _Outcome, folder: Path, command: str) -> None:
        """Write the ``outputs``. They show the ``command`` line that made them."""


def run(job: Job[_Outcome], options: RunOptions) -> _Outcome:
    """Do what is left of the job, and return its outcome. After Ctrl-C that is a partial one.

    Raises:
        InputError: The folder ``options.out`` cannot be written, or holds another run.
    """
    out, command = options.out, job.settings["command"]
    fresh = starts_anew(
        out, command, users_code=job.has_users_code, fresh=options.fresh, resume=options.resume
    )
    done, lost, reused = set[str](), dict[str, str](), frozenset[str]()
    interrupted, folder = False, None

    def add(entries: Iterable[tuple[str, Result]], record_in: RunFolder | None) -> None:
        for key, result in entries:
            if key not in done:
                done.add(key)
                if record_in is not None:
                    record_in.record(key, result)
                job.add(key, result)
        if options.progress:
            options.progress(len(done) + len(lost), job.total)

    with ExitStack() as stack:
        if out is not None:
            folder = RunFolder(Path(out), job.settings, job.outputs, fresh, options.command)
            stack.enter_context(folder)
        try:
            add(folder.recorded() if folder else (), None)
            reused = frozenset(done)
            add(job.known_results(), folder)
            for items in job.rounds():
                # Unlike a generator, a filter can yield again after it has once run out.
                left = filter(lambda item: item.key not in done, items)
                with closing(_results(job, left, options)) as results:
                    for key, result in results:
                        if isinstance(result, Lost):
                            lost[key] = f"{job.lose(key)}: {result.reason}"
                        add(() if isinstance(result, Lost) else job.entries(key, result), folder)
        except KeyboardInterrupt:
            interrupted = True
        in_order = sorted(lost, key=lambda key: (len(key), key))  # so that 9 comes before 10
        outcome = job.outcome(Ending(interrupted, tuple(lost[key] for key in in_order), reused))
        if folder is not None:
            job.write(outcome, folder.path, options.command)
        return outcome


def _results(
    job: Job[Any], items: Iterable[WorkItem], options: RunOptions
) -> Generator[tuple[str, Result | Lost], None, None]:
    jobs = options.jobs or usable_cores()
    if options.scheduler is not None:
        return run_on_cluster(job.work, items, options.scheduler)
    if jobs > 1 or job.needs_workers:
        return run_locally(job.work, items, jobs)
    return ((item.key, job.work(item.payload)) for item in items)
