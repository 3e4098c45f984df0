"""``teamgroup experiment``."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePaths, with_inputs
from teamgroup_verify.cli.output import (
    command_line,
    exit_with,
    print_json,
    print_table,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from teamgroup_verify.experiments.result import Experiment


@with_inputs
def experiment(
    inputs: Inputs,
    paths: InstancePaths = None,
    runs: Annotated[
        int, typer.Option(min=1, help="Of Random at each point; the paper has 10,000.")
    ] = 100,
    max_people: Annotated[int, typer.Option(min=1, help="The generated market's size.")] = 300,
    work_limit: Annotated[
        float | None,
        typer.Option(
            min=0.001, metavar="UNITS", help="For price-and-dive at each point. [default: by size]"
        ),
    ] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    resume: options.Resume = False,
    as_json: options.Json = False,
) -> None:
    """Repeat the paper's evaluation, and judge its four claims about data.

    With no INSTANCE it uses a generated labour market. --out gets the figures and a report.
    """
    from teamgroup_ref.errors import InputError
    from teamgroup_verify.cli.overwriting import check_outputs, run_outputs
    from teamgroup_verify.reports.experiment_files import OUTPUTS
    from teamgroup_verify.workflows.experiment import experiment as run_experiment

    check_outputs(run_outputs(out, OUTPUTS), inputs.files(*paths or ()))
    given = inputs.read_all(paths)
    if not given and inputs != Inputs():
        raise InputError("the options for reading and compatibility apply to a given INSTANCE")
    with progress_bar("experimenting") as progress:
        found = run_experiment(
            given,
            runs=runs,
            people=max_people,
            work_limit=work_limit,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            fresh=fresh,
            resume=resume,
            command=command_line(),
            progress=progress,
        )
    show_experiment(found, out, as_json)
    exit_with(found.ok, found.interrupted)


def show_experiment(found: "Experiment", out: Path | None, as_json: bool) -> None:
    from teamgroup_verify.reports.experiment_files import curve_tables, experiment_remarks

    if as_json:
        print_json({"ok": found.ok, **asdict(found)})
    else:
        for name, curves in found.curves.items():
            for table in curve_tables(curves):
                say(f"{name}: {table.title}")
                print_table(table.header, table.rows, table.numeric)
                say()
            for claim in (claim for claim in found.claims if claim.instance == name):
                say(f"{claim.verdict}: {claim.statement}")
                say(f"    {claim.evidence}")
            say()
        for remark in experiment_remarks(found):
            say(f"- {remark}")
        say(
            "Give --out DIR for figures and a report."
            if out is None
            else f"See {out / 'report.html'}"
        )
