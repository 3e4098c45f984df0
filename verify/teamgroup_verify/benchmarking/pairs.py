"""Compares a solver with another that runs beside it, so that the machine's noise cancels.

A round starts one new process on each side, and the two take a few turns with new seeds. Each
process has a speed of its own, so a round gives one observation of time and memory. Each turn gives
one observation of profit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import exp, log
from statistics import fmean, geometric_mean, median
from typing import Literal, NamedTuple

from teamgroup_verify.benchmarking.baseline import Regression
from teamgroup_verify.benchmarking.records import NEARLY_THE_LIMIT, Plan, RegressionKind, Run, Slot
from teamgroup_verify.benchmarking.significance import MOST_ROUNDS, Estimate, Verdict

Measure = Literal["processor time", "elapsed time", "primal integral", "profit", "peak memory"]
_TIMES: tuple[Measure, ...] = ("processor time", "elapsed time", "primal integral")
_MEASURES: tuple[Measure, ...] = (*_TIMES, "profit", "peak memory")
WHOLE_SET = "the whole set"

_KINDS: Mapping[Measure, RegressionKind] = {"profit": "poorer", "peak memory": "larger"}
_FEWEST_ROUNDS = 3  # each process has a speed of its own, so fewer could not show the noise
# The time that a comparison may take for each instance, as a number of time limits and as a least
# number of seconds. More settles noisier figures.
_LIMITS_PER_INSTANCE, _LEAST_SECONDS = 8, 16.0
# A figure of the whole set that seems worse may exceed that time, up to so many rounds in all.
_MOST_ROUNDS_OF_A_SET = 80
_JITTER_SECONDS = 0.001  # added to each call, so that the scheduler alone cannot double one
_JITTER_SHARE = 0.02  # of the limit, likewise added to each primal integral


@dataclass(frozen=True)
class Ratio:
    """A figure of the new side over that of the old, with a 95% confidence interval.

    ``low`` and ``high`` are ``None`` if there were too few values for an interval.
    """

    solver: str
    instance: str
    measure: Measure
    ratio: float
    low: float | None
    high: float | None


@dataclass(frozen=True)
class Change(Regression):
    """A loss or a gain that pairs show, with the ``measure`` that changed.

    Nothing is scaled for the machine. Times and memory are geometric means. A profit is a mean, and
    for the whole set it is the sum of those.
    """

    measure: Measure


class _Turn(NamedTuple):
    old: Run
    new: Run

    @property
    def answered(self) -> bool:
        """Whether both sides answered."""
        return self.old.outcome == self.new.outcome == "answered"


def _primal_integral(run: Run, turn: _Turn) -> float:
    """The primal integral up to the profit that both reached. Profit itself is compared apart."""
    both = min(turn.old.profit, turn.new.profit)
    return run.shortfall(both, run.limit) + _JITTER_SHARE * run.limit


_FIGURES: Mapping[Measure, Callable[[Run, _Turn], float]] = {
    "processor time": lambda run, _: run.processor_seconds + _JITTER_SECONDS,
    "elapsed time": lambda run, _: run.seconds + _JITTER_SECONDS,
    "primal integral": _primal_integral,
    "profit": lambda run, _: float(run.profit),
    "peak memory": lambda run, _: run.memory,
}


class _Series:
    """The rounds of one solver on one instance, without the turns where the old side broke."""

    def __init__(self, rounds: Sequence[Sequence[_Turn]]) -> None:
        self.rounds = len(rounds)
        self.seconds = sum(one[0].new.round_seconds for one in rounds)
        self._usable = [[t for t in one if not t.old.faulty] for one in rounds]
        self.turns = [turn for one in self._usable for turn in one]

    def figures(self, measure: Measure) -> list[tuple[float, float]]:
        """The old and the new figure of each observation, or none if the measure does not apply.

        Where the old side uses up its limit, the primal integral takes the place of both times.
        """
        groups = [[turn] for turn in self.turns]
        if measure != "profit":
            groups = [both for one in self._usable if (both := [t for t in one if t.answered])]
        if measure in _TIMES and groups:
            used = median(turn.old.seconds / turn.old.limit for one in groups for turn in one)
            if (used >= NEARLY_THE_LIMIT) != (measure == "primal integral"):
                return []
        figure = _FIGURES[measure]
        return [
            (fmean(figure(t.old, t) for t in one), fmean(figure(t.new, t) for t in one))
            for one in groups
        ]

    def worsenings(self, measure: Measure) -> list[float]:
        """How much worse the new side is in each observation, as the logarithm of a ratio.

        A profit may be 0, so its loss is given as a share of the better side's mean.
        """
        figures = self.figures(measure)
        if measure != "profit" or not figures:
            return [log(new / old) for old, new in figures]
        scale = max(map(fmean, zip(*figures, strict=True))) or 1
        return [(old - new) / scale for old, new in figures]


class _Test(NamedTuple):
    """The test of one measure on one instance or on the whole set, ``among`` so many others."""

    solver: str
    instance: str
    measure: Measure
    series: Sequence[_Series]
    estimate: Estimate
    tolerance: float
    among: int

    @property
    def verdict(self) -> Verdict:
        """The estimate's verdict, once every instance has had enough rounds."""
        if any(one.rounds < _FEWEST_ROUNDS for one in self.series):
            return "undecided"
        return self.estimate.verdict(self.tolerance, self.among)

    @property
    def is_a_gain(self) -> bool:
        """Whether the old side would fail this test against the new one."""
        return self._replace(estimate=-self.estimate).verdict == "worse"

    @property
    def may_overrun(self) -> bool:
        """Whether the figure seems worse, and so gets more rounds however long they take.

        Otherwise a slow solver would run out of time before it could fail.
        """
        rounds = [one.rounds for one in self.series]
        seems_worse = self.estimate.mean > self.tolerance
        return seems_worse and min(rounds) < MOST_ROUNDS and sum(rounds) < _MOST_ROUNDS_OF_A_SET

    def ratio_at(self, worsening: float) -> float:
        """Convert a worsening to a ratio of new over old."""
        if self.measure != "profit":
            return exp(min(worsening, 20))
        return max(0.0, 1 - worsening) if worsening >= 0 else 1 / max(1e-9, 1 + worsening)


