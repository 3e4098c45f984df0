"""``teamgroup bench``."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, with_inputs
from teamgroup_verify.cli.output import (
    command_line,
    exit_with,
    print_json,
    print_table,
    progress_bar,
    say,
)

if TYPE_CHECKING:
    from teamgroup_verify.benchmarking.scores import Scoreboard

_DEFAULT_IMPROVEMENTS = Path("teamgroup-out", "improvements")
_MOST_SOLVERS_BY_INSTANCE = 3  # more columns do not fit a terminal


@with_inputs
def bench(
    inputs: Inputs,
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[INSTANCE]...", help="Your own instance files, or folders of them."
        ),
    ] = None,
    standard_set: Annotated[
        str | None,
        typer.Option(
            "--set",
            metavar="NAME",
            help="quick, full or covers. [default: quick, with no INSTANCE]",
        ),
    ] = None,
    solver: Annotated[
        list[str] | None,
        options.text(
            "NAME",
            "A built-in algorithm or MODULE:FUNCTION. Repeatable. [default: the built-in ones]",
        ),
    ] = None,
    solver_cmd: Annotated[
        list[str] | None,
        options.text("COMMAND", "Instance in, solutions out; no shell. Repeatable."),
    ] = None,
    baseline: Annotated[
        Path | None,
        options.text(
            "DIR",
            "Exit with 1 if a solver is slower or poorer than in this earlier --out, "
            "whose set, seeds and limit become the defaults.",
        ),
    ] = None,
    against: Annotated[
        str | None,
        options.text(
            "NAME", "Exit with 1 if a solver is slower or poorer than this one, run beside it."
        ),
    ] = None,
    against_cmd: Annotated[str | None, options.text("COMMAND", "The same, for a command.")] = None,
    against_revision: Annotated[
        str | None, options.text("REV", "The same, for the solver itself at this git revision.")
    ] = None,
    build: Annotated[
        str | None,
        options.text(
            "COMMAND", "Run this in a shell first, at that revision and in the work tree."
        ),
    ] = None,
    allow_broken_base: Annotated[
        bool,
        typer.Option("--allow-broken-base", help="Pass even if the old side cannot be compared."),
    ] = False,
    tolerance: Annotated[
        float | None,
        typer.Option(min=0, metavar="PERCENT", help="Of time. [default: 10; 40 with --baseline]"),
    ] = None,
    profit_tolerance: Annotated[
        float, typer.Option(min=0, metavar="PERCENT", help="Of profit.")
    ] = 1,
    memory_tolerance: Annotated[
        float, typer.Option(min=0, metavar="PERCENT", help="Of peak memory.")
    ] = 25,
    export: Annotated[
        Path | None,
        options.text("DIR", "Only write the set's instances and best-known solutions here."),
    ] = None,
    seeds: Annotated[
        int | None, typer.Option(min=1, help="Runs of each solver on each instance. [default: 1]")
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The first of the seeds. [default: 0]")] = None,
    time_limit: Annotated[
        float | None, options.seconds("For each run. [default: 2 on the quick set, otherwise 10]")
    ] = None,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    fresh: options.Fresh = False,
    resume: options.Resume = False,
    markdown: Annotated[Path | None, options.text("FILE", "Write a Markdown summary here.")] = None,
    as_json: options.Json = False,
) -> None:
    """Score solvers side by side, and catch their regressions.

    Exits with 1 for an infeasible answer, a false bound, a crash, a regression or a solver that
    answered nothing, and with 2 if the old side of a comparison is broken.
    """
    from teamgroup_ref.io.atomic import write_atomically
    from teamgroup_verify.benchmarking import standard
    from teamgroup_verify.cli.overwriting import Output, check_outputs, run_outputs
    from teamgroup_verify.harness import built_in
    from teamgroup_verify.harness.solver import Solver
    from teamgroup_verify.reports import bench_files
    from teamgroup_verify.workflows.bench import bench as run_benchmark

    if export is not None:
        if (
            paths
            or solver
            or solver_cmd
            or baseline
            or out
            or against
            or against_cmd
            or against_revision
        ):
            raise InputError("--export runs nothing, and goes with --set alone")
        files = standard.exported_files(standard_set or "quick", export).values()
        check_outputs(Output(instance, "an instance") for instance, _ in files)
        check_outputs(Output(solution, "a solution") for _, solution in files)
        count = standard.export(standard_set or "quick", export)
        if as_json:
            print_json({"ok": True, "instances": count})
        else:
            say(f"{export}: {count} instances, and the best-known solution of each")
        return
    paths = list(_unfolded(paths or ()))
    check_outputs(
        [Output(markdown, "a summary"), *run_outputs(out, bench_files.OUTPUTS)],
        inputs.files(*paths),
    )
    given = inputs.read_all(paths)
    if not given and inputs != Inputs():
        raise InputError("the standard sets are fixed; the options for reading need an INSTANCE")
    if against is not None and against_cmd is not None:
        raise InputError("give either --against or --against-cmd")
    if (against or against_cmd or against_revision) and not (solver or solver_cmd):
        raise InputError("name the solver to compare: --solver or --solver-cmd")
    commands = [Solver(command=command) for command in solver_cmd or ()]
    with progress_bar("benchmarking") as progress:
        board = run_benchmark(
            [*(solver or ()), *commands] or built_in.USUAL,
            given,
            set=standard_set,
            seeds=seeds,
            seed=seed,
            time_limit=time_limit,
            baseline=baseline,
            against=against if against_cmd is None else Solver(command=against_cmd),
            against_revision=against_revision,
            build=build,
            memory_tolerance=memory_tolerance,
            allow_broken_base=allow_broken_base,
            tolerance=tolerance,
            profit_tolerance=profit_tolerance,
            scheduler=scheduler,
            out=out,
            fresh=fresh,
            resume=resume,
            improvements_in=_DEFAULT_IMPROVEMENTS,
            command=command_line(),
            progress=progress,
        )
    try:
        if markdown is not None:
            write_atomically(markdown, bench_files.markdown(board))
    finally:
        show_scoreboard(board, as_json)
    if board.comparison_error and not (board.failed or board.interrupted):
        raise InputError(
            f"cannot compare with {board.baseline or board.against}: {board.comparison_error}\n"
            "mend that side, or give --allow-broken-base to pass without the comparison"
        )
    exit_with(board.ok, board.interrupted)


def _unfolded(paths: Sequence[Path]) -> Iterator[Path]:
    """A folder of instance files stands for them all; a folder of tables is one instance."""
    from teamgroup_ref.io.parts import instance_files_in

    for path in paths:
        yield from instance_files_in(path) or [path]


def show_scoreboard(board: "Scoreboard", as_json: bool) -> None:
    from teamgroup_verify.reports import bench_tables

    if as_json:
        print_json(board.to_data())
        return
    say(bench_tables.headline(board))
    by_instance = [bench_tables.instance_table(board)]
    for table in (
        *by_instance * (len(board.solvers) <= _MOST_SOLVERS_BY_INSTANCE),
        bench_tables.solver_table(board),
    ):
        say()
        print_table(table.header, table.rows, table.numeric)
    for table in bench_tables.ratio_tables(board):
        say()
        say(f"{table.title}:")
        print_table(table.header, table.rows, table.numeric)
    say()
    for remark in bench_tables.remarks(board):
        say(f"- {remark}")
    for line in (*bench_tables.failures(board), bench_tables.conclusion(board)):
        say(line)
