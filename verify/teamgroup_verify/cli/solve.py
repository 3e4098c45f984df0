"""``teamgroup solve``: group the people of one instance, and show the teams."""

# ruff: noqa: B008
import time
from functools import partial
from pathlib import Path
from typing import Any

import typer

from teamgroup_ref.errors import InputError, one_of
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import INSTANCE, Inputs
from teamgroup_verify.cli.options import MAIN, OUTPUT, RUNNING
from teamgroup_verify.cli.oracles import opened_oracle
from teamgroup_verify.cli.output import gap_display, print_json, say
from teamgroup_verify.cli.overwriting import Output, check_outputs
from teamgroup_verify.cli.streams import in_background, until_ctrl_c


def solve(
    *,
    context: typer.Context,
    path: Path | None = INSTANCE,
    algorithm: str | None = MAIN.value(
        "NAME",
        "One of price-and-dive (the default), approx-tg, candidate-1, candidate-2, random, "
        "greedy, greedy-plus, minimal-greedy, random-colouring and cp-sat.",
    ),
    keep: list[Path] | None = MAIN.value(
        "SOLUTION", "Keep these teams, and group whoever is left."
    ),
    oracle: str = options.ORACLE,
    mu: str | None = options.STATED_MU,
    lp: str = options.LP,
    time_limit: float | None = RUNNING.seconds(
        "Stop after this long. [default: 60 for price-and-dive and cp-sat]"
    ),
    work_limit: float | None = RUNNING.value(
        "UNITS",
        "Stop after this much work. Unlike a time limit, it gives a repeatable result.",
        min=0,
    ),
    seed: int = options.SEED,
    jobs: int | None = options.JOBS,
    output: Path | None = options.output_file("Write the solution, as .json, .csv, .tsv or .xlsx."),
    plot: Path | None = OUTPUT.value("FILE", "Draw the teams, as .png, .svg or .pdf."),
    everything: bool = OUTPUT.flag("--all", "Print long lists of teams, people and tasks in full."),
    as_json: bool = options.JSON,
    inputs: Inputs,
) -> None:
    """Group people into teams that earn as much profit as possible.

    Ctrl-C stops price-and-dive or cp-sat, which then gives the best grouping so far.
    """
    start = time.monotonic()
    from teamgroup_ref import solving
    from teamgroup_ref.budget import usable_cores
    from teamgroup_ref.io.files import read_solution, require_solution_path, write_solution
    from teamgroup_ref.io.json_files.solution import solution_to_data
    from teamgroup_ref.io.messages import located
    from teamgroup_ref.keeping import Keeping
    from teamgroup_verify.cli import answer

    if algorithm is not None:
        one_of(dict.fromkeys([*solving.EVERY_ALGORITHM, "cp-sat"]), algorithm, "algorithm")
    if output is not None:
        require_solution_path(output)
    # The file of --keep is not listed: a solution may be replaced by one that keeps its teams.
    check_outputs([Output(output, "a solution"), Output(plot, "a drawing")], inputs.files(path))
    finder, stated = context.with_resource(opened_oracle(oracle, mu))
    kept = options.once("--keep", keep)
    instance = inputs.beside(kept).read(path)
    keeping = None
    if kept is not None:
        fixed = read_solution(kept, instance=instance, **inputs.table_options())
        with located(kept):
            keeping = Keeping(instance, fixed)
    rest = instance if keeping is None else keeping.rest
    if algorithm == "cp-sat" and time_limit is None and work_limit is None:
        time_limit = 60
    left = None if time_limit is None else max(0.0, time_limit - (time.monotonic() - start))
    limits: dict[str, Any] = {"time_limit": left, "work_limit": work_limit, "seed": seed}
    if algorithm == "cp-sat":
        from teamgroup_verify.judge.baselines.exact import solve_exact
        from teamgroup_verify.judge.effort import STOP_SIGNAL, StopSignal

        if (oracle, lp) != ("exact", "column-generation"):
            raise InputError("cp-sat takes no --oracle and no --lp")
        jobs = jobs or (usable_cores() if work_limit is None and len(instance.people) > 60 else 1)
        STOP_SIGNAL.set(stop_signal := StopSignal())
        running = in_background(partial(solve_exact, rest, jobs=jobs, **limits))
        solution = until_ctrl_c(running, stop_signal.set)
    else:
        with gap_display("" if keeping is None else "beside the kept teams: ") as progress:
            solution = solving.solve(
                rest, algorithm, oracle=finder, lp=lp, jobs=jobs, progress=progress, **limits
            )
    solution = solution if keeping is None else keeping.whole(solution)

    try:
        if output is not None and output.suffix.lower() == ".xlsx":
            answer.write_workbook(instance, solution, output)
        elif output is not None:
            write_solution(solution, output)
    finally:  # show the result even if its file cannot be written
        if as_json:
            print_json(solution_to_data(solution) | {"answer": answer.as_data(instance, solution)})
        else:
            answer.show(instance, solution, everything)
            if stated:
                say(f"The bound does not rely on μ = {stated}, which teamgroup verify can test.")
    if plot is not None:
        from teamgroup_verify.reports.grouping_plot import plot_grouping

        plot_grouping(instance, solution, plot)
