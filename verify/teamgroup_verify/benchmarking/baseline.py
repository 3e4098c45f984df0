"""Has a solver become slower or poorer than it was in a stored run?"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, takewhile
from math import exp, log, sqrt
from statistics import fmean, median
from typing import Literal, NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.records import Plan, Run, Slot
from teamgroup_verify.benchmarking.significance import LEVEL, MOST_REPEATS, Finding, chance, finding

Kind = Literal["slower", "poorer"]
Pace = Callable[[list[float]], float]

# Smaller changes pass. Lower catches more, and needs a quieter machine.
_TOLERANCES: dict[Kind, float] = {"poorer": 0.01, "slower": log(1.4)}
_JITTER_SECONDS = 0.002  # added to both times, so that the scheduler alone cannot double one
_CUT_BY_THE_CLOCK = 0.75  # of the limit; a run that took longer is taken to have used it up
_PARALLEL = 1.15  # busy cores, above which a solver depends on the others being free
_LONG_ENOUGH_TO_TELL = 0.2  # seconds; processor time is counted in ticks of 10 ms
_FEWEST_IN_A_SET = 5


@dataclass(frozen=True)
class Regression:
    """``factor`` is the time, after scaling for the machine, or the profit, over the baseline's."""

    solver: str
    instance: str
    kind: Kind
    factor: float
    before: float
    after: float
    rounds: int


def borrowed(plan: Plan, stored: Plan, runs: Iterable[Run]) -> list[Run]:
    """The stored runs that match one of the plan's, under the plan's names."""
    if plan.time_limit != stored.time_limit:
        raise InputError(f"{plan.baseline}: was run with --time-limit {stored.time_limit:g}")
    names = {one.digest: one.name for one in plan.instances}
    instances = {one.name: names.get(one.digest, "") for one in stored.instances}
    solvers = {name: name for name in plan.solvers}
    if len(plan.solvers) == len(stored.solvers) == 1:  # one solver may have moved or been renamed
        solvers = dict(zip(stored.solvers, plan.solvers, strict=True))
    wanted = set(plan.slots())
    renamed = (
        replace(run, instance=instances[run.instance], solver=solvers.get(run.solver, ""))
        for run in runs
    )
    matched = [run for run in renamed if run.role == "scored" and run.slot in wanted]
    if not matched:
        raise InputError(
            f"{plan.baseline}: has no run of the same solver, instance and seed to compare with; "
            f"its solvers are {', '.join(stored.solvers)}"
        )
    return [replace(run, role="baseline", solution=None) for run in matched]


def slowdown(old: Run, new: Run, pace_of: Pace = fmean) -> float:
    """How much longer the machine itself would now take over the old run.

    Time spent waiting does not scale, and doubt about the old pace goes to the solver.
    """
    one, every = (
        pace_of([pace[cores] for pace in new.paces]) / min(pace[cores] for pace in old.paces)
        for cores in (0, 1)
    )
    cores = old.busy_cores if old.seconds > _LONG_ENOUGH_TO_TELL else 1.0
    busy = min(1.0, cores)
    # A crowded host slows the interpreter's tight loop far more than it slows most code.
    per_core = every * int(new.machine.get("cores", 1)) / int(old.machine.get("cores", 1))
    serial = sqrt(one * min(one, per_core))
    return 1 - busy + busy * (max(one, every) if cores > _PARALLEL else serial)


def _times(old: Run, new: Run, pace_of: Pace = fmean) -> tuple[float, float]:
    """A run to the limit always takes as long; what counts then is how soon its profit came."""
    if old.seconds < _CUT_BY_THE_CLOCK * old.limit:
        before, after = old.seconds, new.seconds
    else:
        both = min(old.profit, new.profit)
        before, after = (run.shortfall(both, run.seconds) for run in (old, new))
    return before * slowdown(old, new, pace_of) + _JITTER_SECONDS, after + _JITTER_SECONDS


def _profits(old: Run, new: Run) -> tuple[float, float]:
    return float(old.profit), float(new.profit)


_FIGURES: dict[Kind, Callable[[Run, Run], tuple[float, float]]] = {
    "poorer": _profits,
    "slower": _times,
}


def _worsening(kind: Kind, old: Run, new: Run, pace_of: Pace) -> float:
    if kind == "slower":
        before, after = _times(old, new, pace_of)
        return log(after / before)
    before, after = _profits(old, new)
    return (before - after) / (max(before, after) or 1)


