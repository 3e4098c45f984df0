"""From runs to means with confidence intervals."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, stdev
from typing import NamedTuple

from teamgroup_verify.experiments.sweeps import SWEEPS
from teamgroup_verify.student import t_quantile

BOUND = "upper-bound"


class ResultRow(NamedTuple):
    """A row of ``results.csv``. The harness computes every figure but the solver's bound."""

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
    """``error`` is half the width of a 95% confidence interval; 0 where there is no chance."""

    x: float
    mean: float
    error: float
    runs: int


Curves = Mapping[str, Mapping[str, list[Point]]]
"""By sweep, then by algorithm."""


def point(x: float, values: list[float]) -> Point:
    count = len(values)
    error = t_quantile(0.025, count - 1) * stdev(values) / sqrt(count) if count > 1 else 0.0
    return Point(x, fmean(values), error, count)


def curves_of(runs: Iterable[ResultRow]) -> Curves:
    samples: dict[tuple[str, str, float], list[float]] = defaultdict(list)
    for run in runs:
        x = float(run.x)
        if SWEEPS[run.sweep].measure == "profit":
            samples[run.sweep, run.algorithm, x].append(float(run.profit))
            if run.upper_bound is not None:
                bounds = samples[run.sweep, BOUND, x]
                bounds[:] = [min([*bounds, float(run.upper_bound)])]
        elif run.team_size is not None:
            samples[run.sweep, run.algorithm, x].append(run.team_size)
    curves: dict[str, dict[str, list[Point]]] = {sweep: {} for sweep in SWEEPS}
    for (sweep, algorithm, x), values in sorted(samples.items()):
        curves[sweep].setdefault(algorithm, []).append(point(x, values))
    return {sweep: lines for sweep, lines in curves.items() if lines}
