"""What a sweep found: its runs, their means at each point, and the solvers compared in pairs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import exp, log
from statistics import fmean
from typing import Any

from teamgroup_verify.experiments.work import Run
from teamgroup_verify.json_data import from_data, to_data
from teamgroup_verify.runs.work import Result
from teamgroup_verify.student import half_interval

NO_FAULT = ("ok", "refused", "timed out")
_SHORTEST_SECONDS = 1e-7  # so that every time has a logarithm


@dataclass(frozen=True)
class Row:
    """One run, as in ``results.csv``."""

    source: str
    """The family, or the given instance."""
    point: Mapping[str, str]
    """The value of each parameter that is varied."""
    solver: str
    seed: int
    profit: Decimal
    """As the checker recomputed it; 0 unless the ``status`` is ``ok``."""
    upper_bound: Decimal
    """The optimum or, where that is not proven, a proven bound on it."""
    ratio: float
    ratio_to: str
    """``optimum`` or ``bound``: which of those the ``upper_bound`` is."""
    seconds: float
    status: str
    """``ok``, ``refused``, ``timed out``, or the property that failed, such as ``load``."""
    message: str


@dataclass(frozen=True)
class Mean:
    """A mean over the seeds, with Student's 95% interval. One seed gives no interval."""

    mean: float
    low: float | None
    high: float | None

    @staticmethod
    def of(values: Sequence[float], *, geometric: bool = False) -> "Mean":
        """The geometric mean suits times, which vary by factors."""
        values = [log(max(one, _SHORTEST_SECONDS)) for one in values] if geometric else values
        mean, half, back = fmean(values), half_interval(values), exp if geometric else float
        if len(values) < 2:
            return Mean(back(mean), None, None)
        return Mean(back(mean), back(mean - half), back(mean + half))


@dataclass(frozen=True)
class Summary:
    """One solver at one point of the grid."""

    source: str
    point: Mapping[str, str]
    solver: str
    runs: int
    ratio: Mean
    seconds: Mean
    """A geometric mean."""
    to_a_bound: int
    """The runs whose ratio is only to an upper bound, and so may be too low."""


@dataclass(frozen=True)
class Comparison:
    """Two solvers on the same instances and seeds, over the whole grid."""

    first: str
    second: str
    difference: Mean
    """The first one's ratio less the second's. Points that share a seed count as one sample."""
    time_factor: Mean
    """The first one's time over the second's."""
    wins: int
    """The pairs of runs in which the first earned more."""
    ties: int
    losses: int


@dataclass(frozen=True)
class Sweep:
    """The outcome of ``sweep``."""

    varied: tuple[str, ...]
    """The names of the parameters that were varied."""
    rows: tuple[Row, ...]
    """Every run, with the fields of ``results.csv``. The varied parameters are in ``point``."""
    summaries: tuple[Summary, ...]
    """For each ``solver`` and ``point``, the mean ``ratio`` and ``seconds`` with 95% intervals."""
    comparisons: tuple[Comparison, ...]
    """For each ``first`` and ``second`` solver, the ``difference`` of their ratios."""
    failures: tuple[str, ...]
    """A line for each crash, infeasible answer, false statement or refuted claim."""
    lost: tuple[str, ...]
    """The instances whose worker died."""
    interrupted: bool

    @property
    def ok(self) -> bool:
        """Nothing failed, and the sweep reached its end with no instance lost."""
        return not (self.failures or self.lost or self.interrupted)

    def to_data(self) -> dict[str, Any]:
        """As ``--json`` prints it."""
        return {"ok": self.ok, **to_data(self)}


def summed_up(
    results: Iterable[Result], varied: Sequence[str], lost: tuple[str, ...], interrupted: bool
) -> Sweep:
    """Make the outcome from the recorded results of the batches, in the order of the grid."""
    rows, failures = list[Row](), list[str]()
    for result in results:
        point = (f"{name}={value}" for name, value in result["point"].items())
        place = ", ".join([result["source"], *point])
        failures += (f"on {place}, {id}: {message}" for id, message in result["findings"])
        for row in _rows_of(result):
            rows.append(row)
            if row.status not in NO_FAULT:
                failures.append(f"{row.solver} on {place}, seed {row.seed}: {row.message}")
    at_points, by_solver = defaultdict(list), defaultdict(list)
    for row in rows:
        at_points[row.source, *row.point.values(), row.solver].append(row)
        by_solver[row.solver].append(row)
    summaries = tuple(map(_summary, at_points.values()))
    comparisons = tuple(_compared(*pair) for pair in combinations(by_solver.values(), 2))
    return Sweep(
        tuple(varied), tuple(rows), summaries, comparisons, tuple(failures), lost, interrupted
    )


def _rows_of(result: Result) -> Iterable[Row]:
    low, high = map(Decimal, result["optimum"])
    for run in from_data(tuple[Run, ...], result["runs"]):
        ratio = Fraction(run.profit) / Fraction(high) if high else run.status == "ok"
        yield Row(
            source=result["source"],
            point=result["point"],
            solver=run.solver,
            seed=run.seed,
            profit=Decimal(run.profit),
            upper_bound=high,
            ratio=float(ratio),
            ratio_to="optimum" if low == high else "bound",
            seconds=run.seconds,
            status=run.status,
            message=run.message,
        )


def _summary(rows: Sequence[Row]) -> Summary:
    ratio = Mean.of([row.ratio for row in rows])
    seconds = Mean.of([row.seconds for row in rows], geometric=True)
    loose = sum(row.ratio_to == "bound" for row in rows)
    return Summary(rows[0].source, rows[0].point, rows[0].solver, len(rows), ratio, seconds, loose)


def _compared(ours: Sequence[Row], theirs: Sequence[Row]) -> Comparison:
    """Every batch runs every solver, so the two lists are in step."""
    by_seed = defaultdict(list)
    for pair in (pairs := list(zip(ours, theirs, strict=True))):
        by_seed[pair[0].seed].append(pair)
    differences = [fmean(a.ratio - b.ratio for a, b in own) for own in by_seed.values()]
    factors = [
        Mean.of(
            [a.seconds / max(b.seconds, _SHORTEST_SECONDS) for a, b in own], geometric=True
        ).mean
        for own in by_seed.values()
    ]
    wins = sum(a.profit > b.profit for a, b in pairs)
    losses = sum(a.profit < b.profit for a, b in pairs)
    means = Mean.of(differences), Mean.of(factors, geometric=True)
    return Comparison(
        ours[0].solver, theirs[0].solver, *means, wins, len(pairs) - wins - losses, losses
    )
