"""``teamgroup report``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from teamgroup_ref.errors import InputError
from teamgroup_verify.cli import options
from teamgroup_verify.cli.bench import show_scoreboard
from teamgroup_verify.cli.experiment import show_experiment
from teamgroup_verify.cli.output import exit_with
from teamgroup_verify.cli.verify import show_campaign

if TYPE_CHECKING:
    from teamgroup_verify.stored.run import StoredRun


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of a run.")],
    as_json: options.Json = False,
) -> None:
    """Show a stored run of any release, and rebuild its page. Exits with 0 only if it was OK."""
    from teamgroup_verify.stored.run import StoredRun

    run = StoredRun.at(folder)
    show = {"verify": _campaign, "experiment": _experiment, "bench": _benchmark}.get(
        str(run.manifest.get("command"))
    )
    if show is None:
        raise InputError(f"{folder}: a run of {run.manifest.get('command')!r}; upgrade teamgroup")
    show(run, as_json)


def _campaign(run: "StoredRun", as_json: bool) -> None:
    from teamgroup_verify.reports.verify_files import write_page
    from teamgroup_verify.stored.campaign import read_campaign

    found, claims, tally, sizes = read_campaign(run)
    with run.rebuilding() as origin:
        write_page(run.folder, found, claims, tally.points, sizes, origin)
    show_campaign(found, as_json)
    exit_with(found.ok, unconfirmed=bool(found.unconfirmed))


def _experiment(run: "StoredRun", as_json: bool) -> None:
    from teamgroup_verify.reports.experiment_files import write_page
    from teamgroup_verify.stored.experiment import read_experiment

    found = read_experiment(run)
    with run.rebuilding() as origin:
        write_page(run.folder, found, origin)
    show_experiment(found, run.folder, as_json)
    exit_with(found.ok)


def _benchmark(run: "StoredRun", as_json: bool) -> None:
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
