"""``teamgroup report``: show a run that an earlier command saved."""

# ruff: noqa: B008
from pathlib import Path

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.bench import show_scoreboard
from teamgroup_verify.cli.experiment import show_experiment, show_sweep
from teamgroup_verify.cli.output import exit_with
from teamgroup_verify.cli.verify import show_campaign


def report(
    folder: Path = typer.Argument(metavar="DIR", help="The folder that was given to --out."),
    as_json: bool = options.JSON,
) -> None:
    """Show a saved run of verify, bench or experiment, and rebuild its HTML report.

    Runs of earlier releases can be read too. The exit status is 0 only if the run passed.
    """
    from teamgroup_verify.stored.run import StoredRun

    run = StoredRun.at(folder)
    command = run.manifest.get("command")
    if command == "verify":
        from teamgroup_verify.reports import verify_page
        from teamgroup_verify.stored.campaign import read_campaign

        found, claims, tally, sizes = read_campaign(run)
        with run.rebuilding() as origin:
            verify_page.write_page(run.folder, found, claims, tally.points, sizes, origin)
        show_campaign(found, as_json)
        exit_with(found.ok, unconfirmed=bool(found.unconfirmed))
    if command == "experiment" and "vary" in run.manifest:
        from teamgroup_verify.reports import sweep_files
        from teamgroup_verify.stored.experiment import read_sweep

        swept = read_sweep(run)
        with run.rebuilding() as origin:
            sweep_files.write_page(run.folder, swept, run.manifest["seed"], origin)
        show_sweep(swept, run.folder, as_json)
        exit_with(swept.ok)
    if command == "experiment":
        from teamgroup_verify.reports import experiment_files
        from teamgroup_verify.stored.experiment import read_experiment

        experiment = read_experiment(run)
        with run.rebuilding() as origin:
            experiment_files.write_page(run.folder, experiment, origin)
        show_experiment(experiment, run.folder, as_json)
        exit_with(experiment.ok)
    if command == "bench":
        from teamgroup_verify.benchmarking.scores import score
        from teamgroup_verify.reports.bench_files import saved, write_page
        from teamgroup_verify.stored.benchmark import as_reported, read_benchmark

        plan, runs = read_benchmark(run)
        with run.reading("results.jsonl"):
            board = score(plan, runs)
        board = as_reported(run, plan, board)
        with run.rebuilding() as origin:
            board = saved(run.folder / "improvements", board, runs)
            write_page(run.folder, board, runs, origin)
        show_scoreboard(board, as_json)
        exit_with(board.ok)
    raise InputError(f"{folder}: holds a run of the unknown command {command!r}; upgrade teamgroup")
