"""Computes a benchmark's scores from its runs. No figure is taken on a solver's word."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from statistics import fmean
from typing import Any

from teamgroup_verify.benchmarking.baseline import Comparison, Regression
from teamgroup_verify.benchmarking.pairs import Pairing, Ratio
from teamgroup_verify.benchmarking.records import BROKEN, WRONG, FilesRun, Listing, Plan, Run, Slot


@dataclass(frozen=True)
class InstanceScore:
    """What is known of an instance after the benchmark."""

    name: str
    people: int
    best: Decimal
    """The best known profit, including this benchmark's."""
    bound: Decimal | None
    """The lowest upper bound that the checker has confirmed, if any."""


@dataclass(frozen=True)
class RunScore:
    """The score of one solver on one instance with one seed.

    Attributes:
        instance: The instance's name.
        solver: The solver's name.
        seed: The seed that the solver was given.
        outcome: ``answered``, ``timed out``, ``refused``, ``infeasible``, ``false claim``,
            ``crash``, ``nonsense`` (no solution could be read) or ``flood`` (too much output).
        profit: Its best profit in time. A wrong answer, or none, counts as 0.
        ratio: The profit over the best known.
        ratio_to_bound: The profit over the lowest confirmed bound, if there is one.
        primal_integral: The mean of 1 - ratio over the time limit, from 0 (best) to 1.
        seconds: The time until the solver ended or ran out of time.
        peak_mib: The peak resident memory of all its processes.
        message: What went wrong, if anything did.
    """

    instance: str
    solver: str
    seed: int
    outcome: str
    profit: Decimal
    ratio: float
    ratio_to_bound: float | None
    primal_integral: float
    seconds: float
    peak_mib: float
    message: str


@dataclass(frozen=True)
class SolverScore:
    """A summary of one solver's ``RunScore`` on every instance and seed."""

    name: str
    feasible: bool
    """Whether every grouping that it gave was feasible."""
    disqualified: bool
    """Whether it gave an infeasible grouping or made a false statement."""
    runs: int
    answered: int
    best: int
    """How many of its runs reached the best known profit."""
    mean_ratio: float
    worst_ratio: float
    mean_ratio_to_bound: float | None
    primal_integral: float
    """The mean gap to the best known over the time limit, from 0 to 1."""
    mean_seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Improvement:
    """A solution that beats the best known, and the ``file`` that it was saved in, if any."""

    instance: str
    solver: str
    profit: Decimal
    best_known: Decimal
    file: str | None = None


@dataclass(frozen=True)
class Scoreboard:
    """The result of ``bench``: every solver's scores, and how it compares with an older one.

    The "old side" is the baseline, or the solver or revision that was run in pairs.

    Attributes:
        set: The name of the standard set, or ``None`` if only your own instances were run.
        time_limit: The seconds for each run.
        seed: The first seed.
        seeds: How many seeds each solver had on each instance.
        solvers: A summary of each solver, by descending mean ratio, with the disqualified last.
        instances: The best known profit and the lowest confirmed bound of each instance.
        runs: The score of each solver on each instance with each seed.
        improvements: The solutions that beat the best known.
        baseline: The folder that was compared with, if any.
        regressions: The significant losses of time, profit or memory against the old side.
        undecided: The figures that were shown neither to be within the tolerance nor past it.
        not_compared: How many combinations of a solver and an instance the old side has no usable
            run for.
        unconfirmed: How many runs stated a bound, or ``optimal``, that was neither confirmed nor
            refuted.
        timed_cold: The solvers that did not finish their warm-up, so that their times include it.
        machines: The processor, cores, memory and system of each machine that was used.
        incomplete: Whether some runs are still missing.
        interrupted: Whether Ctrl-C or another signal ended the benchmark.
        lost: A description of each run whose worker died.
        reused: How many runs were taken over from the run that was resumed.
        against: The solver or revision that was run in pairs, if any.
        ratios: Each figure of the pairs as new over old, with a 95% confidence interval.
        gains: The significant changes for the better in the pairs.
        broken_base: How the old side crashed or answered wrongly, if it did. Those runs are not
            compared.
        never_compared: The solvers that were compared with the old side on no instance.
        new_solvers: The solvers that do not exist at the revision.
        answered_nothing: The solvers that timed out or declined in every run, which is a failure.
        comparison_error: Why the old side could not be compared with, unless that was allowed.
        files_run: The files of the repository that each solver opened, at the revision and now.
    """

    set: str | None
    time_limit: float
    seed: int
    seeds: int
    solvers: tuple[SolverScore, ...]
    instances: tuple[InstanceScore, ...]
    runs: tuple[RunScore, ...]
    improvements: tuple[Improvement, ...]
    baseline: str | None
    regressions: tuple[Regression, ...]
    undecided: tuple[Regression, ...]
    not_compared: int
    unconfirmed: int
    timed_cold: tuple[str, ...]
    machines: tuple[dict[str, str], ...]
    incomplete: bool
    interrupted: bool = False
    lost: tuple[str, ...] = ()
    reused: int = field(default=0, compare=False)
    against: str | None = None
    ratios: tuple[Ratio, ...] = ()
    gains: tuple[Regression, ...] = ()
    broken_base: str | None = None
    never_compared: tuple[str, ...] = ()
    new_solvers: tuple[str, ...] = ()
    answered_nothing: tuple[str, ...] = ()
    comparison_error: str | None = None
    files_run: tuple[FilesRun, ...] = ()

    @property
    def faults(self) -> list[RunScore]:
        """The runs in which a solver answered wrongly or broke."""
        return [run for run in self.runs if run.outcome in WRONG + BROKEN]

    @property
    def failed(self) -> bool:
        """Whether some solver has a fault or a regression, or answered nothing."""
        return bool(self.faults or self.regressions or self.answered_nothing)

    @property
    def ok(self) -> bool:
        """Whether the benchmark finished, nothing failed, and there is no ``comparison_error``."""
        return not (self.failed or self.comparison_error or self.incomplete or self.interrupted)

    def to_data(self) -> dict[str, Any]:
        """The scoreboard as a dictionary, with the keys that ``--json`` prints."""
        return {"ok": self.ok, **asdict(self)}


