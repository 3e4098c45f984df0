"""A solver against another that ran beside it, so that the machine's noise cancels.

A round is one new process on each side, and a few turns with new seeds. Rounds are the units of
evidence on time and memory, since each process has a speed of its own; turns are on profit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import exp, log
from statistics import fmean, median
from typing import Literal, NamedTuple

from teamgroup_verify.benchmarking.baseline import CUT_BY_THE_CLOCK, Regression
from teamgroup_verify.benchmarking.records import BROKEN, WRONG, Plan, Run, Slot
from teamgroup_verify.benchmarking.significance import LEVEL, Estimate

Measure = Literal["processor time", "elapsed time", "primal integral", "profit", "peak memory"]
_TIMES: tuple[Measure, ...] = ("processor time", "elapsed time", "primal integral")
_MEASURES: tuple[Measure, ...] = (*_TIMES, "profit", "peak memory")
WHOLE_SET = "the whole set"

# Fewer values than these prove nothing: a few draws can all fall one way, with no spread at all.
_FEWEST_ROUNDS, _FEWEST_TO_CONVICT, _FEWEST_IN_A_SET = 3, 6, 20
# A comparison's seconds for each instance: so many limits, or at least so many. More settles
# noisier figures.
_LIMITS_AN_INSTANCE, _LEAST_SECONDS = 8, 16.0
_MOST_ROUNDS_IF_FEW = 12  # that many are always allowed where there are too few instances for a set
_TO_CLEAR, _SHOWN = 0.05, 0.025  # one-sided levels: to stop measuring, and of the intervals shown
_JITTER_SECONDS = 0.001  # added to each call, so that the scheduler alone cannot double one
_JITTER_SHARE = 0.02  # of the limit, likewise added to each primal integral


@dataclass(frozen=True)
class Ratio:
    """New over old, with a confidence interval of 95%."""

    solver: str
    instance: str
    measure: Measure
    ratio: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Change(Regression):
    """Nothing here is scaled for the machine. For the whole set, the figures are sums."""

    measure: Measure


class _Turn(NamedTuple):
    old: Run
    new: Run

    @property
    def answered(self) -> bool:
        return self.old.outcome == self.new.outcome == "answered"


def _lateness(run: Run, turn: _Turn) -> float:
    """Of the profit that both reached; a difference in the end is the profit's to show."""
    both = min(turn.old.profit, turn.new.profit)
    return run.shortfall(both, run.limit) + _JITTER_SHARE * run.limit


_FIGURES: Mapping[Measure, Callable[[Run, _Turn], float]] = {
    "processor time": lambda run, _: run.processor_seconds + _JITTER_SECONDS,
    "elapsed time": lambda run, _: run.seconds + _JITTER_SECONDS,
    "primal integral": _lateness,
    "profit": lambda run, _: float(run.profit),
    "peak memory": lambda run, _: run.peak_mib or 1.0,
}


class _Series:
    """One solver on one instance. A turn in which the old side broke is no evidence."""

    def __init__(self, rounds: Sequence[Sequence[_Turn]]) -> None:
        self.rounds = len(rounds)
        self.seconds = sum(one[0].new.round_seconds for one in rounds)
        self._sound = [[t for t in one if t.old.outcome not in WRONG + BROKEN] for one in rounds]
        self.turns = [turn for one in self._sound for turn in one]

    def figures(self, measure: Measure) -> list[tuple[float, float]]:
        """Old and new, for each unit of evidence."""
        groups = [[turn] for turn in self.turns]
        if measure != "profit":
            groups = [both for one in self._sound if (both := [t for t in one if t.answered])]
        if measure in _TIMES and groups:
            used = median(turn.old.seconds / turn.old.limit for one in groups for turn in one)
            if (used >= CUT_BY_THE_CLOCK) != (measure == "primal integral"):
                return []
        figure = _FIGURES[measure]
        return [
            (fmean(figure(t.old, t) for t in one), fmean(figure(t.new, t) for t in one))
            for one in groups
        ]

    def worsenings(self, measure: Measure) -> list[float]:
        """Logarithms of ratios; for profit, which may be 0, shares of the better side's mean."""
        figures = self.figures(measure)
        if measure != "profit" or not figures:
            return [log(new / old) for old, new in figures]
        scale = max(map(fmean, zip(*figures, strict=True))) or 1
        return [(old - new) / scale for old, new in figures]


class _Test(NamedTuple):
    solver: str
    instance: str
    measure: Measure
    series: Sequence[_Series]
    estimate: Estimate
    tolerance: float
    level: float

    @property
    def _enough(self) -> bool:
        fewest = _FEWEST_IN_A_SET if self.instance == WHOLE_SET else _FEWEST_TO_CONVICT
        return self.estimate.values >= fewest and all(
            one.rounds >= _FEWEST_ROUNDS for one in self.series
        )

    def beyond(self, sign: int) -> bool:
        """Past the tolerance, and surely not 0."""
        change = sign * self.estimate.mean
        return self._enough and change > max(self.tolerance, self.estimate.margin(self.level))

    @property
    def cleared(self) -> bool:
        return self.estimate.mean + self.estimate.margin(_TO_CLEAR) <= self.tolerance

    @property
    def settled(self) -> bool:
        """A suspect is measured until it is surely past the tolerance, not merely past 0."""
        surely = self.estimate.mean - self.estimate.margin(_TO_CLEAR) > self.tolerance
        return self.measure == "peak memory" or self.cleared or (self.beyond(1) and surely)

    def ratio_at(self, worsening: float) -> float:
        if self.measure != "profit":
            return exp(min(worsening, 20))
        return max(0.0, 1 - worsening) if worsening >= 0 else 1 / max(1e-9, 1 + worsening)


