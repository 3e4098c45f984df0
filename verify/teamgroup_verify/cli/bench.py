"""``teamgroup bench``: score solvers side by side, and show the scores."""

# ruff: noqa: B008
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs
from teamgroup_verify.cli.long_run import LongRun
from teamgroup_verify.cli.options import MAIN, RUNNING, Panel
from teamgroup_verify.cli.output import exit_with, print_json, print_table, say
from teamgroup_verify.cli.overwriting import Output, check_outputs

if TYPE_CHECKING:
    from teamgroup_verify.benchmarking.scores import Scoreboard

_DEFAULT_IMPROVEMENTS = Path("teamgroup-out", "improvements")
_MOST_SOLVERS_BY_INSTANCE = 3  # more columns do not fit a terminal

_COMPARING = Panel("Catching regressions")


def bench(
    *,
    paths: list[Path] | None = typer.Argument(
        None, metavar="INSTANCE", help="Your own instance files, or folders of them."
    ),
    standard_set: str | None = MAIN.value(
        "NAME",
        "A standard set: quick, full or covers. [default: quick, with no INSTANCE]",
        None,
        "--set",
    ),
    solver: list[str] | None = MAIN.value(
        "NAME", "A built-in algorithm, or MODULE:FUNCTION. Repeatable. [default: the built-in ones]"
    ),
    solver_cmd: list[str] | None = MAIN.value(
        "COMMAND", "A program that reads an instance and prints solutions (no shell). Repeatable."
    ),
    export: Path | None = MAIN.value(
        "DIR", "Run nothing, but write the set's instances and best-known solutions here."
    ),
    baseline: Path | None = _COMPARING.value(
        "DIR",
        "Fail if a solver is slower or earns less than in the run that --out saved here. "
        "That run's set, seeds and time limit become the defaults.",
    ),
    against: str | None = _COMPARING.value(
        "NAME", "Also run this solver, and fail if yours is slower or earns less."
    ),
    against_cmd: str | None = _COMPARING.value("COMMAND", "Like --against, for a program."),
    against_revision: str | None = _COMPARING.value(
        "REV", "Like --against, for your own solver as it was at this git revision."
    ),
    build: str | None = _COMPARING.value(
        "COMMAND", "A shell command that builds the solver, at that revision and in the work tree."
    ),
    allow_broken_base: bool = _COMPARING.flag(
        "--allow-broken-base", "Pass even if the solver or run to compare with is broken."
    ),
    tolerance: float | None = _COMPARING.value(
        "PERCENT", "How much slower a solver may be. [default: 10; 40 with --baseline]", min=0
    ),
    profit_tolerance: float = _COMPARING.value("PERCENT", "How much less it may earn.", 1, min=0),
    memory_tolerance: float = _COMPARING.value(
        "PERCENT", "How much more memory it may use at its peak.", 25, min=0
    ),
    time_limit: float | None = RUNNING.seconds(
        "The time for each run. [default: 2 on the quick set, otherwise 10]"
    ),
    seeds: int | None = RUNNING.count("How often to run a solver on each instance. [default: 1]"),
    seed: int | None = RUNNING.value("N", "The seed of the first of those runs. [default: 0]"),
    run: LongRun,
    markdown: Path | None = options.MARKDOWN,
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Score solvers side by side, and catch their regressions.

    The exit status is 1 for an infeasible answer, a false bound, a crash, a regression or a solver
    that answered nothing. It is 2 if the solver or run to compare with is broken.
    """
    from teamgroup_ref.io.atomic import write_atomically
    from teamgroup_ref.io.parts import instance_files_in
    from teamgroup_verify.benchmarking import standard
    from teamgroup_verify.harness import built_in
    from teamgroup_verify.harness.solver import Solver
    from teamgroup_verify.reports import bench_files
    from teamgroup_verify.workflows.bench import bench as run_benchmark

    compared = against or against_cmd or against_revision
    if export is not None:
        if paths or solver or solver_cmd or baseline or run.out or compared:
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
    # A folder of instance files stands for them all, but a folder of tables is one instance.
    paths = [file for path in paths or () for file in instance_files_in(path) or [path]]
    outputs = [Output(markdown, "a summary"), *run.outputs(bench_files.OUTPUTS)]
    check_outputs(outputs, inputs.files(*paths))
    given = inputs.read_all(paths)
    if not given and inputs.any_given():
        raise InputError("the standard sets are fixed; the options for reading need an INSTANCE")
    if against is not None and against_cmd is not None:
        raise InputError("give either --against or --against-cmd")
    if compared and not (solver or solver_cmd):
        raise InputError("name the solver to compare: --solver or --solver-cmd")
    commands = [Solver(command=command) for command in solver_cmd or ()]
    with run.started("benchmarking") as running:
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
            improvements_in=_DEFAULT_IMPROVEMENTS,
            **running,
        )
    try:
        if markdown is not None:
            write_atomically(markdown, bench_files.markdown(board))
    finally:
        show_scoreboard(board, as_json)
    if board.comparison_error and not (board.failed or board.interrupted):
        raise InputError(
            f"cannot compare with {board.baseline or board.against}: {board.comparison_error}\n"
            "repair that solver or run, or give --allow-broken-base to pass without the comparison"
        )
    exit_with(board.ok, board.interrupted)


def show_scoreboard(board: "Scoreboard", as_json: bool) -> None:
    """Print the scores of a benchmark, with the verdict last."""
    from teamgroup_verify.reports import bench_tables

    if as_json:
        print_json(board.to_data())
        return
    say(bench_tables.headline(board))
    few = len(board.solvers) <= _MOST_SOLVERS_BY_INSTANCE
    for table in (*[bench_tables.instance_table(board)] * few, bench_tables.solver_table(board)):
        say()
        print_table(table.header, table.rows, table.numeric)
    for table in bench_tables.ratio_tables(board):
        say("", f"{table.title}:")
        print_table(table.header, table.rows, table.numeric)
    say("", *(f"- {remark}" for remark in bench_tables.remarks(board)))
    say(*bench_tables.failures(board), bench_tables.conclusion(board))