def known_values(listing: Listing, runs: Sequence[Run]) -> InstanceScore:
    """The best profit and the lowest confirmed bound, from the listing and from these runs."""
    bounds = [Decimal(bound) for bound in (listing.bound, *(run.bound for run in runs)) if bound]
    best = max([Decimal(listing.best or 0), *(run.profit for run in runs)])
    return InstanceScore(listing.name, listing.people, best, min(bounds, default=None))


def score(plan: Plan, runs: Mapping[Slot, Run]) -> Scoreboard:
    """Score the runs that have been made so far, and compare them with the old side."""
    on, comparison, pairing = defaultdict(list), Comparison(runs, plan), Pairing(plan, runs)
    for run in runs.values():
        on[run.instance].append(run)
    instances = {one.name: known_values(one, on[one.name]) for one in plan.instances}
    slots = plan.slots()
    scored = [runs[slot] for slot in slots if slot.role == "scored" and slot in runs]
    rows = [_run_score(run, on[run.instance], instances[run.instance]) for run in scored]
    by_solver = {name: [row for row in rows if row.solver == name] for name in plan.solvers}
    solvers = [_solver_score(name, own) for name, own in by_solver.items() if own]
    regressions, undecided, gains = (
        pairing.findings() if plan.against else (*comparison.findings(), [])
    )
    old = [run for run in runs.values() if run.role in ("old", "baseline")]
    useless = _useless_runs(old)
    compared = (comparison.compared | pairing.compared) - {(r.solver, r.instance) for r in useless}
    broken = useless or [run for run in old if run.faulty]
    causes = (f"on {run.instance}, {run.message or 'the solver timed out'}" for run in broken)
    breakage = next(causes, None)
    missing = [slot for slot in slots if slot not in runs]
    heard_from = {run.solver for run in scored if run.trace or run.faulty}
    heard_from.update(slot.solver for slot in missing if slot.role == "scored")
    comparing = plan.baseline or plan.against
    pairs = {(run.solver, run.instance) for run in scored}
    machines = (run.machine for run in runs.values() if run.role != "baseline")
    return Scoreboard(
        set=plan.set,
        time_limit=plan.time_limit,
        seed=plan.seed,
        seeds=plan.seeds,
        solvers=tuple(sorted(solvers, key=lambda one: (one.disqualified, -one.mean_ratio))),
        instances=tuple(instances.values()),
        runs=tuple(rows),
        improvements=tuple(filter(None, (_improvement(o, on[o.name]) for o in plan.instances))),
        baseline=plan.baseline,
        regressions=tuple(regressions),
        undecided=tuple(undecided),
        not_compared=len(pairs - compared) if comparing else 0,
        unconfirmed=sum(_in_doubt(run, instances[run.instance]) for run in scored),
        timed_cold=tuple(dict.fromkeys(run.solver for run in scored if not run.warmed_up)),
        machines=tuple({str(machine): machine for machine in machines}.values()),
        incomplete=bool(missing) or any(comparison.repeats()) or any(pairing.rounds()),
        against=plan.against,
        ratios=tuple(pairing.ratios()),
        gains=tuple(gains),
        broken_base=breakage,
        never_compared=tuple(n for n in plan.solvers if comparing and n not in dict(compared)),
        new_solvers=tuple(plan.new_solvers),
        files_run=tuple(plan.files_run),
        answered_nothing=tuple(name for name in plan.solvers if name not in heard_from),
        comparison_error=breakage if useless and not plan.allow_broken_base else None,
    )