class _Series(NamedTuple):
    """One solver on one instance: the stored runs, and each whole round of new ones."""

    old: Sequence[Run]
    rounds: Sequence[Sequence[Run]]
    among: int
    paces: Sequence[tuple[float, float]]
    """Of all the stored runs."""

    def _in_a_quick_spell(self) -> _Series:
        """A brief run can fall into one that the fixed workload missed on either side of it."""
        old = [
            run if run.seconds > _LONG_ENOUGH_TO_TELL else replace(run, paces=list(self.paces))
            for run in self.old
        ]
        return self._replace(old=old)

    def worsenings(self, kind: Kind, pace_of: Pace = fmean) -> list[list[float]]:
        return [
            [_worsening(kind, *pair, pace_of) for pair in zip(self.old, one, strict=True)]
            for one in self.rounds
        ]

    def typical(self, kind: Kind) -> float:
        return median(map(fmean, self.worsenings(kind)))

    def finding(self, kind: Kind) -> Finding:
        """The first that is reached stands, even if the other kind asks for more rounds.

        A hiccup in the fixed workload must neither clear a solver nor count against it.
        """
        judged = partial(
            finding, tolerance=_TOLERANCES[kind], stored=len(self.old), among=self.among
        )
        strictly, leniently = self.worsenings(kind, min), self._in_a_quick_spell().worsenings(kind)
        for count_so_far in range(1, len(self.rounds) + 1):
            if judged(strictly[:count_so_far]) == "no worse":
                return "no worse"
            if judged(leniently[:count_so_far]) == "worse":
                return "worse"
        if len(self.rounds) <= MOST_REPEATS:
            return "repeat"
        return "undecided" if self.typical(kind) > _TOLERANCES[kind] else "no worse"

    def regression(self, kind: Kind) -> Regression:
        pairs = [
            _FIGURES[kind](*pair) for one in self.rounds for pair in zip(self.old, one, strict=True)
        ]
        factor = exp(self.typical(kind)) if kind == "slower" else 1 - self.typical(kind)
        before, run = fmean(before for before, _ in pairs), self.old[0]
        return Regression(
            run.solver, run.instance, kind, factor, before, before * factor, len(self.rounds)
        )


class Comparison:
    def __init__(self, runs: Mapping[Slot, Run]) -> None:
        stored = defaultdict(list)
        for run in runs.values():
            if run.role == "baseline":
                stored[run.solver, run.instance].append(run)
        paces = [pace for old in stored.values() for run in old for pace in run.paces]
        self._series = [
            _Series(old, rounds, len(stored), paces)
            for old in stored.values()
            if (rounds := [[runs[slot] for slot in one] for one in _whole_rounds(old, runs)])
        ]
        self.compared = {(one.old[0].solver, one.old[0].instance) for one in self._series}

    def repeats(self) -> Iterator[tuple[Slot, float]]:
        """The next round of the suspects, with limits that make up for a slower machine."""
        for series in self._series:
            if any(series.finding(kind) == "repeat" for kind in _TOLERANCES):
                slots = _round(series.old, len(series.rounds))
                for at, (old, slot) in enumerate(zip(series.old, slots, strict=True)):
                    slower = median(slowdown(old, one[at]) for one in series.rounds)
                    yield slot, old.limit * max(1.0, slower)

    def findings(self) -> tuple[list[Regression], list[Regression]]:
        """The significant ones, and those that noise leaves in doubt.

        A doubtful one is significant if the solver is also worse over the set as a whole.
        """
        proven, doubtful = list[Regression](), list[Regression]()
        for kind in _TOLERANCES:
            for series in self._series:
                found = series.finding(kind)
                if found == "worse" or (found == "undecided" and self._overall(series, kind)):
                    proven.append(series.regression(kind))
                elif found != "no worse":
                    doubtful.append(series.regression(kind))
        return proven, doubtful

    def _overall(self, suspect: _Series, kind: Kind) -> bool:
        solver = suspect.old[0].solver
        changes = [one.typical(kind) for one in self._series if one.old[0].solver == solver]
        enough = len(changes) >= _FEWEST_IN_A_SET
        return enough and median(changes) > _TOLERANCES[kind] / 2 and chance(changes) < LEVEL


def _round(old: Sequence[Run], number: int) -> list[Slot]:
    return [run.slot._replace(role="repeat" if number else "scored", round=number) for run in old]


def _whole_rounds(old: Sequence[Run], runs: Mapping[Slot, Run]) -> Iterator[list[Slot]]:
    rounds = (_round(old, number) for number in count())
    return takewhile(lambda slots: all(slot in runs for slot in slots), rounds)
