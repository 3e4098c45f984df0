"""``teamgroup experiment``: repeat the paper's evaluation, and show its tables."""

# ruff: noqa: B008
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.long_run import LongRun
from teamgroup_verify.cli.options import MAIN, RUNNING
from teamgroup_verify.cli.output import (
    exit_with,
    print_json,
    print_table,
    say,
)
from teamgroup_verify.cli.overwriting import check_outputs

if TYPE_CHECKING:
    from teamgroup_verify.experiments.result import Experiment


def experiment(
    *,
    paths: list[Path] | None = typer.Argument(
        None, metavar="INSTANCE", help="Instance files. [default: a generated labour market]"
    ),
    runs: int = MAIN.count("How often to run Random at each point. The paper uses 10,000.", 100),
    max_people: int = MAIN.count("How many people the generated market has.", 300),
    work_limit: float | None = RUNNING.value(
        "UNITS", "The work that price-and-dive may do at each point. [default: by size]", min=0.001
    ),
    seed: int = options.SEED,
    jobs: int | None = options.JOBS,
    run: LongRun,
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Repeat the paper's evaluation, and test its four claims about data.

    Give --out to get the figures and a report as well as the tables.
    """
    from teamgroup_verify.reports.experiment_files import OUTPUTS
    from teamgroup_verify.workflows.experiment import experiment as run_experiment

    check_outputs(run.outputs(OUTPUTS), inputs.files(*paths or ()))
    given = inputs.read_all(paths)
    if not given and inputs.any_given():
        raise InputError("the options for reading and compatibility apply to a given INSTANCE")
    with run.started("experimenting") as running:
        found = run_experiment(
            given,
            runs=runs,
            people=max_people,
            work_limit=work_limit,
            seed=seed,
            jobs=jobs,
            **running,
        )
    show_experiment(found, run.out, as_json)
    exit_with(found.ok, found.interrupted)


def show_experiment(found: "Experiment", out: Path | None, as_json: bool) -> None:
    """Print an experiment's tables and verdicts. ``out`` is the folder of its report, if any."""
    from teamgroup_verify.reports.experiment_files import curve_tables, experiment_remarks

    if as_json:
        print_json({"ok": found.ok, **asdict(found)})
        return
    for name, curves in found.curves.items():
        for table in curve_tables(curves):
            say(f"{name}: {table.title}")
            print_table(table.header, table.rows, table.numeric)
            say()
        for claim in (claim for claim in found.claims if claim.instance == name):
            say(f"{claim.verdict}: {claim.statement}", f"    {claim.evidence}")
        say()
    say(*(f"- {remark}" for remark in experiment_remarks(found)))
    say(f"See {out / 'report.html'}" if out else "Give --out DIR for figures and a report.")
