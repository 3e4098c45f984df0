"""Has a solver become slower or poorer than it was in a stored run?"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, product, takewhile
from math import exp, log, sqrt
from statistics import fmean, median
from typing import NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.records import (
    BROKEN,
    USERS_FUNCTION,
    WRONG,
    Kind,
    Plan,
    Run,
    Slot,
)
from teamgroup_verify.benchmarking.significance import (
    MOST_ROUNDS,
    Estimate,
    Verdict,
    chance_of_ranks,
    screened,
)

Pace = Callable[[list[float]], float]

_KINDS: tuple[Kind, ...] = ("poorer", "slower", "larger")
_USUAL = Plan(None, [], {}, 0, 1, 1)
_JITTER_SECONDS = 0.002  # added to both times, so that the scheduler alone cannot double one
CUT_BY_THE_CLOCK = 0.75  # of the limit; a run that took longer is taken to have used it up
_PARALLEL = 1.15  # busy cores, above which a solver depends on the others being free
_LONG_ENOUGH_TO_TELL = 0.2  # seconds; processor time is counted in ticks of 10 ms
_FEWEST_IN_A_SET = 5
_SEEDS_A_ROUND = 1009  # apart, so that a repeat's seeds are new and yet meet every residue
_TIME_OUTS_TO_CONVICT = 3  # on a seed that was answered well within the limit
_LEVEL_OF_RANKS = 0.0005  # lower would take more rounds than three stored seeds are given


@dataclass(frozen=True)
class Regression:
    """``factor`` is new over old: of profit, of memory, or of time as scaled for the machine."""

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
    solvers = _matched(plan, stored)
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
    users = [name for one in (plan, stored) for name, code in one.solvers.items() if code]
    if (
        users
        and not any(plan.solvers[run.solver] for run in matched)
        and len(plan.solvers) + len(stored.solvers) > 2
    ):
        raise InputError(
            f"{plan.baseline}: {users[0]} would not be compared; the baseline has "
            f"{', '.join(stored.solvers)}, and this run has {', '.join(plan.solvers)}"
        )
    if not plan.allow_broken_base:
        _require_every_instance(plan, stored, matched)
    return [replace(run, role="baseline", solution=None) for run in matched]


def _require_every_instance(plan: Plan, stored: Plan, matched: Sequence[Run]) -> None:
    """An instance may be added. One that was edited or replaced would escape the comparison."""
    was, now = ({one.digest for one in side.instances} for side in (stored, plan))
    pairs = {(run.solver, run.instance) for run in matched}
    for solver, one in product(dict(pairs), plan.instances):
        if (solver, one.name) not in pairs and (one.digest in was or not was <= now):
            cause = f"has no run of {solver} on it" if one.digest in was else "has no such instance"
            raise InputError(
                f"{one.name}: cannot be compared, since the baseline {plan.baseline} {cause}. If "
                "the instance has changed, make a new baseline; --allow-broken-base leaves it out"
            )


def _matched(plan: Plan, stored: Plan) -> dict[str, str]:
    """By command or name, however its paths are spelt. One may also have moved or been renamed."""

    def words(name: str, origin: str) -> list[str]:
        text = name if origin in ("", USERS_FUNCTION) else origin
        return [os.path.relpath(word) for word in text.split()]

    pairs = product(stored.solvers.items(), plan.solvers.items())
    alike = [(old[0], new[0]) for old, new in pairs if words(*old) == words(*new)]
    matched = dict(alike) | {old: new for old, new in alike if old == new}
    alone = len(plan.solvers) == len(stored.solvers) == 1
    old = [name for name, code in stored.solvers.items() if (code or alone) and name not in matched]
    new = [n for n, code in plan.solvers.items() if (code or alone) and n not in matched.values()]
    return matched | ({old[0]: new[0]} if len(old) == len(new) == 1 else {})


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
    if old.seconds < CUT_BY_THE_CLOCK * old.limit:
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
    "larger": lambda old, new: (old.memory, new.memory),
}


def _worsening(kind: Kind, old: Run, new: Run, pace_of: Pace) -> float:
    if kind != "poorer":
        if not (old.trace and new.trace):  # a refusal is quick, and a time-out is a loss of profit
            return 0.0
        before, after = _times(old, new, pace_of) if kind == "slower" else (old.memory, new.memory)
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
    plan: Plan

    def _stopped_answering(self) -> bool:
        """On a seed of a baseline that always answered. No change of draws excuses that."""
        for old, *again in zip(self.old, *self.rounds, strict=True):
            lost = [run for run in again if not run.trace]
            if all(run.trace for run in self.old) and not again[0].trace:
                early = old.trace[0][0] < CUT_BY_THE_CLOCK * old.limit
                if again[0].outcome == "refused" or (early and len(lost) >= _TIME_OUTS_TO_CONVICT):
                    return True
        return False

    def _always_poorer(self) -> bool:
        """Where the loss itself varies too much for Student's t."""
        new = [float(run.profit) for one in self.rounds[1:] for run in one]
        luck = chance_of_ranks([float(run.profit) for run in self.old], new)
        beyond = self.typical("poorer") > self.plan.allowed("poorer")
        return beyond and luck < _LEVEL_OF_RANKS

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

    def verdict(self, kind: Kind) -> Verdict:
        """The first that is reached stands, even if another kind asks for more rounds.

        A hiccup in the fixed workload must neither clear a solver nor count against it.
        """
        if kind == "poorer" and (self._stopped_answering() or self._always_poorer()):
            return "worse"
        judged = partial(
            screened, tolerance=self.plan.allowed(kind), stored=len(self.old), among=self.among
        )
        strictly, leniently = self.worsenings(kind, min), self._in_a_quick_spell().worsenings(kind)
        for count_so_far in range(1, len(self.rounds) + 1):
            if judged(strictly[:count_so_far]) == "no worse":
                return "no worse"
            if judged(leniently[:count_so_far]) == "worse":
                return "worse"
        if len(self.rounds) >= MOST_ROUNDS and self.typical(kind) <= self.plan.allowed(kind):
            return "no worse"
        return "undecided"

    def regression(self, kind: Kind) -> Regression:
        pairs = [
            _FIGURES[kind](*pair) for one in self.rounds for pair in zip(self.old, one, strict=True)
        ]
        factor = 1 - self.typical(kind) if kind == "poorer" else exp(self.typical(kind))
        before, run = fmean(before for before, _ in pairs), self.old[0]
        return Regression(
            run.solver, run.instance, kind, factor, before, before * factor, len(self.rounds)
        )


