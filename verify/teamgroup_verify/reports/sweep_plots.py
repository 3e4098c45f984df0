"""The figures of a sweep: ratio and time against each parameter, with 95% intervals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from math import ceil
from pathlib import Path
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from teamgroup_verify.experiments.results import Summary, Sweep
from teamgroup_verify.reports.drawing import canvas, label, save, saved_png
from teamgroup_verify.reports.sweep_tables import short_names

# Okabe and Ito's colours, each with its own marker and dashes, so that print in grey reads too.
_STYLES = (
    ("#0072b2", "o", "-"),
    ("#d55e00", "s", "--"),
    ("#009e73", "^", "-."),
    ("#cc79a7", "D", ":"),
    ("#e69f00", "v", "-"),
    ("#56b4e9", "P", "--"),
    ("#000000", "X", "-."),
)
_PANEL_INCHES, _COLUMNS = (3.4, 2.5), 3  # one panel fills one column of a two-column paper
_MOST_PANELS = 12  # more would be too small to read, and are in results.csv
_WIDE_RANGE = 8  # values that span this factor get a logarithmic axis
_FEW_DECADES = 300  # times that span less than this factor get ticks at 2 and 5 as well
_SOURCE = "instances"
Measure = Literal["ratio", "seconds"]


def write_figures(folder: Path, found: Sweep) -> Iterator[tuple[str, str]]:
    """Write each figure as PNG and PDF, and yield a caption and a data URI for the page."""
    points = [{_SOURCE: one.source, **one.point} for one in found.summaries]
    differing = [name for name in (*found.varied, _SOURCE) if len({p[name] for p in points}) > 1]
    along = [name for name in differing if name != _SOURCE] or [_SOURCE]
    names = short_names(summary.solver for summary in found.summaries)
    for x in along if points else ():
        panels = defaultdict[str, list[tuple[str, Summary]]](list)
        for point, summary in zip(points, found.summaries, strict=True):
            others = (
                point[n] if n == _SOURCE else f"{n} = {point[n]}" for n in differing if n != x
            )
            panels[", ".join(others)].append((point[x], summary))
        shown = dict(list(panels.items())[:_MOST_PANELS])
        part = f" (the first {len(shown)} of {len(panels)} panels)" * (len(shown) < len(panels))
        measures: tuple[Measure, ...] = ("ratio", "seconds")
        for measure in measures:
            image = _figure(folder / f"{measure}-by-{x}", x, measure, shown, names)
            yield f"{measure} against {x}{part}", image


def _figure(
    stem: Path,
    x: str,
    measure: Measure,
    panels: Mapping[str, Sequence[tuple[str, Summary]]],
    names: Mapping[str, str],
) -> str:
    columns = len(panels) if len(panels) <= _COLUMNS else 2 if len(panels) == 4 else _COLUMNS
    rows, legend_columns = ceil(len(panels) / columns), min(len(names), 2 * columns + (columns > 1))
    width, height = _PANEL_INCHES
    is_loose = any(one.to_a_bound for own in panels.values() for _, one in own)
    y = (
        "seconds"
        if measure == "seconds"
        else f"profit / {'upper bound' if is_loose else 'optimum'}"
    )
    with canvas(width * columns, height * rows + 0.2 * ceil(len(names) / legend_columns)) as figure:
        first = None
        for at, (title, summaries) in enumerate(panels.items()):
            axes = figure.add_subplot(rows, columns, at + 1, sharey=first)
            first = first or axes
            _draw(axes, summaries, measure, names)
            axes.set(xlabel=x, ylabel="" if at % columns else y)
            axes.set_title(label(title, 48), fontsize=9)
        assert first is not None
        low, high = first.get_ylim()
        if measure == "ratio":
            first.set_ylim(max(-0.02, low), 1.02)
        elif high < _FEW_DECADES * low:
            first.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        # Given in full, since Matplotlib would leave out a name that starts with an underscore.
        texts = [label(name, 28) for name in names.values()]
        lines: list[Any] = first.containers
        figure.legend(lines, texts, loc="outside upper center", ncols=legend_columns)
        image = saved_png(figure, stem.with_suffix(".png"), for_print=True)
        figure.set_layout_engine("none")  # it is laid out by now, which is half of the work
        save(figure, stem.with_suffix(".pdf"))
        return image


def _draw(
    axes: Axes, summaries: Sequence[tuple[str, Summary]], measure: Measure, names: Mapping[str, str]
) -> None:
    values = list(dict.fromkeys(value for value, _ in summaries))
    try:
        places, is_numeric = {value: float(value) for value in values}, True
    except ValueError:
        places, is_numeric = {value: float(at) for at, value in enumerate(values)}, False
    if is_numeric and 0 < _WIDE_RANGE * min(places.values()) <= max(places.values()):
        axes.set_xscale("log")
        axes.minorticks_off()
    for number, (solver, (colour, marker, dashes)) in enumerate(zip(names, cycle(_STYLES))):
        own = [(places[at], getattr(one, measure)) for at, one in summaries if one.solver == solver]
        xs, means = zip(*sorted(own, key=lambda pair: pair[0]), strict=True)
        below = [one.mean - (one.mean if one.low is None else one.low) for one in means]
        above = [(one.mean if one.high is None else one.high) - one.mean for one in means]
        # Each solver is moved a little sideways, so that the bars do not hide each other.
        shift = ScaledTranslation(
            (number - (len(names) - 1) / 2) / 36, 0, axes.figure.dpi_scale_trans
        )
        axes.errorbar(
            xs,
            [one.mean for one in means],
            [below, above],
            color=colour,
            marker=marker,
            linestyle=dashes if is_numeric else "",
            markersize=4,
            linewidth=1.1,
            elinewidth=0.8,
            capsize=2,
            transform=axes.transData + shift,
        )
        axes.update_datalim(
            [
                (x, end)
                for x, one in zip(xs, means, strict=True)
                for end in (one.low or one.mean, one.high or one.mean)
            ]
        )
    tilt = 0 if is_numeric or len(values) < 3 else 30
    texts = [label(value, 18) for value in values]
    axes.set_xticks(list(places.values()), texts, rotation=tilt, ha="right" if tilt else "center")
    if measure == "seconds":
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_locator(NullLocator())
    axes.margins(x=0.08 if is_numeric else 0.5 / len(values))
    axes.autoscale_view()
    axes.grid(axis="y", color="0.9")
