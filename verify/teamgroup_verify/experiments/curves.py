"""The curves of the paper's evaluation: means of its runs, with confidence intervals."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from teamgroup_verify.experiments.paper_figures import FIGURES
from teamgroup_verify.student import half_interval

BOUND = "upper-bound"


class ResultRow(NamedTuple):
    """A row of ``results.csv``. The judge computes every figure but the solver's bound."""

    instance: str
    sweep: str
    x: str
    algorithm: str
    run: int
    feasible: bool
    profit: str
    upper_bound: str | None
    teams: int
    team_size: float | None


@dataclass(frozen=True)
class Point:
    """A point of a curve. ``error`` is half the width of a 95% interval, and 0 for a single run."""

    x: float
    mean: float
    error: float
    runs: int


Curves = Mapping[str, Mapping[str, list[Point]]]
"""By sweep, then by algorithm."""


def point(x: float, values: list[float]) -> Point:
    """The mean of the values that were measured at ``x``."""
    return Point(x, fmean(values), half_interval(values), len(values))


def curves_of(runs: Iterable[ResultRow]) -> Curves:
    """The curves of one instance. The best upper bound at each point makes one more."""
    samples: dict[tuple[str, str, float], list[float]] = defaultdict(list)
    for run in runs:
        x = float(run.x)
        if FIGURES[run.sweep].measure == "profit":
            samples[run.sweep, run.algorithm, x].append(float(run.profit))
            if run.upper_bound is not None:
                bounds = samples[run.sweep, BOUND, x]
                bounds[:] = [min([*bounds, float(run.upper_bound)])]
        elif run.team_size is not None:
            samples[run.sweep, run.algorithm, x].append(run.team_size)
    curves: dict[str, dict[str, list[Point]]] = {sweep: {} for sweep in FIGURES}
    for (sweep, algorithm, x), values in sorted(samples.items()):
        curves[sweep].setdefault(algorithm, []).append(point(x, values))
    return {sweep: lines for sweep, lines in curves.items() if lines}
