"""Compares a solver's runs with those stored by an earlier benchmark, perhaps on another machine.

The two sides did not run together, so times are scaled by a calibration around each run, and only
the new side can be repeated. ``pairs`` compares two solvers that can both be run.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import comb, exp, log, sqrt
from statistics import fmean, median
from typing import NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.records import (
    NEARLY_THE_LIMIT,
    USERS_FUNCTION,
    Plan,
    RegressionKind,
    Run,
    Slot,
)
from teamgroup_verify.benchmarking.significance import MOST_ROUNDS, Estimate, Verdict, screened

_Summary = Callable[[list[float]], float]
"""Turns the calibrations around one run into one figure, as ``fmean`` or ``min`` does."""

_KINDS: tuple[RegressionKind, ...] = ("poorer", "slower", "larger")
_DEFAULT_PLAN = Plan(None, [], {}, 0, 1, 1)
_JITTER_SECONDS = 0.002  # added to both times, so that the scheduler alone cannot double one
_PARALLEL = 1.15  # busy cores, above which a solver depends on the others being free
_BRIEF_SECONDS = 0.2  # a shorter run is hard to measure: processor time has ticks of 10 ms
_FEWEST_IN_A_SET = 5  # instances for a test over the whole set; fewer give more false alarms
_SEED_STEP = 1009  # between rounds; a prime, so that new seeds meet every residue of a small number
_TIME_OUTS_TO_FAIL = 3  # on a seed that the baseline answered early; fewer give more false alarms
_RANK_TEST_LEVEL = 0.0005  # a lower one could not be reached in time from three stored seeds


@dataclass(frozen=True)
class Regression:
    """A change in one figure of a solver on one instance.

    Attributes:
        solver: The solver's name.
        instance: The instance's name.
        kind: Which figure: ``slower`` for time, ``poorer`` for profit, ``larger`` for memory.
        factor: The new figure over the old one.
        before: The old figure. A stored time is scaled to the speed of this machine.
        after: The new figure.
        rounds: How many rounds of runs it rests on.
    """

    solver: str
    instance: str
    kind: RegressionKind
    factor: float
    before: float
    after: float
    rounds: int


def borrowed(plan: Plan, stored: Plan, runs: Iterable[Run]) -> list[Run]:
    """The stored runs that match a run of the plan, renamed to the plan's solvers and instances.

    Raises:
        InputError: The time limits differ, or a user's solver or an instance would not be compared.
    """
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
    """Raise ``InputError`` if an instance was edited or replaced, or lacks a stored run.

    It would otherwise pass without a comparison. An instance that was only added is fine.
    """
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
    """Map the stored solvers' names to the plan's, by command or name, however paths are spelt.

    If one solver is left over on each side, it is taken to have been moved or renamed.
    """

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


def slowdown(old: Run, new: Run, summary: _Summary = fmean) -> float:
    """The factor by which the old run would take longer now, from the machine's speed alone.

    Time spent waiting is not scaled. The old run's fastest calibration is used, which favours the
    new solver.
    """
    one_core, all_cores = (
        summary([one[at] for one in new.paces]) / min(one[at] for one in old.paces) for at in (0, 1)
    )
    cores = old.busy_cores if old.seconds > _BRIEF_SECONDS else 1.0
    busy = min(1.0, cores)
    # A busy host slows the one-core calibration, a tight Python loop, far more than most code.
    per_core = all_cores * int(new.machine.get("cores", 1)) / int(old.machine.get("cores", 1))
    serial = sqrt(one_core * min(one_core, per_core))
    return 1 - busy + busy * (max(one_core, all_cores) if cores > _PARALLEL else serial)


def _figures(
    kind: RegressionKind, old: Run, new: Run, summary: _Summary = fmean
) -> tuple[float, float]:
    """The old and the new profit, memory or time, with the old time scaled to this machine."""
    if kind == "poorer":
        return float(old.profit), float(new.profit)
    if kind == "larger":
        return old.memory, new.memory
    before, after = old.seconds, new.seconds
    if before >= NEARLY_THE_LIMIT * old.limit:
        # Such a solver always takes as long, so compare how soon its profit came.
        both = min(old.profit, new.profit)
        before, after = (run.shortfall(both, run.seconds) for run in (old, new))
    return before * slowdown(old, new, summary) + _JITTER_SECONDS, after + _JITTER_SECONDS


def _worsening(kind: RegressionKind, old: Run, new: Run, summary: _Summary) -> float:
    """How much worse the new run is: a share of the profit, or the logarithm of a ratio."""
    before, after = _figures(kind, old, new, summary)
    if kind == "poorer":
        return (before - after) / (max(before, after) or 1)
    # Without an answer the time says nothing: a refusal is quick, and a time-out loses profit.
    return log(after / before) if old.trace and new.trace else 0.0


class _Series(NamedTuple):
    """One solver on one instance: the stored runs, and each whole round of new ones."""

    old: Sequence[Run]
    rounds: Sequence[Sequence[Run]]
    among: int
    calibrations: Sequence[tuple[float, float]]
    """Those of all the stored runs, on every instance."""
    plan: Plan

    def _stopped_answering(self) -> bool:
        """Whether it refuses a seed, or keeps timing out, where the baseline always answered."""
        for old, *again in zip(self.old, *self.rounds, strict=True):
            lost = [run for run in again if not run.trace]
            if all(run.trace for run in self.old) and not again[0].trace:
                early = old.trace[0][0] < NEARLY_THE_LIMIT * old.limit
                if again[0].outcome == "refused" or (early and len(lost) >= _TIME_OUTS_TO_FAIL):
                    return True
        return False

    def _always_poorer(self) -> bool:
        """Whether every repeat earns less than every stored run, too often to be chance.

        This is the Mann-Whitney test for samples that do not overlap. It catches a loss that varies
        too much for Student's t.
        """
        new = [float(run.profit) for one in self.rounds[1:] for run in one]
        if not new or max(new) >= min(float(run.profit) for run in self.old):
            return False
        by_chance = 1 / comb(len(self.old) + len(new), len(new))
        return by_chance < _RANK_TEST_LEVEL and self.typical("poorer") > self.plan.allowed("poorer")

    def _lenient(self) -> _Series:
        """The same series, with each brief stored run compared by the fastest calibration of all.

        The machine's speed can change during a short run without its own calibrations noticing.
        """
        old = [
            run if run.seconds > _BRIEF_SECONDS else replace(run, paces=list(self.calibrations))
            for run in self.old
        ]
        return self._replace(old=old)

    def worsenings(self, kind: RegressionKind, summary: _Summary = fmean) -> list[list[float]]:
        """For each round, how much worse each run is than the stored one."""
        return [
            [_worsening(kind, *pair, summary) for pair in zip(self.old, one, strict=True)]
            for one in self.rounds
        ]

    def typical(self, kind: RegressionKind) -> float:
        """The median over the rounds of their mean worsening."""
        return median(map(fmean, self.worsenings(kind)))

    def verdict(self, kind: RegressionKind) -> Verdict:
        """Decide on one figure. The first decision stands, even if more rounds were run later.

        A disturbed calibration must neither clear a solver nor fail it. So the solver is cleared
        only on the strictest reading of the calibrations, and failed only on a lenient one.
        """
        if kind == "poorer" and (self._stopped_answering() or self._always_poorer()):
            return "worse"
        judged = partial(
            screened, tolerance=self.plan.allowed(kind), stored=len(self.old), among=self.among
        )
        strictly, leniently = self.worsenings(kind, min), self._lenient().worsenings(kind)
        for count_so_far in range(1, len(self.rounds) + 1):
            if judged(strictly[:count_so_far]) == "no worse":
                return "no worse"
            if judged(leniently[:count_so_far]) == "worse":
                return "worse"
        if len(self.rounds) >= MOST_ROUNDS and self.typical(kind) <= self.plan.allowed(kind):
            return "no worse"
        return "undecided"

    def regression(self, kind: RegressionKind) -> Regression:
        """The typical change in one figure, for the report."""
        pairs = (pair for one in self.rounds for pair in zip(self.old, one, strict=True))
        before = fmean(_figures(kind, *pair)[0] for pair in pairs)
        factor = 1 - self.typical(kind) if kind == "poorer" else exp(self.typical(kind))
        run, after = self.old[0], before * factor
        return Regression(run.solver, run.instance, kind, factor, before, after, len(self.rounds))


class Comparison:
    """The comparison with the baseline, as far as these runs take it.

    ``compared`` holds the solver and instance of each series that has runs on both sides.
    """

    def __init__(self, runs: Mapping[Slot, Run], plan: Plan = _DEFAULT_PLAN) -> None:
        stored = defaultdict(list)
        for run in runs.values():
            if run.role == "baseline" and not run.faulty:
                stored[run.solver, run.instance].append(run)
        calibrations = [one for old in stored.values() for run in old for one in run.paces]
        self._series = [
            _Series(old, rounds, len(stored), calibrations, plan)
            for old in stored.values()
            if (rounds := _whole_rounds(old, runs))
        ]
        self.compared = {(one.old[0].solver, one.old[0].instance) for one in self._series}

    def repeats(self) -> Iterator[tuple[Slot, float]]:
        """Yield the next round's runs for undecided figures, with limits scaled to the machine."""
        for series in self._series:
            if len(series.rounds) < MOST_ROUNDS and "undecided" in map(series.verdict, _KINDS):
                slots = _round(series.old, len(series.rounds))
                for at, (old, slot) in enumerate(zip(series.old, slots, strict=True)):
                    slower = median(slowdown(old, one[at]) for one in series.rounds)
                    yield slot, old.limit * max(1.0, slower)

    def findings(self) -> tuple[list[Regression], list[Regression]]:
        """The significant regressions, and the figures that noise leaves undecided.

        An undecided one counts as significant if the solver is also worse over the whole set.
        """
        proven, doubtful = list[Regression](), list[Regression]()
        for kind in _KINDS:
            for series in self._series:
                found = series.verdict(kind)
                if found == "worse" or (found == "undecided" and self._worse_overall(series, kind)):
                    proven.append(series.regression(kind))
                elif found != "no worse":
                    doubtful.append(series.regression(kind))
        return proven, doubtful

    def _worse_overall(self, series: _Series, kind: RegressionKind) -> bool:
        """Whether the series' solver is significantly worse over all its instances together."""
        solver = series.old[0].solver
        changes = [one.typical(kind) for one in self._series if one.old[0].solver == solver]
        overall = Estimate.of([changes]).verdict(series.plan.allowed(kind) / 2)
        return len(changes) >= _FEWEST_IN_A_SET and overall == "worse"


def seed_for(slot: Slot, runs: Mapping[Slot, Run]) -> int:
    """The seed that the solver is given in this run.

    A repeat gets a new seed, so that luck averages out. But if the first run gave no answer, the
    same seed is tried again, to see whether it always fails.
    """
    first = runs[slot._replace(role="scored", round=0)] if slot.role == "repeat" else None
    return slot.seed + slot.round * _SEED_STEP * bool(first and first.trace)


def _round(old: Sequence[Run], number: int) -> list[Slot]:
    """The slots of one round of new runs, in the order of the stored runs."""
    return [run.slot._replace(role="repeat" if number else "scored", round=number) for run in old]


def _whole_rounds(old: Sequence[Run], runs: Mapping[Slot, Run]) -> list[list[Run]]:
    """The new runs of each round, up to the first round that is not complete."""
    rounds: list[list[Run]] = []
    while all(slot in runs for slot in _round(old, len(rounds))):
        rounds.append([runs[slot] for slot in _round(old, len(rounds))])
    return rounds
