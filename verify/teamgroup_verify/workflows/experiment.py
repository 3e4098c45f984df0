"""``experiment``: repeat the paper's evaluation."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from teamgroup_generators.registry import generate
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance
from teamgroup_verify.experiments.batches import BatchWork, batches_of
from teamgroup_verify.experiments.curves import ResultRow
from teamgroup_verify.experiments.result import Experiment, concluded
from teamgroup_verify.reports.experiment_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.digests import instance_digest
from teamgroup_verify.runs.job import Ending, Job, RunOptions, run
from teamgroup_verify.runs.work import Progress, Result, WorkItem


def experiment(
    given: Sequence[Instance] = (),
    *,
    runs: int = 100,
    people: int = 300,
    work_limit: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    fresh: bool = False,
    resume: bool = False,
    command: str = "",
    progress: Progress | None = None,
) -> Experiment:
    """Repeat the paper's evaluation on each instance, or on a generated market of ``people``.

    Random is run ``runs`` times at each point. Nothing reads the clock, so one seed gives the
    same profits every time. With ``out``, results are recorded there and the same call resumes;
    if an instance has a predicate, which is your own code, only with ``resume``.
    """
    if runs < 1:
        raise InputError("runs must be at least 1")
    datasets: dict[str, Instance] = {}
    for instance in given or [
        generate("labour-market", people=people, tasks=max(12, people // 5), seed=seed)
    ]:
        name = instance.name or "instance"
        datasets[name if name not in datasets else f"{name} ({len(datasets) + 1})"] = instance
    job = _Evaluation(datasets, runs, work_limit, seed)
    return run(job, RunOptions(jobs, scheduler, out, fresh, resume, command, progress))


class _Evaluation(Job[Experiment]):
    outputs = OUTPUTS

    def __init__(
        self, datasets: dict[str, Instance], runs: int, work_limit: float | None, seed: int
    ) -> None:
        self._names, self._runs, self._seed = list(datasets), runs, seed
        self._batches = list(batches_of(datasets, runs))
        self._done: dict[int, list[ResultRow]] = {}
        self.work, self.total = BatchWork(datasets, seed, work_limit), len(self._batches)
        self.has_users_code = any(one.compatibility.predicate for one in datasets.values())
        self.settings = {
            "command": "experiment",
            "instances": {name: instance_digest(instance) for name, instance in datasets.items()},
            "runs": runs,
            "work_limit": work_limit,
            "seed": seed,
        }

    def rounds(self) -> Iterator[list[WorkItem]]:
        yield [WorkItem(str(number), batch) for number, batch in enumerate(self._batches)]

    def add(self, key: str, result: Result) -> None:
        point = self._batches[int(key)][:4]
        self._done[int(key)] = [ResultRow(*point, *row) for row in result["runs"]]

    def lose(self, key: str) -> str:
        return ", ".join(self._batches[int(key)][:4])

    def _rows(self) -> list[ResultRow]:
        return [row for number in sorted(self._done) for row in self._done[number]]

    def outcome(self, ending: Ending) -> Experiment:
        incomplete: dict[str, set[str]] = {name: set() for name in self._names}
        for number, batch in enumerate(self._batches):
            if number not in self._done:
                incomplete[batch.dataset].add(batch.sweep)
        return concluded(
            self._rows(),
            incomplete,
            seed=self._seed,
            runs=self._runs,
            interrupted=ending.interrupted,
            lost=ending.lost,
        )

    def write(self, outcome: Experiment, folder: Path, command: str) -> None:
        write_outputs(folder, outcome, self._rows(), command)
