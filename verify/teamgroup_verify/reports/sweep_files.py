"""The files that a sweep leaves in its folder."""

from collections.abc import Mapping
from pathlib import Path

from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_verify.experiments.results import Sweep
from teamgroup_verify.reports import slack, sweep_tables
from teamgroup_verify.reports.pages import page

OUTPUTS = ("results.csv", "table.tex", "figures", "report.html", "report.json", *slack.OUTPUTS)
_COLUMNS = ("solver", "seed", "profit", "upper_bound", "ratio", "ratio_to", "seconds", "status")


def write_outputs(folder: Path, found: Sweep, seed: int, origin: Mapping[str, str]) -> None:
    """Write the files in ``OUTPUTS``. ``origin`` says how the run was made."""
    rows = (
        [
            to_cell(row.source),
            *row.point.values(),
            to_cell(row.solver),
            *(row.seed, f"{row.profit:f}", f"{row.upper_bound:f}", row.ratio, row.ratio_to),
            *(row.seconds, row.status),
        ]
        for row in found.rows
    )
    header = ["source", *found.varied, *_COLUMNS]
    write_atomically(folder / "results.csv", csv_text([header, *rows]))
    write_atomically(folder / "table.tex", sweep_tables.latex(sweep_tables.tables(found)[0]))
    write_atomically(folder / "report.json", dumps(found.to_data()) + "\n")
    write_page(folder, found, seed, origin)


def write_page(folder: Path, found: Sweep, seed: int, origin: Mapping[str, str]) -> None:
    """Write the page, and the figures that it shows."""
    from teamgroup_verify.reports.sweep_plots import write_figures  # matplotlib is slow to import

    content = page(
        "sweep.html",
        seed=seed,
        origin=origin,
        title="teamgroup experiment",
        ok=found.ok,
        conclusion=sweep_tables.conclusion(found),
        remarks=list(sweep_tables.remarks(found)),
        tables=sweep_tables.tables(found),
        figures=list(write_figures(folder / "figures", found)),
        slack=slack.write_slack(folder, generated=False),
    )
    write_atomically(folder / "report.html", content)
