"""Draws a benchmark's two figures: the performance profile, and profit against time."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from itertools import accumulate, cycle

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, PercentFormatter

from teamgroup_verify.benchmarking.records import WRONG, Run, Slot
from teamgroup_verify.benchmarking.scores import Scoreboard
from teamgroup_verify.reports.drawing import canvas, rendered
from teamgroup_verify.text import printable

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444")
_DASHES = ("-", "--", "-.", ":")
_FINEST_GAP = 0.1  # per cent; the axis is linear below it
_LEGEND_WIDTH, _LONGEST_NAME = 112, 48  # characters

Steps = list[tuple[float, float]]


def _shortened(name: str) -> str:
    """Cut a long name in the middle, since paths and commands mostly differ at their ends."""
    return name if len(name) <= _LONGEST_NAME else f"{name[:12]}…{name[13 - _LONGEST_NAME :]}"


def _profile(board: Scoreboard, solver: str) -> Steps:
    """For each gap to the best known, in per cent, the share of the solver's runs within it."""
    runs = [run for run in board.runs if run.solver == solver]
    gaps = sorted(100 * (1 - run.ratio) for run in runs if run.ratio)
    steps = [(0.0, 0.0), *((gap, done / len(runs)) for done, gap in enumerate(gaps, 1))]
    return [*steps, (100, steps[-1][1])]


def _progress(board: Scoreboard, solver: str, runs: Mapping[Slot, Run]) -> Steps:
    """The solver's mean ratio to the best known, at each time at which it rose."""
    best = {one.name: one.best for one in board.instances}
    own, gains = [row for row in board.runs if row.solver == solver], []
    for row in own:
        trace = runs[Slot("scored", row.instance, solver, row.seed)].trace
        before, whole = 0.0, best[row.instance]
        for seconds, profit in () if row.outcome in WRONG else trace:
            share = float(Decimal(profit) / whole) if whole else 1.0
            gains.append((seconds, (share - before) / len(own)))
            before = share
    gains = [(0.0, 0.0), *sorted(gains)]
    return list(zip((at for at, _ in gains), accumulate(gain for _, gain in gains), strict=True))


@contextmanager
def _chart(lines: Mapping[str, Steps], files: dict[str, bytes], name: str) -> Iterator[Axes]:
    """Draw a step line for each solver, let the block label the axes, and add it to ``files``."""
    with canvas(7.5, 4.2) as figure:
        axes = figure.add_subplot()
        styles = zip(cycle(_COLOURS), cycle(_DASHES), lines.values())
        drawn = [
            axes.step(*zip(*steps, strict=True), where="post", color=colour, linestyle=dashes)[0]
            for colour, dashes, steps in styles
        ]
        axes.set_ylim(-0.02, 1.02)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid(color="0.92")
        names = [_shortened(printable(solver)) for solver in lines]
        columns = min(4, _LEGEND_WIDTH // (max(map(len, names), default=0) + 8))
        figure.legend(drawn, names, loc="outside lower center", ncols=columns, frameon=False)
        yield axes
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}"))
        files |= {f"{name}.{form}": rendered(figure, form) for form in ("svg", "png")}


def figures(board: Scoreboard, runs: Mapping[Slot, Run]) -> dict[str, bytes]:
    """Draw both figures as SVG and PNG, and return the contents by file name."""
    files: dict[str, bytes] = {}
    names = [solver.name for solver in board.solvers]
    with _chart({name: _profile(board, name) for name in names}, files, "profile") as axes:
        axes.set_xscale("symlog", linthresh=_FINEST_GAP, linscale=0.5)
        axes.set(title="Performance profile", xlim=(0, 100), ylabel="runs within that gap")
        axes.set_xlabel("gap to the best known, %")

    lines = {name: _progress(board, name, runs) for name in names}
    times = [at for steps in lines.values() for at, _ in steps if at > 0]
    first, last = min([board.time_limit / 10, *times]) / 2, max([board.time_limit, *times])
    lines = {
        name: [(max(at, first), share) for at, share in (*steps, (last, steps[-1][1]))]
        for name, steps in lines.items()
    }
    with _chart(lines, files, "progress") as axes:
        axes.set(title="Profit against time", xscale="log", xlim=(first, last), xlabel="seconds")
        axes.set_ylabel("mean ratio to the best known")
    return files
