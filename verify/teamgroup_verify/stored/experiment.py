"""A stored run of ``experiment``."""

import csv
from collections import Counter

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_verify.experiments.curves import ResultRow
from teamgroup_verify.experiments.evaluation import Experiment, concluded
from teamgroup_verify.experiments.paper_figures import ALGORITHMS, FIGURES
from teamgroup_verify.experiments.results import Sweep, summed_up
from teamgroup_verify.runs.folder import JOURNAL
from teamgroup_verify.stored.run import StoredRun


def read_experiment(run: StoredRun) -> Experiment:
    """Read a run of any release from its ``results.csv``, and judge its curves again."""
    if not (run.folder / "results.csv").exists():
        raise InputError(
            f"{run.folder}: the experiment was killed before it wrote results.csv, which alone "
            "says what each result is of; run the same command again to finish it"
        )
    with run.reading("results.csv") as path, path.open(encoding="utf-8", newline="") as file:
        rows = [_run(row) for row in csv.DictReader(file)]
    done = run.results().keys()
    with run.reading("run.json"):
        names, runs = list(run.manifest["instances"]), run.manifest["runs"]
        seed = run.manifest["seed"]

    # The number of cases is not stored, but a point that lacks a run shows, as does a gap.
    whole = len(done) > max(done, default=0) and {row.instance for row in rows} >= set(names)
    incomplete = {name: set() if whole else set(FIGURES) for name in names}
    with run.reading("results.csv"):
        for (name, sweep, _), count in Counter(row[:3] for row in rows).items():
            if count < len(ALGORITHMS) - 1 + runs:
                incomplete[name].add(sweep)
        return concluded(
            rows, incomplete, seed=seed, runs=runs, interrupted=any(incomplete.values())
        )


def read_sweep(run: StoredRun) -> Sweep:
    """Sum up a user's own sweep again from its results. One that lacks some is ``interrupted``."""
    results = run.results()
    with run.reading("run.json"):
        varied, total = list(run.manifest["vary"]), run.manifest["batches"]
    with run.reading(JOURNAL):
        return summed_up(
            map(results.__getitem__, sorted(results)), varied, (), len(results) < total
        )


def _run(row: dict[str, str]) -> ResultRow:
    return ResultRow(
        instance=from_cell(row["instance"]),
        sweep=row["sweep"],
        x=row["x"],
        algorithm=row["algorithm"],
        run=int(row["run"]),
        feasible=row["feasible"] == "True",
        profit=row["profit"],
        upper_bound=row["upper_bound"] or None,
        teams=int(row["teams"]),
        team_size=float(row["team_size"]) if row["team_size"] else None,
    )
