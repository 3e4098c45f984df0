"""``teamgroup experiment``: run a sweep or the paper's evaluation, and show its tables."""

# ruff: noqa: B008
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.long_run import LongRun
from teamgroup_verify.cli.options import RUNNING, Panel
from teamgroup_verify.cli.output import exit_with, print_json, print_table, say
from teamgroup_verify.cli.overwriting import check_outputs

if TYPE_CHECKING:
    from teamgroup_verify.experiments.evaluation import Experiment
    from teamgroup_verify.experiments.results import Sweep

_SWEEP, _PAPER = Panel("A sweep of your own"), Panel("The paper's evaluation")


def experiment(
    *,
    paths: list[Path] | None = typer.Argument(
        None, metavar="INSTANCE", help="Instance files. [default: a generated labour market]"
    ),
    family: list[str] | None = _SWEEP.value(
        "FAMILY",
        "Generate the instances from this family. Repeatable; teamgroup generate lists them.",
    ),
    vary: list[str] | None = _SWEEP.value(
        "NAME=V1,V2",
        "Try each of these values. Repeatable, for a grid. Any instance has load, capacity, "
        "threshold, compatibility, max-diameter, max-size and tasks-of-size. A family also has "
        "people, tasks, skills, max-load, max-capacity, apart, and its own parameters.",
    ),
    param: list[str] | None = _SWEEP.value("NAME=VALUE", "Fix such a parameter. Repeatable."),
    solver: list[str] | None = _SWEEP.value(
        "NAME", "A built-in algorithm, or your MODULE:FUNCTION. Repeatable. [default: the paper's]"
    ),
    solver_cmd: list[str] | None = _SWEEP.value(
        "COMMAND", "A program that reads an instance and prints a solution. Repeatable."
    ),
    seeds: int | None = _SWEEP.count("How many seeds to run at each point. [default: 10]"),
    time_limit: float | None = _SWEEP.seconds(
        "The time for each run, and for finding each optimum. [default: 10]"
    ),
    runs: int | None = _PAPER.count(
        "How often to run Random at each point. The paper uses 10,000. [default: 100]"
    ),
    max_people: int | None = _PAPER.count(
        "How many people the generated market has. [default: 300]"
    ),
    work_limit: float | None = RUNNING.value(
        "UNITS", "The work that price-and-dive may do at each point. [default: by size]", min=0.001
    ),
    seed: int = options.SEED,
    jobs: int | None = options.JOBS,
    run: LongRun,
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Compare solvers over a grid of parameters, or repeat the paper's evaluation.

    With any option of a sweep, it runs that sweep on the family or on the given instances. With
    none, it repeats the paper's evaluation and tests its four claims about data. Give --out to get
    CSV files, figures and a report as well as the tables.
    """
    from teamgroup_verify.harness.solver import Solver
    from teamgroup_verify.reports import experiment_files, sweep_files
    from teamgroup_verify.workflows.experiment import experiment as evaluate
    from teamgroup_verify.workflows.sweep import USUAL_SOLVERS, sweep

    is_sweep = any(
        one is not None for one in (family, vary, param, solver, solver_cmd, seeds, time_limit)
    )
    if is_sweep and (runs or max_people):
        raise InputError(
            "--runs and --max-people are for the paper's evaluation; in a sweep, give --seeds and "
            "--param people=N"
        )
    outputs = (sweep_files if is_sweep else experiment_files).OUTPUTS
    check_outputs(run.outputs(outputs), inputs.files(*paths or ()))
    given = inputs.read_all(paths)
    if not given and inputs.any_given():
        raise InputError(
            "the options for reading and compatibility apply to a given INSTANCE; for a family, "
            "give --param NAME=VALUE"
        )
    shared: dict[str, Any] = {"work_limit": work_limit, "seed": seed, "jobs": jobs}
    if not is_sweep:
        with run.started("experimenting") as running:
            found = evaluate(given, runs=runs or 100, people=max_people or 300, **shared, **running)
        show_experiment(found, run.out, as_json)
        exit_with(found.ok, found.interrupted)
    varied = options.assignments("--vary", vary).items()
    solvers = [*(solver or ()), *(Solver(command=line) for line in solver_cmd or ())]
    with run.started("sweeping") as running:
        swept = sweep(
            solvers or USUAL_SOLVERS,
            given,
            family=family or (),
            vary={name: [one.strip() for one in values.split(",")] for name, values in varied},
            params=options.assignments("--param", param),
            seeds=seeds or 10,
            time_limit=10 if time_limit is None else time_limit,
            **shared,
            **running,
        )
    show_sweep(swept, run.out, as_json)
    exit_with(swept.ok, swept.interrupted)


def show_sweep(found: "Sweep", out: Path | None, as_json: bool) -> None:
    """Print a sweep's tables. ``out`` is the folder of its report, if any."""
    from teamgroup_verify.reports import sweep_tables

    if as_json:
        print_json(found.to_data())
        return
    for table in sweep_tables.tables(found):
        say(table.title)
        print_table(table.header, table.rows, table.numeric)
        say()
    say(*(f"- {remark}" for remark in sweep_tables.remarks(found)))
    say(f"See {out / 'report.html'}" if out else "Give --out DIR for figures and a report.")
    say(sweep_tables.conclusion(found))


def show_experiment(found: "Experiment", out: Path | None, as_json: bool) -> None:
    """Print an experiment's tables and verdicts. ``out`` is the folder of its report, if any."""
    from teamgroup_verify.reports.experiment_files import curve_tables, experiment_remarks

    if as_json:
        print_json(found.to_data())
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
