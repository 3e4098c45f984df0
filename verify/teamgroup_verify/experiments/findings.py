"""The paper's four claims about data, judged from an experiment's own curves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import correlation, linear_regression
from typing import Literal

from teamgroup_verify.experiments.curves import Curves, Point

_BASELINES = ("random", "greedy", "greedy-plus")
_PAPERS = ("approx-tg", *_BASELINES)
_NOISE = 0.02  # of a curve's peak: a smaller step is neither a rise nor a fall
_LINEAR = 0.9  # R²

Lines = Mapping[str, list[Point]]


@dataclass(frozen=True)
class EmpiricalClaim:
    instance: str
    id: str
    statement: str
    verdict: Literal["reproduced", "not reproduced", "undecided"]
    evidence: str


def _above(high: Point, low: Point, line: list[Point]) -> bool:
    margin = _NOISE * max(point.mean for point in line) + high.error + low.error
    return high.mean - low.mean > margin


def _earns_most(lines: Lines) -> tuple[bool, str]:
    ours = {point.x: point.mean for point in lines["approx-tg"]}
    beaten = {
        name: [p for p in lines[name] if p.x in ours and p.mean - p.error > ours[p.x]]
        for name in _BASELINES
    }
    losses = [
        f"{name} earns more at {len(points)} of {len(ours)} values of ρ, by up to "
        f"{max(1 - ours[p.x] / p.mean for p in points):.1%}"
        for name, points in beaten.items()
        if points
    ]
    return not losses, "; ".join(
        losses
    ) or f"no baseline earns more at any of {len(ours)} values of ρ"


def _profit_falls(lines: Lines) -> tuple[bool, str]:
    faults = []
    for name in _PAPERS:
        line = lines[name]
        if rises := [later.x for earlier, later in pairwise(line) if _above(later, earlier, line)]:
            faults.append(f"{name} rises at ρ = {', '.join(f'{x:g}' for x in rises)}")
        elif not _above(line[0], line[-1], line):
            faults.append(f"{name} ends no lower than it starts")
    first, last = lines["approx-tg"][0], lines["approx-tg"][-1]
    return not faults, "; ".join(
        [f"approx-tg goes from {first.mean:,.0f} to {last.mean:,.0f}", *faults]
    )


def _grows_linearly(lines: Lines) -> tuple[bool, str]:
    def axes(name: str) -> tuple[list[float], list[float]]:
        return [point.x for point in lines[name]], [point.mean for point in lines[name]]

    slopes = {name: linear_regression(*axes(name)).slope for name in _PAPERS}
    xs, sizes = axes("approx-tg")
    fit = correlation(xs, sizes) ** 2 if len(set(sizes)) > 1 else 0.0
    slower = all(slopes[name] > slopes["approx-tg"] * (1 + _NOISE) for name in _BASELINES)
    listed = ", ".join(f"{name} {slope:.2f}" for name, slope in slopes.items())
    evidence = f"members per further skill: {listed}; approx-tg's line has R² = {fit:.2f}"
    return fit >= _LINEAR and slopes["approx-tg"] > 0 and slower, evidence


def _rises_then_falls(lines: Lines) -> tuple[bool, str]:
    humps = {}
    for name in _PAPERS:
        line = lines[name]
        peak = max(line, key=lambda point: point.mean)
        humps[name] = (
            peak.x if all(_above(peak, end, line) for end in (line[0], line[-1])) else None
        )
    told = (
        f"{name} {'has no peak' if x is None else f'peaks at ρ = {x:g}'}"
        for name, x in humps.items()
    )
    return None not in humps.values(), "; ".join(told)


_CLAIMS: tuple[tuple[str, str, str, Callable[[Lines], tuple[bool, str]]], ...] = (
    ("earns-most", "Approx-TG earns most at every ρ", "profit-by-rho", _earns_most),
    ("profit-falls", "profit falls as ρ rises", "profit-by-rho", _profit_falls),
    (
        "linear-teams",
        "Approx-TG's teams grow about linearly with the skills needed, the baselines' faster",
        "size-by-skills",
        _grows_linearly,
    ),
    ("size-peaks", "team size rises and then falls with ρ", "size-by-rho", _rises_then_falls),
)


def judge_curves(instance: str, curves: Curves, incomplete: set[str]) -> list[EmpiricalClaim]:
    """``incomplete`` names the sweeps that lack some of their runs."""
    claims = []
    for id, statement, sweep, test in _CLAIMS:
        lines = curves.get(sweep, {})
        if sweep in incomplete or any(len(lines.get(name, ())) < 3 for name in _PAPERS):
            why = (
                "some runs are missing"
                if sweep in incomplete
                else "the data give fewer than 3 points"
            )
            claims.append(EmpiricalClaim(instance, id, statement, "undecided", why))
        else:
            seen, evidence = test(lines)
            claims.append(
                EmpiricalClaim(
                    instance, id, statement, "reproduced" if seen else "not reproduced", evidence
                )
            )
    return claims