def _useless_runs(old: Sequence[Run]) -> list[Run]:
    """The old side's runs on instances where it always broke, or all if it never answered."""
    working = {(run.solver, run.instance) for run in old if not run.faulty}
    answering = {run.solver for run in old if run.trace and not run.faulty}
    return [r for r in old if r.solver not in answering or (r.solver, r.instance) not in working]


def _as_judged(run: Run, others: Sequence[Run], best: Decimal) -> Run:
    """The run, marked as faulty if it or a repeat of it is, or if ``best`` disproves a bound."""
    own = [one for one in others if one.solver == run.solver]
    again = [r for r in own if r.role == "new" or (r.role == "repeat" and r.seed == run.seed)]
    for one in (run, *again):
        if one.faulty:
            return replace(run, outcome=one.outcome, message=one.message)
        if one.ceiling is not None and Decimal(one.ceiling) < best:
            said = f"it states that nothing earns over {one.ceiling}, but a grouping earns {best}"
            return replace(run, outcome="false claim", message=said)
    return run


def _in_doubt(run: Run, known: InstanceScore) -> bool:
    """Whether the run stated something about OPT that is neither confirmed nor refuted."""
    if run.ceiling is None or run.outcome in WRONG or run.unaudited:
        return run.unaudited
    ceiling = Decimal(run.ceiling)
    return known.best <= ceiling and (known.bound is None or ceiling < known.bound)


def _run_score(run: Run, others: Sequence[Run], known: InstanceScore) -> RunScore:
    """Score a run, given all the runs on its instance and what is known from them."""
    run = _as_judged(run, others, known.best)
    counted = replace(run, trace=[]) if run.outcome in WRONG else run

    def share_of(whole: Decimal) -> float:
        return float(counted.profit / whole) if whole else float(bool(counted.trace))

    missing = counted.shortfall(known.best, run.limit) / run.limit if counted.trace else 1.0
    return RunScore(
        instance=run.instance,
        solver=run.solver,
        seed=run.seed,
        outcome=run.outcome,
        profit=counted.profit,
        ratio=share_of(known.best),
        ratio_to_bound=None if known.bound is None else share_of(known.bound),
        primal_integral=missing,
        seconds=run.seconds,
        peak_mib=run.peak_mib,
        message=run.message,
    )


def _solver_score(name: str, rows: Sequence[RunScore]) -> SolverScore:
    bounded = [row.ratio_to_bound for row in rows if row.ratio_to_bound is not None]
    return SolverScore(
        name=name,
        feasible=all(row.outcome != "infeasible" for row in rows),
        disqualified=any(row.outcome in WRONG for row in rows),
        runs=len(rows),
        answered=sum(row.outcome == "answered" for row in rows),
        best=sum(row.ratio == 1 for row in rows),
        mean_ratio=fmean(row.ratio for row in rows),
        worst_ratio=min(row.ratio for row in rows),
        mean_ratio_to_bound=fmean(bounded) if bounded else None,
        primal_integral=fmean(row.primal_integral for row in rows),
        mean_seconds=fmean(row.seconds for row in rows),
        peak_mib=max(row.peak_mib for row in rows),
    )


def record_holder(runs: Sequence[Run]) -> Run | None:
    """The solvers' best run among those that beat the best known, and so kept their solution."""
    kept = (run for run in runs if run.solution and run.role != "reference")
    return max(kept, key=lambda run: run.profit, default=None)


def _improvement(listing: Listing, runs: Sequence[Run]) -> Improvement | None:
    references = [run.profit for run in runs if run.role == "reference"]
    known = Decimal(listing.best) if listing.best else max(references, default=None)
    if (run := record_holder(runs)) is None or known is None or run.profit <= known:
        return None
    return Improvement(listing.name, run.solver, run.profit, known)
