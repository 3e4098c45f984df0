"""Present the results of ``experiment`` as tables, figures, a CSV file and an HTML page."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_verify.experiments.curves import BOUND, Curves, Point, ResultRow
from teamgroup_verify.experiments.evaluation import Experiment
from teamgroup_verify.experiments.paper_figures import FIGURES, PaperFigure
from teamgroup_verify.reports.pages import origin_of, page
from teamgroup_verify.reports.tables import Table
from teamgroup_verify.text import slug

OUTPUTS = ("results.csv", "figures", "report.html", "report.json")
_STYLES = {  # each curve's colour, and its marker and line in Matplotlib's notation
    BOUND: ("0.3", "--"),
    "price-and-dive": ("#009e73", "D-"),
    "approx-tg": ("#0072b2", "o-"),
    "greedy-plus": ("#d55e00", "^-"),
    "greedy": ("#e69f00", "s-"),
    "random": ("#cc79a7", "v-"),
}


def experiment_remarks(found: Experiment) -> Iterator[str]:
    """Yield the notes that go with an experiment's tables, including whatever went wrong."""
    yield "These are not the paper's own data, so each verdict is only about the data used here."
    yield f"Random is the mean of {found.runs:,} runs, with a 95% confidence interval."
    yield "approx-tg is Approx-TG+ wherever tasks have capacities."
    if found.infeasible:
        yield f"FAILED: {found.infeasible:,} grouping(s) were infeasible, and count as 0."
    if found.interrupted:
        yield "INTERRUPTED: some runs are missing."
    for case in found.lost:
        yield f"INCOMPLETE: no result for {case}."


def curve_tables(curves: Curves) -> Iterator[Table]:
    """Yield a table for each sweep, with a column for each algorithm."""
    for id, lines in curves.items():
        sweep, names = FIGURES[id], [name for name in _STYLES if name in lines]
        digits = 2 if max(p.mean for line in lines.values() for p in line) < 1000 else 0
        cells = {
            (name, p.x): f"{p.mean:,.{digits}f}" + f" ± {p.error:,.{digits}f}" * (p.runs > 1)
            for name in names
            for p in lines[name]
        }
        xs = sorted({x for _, x in cells})
        rows = [[f"{x:g}", *(cells.get((name, x), "-") for name in names)] for x in xs]
        yield Table(sweep.title, [sweep.x_label, *names], rows, [sweep.x_label, *names])


def _plot(name: str, sweep: PaperFigure, lines: Mapping[str, list[Point]], stem: Path) -> str:
    """Save the figure of one sweep as PNG and SVG, and return it as a data URI."""
    from teamgroup_verify.reports.drawing import canvas, data_uri, label, rendered, save

    with canvas(7.5, 3.8) as figure:
        axes = figure.add_subplot()
        for algorithm, (colour, style) in _STYLES.items():
            if line := lines.get(algorithm):
                xs, means = [point.x for point in line], [point.mean for point in line]
                (curve,) = axes.plot(xs, means, style, color=colour, label=algorithm)
                # Curves often coincide, so the markers are hollow and the bound is on top.
                curve.set(markersize=5, fillstyle="none", zorder=3 if algorithm == BOUND else 2)
                low, high = ([p.mean + sign * p.error for p in line] for sign in (-1, 1))
                axes.fill_between(xs, low, high, color=colour, alpha=0.2, linewidth=0)
        y_label = "profit" if sweep.measure == "profit" else "mean team size"
        axes.set(title=f"{sweep.title}: {label(name, 30)}", xlabel=sweep.x_label, ylabel=y_label)
        axes.set_ylim(bottom=0)
        axes.locator_params("x", nbins=10, steps=[1, 2, 5, 10], integer="ρ" not in sweep.x_label)
        axes.grid(axis="y", color="0.9")
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        save(figure, stem.with_suffix(".png"))
        write_atomically(stem.with_suffix(".svg"), svg := rendered(figure, "svg"))
        return data_uri(svg)


def write_outputs(folder: Path, found: Experiment, runs: Sequence[ResultRow], command: str) -> None:
    """Write the CSV file of all runs, the figures and the page into the experiment's folder."""
    rows = (run._replace(instance=to_cell(run.instance)) for run in runs)
    write_atomically(folder / "results.csv", csv_text([ResultRow._fields, *rows]))
    write_atomically(folder / "report.json", dumps(found.to_data()) + "\n")
    write_page(folder, found, origin_of(command))


def write_page(folder: Path, found: Experiment, origin: Mapping[str, str]) -> None:
    """Write ``report.html`` and its figures. ``origin`` says how the run was made."""
    sections = []
    for number, (name, curves) in enumerate(found.curves.items(), 1):
        images = [
            _plot(name, FIGURES[id], lines, folder / "figures" / f"{number}-{slug(name, 40)}-{id}")
            for id, lines in curves.items()
        ]
        claims = [
            [c.id, c.verdict, c.statement, c.evidence] for c in found.claims if c.instance == name
        ]
        table = Table("", ["claim", "verdict", "the paper says", "evidence"], claims, ())
        figures = list(zip(images, curve_tables(curves), strict=True))
        sections.append({"name": name, "claims": table, "figures": figures})
    content = page(
        "experiment.html",
        seed=found.seed,
        origin=origin,
        title="teamgroup experiment",
        remarks=list(experiment_remarks(found)),
        sections=sections,
    )
    write_atomically(folder / "report.html", content)
