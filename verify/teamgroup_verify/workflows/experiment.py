"""``experiment``: repeat the paper's evaluation."""

from collections.abc import Sequence
from pathlib import Path

from teamgroup_generators.registry import generate
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance
from teamgroup_verify.experiments.curves import ResultRow
from teamgroup_verify.experiments.evaluation import Experiment, concluded
from teamgroup_verify.experiments.job import SweepJob, by_name
from teamgroup_verify.experiments.paper_figures import SEEDS_APART, paper_batches
from teamgroup_verify.experiments.work import SweepWork
from teamgroup_verify.reports.experiment_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.job import Ending, RunOptions, run
from teamgroup_verify.runs.work import Progress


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
    """Repeat the paper's evaluation, and judge its four claims about data.

    This is a preset of the mechanism behind ``sweep``. Nothing in it reads the clock, so one seed
    gives the same profits every time.

    Args:
        given: The instances to evaluate on; by default one generated labour market.
        runs: How often Random is run at each point.
        people: The size of that generated market.
        work_limit: The work of ``price-and-dive`` at each point; by default it grows with the size.
        seed: Seeds the market and the runs.
        jobs: As for ``verify``; so are the remaining arguments.

    Returns:
        The curves, and a verdict on each claim.

    Raises:
        InputError: ``runs`` is below 1, or ``out`` holds another run.
    """
    if runs < 1:
        raise InputError("runs must be at least 1")
    market = {"people": people, "tasks": max(12, people // 5), "seed": seed}
    instances = by_name(given or [generate("labour-market", **market)])
    job = _Evaluation(
        list(paper_batches(instances, runs, seed)),
        SweepWork(instances, {}, None, work_limit, finds_optimum=False),
        {"runs": runs, "work_limit": work_limit, "seed": seed},
    )
    return run(job, RunOptions(jobs, scheduler, out, fresh, resume, command, progress))


class _Evaluation(SweepJob[Experiment]):
    outputs = OUTPUTS

    def _rows(self) -> list[ResultRow]:
        return [
            ResultRow(
                instance=result["source"],
                **result["point"],
                algorithm=one["solver"],
                run=one["seed"] - self.settings["seed"] * SEEDS_APART,
                feasible=one["status"] == "ok",
                profit=one["profit"],
                upper_bound=one["stated_bound"],
                teams=one["teams"],
                team_size=one["team_size"],
            )
            for _, result in sorted(self.results.items())
            for one in result["runs"]
        ]

    def outcome(self, ending: Ending) -> Experiment:
        incomplete: dict[str, set[str]] = {name: set() for name in self.settings["instances"]}
        for number, batch in enumerate(self.batches):
            if number not in self.results:
                incomplete[batch.source].add(batch.point["sweep"])
        return concluded(
            self._rows(),
            incomplete,
            seed=self.settings["seed"],
            runs=self.settings["runs"],
            interrupted=ending.interrupted,
            lost=ending.lost,
        )

    def write(self, outcome: Experiment, folder: Path, command: str) -> None:
        write_outputs(folder, outcome, self._rows(), command)
