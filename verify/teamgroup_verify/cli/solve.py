"""``teamgroup solve``."""

import time
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from teamgroup_ref.errors import InputError, one_of
from teamgroup_verify.cli import options
from teamgroup_verify.cli.inputs import Inputs, InstancePath, with_inputs
from teamgroup_verify.cli.oracles import opened_oracle
from teamgroup_verify.cli.output import gap_display, print_json, say
from teamgroup_verify.cli.streams import in_background, until_ctrl_c


@with_inputs
def solve(
    inputs: Inputs,
    context: typer.Context,
    path: InstancePath = None,
    algorithm: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="price-and-dive (the default), approx-tg, candidate-1, candidate-2, random, "
            "greedy, greedy-plus, minimal-greedy or cp-sat.",
        ),
    ] = None,
    keep: Annotated[
        list[Path] | None, options.text("SOLUTION", "Keep these teams, and group whoever is left.")
    ] = None,
    oracle: options.Oracle = "exact",
    mu: options.StatedMu = None,
    lp: options.Lp = "column-generation",
    time_limit: Annotated[
        float | None, options.seconds("[default: 60 for price-and-dive and cp-sat]")
    ] = None,
    work_limit: Annotated[
        float | None,
        typer.Option(min=0, metavar="UNITS", help="Like a time limit, but the result repeats."),
    ] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    output: options.OutputFile = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the grouping: .png, .svg or .pdf.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every team, person and task.")
    ] = False,
    as_json: options.Json = False,
) -> None:
    """Group people into teams. Ctrl-C stops price-and-dive or cp-sat with the best so far."""
    start = time.monotonic()
    from teamgroup_ref import solving
    from teamgroup_ref.budget import usable_cores
    from teamgroup_ref.io.faults import located
    from teamgroup_ref.io.files import read_solution, require_solution_path, write_solution
    from teamgroup_ref.io.json_files.solution import solution_to_data
    from teamgroup_ref.keeping import Keeping
    from teamgroup_verify.cli import answer
    from teamgroup_verify.cli.overwriting import Output, check_outputs

    if algorithm is not None:
        one_of(dict.fromkeys([*solving.ALGORITHMS, "cp-sat"]), algorithm, "algorithm")
    if output is not None:
        require_solution_path(output)
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{plot}: draw a grouping as .png, .svg or .pdf")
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
    if algorithm == "cp-sat":
        from teamgroup_verify.judge.baselines.exact import solve_exact
        from teamgroup_verify.judge.effort import STOP_SIGNAL, StopSignal

        if (oracle, lp) != ("exact", "column-generation"):
            raise InputError("cp-sat takes no --oracle and no --lp")
        time_limit = 60 if time_limit is None and work_limit is None else time_limit
    left = None if time_limit is None else max(0.0, time_limit - (time.monotonic() - start))
    if algorithm == "cp-sat":
        workers = jobs or (
            usable_cores() if work_limit is None and len(instance.people) > 60 else 1
        )
        STOP_SIGNAL.set(stop_signal := StopSignal())
        exactly = partial(
            solve_exact, time_limit=left, work_limit=work_limit, jobs=workers, seed=seed
        )
        solution = until_ctrl_c(in_background(lambda: exactly(rest)), stop_signal.set)
    else:
        with gap_display("" if keeping is None else "beside the kept teams: ") as progress:
            solution = solving.solve(
                rest,
                algorithm,
                oracle=finder,
                lp=lp,
                seed=seed,
                time_limit=left,
                work_limit=work_limit,
                jobs=jobs,
                progress=progress,
            )
    solution = solution if keeping is None else keeping.whole(solution)

    try:
        if output is not None and output.suffix.lower() == ".xlsx":
            answer.write_workbook(instance, solution, output)
        elif output is not None:
            write_solution(solution, output)
    finally:  # a file that cannot be written must not cost the result
        if as_json:
            print_json(solution_to_data(solution) | {"answer": answer.as_data(instance, solution)})
        else:
            answer.show(instance, solution, everything)
            if stated:
                say(f"The bound does not rest on μ = {stated}; teamgroup verify tests that.")
    if plot is not None:
        from teamgroup_verify.reports.grouping_plot import plot_grouping

        plot_grouping(instance, solution, plot)
