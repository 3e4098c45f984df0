"""Running the evaluation."""

from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from teamgroup_generators.registry import generate
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.model import Instance
from teamgroup_verify.evaluation.batches import BatchWork, batches_of
from teamgroup_verify.evaluation.curves import ResultRow
from teamgroup_verify.evaluation.result import Experiment, concluded
from teamgroup_verify.reports.experiment_files import OUTPUTS, write_outputs
from teamgroup_verify.runs.cases import Case, Lost
from teamgroup_verify.runs.digests import instance_digest
from teamgroup_verify.runs.execute import Progress, execute
from teamgroup_verify.runs.folder import RunFolder, starts_anew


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
    users_code = any(one.compatibility.predicate for one in given)
    fresh = starts_anew(out, "experiment", users_code=users_code, fresh=fresh, resume=resume)
    datasets: dict[str, Instance] = {}
    for instance in given or [
        generate("labour-market", people=people, tasks=max(12, people // 5), seed=seed)
    ]:
        name = instance.name or "instance"
        datasets[name if name not in datasets else f"{name} ({len(datasets) + 1})"] = instance
    batches = list(batches_of(datasets, runs))
    settings = {
        "command": "experiment",
        "instances": {name: instance_digest(instance) for name, instance in datasets.items()},
        "runs": runs,
        "work_limit": work_limit,
        "seed": seed,
    }

    with ExitStack() as stack:
        folder = (
            None
            if out is None
            else stack.enter_context(RunFolder(Path(out), settings, OUTPUTS, fresh, command))
        )
        cases = (Case(str(number), batch) for number, batch in enumerate(batches))
        work = BatchWork(datasets, seed, work_limit)
        results = execute(work, cases, jobs=jobs, scheduler=scheduler, folder=folder)
        done: dict[int, list[ResultRow]] = {}
        lost, interrupted = {}, False
        try:
            for key, result in stack.enter_context(closing(results)):
                point = batches[int(key)][:4]
                if isinstance(result, Lost):
                    lost[int(key)] = f"{', '.join(point)}: {result.reason}"
                else:
                    done[int(key)] = [ResultRow(*point, *row) for row in result["runs"]]
                if progress:
                    progress(len(done) + len(lost), len(batches))
        except KeyboardInterrupt:
            interrupted = True

        rows = [run for number in sorted(done) for run in done[number]]
        incomplete: dict[str, set[str]] = {name: set() for name in datasets}
        for number, batch in enumerate(batches):
            if number not in done:
                incomplete[batch.dataset].add(batch.sweep)
        reasons = tuple(reason for _, reason in sorted(lost.items()))
        found = concluded(
            rows, incomplete, seed=seed, runs=runs, interrupted=interrupted, lost=reasons
        )
        if folder is not None:
            write_outputs(folder.path, found, rows, command)
        return found
