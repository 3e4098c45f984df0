"""Writes a benchmark's report: CSV tables, a Markdown summary, JSON and a page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, fields, replace
from decimal import Decimal
from pathlib import Path

from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_verify.benchmarking.records import Run, Slot
from teamgroup_verify.benchmarking.scores import RunScore, Scoreboard, SolverScore, record_holder
from teamgroup_verify.reports import bench_tables
from teamgroup_verify.reports.ci_formats import inert, markdown_table
from teamgroup_verify.reports.pages import page
from teamgroup_verify.runs.digests import digest
from teamgroup_verify.text import slug

OUTPUTS = (
    *("results.csv", "solvers.csv", "progress.csv", "summary.md"),
    *("report.json", "report.html", "figures", "improvements"),
)


def _improvement_file(folder: Path, instance: str, solution: str) -> Path:
    """The file for a new best solution. Its name has a digest, so it replaces no other."""
    return folder / f"{slug(instance, 60) or 'instance'}-{digest(solution)[:8]}.json"


def saved(folder: Path, board: Scoreboard, runs: Mapping[Slot, Run]) -> Scoreboard:
    """Write the solutions that beat the best known, and return the board with their files."""
    improvements = []
    for one in board.improvements:
        run = record_holder([run for run in runs.values() if run.instance == one.instance])
        assert run is not None and run.solution is not None
        if not (path := _improvement_file(folder, one.instance, run.solution)).exists():
            write_atomically(path, run.solution)
        improvements.append(replace(one, file=str(path)))
    return replace(board, improvements=tuple(improvements))


def markdown(board: Scoreboard) -> str:
    """The scoreboard as a Markdown summary, such as a CI job shows."""
    lines = [f"## teamgroup bench: {inert(bench_tables.conclusion(board))}", ""]
    lines += [inert(bench_tables.headline(board)), ""]
    for failure in bench_tables.failures(board):
        lines += [f"**{inert(failure)}**", ""]
    for table in (bench_tables.solver_table(board), bench_tables.instance_table(board)):
        lines += markdown_table(table)
    for table in bench_tables.ratio_tables(board):
        lines += [f"{inert(table.title)}:", "", *markdown_table(table)]
    notes = [*bench_tables.remarks(board), *(f"Run on {one}." for one in _machines(board))]
    return "\n".join([*lines, *(f"- {inert(note)}" for note in notes), ""])


def _machines(board: Scoreboard) -> list[str]:
    form = "{processor}, {cores} core(s), {memory}, {system}"
    return [form.format(**machine) for machine in board.machines]


def _cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.6f}"
    return to_cell(value) if isinstance(value, str) and value else value


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = (list(map(_cell, row)) for row in rows)
    write_atomically(path, csv_text([header, *cells]))


def write_outputs(
    folder: Path, board: Scoreboard, runs: Mapping[Slot, Run], origin: Mapping[str, str]
) -> None:
    """Write every file of the report. ``origin`` holds the command line and the versions."""
    tables = ("results.csv", RunScore, board.runs), ("solvers.csv", SolverScore, board.solvers)
    for name, kind, rows in tables:
        _write_csv(folder / name, [one.name for one in fields(kind)], map(astuple, rows))
    steps = (
        (run.instance, run.solver, run.seed, seconds, Decimal(profit))
        for run in runs.values()
        if run.role == "scored"
        for seconds, profit in run.trace
    )
    _write_csv(folder / "progress.csv", ["instance", "solver", "seed", "seconds", "profit"], steps)
    versions = ", ".join(f"{key} {value}" for key, value in origin.items() if key != "command")
    write_atomically(folder / "summary.md", f"{markdown(board)}- With {inert(versions)}.\n")
    write_atomically(folder / "report.json", dumps(board.to_data()) + "\n")
    write_page(folder, board, runs, origin)


def write_page(
    folder: Path, board: Scoreboard, runs: Mapping[Slot, Run], origin: Mapping[str, str]
) -> None:
    """Write ``report.html`` and its figures."""
    from teamgroup_verify.reports.bench_plots import figures
    from teamgroup_verify.reports.drawing import data_uri

    files = figures(board, runs)
    for name, content in files.items():
        write_atomically(folder / "figures" / name, content)
    text = page(
        "bench.html",
        seed=board.seed,
        origin={**origin, "hardware": "; ".join(_machines(board))},
        title="teamgroup bench",
        ok=board.ok,
        conclusion=bench_tables.conclusion(board),
        headline=bench_tables.headline(board),
        failures=list(bench_tables.failures(board)),
        remarks=list(bench_tables.remarks(board)),
        solvers=bench_tables.solver_table(board),
        instances=bench_tables.instance_table(board),
        ratios=list(bench_tables.ratio_tables(board)),
        profile=data_uri(files["profile.svg"]),
        progress=data_uri(files["progress.svg"]),
    )
    write_atomically(folder / "report.html", text)