class Pairing:
    """The comparison in pairs, as far as these runs take it.

    ``compared`` holds the solver and instance of each series that has a usable turn.
    """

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
        self._disqualified = {r.solver for r in runs.values() if r.role == "new" and r.faulty}
        self.compared = {pair for pair, series in self._series.items() if series.turns}
        self._tests = [test for solver in plan.solvers for test in self._tests_of(solver)]

    def _tests_of(self, solver: str) -> Iterator[_Test]:
        for measure in _MEASURES:
            tolerance = self._plan.allowed(_KINDS.get(measure, "slower"))
            own = ((name, one) for (who, name), one in self._series.items() if who == solver)
            found = {
                name: [(one, values)] for name, one in own if (values := one.worsenings(measure))
            }
            if len(found) > 1:
                found[WHOLE_SET] = [pair for pairs in found.values() for pair in pairs]
            for name, pairs in found.items():
                series, groups = zip(*pairs, strict=True)
                estimate = Estimate.of(groups, seeds=sum(len(one.turns) for one in series))
                among = 1 if name == WHOLE_SET else len(self._series)
                yield _Test(solver, name, measure, series, estimate, tolerance, among)

    def rounds(self) -> Iterator[Slot]:
        """The next round of each series that needs one, while there is time."""
        wanted = {one for one in self._series.values() if one.rounds < _FEWEST_ROUNDS}
        wanted -= {one for one in wanted if one.rounds > 1 and not one.turns}
        share = max(_LEAST_SECONDS, _LIMITS_PER_INSTANCE * self._plan.time_limit)
        in_time = sum(one.seconds for one in self._series.values()) < share * len(self._series)
        # Once a solver has failed, only its figures that seem worse are still worth measuring.
        failed = {test.solver for test in self._tests if self._worse(test)}
        for test in () if wanted else self._tests:
            is_open = test.verdict == "undecided" and test.solver not in self._disqualified
            if is_open and (test.may_overrun or (in_time and test.solver not in failed)):
                wanted.update(test.series)
        for (solver, instance), one in self._series.items():
            if one in wanted:
                yield Slot("new", instance, solver, self._plan.seed, one.rounds)

    def _worse(self, test: _Test) -> bool:
        """Whether a test fails. More processor time passes if it buys less elapsed time."""
        elapsed = (t for t in self._tests if t[:3] == (*test[:2], "elapsed time"))
        return test.verdict == "worse" and not (
            test.measure == "processor time"
            and any(t.estimate.mean < -t.tolerance for t in elapsed)
        )

    def ratios(self) -> Iterator[Ratio]:
        """Yield the ratio of every figure that was compared."""
        for test in self._tests:
            ends = sorted(map(test.ratio_at, test.estimate.interval()))
            low, high = ends if test.estimate.freedom else (None, None)
            yield Ratio(*test[:3], test.ratio_at(test.estimate.mean), low, high)

    def findings(self) -> tuple[list[Regression], list[Regression], list[Regression]]:
        """Losses, figures that the runs leave undecided, and gains."""
        lost = list(filter(self._worse, self._tests))
        known = {(test.solver, test.measure) for test in lost if test.instance == WHOLE_SET}
        undecided = [
            test
            for test in self._tests
            if test.verdict == "undecided" and (test.solver, test.measure) not in known
        ]
        gains = [test for test in self._tests if test.is_a_gain]
        return _changes(lost), _changes(undecided), _changes(gains)


def _changes(tests: Sequence[_Test]) -> list[Regression]:
    """Describe the tests, leaving out elapsed time where processor time shows the same change."""
    named = {test[:3] for test in tests}
    told = (
        t for t in tests if t.measure != "elapsed time" or (*t[:2], "processor time") not in named
    )
    return list(map(_change, told))


def _change(test: _Test) -> Change:
    factor = test.ratio_at(test.estimate.mean)
    figures = [list(zip(*one.figures(test.measure), strict=True)) for one in test.series]
    if test.measure == "profit":
        old, new = (sum(fmean(own[side]) for own in figures) for side in (0, 1))
    else:
        old = new = geometric_mean(geometric_mean(own[0]) for own in figures)
    rounds = min(one.rounds for one in test.series)
    kind = _KINDS.get(test.measure, "slower")
    return Change(*test[:2], kind, factor, old, old * factor if old else new, rounds, test.measure)
