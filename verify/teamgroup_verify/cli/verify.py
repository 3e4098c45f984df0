"""``teamgroup verify``: test algorithms and claims on many instances, and show the report."""

# ruff: noqa: B008
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.long_run import LongRun
from teamgroup_verify.cli.options import GENERATING, MAIN, OUTPUT, RUNNING
from teamgroup_verify.cli.output import exit_with, print_json, print_table, say
from teamgroup_verify.cli.overwriting import Output, check_outputs
from teamgroup_verify.cli.streams import prints_to_standard_error
from teamgroup_verify.cli.tested import YOUR_CODE, Tested

if TYPE_CHECKING:
    from teamgroup_verify.campaign.report import Report

_DEFAULT_FAILURES = Path("teamgroup-out", "failures")


def verify(
    *,
    paths: list[Path] | None = typer.Argument(
        None, metavar="INSTANCE", help="Instance files to test on. [default: generated ones]"
    ),
    claim: list[str] | None = MAIN.value(
        "ID", "Test only this claim, or your own as MODULE:NAME. Repeatable. [default: all]"
    ),
    engine: bool = MAIN.flag("--engine", "Also test price-and-dive, which is compiled first."),
    lp: str = options.LP,
    tested: Tested,
    hash_seed: int | None = YOUR_CODE.value(
        "N", "Run your code with this PYTHONHASHSEED. [default: several]", min=0
    ),
    repeat: int | None = YOUR_CODE.count(
        "Try each INSTANCE this many times, to catch a fault that comes only now and then."
    ),
    instances: int = GENERATING.count("How many instances to generate.", 1000),
    max_people: int | None = GENERATING.count(
        "The most people in an instance. Random ones have up to 16, or up to N if N is at most 60. "
        "[default: 2,500; 10,000 with 2,000 instances or more]"
    ),
    time_limit: float | None = RUNNING.seconds(
        "The time for each instance, or for each call of your code. "
        "[default: 120 on given instances; 10 for your code on generated ones]"
    ),
    seed: int = options.SEED,
    jobs: int | None = options.JOBS,
    run: LongRun,
    junit: Path | None = OUTPUT.value("FILE", "Write a JUnit XML report to this file."),
    markdown: Path | None = options.MARKDOWN,
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Test the paper's algorithms and claims, or your solver or oracle, against exact optima.

    With no INSTANCE, instances are generated, and --compatibility lists the kinds to generate, as
    in none,connected. The exit status is 1 for a failure, and 3 if nothing failed but something
    could not be confirmed.
    """
    from teamgroup_ref.io.atomic import write_atomically
    from teamgroup_verify.reports import ci_formats, verify_files
    from teamgroup_verify.workflows.verify import verify as run_campaign

    reports = [Output(junit, "a JUnit report"), Output(markdown, "a summary")]
    check_outputs([*reports, *run.outputs(verify_files.OUTPUTS)], inputs.files(*paths or ()))
    given = inputs.read_all(paths)
    if not given:
        if inputs.threshold is not None or inputs.max_diameter is not None:
            raise InputError("--threshold and --max-diameter apply to a given INSTANCE")
        if inputs.max_size or inputs.apart or inputs.negative_apart:
            raise InputError(
                "--max-size, --apart and --negative-apart apply to a given INSTANCE; to generate "
                "instances with those rules, give --with-max-size or --with-apart"
            )
    arguments = tested.arguments(None if given else inputs.compatibility)
    with prints_to_standard_error(), run.started("verifying") as running:
        report = run_campaign(
            given,
            instances=instances,
            max_people=max_people,
            seed=seed,
            claims=claim or None,
            hash_seed=hash_seed,
            repeat=repeat,
            engine=engine,
            lp=lp,
            time_limit=time_limit,
            jobs=jobs,
            failures_in=_DEFAULT_FAILURES,
            **arguments,
            **running,
        )
    try:
        for path, render in ((junit, ci_formats.junit), (markdown, ci_formats.markdown)):
            if path is not None:
                write_atomically(path, render(report))
    finally:
        show_campaign(report, as_json)
    exit_with(report.ok, report.interrupted, unconfirmed=bool(report.unconfirmed))


def show_campaign(report: "Report", as_json: bool) -> None:
    """Print the report of ``verify``, with the verdict both first and last.

    After a failure most tables are left out, so that the failure is easy to see.
    """
    from teamgroup_verify.reports import tables
    from teamgroup_verify.reports.failures import accounts

    if as_json:
        print_json(report.to_data())
        return
    say(tables.conclusion(report), tables.headline(report))
    for lines in accounts(report.failures):
        say("", *lines)
    if not report.failures or len(report.claims) > 1:
        for table in tables.tables(report):
            if not report.failures or table.title == "Claims":
                say()
                print_table(table.header, table.rows, table.numeric)
        say("", *(f"- {remark}" for remark in tables.remarks(report)))
    say("", tables.conclusion(report))