class Pairing:
    def __init__(self, plan: Plan, runs: Mapping[Slot, Run]) -> None:
        self._plan, turns = plan, defaultdict[tuple[str, str], dict[int, list[_Turn]]](dict)
        for slot, run in runs.items():
            if slot.role == "new":
                turn = _Turn(runs[slot._replace(role="old")], run)
                turns[slot.solver, slot.instance].setdefault(slot.round, []).append(turn)
        self._series = {
            (solver, one.name): _Series(list(turns[solver, one.name].values()))
            for one in (plan.instances if plan.against else ())
            for solver in plan.solvers
            if solver not in plan.new_solvers
        }
        self._disqualified = {
            r.solver for r in runs.values() if r.role == "new" and r.outcome in WRONG + BROKEN
        }
        self.compared = {pair for pair, series in self._series.items() if series.turns}
        self._tests = [test for solver in plan.solvers for test in self._tests_of(solver)]

    def _tests_of(self, solver: str) -> Iterator[_Test]:
        for measure in _MEASURES:
            tolerance = self._plan.allowed("poorer" if measure == "profit" else "slower")
            own = ((name, one) for (who, name), one in self._series.items() if who == solver)
            found = {
                name: (one, values) for name, one in own if (values := one.worsenings(measure))
            }
            for name, (one, values) in found.items():
                level = LEVEL / len(self._series)
                yield _Test(solver, name, measure, [one], Estimate.of([values]), tolerance, level)
            if len(found) > 1:
                series, groups = zip(*found.values(), strict=True)
                yield _Test(
                    solver, WHOLE_SET, measure, series, Estimate.of(groups), tolerance, LEVEL
                )

    def rounds(self) -> Iterator[Slot]:
        """The next round of each series that needs one, while there is time."""
        wanted = {one for one in self._series.values() if one.rounds < _FEWEST_ROUNDS}
        wanted -= {one for one in wanted if one.rounds > 1 and not one.turns}
        share = max(_LEAST_SECONDS, _LIMITS_AN_INSTANCE * self._plan.time_limit)
        in_time = sum(one.seconds for one in self._series.values()) < share * len(self._series)
        few = len(self._plan.instances) * _FEWEST_ROUNDS < _FEWEST_IN_A_SET
        for test in () if wanted else self._tests:
            if not test.settled and test.solver not in self._disqualified:
                wanted.update(
                    one
                    for one in test.series
                    if in_time or (few and one.rounds < _MOST_ROUNDS_IF_FEW)
                )
        for (solver, instance), one in self._series.items():
            if one in wanted:
                yield Slot("new", instance, solver, self._plan.seed, one.rounds)

    def _worse(self, test: _Test) -> bool:
        """More memory is only reported, and more processor time may buy less waiting."""
        if test.measure == "peak memory" or not test.beyond(1):
            return False
        twins = (t for t in self._tests if t[:3] == (*test[:2], "elapsed time"))
        return test.measure != "processor time" or not any(t.beyond(-1) for t in twins)

    def ratios(self) -> Iterator[Ratio]:
        for test in self._tests:
            mean, margin = test.estimate.mean, test.estimate.margin(_SHOWN)
            ends = sorted(test.ratio_at(mean + sign * margin) for sign in (-1, 1))
            low, high = ends if test.estimate.freedom else (None, None)
            yield Ratio(*test[:3], test.ratio_at(mean), low, high)

    def findings(self) -> tuple[list[Regression], list[Regression], list[Regression]]:
        """Losses, losses that noise leaves in doubt, and gains."""
        gated = [test for test in self._tests if test.measure != "peak memory"]
        lost, gains = [*filter(self._worse, gated)], [test for test in gated if test.beyond(-1)]
        known = {(test.solver, test.measure) for test in lost if test.instance == WHOLE_SET}
        doubtful = [
            test
            for test in gated
            if test.estimate.mean > test.tolerance and not test.beyond(1)
            if (test.solver, test.measure) not in known
        ]
        return _changes(lost), _changes(doubtful), _changes(gains)


def _changes(tests: Sequence[_Test]) -> list[Regression]:
    """Elapsed time is named only where processor time does not tell the same."""
    named = {test[:3] for test in tests}
    told = (
        t for t in tests if t.measure != "elapsed time" or (*t[:2], "processor time") not in named
    )
    return list(map(_change, told))


def _change(test: _Test) -> Change:
    old, new = (
        sum(fmean(pair[side] for pair in one.figures(test.measure)) for one in test.series)
        for side in (0, 1)
    )
    return Change(
        test.solver,
        test.instance,
        "poorer" if test.measure == "profit" else "slower",
        test.ratio_at(test.estimate.mean),
        old,
        new,
        min(one.rounds for one in test.series),
        test.measure,
    )