class Comparison:
    def __init__(self, runs: Mapping[Slot, Run], plan: Plan = _USUAL) -> None:
        stored = defaultdict(list)
        for run in runs.values():
            if run.role == "baseline" and run.outcome not in WRONG + BROKEN:
                stored[run.solver, run.instance].append(run)
        paces = [pace for old in stored.values() for run in old for pace in run.paces]
        self._series = [
            _Series(old, rounds, len(stored), paces, plan)
            for old in stored.values()
            if (rounds := [[runs[slot] for slot in one] for one in _whole_rounds(old, runs)])
        ]
        self.compared = {(one.old[0].solver, one.old[0].instance) for one in self._series}

    def repeats(self) -> Iterator[tuple[Slot, float]]:
        """The next round of the suspects, with limits that make up for a slower machine."""
        for series in self._series:
            if len(series.rounds) < MOST_ROUNDS and "undecided" in map(series.verdict, _KINDS):
                slots = _round(series.old, len(series.rounds))
                for at, (old, slot) in enumerate(zip(series.old, slots, strict=True)):
                    slower = median(slowdown(old, one[at]) for one in series.rounds)
                    yield slot, old.limit * max(1.0, slower)

    def findings(self) -> tuple[list[Regression], list[Regression]]:
        """The significant ones, and those that noise leaves in doubt.

        A doubtful one is significant if the solver is also worse over the set as a whole.
        """
        proven, doubtful = list[Regression](), list[Regression]()
        for kind in _KINDS:
            for series in self._series:
                found = series.verdict(kind)
                if found == "worse" or (found == "undecided" and self._overall(series, kind)):
                    proven.append(series.regression(kind))
                elif found != "no worse":
                    doubtful.append(series.regression(kind))
        return proven, doubtful

    def _overall(self, suspect: _Series, kind: Kind) -> bool:
        solver = suspect.old[0].solver
        changes = [one.typical(kind) for one in self._series if one.old[0].solver == solver]
        overall = Estimate.of([changes]).verdict(suspect.plan.allowed(kind) / 2)
        return len(changes) >= _FEWEST_IN_A_SET and overall == "worse"


def seed_for(slot: Slot, runs: Mapping[Slot, Run]) -> int:
    """Repeating a seed would only repeat its luck, unless that was to give no answer."""
    first = runs[slot._replace(role="scored", round=0)] if slot.role == "repeat" else None
    return slot.seed + slot.round * _SEEDS_A_ROUND * bool(first and first.trace)


def _round(old: Sequence[Run], number: int) -> list[Slot]:
    return [run.slot._replace(role="repeat" if number else "scored", round=number) for run in old]


def _whole_rounds(old: Sequence[Run], runs: Mapping[Slot, Run]) -> Iterator[list[Slot]]:
    rounds = (_round(old, number) for number in count())
    return takewhile(lambda slots: all(slot in runs for slot in slots), rounds)
