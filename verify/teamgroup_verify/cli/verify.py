"""``teamgroup verify``."""

import shlex
from collections.abc import Sequence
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
from teamgroup_verify.masking import masked_arguments

if TYPE_CHECKING:
    from teamgroup_verify.campaign.report import Failure, Report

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
    from teamgroup_verify.claims.ledger import find_claim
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

    with progress_bar("verifying") as progress:
        report = run_campaign(
            given,
            instances=instances,
            max_people=max_people,
            variants=tested.variants_of(
                kinds, max_size=with_max_size, apart=with_apart, **switches
            ),
            seed=seed,
            claims=[find_claim(name) for name in claim] if claim else None,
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

    flags = [f"--no-{name}" for name, allowed in switches.items() if not allowed]
    flags += [f"--claim={name}" for name in claim or ()]
    flags += [
        f"--{name}={value}"
        for name, value, default in (
            ("seed", seed, 0),
            ("lp", lp, "column-generation"),
            ("solver", solver, None),
            ("solver-cmd", solver_cmd, None),
            ("guarantee", guarantee, "feasible"),
            ("oracle", oracle, None),
            ("mu", mu, None),
            ("time-limit", time_limit or 10 if (own or oracle) and not given else time_limit, None),
        )
        if value != default
    ]
    replays = [_replay(failure, flags) for failure in report.failures]
    try:
        for path, render in ((junit, ci_formats.junit), (markdown, ci_formats.markdown)):
            if path is not None:
                write_atomically(path, render(report))
    finally:
        show_campaign(report, replays, as_json)
    exit_with(report.ok, report.interrupted, unconfirmed=bool(report.unconfirmed))


def _replay(failure: "Failure", flags: Sequence[str]) -> str:
    words = ["teamgroup", "verify", str(failure.instance_file), *flags]
    words += [f"--hash-seed={failure.hash_seed}"] * (failure.hash_seed is not None)
    words += [f"--repeat={failure.repeat}"] * (failure.repeat > 1)
    return shlex.join(masked_arguments(words))


def show_campaign(report: "Report", replays: Sequence[str | None], as_json: bool) -> None:
    from teamgroup_verify.reports import tables

    if as_json:
        data = report.to_data()
        for entry, replay in zip(data["failures"], replays, strict=True):
            entry["replay"] = replay
        print_json(data)
        return
    say(tables.headline(report))
    for table in tables.tables(report):
        say()
        print_table(table.header, table.rows, table.numeric)
    say()
    for remark in tables.remarks(report):
        say(f"- {remark}")
    for failure, replay in zip(report.failures, replays, strict=True):
        say()
        say(tables.explanation(failure))
        say(f"  replay: {replay}" if replay else f"  instance: {failure.instance_file}")
    say()
    say(tables.conclusion(report))
