"""``teamgroup verify``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options, tested
from teamgroup_verify.cli.inputs import Inputs, InstancePaths, with_inputs
from teamgroup_verify.cli.output import (
    command_line,
    exit_with,
    print_json,
    print_table,
    progress_bar,
    say,
)
from teamgroup_verify.cli.streams import prints_to_standard_error

if TYPE_CHECKING:
    from teamgroup_verify.campaign.report import Report

_DEFAULT_FAILURES = Path("teamgroup-out", "failures")


@with_inputs
def verify(
    inputs: Inputs,
    paths: InstancePaths = None,
    instances: Annotated[int, typer.Option(min=1, help="How many to generate.")] = 1000,
    max_people: Annotated[
        int | None,
        typer.Option(
            min=1,
            help="Their largest size. Random ones follow it up to 60, and otherwise have up to 16. "
            "[default: 2,500; 10,000 with 2,000 instances or more]",
        ),
    ] = None,
    seed: options.Seed = 0,
    claim: Annotated[
        list[str] | None,
        options.text("ID", "Judge only this claim, or your own MODULE:NAME. Repeatable."),
    ] = None,
    engine: Annotated[
        bool, typer.Option("--engine", help="Also check our compiled engine, and compile it first.")
    ] = False,
    lp: options.Lp = "column-generation",
    solver: tested.Function = None,
    solver_cmd: tested.Command = None,
    guarantee: tested.Guarantee = "feasible",
    oracle: tested.Oracle = None,
    mu: tested.Mu = None,
    hash_seed: Annotated[
        int | None,
        typer.Option(min=0, help="The PYTHONHASHSEED of your solver or oracle. [default: several]"),
    ] = None,
    repeat: Annotated[
        int | None,
        typer.Option(
            min=1, help="Try each INSTANCE this often, for a fault that is left to chance."
        ),
    ] = None,
    loads: tested.Loads = True,
    capacities: tested.Capacities = True,
    thresholds: tested.Thresholds = True,
    decimals: tested.Decimals = True,
    with_max_size: tested.WithMaxSize = None,
    with_apart: tested.WithApart = None,
    time_limit: Annotated[
        float | None,
        options.seconds(
            "For each instance, or each call of the solver. "
            "[default: 120 on given instances, 10 for a solver on generated ones]"
        ),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    resume: options.Resume = False,
    junit: Annotated[Path | None, options.text("FILE", "Write JUnit XML here.")] = None,
    markdown: Annotated[Path | None, options.text("FILE", "Write a Markdown summary here.")] = None,
    as_json: options.Json = False,
) -> None:
    """Judge the paper's algorithms and claims, or your solver or oracle, against exact optima.

    With no INSTANCE, instances are generated, and --compatibility limits them to some kinds,
    such as none,connected.
    """
    from teamgroup_ref.io.atomic import write_atomically
    from teamgroup_verify.cli.overwriting import Output, check_outputs, run_outputs
    from teamgroup_verify.reports import ci_formats, verify_files
    from teamgroup_verify.workflows.verify import verify as run_campaign

    reports = [Output(junit, "a JUnit report"), Output(markdown, "a summary")]
    check_outputs([*reports, *run_outputs(out, verify_files.OUTPUTS)], inputs.files(*paths or ()))
    given = inputs.read_all(paths)
    if not given:
        if inputs.threshold is not None or inputs.max_diameter is not None:
            raise InputError("--threshold and --max-diameter apply to a given INSTANCE")
        if inputs.max_size or inputs.apart or inputs.negative_apart:
            raise InputError(
                "--max-size, --apart and --negative-apart apply to a given INSTANCE; to generate "
                "instances with those rules, give --with-max-size or --with-apart"
            )
    own = tested.solver_of(solver, solver_cmd, guarantee, mu, oracle)
    switches = {
        "loads": loads,
        "capacities": capacities,
        "thresholds": thresholds,
        "decimals": decimals,
    }
    kinds = None if given else inputs.compatibility

    with prints_to_standard_error(), progress_bar("verifying") as progress:
        report = run_campaign(
            given,
            instances=instances,
            max_people=max_people,
            variants=tested.variants_of(
                kinds, max_size=with_max_size, apart=with_apart, **switches
            ),
            seed=seed,
            claims=claim or None,
            solver=own,
            oracle=oracle,
            mu=mu if oracle else None,
            hash_seed=hash_seed,
            repeat=repeat,
            engine=engine,
            lp=lp,
            time_limit=time_limit,
            jobs=jobs,
            scheduler=scheduler,
            out=out,
            fresh=fresh,
            resume=resume,
            failures_in=_DEFAULT_FAILURES,
            command=command_line(),
            progress=progress,
        )
    try:
        for path, render in ((junit, ci_formats.junit), (markdown, ci_formats.markdown)):
            if path is not None:
                write_atomically(path, render(report))
    finally:
        show_campaign(report, as_json)
    exit_with(report.ok, report.interrupted, unconfirmed=bool(report.unconfirmed))


def show_campaign(report: "Report", as_json: bool) -> None:
    """The verdict comes first and last. A failure is shown with little else, so that it is seen."""
    from teamgroup_verify.reports import tables
    from teamgroup_verify.reports.failures import accounts

    if as_json:
        print_json(report.to_data())
        return
    say(tables.conclusion(report))
    say(tables.headline(report))
    for lines in accounts(report.failures):
        for line in ("", *lines):
            say(line)
    if not report.failures or len(report.claims) > 1:
        for table in tables.tables(report):
            if not report.failures or table.title == "Claims":
                say()
                print_table(table.header, table.rows, table.numeric)
        say()
        for remark in tables.remarks(report):
            say(f"- {remark}")
    say()
    say(tables.conclusion(report))
