"""From runs to scores. The harness computes every figure; none is a solver's own word."""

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
    name: str
    people: int
    best: Decimal
    """The best known, this run included."""
    bound: Decimal | None
    """The lowest that the checker has confirmed."""


@dataclass(frozen=True)
class RunScore:
    """A wrong answer, or none in time, counts as a profit of 0."""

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
    """Means are over every instance and seed."""

    name: str
    feasible: bool
    """Whether every grouping that it gave was."""
    disqualified: bool
    runs: int
    answered: int
    best: int
    """Runs that reached the best known."""
    mean_ratio: float
    worst_ratio: float
    mean_ratio_to_bound: float | None
    primal_integral: float
    """The mean gap to the best known over the time limit, from 0 to 1."""
    mean_seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Improvement:
    instance: str
    solver: str
    profit: Decimal
    best_known: Decimal
    file: str | None = None


@dataclass(frozen=True)
class Scoreboard:
    """``solvers`` are ranked by mean ratio, with the disqualified last."""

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
    """Figures that the runs show neither to be within the tolerance nor to be past it."""
    not_compared: int
    """Pairs of a solver and an instance that the baseline lacks."""
    unconfirmed: int
    """Runs that stated a bound, or ``optimal``, that was neither confirmed nor refuted."""
    timed_cold: tuple[str, ...]
    """Solvers whose start-up could not be kept out of the timing."""
    machines: tuple[dict[str, str], ...]
    incomplete: bool
    interrupted: bool = False
    lost: tuple[str, ...] = ()
    reused: int = field(default=0, compare=False)
    against: str | None = None
    ratios: tuple[Ratio, ...] = ()
    gains: tuple[Regression, ...] = ()
    """Significant changes for the better, against the other side of the pairs."""
    broken_base: str | None = None
    """How that side crashed or went wrong, if it did. Those turns are not compared."""
    never_compared: tuple[str, ...] = ()
    """Solvers."""
    new_solvers: tuple[str, ...] = ()
    """Those that do not exist at the revision."""
    answered_nothing: tuple[str, ...] = ()
    """Solvers that timed out or declined in every run, which is a failure."""
    comparison_error: str | None = None
    """Why the other side could not be compared with, unless that was allowed."""
    files_run: tuple[FilesRun, ...] = ()

    @property
    def faults(self) -> list[RunScore]:
        return [run for run in self.runs if run.outcome in WRONG + BROKEN]

    @property
    def failed(self) -> bool:
        """Whether some solver under test did wrong."""
        return bool(self.faults or self.regressions or self.answered_nothing)

    @property
    def ok(self) -> bool:
        return not (self.failed or self.comparison_error or self.incomplete or self.interrupted)

    def to_data(self) -> dict[str, Any]:
        """As ``--json`` prints it."""
        return {"ok": self.ok, **asdict(self)}


def settled(listing: Listing, runs: Sequence[Run]) -> InstanceScore:
    bounds = [Decimal(bound) for bound in (listing.bound, *(run.bound for run in runs)) if bound]
    best = max([Decimal(listing.best or 0), *(run.profit for run in runs)])
    return InstanceScore(listing.name, listing.people, best, min(bounds, default=None))


def score(plan: Plan, runs: Mapping[Slot, Run]) -> Scoreboard:
    on, comparison, pairing = defaultdict(list), Comparison(runs, plan), Pairing(plan, runs)
    for run in runs.values():
        on[run.instance].append(run)
    instances = {one.name: settled(one, on[one.name]) for one in plan.instances}
    slots = plan.slots()
    scored = [runs[slot] for slot in slots if slot.role == "scored" and slot in runs]
    rows = [_run_score(_as_judged(run, on, instances), instances[run.instance]) for run in scored]
    solvers = [_solver_score(n, own) for n in plan.solvers if (own := _of_solver(n, rows))]
    regressions, undecided, gains = (
        pairing.findings() if plan.against else (*comparison.findings(), [])
    )
    old = [run for run in runs.values() if run.role in ("old", "baseline")]
    useless = _useless_runs(old)
    compared = (comparison.compared | pairing.compared) - {(r.solver, r.instance) for r in useless}
    broken = next(iter(useless or filter(_is_faulty, old)), None)
    breakage = _what_happened(broken) if broken else None
    missing = [slot for slot in slots if slot not in runs]
    heard_from = {run.solver for run in scored if run.trace or _is_faulty(run)}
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


def _is_faulty(run: Run) -> bool:
    return run.outcome in WRONG + BROKEN


def _what_happened(run: Run) -> str:
    return f"on {run.instance}, {run.message or 'the solver timed out'}"


def _useless_runs(old: Sequence[Run]) -> list[Run]:
    """The other side's runs on instances where it always broke; all, if it answered nothing."""
    working = {(run.solver, run.instance) for run in old if not _is_faulty(run)}
    answering = {run.solver for run in old if run.trace and not _is_faulty(run)}
    return [r for r in old if r.solver not in answering or (r.solver, r.instance) not in working]


def _of_solver(name: str, rows: Sequence[RunScore]) -> list[RunScore]:
    return [row for row in rows if row.solver == name]


def _as_judged(
    run: Run, on: Mapping[str, list[Run]], instances: Mapping[str, InstanceScore]
) -> Run:
    """Another run may disprove its bound, and a wrong answer in a repeat of it counts too."""
    best, own = instances[run.instance].best, (run.solver, run.seed)
    repeats = [r for r in on[run.instance] if r.role == "repeat" and (r.solver, r.seed) == own]
    paired = [r for r in on[run.instance] if r.role == "new" and r.solver == run.solver]
    for one in (run, *repeats, *paired):
        if _is_faulty(one):
            return replace(run, outcome=one.outcome, message=one.message)
        if one.ceiling is not None and Decimal(one.ceiling) < best:
            message = (
                f"it states that nothing earns over {one.ceiling}, but a grouping earns {best}"
            )
            return replace(run, outcome="false claim", message=message)
    return run


def _in_doubt(run: Run, known: InstanceScore) -> bool:
    if run.ceiling is None or run.outcome in WRONG or run.unaudited:
        return run.unaudited
    ceiling = Decimal(run.ceiling)
    return known.best <= ceiling and (known.bound is None or ceiling < known.bound)


def _run_score(run: Run, known: InstanceScore) -> RunScore:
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
    """The best of the runs that kept their solution."""
    kept = (run for run in runs if run.solution and run.role != "reference")
    return max(kept, key=lambda run: run.profit, default=None)


def _improvement(listing: Listing, runs: Sequence[Run]) -> Improvement | None:
    references = [run.profit for run in runs if run.role == "reference"]
    known = Decimal(listing.best) if listing.best else max(references, default=None)
    if (run := record_holder(runs)) is None or known is None or run.profit <= known:
        return None
    return Improvement(listing.name, run.solver, run.profit, known)
