"""``bench``: plans a benchmark, runs it, and returns its scoreboard."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from itertools import combinations
from math import inf
from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance
from teamgroup_verify.benchmarking import standard
from teamgroup_verify.benchmarking.baseline import Comparison, borrowed, seed_for
from teamgroup_verify.benchmarking.checkout import checked_out
from teamgroup_verify.benchmarking.pairs import Pairing
from teamgroup_verify.benchmarking.records import REFERENCE, Listing, Plan, Run, Slot
from teamgroup_verify.benchmarking.revision import at_revision, with_sides
from teamgroup_verify.benchmarking.scores import Scoreboard, known_values, score
from teamgroup_verify.benchmarking.solvers import origin, require_runnable, timed_solvers
from teamgroup_verify.benchmarking.trial import Entry, TimedTrial
from teamgroup_verify.harness import built_in
from teamgroup_verify.harness.solver import Solver, SolverFunction
from teamgroup_verify.masking import masked_command
from teamgroup_verify.reports.bench_files import OUTPUTS, saved, write_outputs
from teamgroup_verify.reports.pages import origin_of
from teamgroup_verify.runs.digests import digest
from teamgroup_verify.runs.job import Ending, Job, RunOptions, run
from teamgroup_verify.runs.work import Progress, Result, WorkItem
from teamgroup_verify.stored.benchmark import read_baseline

_SECONDS_PER_GIVEN_INSTANCE = 10.0
_TOLERANCE_IN_PAIRS = 10.0  # per cent of time; lower catches more, and takes more rounds


def bench(
    solvers: Sequence[str | Solver | SolverFunction] = built_in.USUAL,
    given: Sequence[Instance] = (),
    *,
    set: str | None = None,
    seeds: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
    baseline: StrPath | None = None,
    against: str | Solver | SolverFunction | None = None,
    against_revision: str | None = None,
    build: str | None = None,
    allow_broken_base: bool = False,
    tolerance: float | None = None,
    profit_tolerance: float = 1,
    memory_tolerance: float = 25,
    scheduler: str | None = None,
    out: StrPath | None = None,
    fresh: bool = False,
    resume: bool = False,
    improvements_in: StrPath | None = None,
    command: str = "",
    progress: Progress | None = None,
) -> Scoreboard:
    """Score solvers side by side, and compare them with an older version if one is given.

    Each run has a new process, and every answer is checked. Give at most one of ``baseline``,
    ``against`` and ``against_revision``.

    Args:
        solvers: Each is a built-in algorithm's name, a function, its ``module:name``, or a
            ``Solver``. By default, the usual built-in algorithms.
        given: Your own instances.
        set: A standard set: ``quick``, ``full`` or ``covers``. With no ``given`` instances, the
            default is the baseline's set, or else ``quick``.
        seeds: How many runs each solver has on each instance. By default the baseline's, or 1.
        seed: The first of the seeds. By default the baseline's, or 0.
        time_limit: The seconds for each run. By default the baseline's; or else 2 on the quick set,
            and 10 otherwise.
        baseline: The ``out`` folder of an earlier benchmark to compare with.
        against: Another solver to compare with, which is run in pairs with each of ``solvers``.
        against_revision: A git revision, at which the same solvers are run in pairs with today's.
        build: A shell command to run first, at that revision and then in the work tree.
        allow_broken_base: Pass even if the old side is broken, and so cannot be compared with.
        tolerance: How much more time passes, in per cent. By default 10, or 40 with a baseline.
        profit_tolerance: How much less profit passes, in per cent.
        memory_tolerance: How much more peak memory passes, in per cent.
        scheduler: The address of a Dask scheduler to run on, in place of this machine.
        out: A folder for the report. Results are recorded there as they arrive, so that the same
            call can finish an unfinished run.
        fresh: Move an earlier run in ``out`` aside, and start again.
        resume: Finish an unfinished run even of your own solver, whose code we cannot tell is
            unchanged.
        improvements_in: Where to save solutions that beat the best known, if there is no ``out``.
        command: The command line to show in the report.
        progress: Called with the number of runs that are done, and the number planned so far.

    Returns:
        The scores and the comparison. A solver's wrong answer, crash or regression raises nothing,
        but makes ``ok`` false. After Ctrl-C, it holds the runs that had ended.

    Raises:
        InputError: An argument is invalid, a solver cannot be loaded, the baseline does not match,
            the revision cannot be checked out or built, or ``out`` cannot be used.
    """
    if [baseline, against, against_revision].count(None) < 2:
        raise InputError("compare with one thing at a time: a baseline, a solver or a revision")
    if build is not None and against_revision is None:
        raise InputError("--build goes with --against-revision")
    if not all(0 <= one < inf for one in (tolerance or 0, profit_tolerance, memory_tolerance)):
        raise InputError("a tolerance is a percentage of 0 or more")
    usual_tolerance = Plan.time_tolerance if baseline else _TOLERANCE_IN_PAIRS
    stored, stored_runs = (None, {}) if baseline is None else read_baseline(Path(baseline))
    if baseline is not None and out is not None and Path(baseline).resolve() == Path(out).resolve():
        raise InputError(f"{out}: is the baseline, which must stay as it is; choose another --out")
    if set is None and not given:
        set = stored.set if stored else "quick"
        if set is None:
            raise InputError(f"{baseline}: was run on instance files; name them again")
    listings, texts = _listed(set, given)
    usual = standard.SECONDS[set] if set else _SECONDS_PER_GIVEN_INSTANCE
    if (time_limit is not None and not 0 < time_limit < inf) or (seeds is not None and seeds < 1):
        raise InputError("the time limit must be above 0, and seeds at least 1")
    if isinstance(solvers, str) or not solvers:
        raise InputError("solvers must be a list of at least one")
    timed = timed_solvers(solvers if against is None else [*solvers, against])
    scored = timed[: len(solvers)]
    for one, two in combinations(scored, 2):
        if (one.arguments or one.name) == (two.arguments or two.name):
            raise InputError(f"the solver {one.name!r} is named twice; --seeds repeats one")
    by_name = {one.name: one for one in (*timed_solvers([REFERENCE]), *scored)}
    plan = Plan(
        set=set,
        instances=listings,
        solvers={one.name: origin(one) for one in scored},
        seed=seed if seed is not None else stored.seed if stored else 0,
        seeds=seeds or (stored.seeds if stored else 1),
        time_limit=float(time_limit or (stored.time_limit if stored else usual)),
        baseline=None if baseline is None else str(baseline),
        time_tolerance=usual_tolerance if tolerance is None else tolerance,
        profit_tolerance=profit_tolerance,
        memory_tolerance=memory_tolerance,
        allow_broken_base=allow_broken_base,
        build=build and masked_command(build),
    )
    earlier = borrowed(plan, stored, stored_runs.values()) if stored else []

    with ExitStack() as stack:
        old_sides, checkout = {}, None
        if against_revision is not None:
            checkout = stack.enter_context(checked_out(against_revision))
            if build is not None:
                checkout.build(build, allow_broken_base)
        for solver in solvers if against is None or allow_broken_base else [*solvers, against]:
            require_runnable(solver)
        if against is not None:
            old_sides = dict.fromkeys(plan.solvers, timed[-1])
            plan = replace(plan, against=timed[-1].name, against_code=origin(timed[-1]))
        elif checkout is not None:
            old_sides = {one.name: at_revision(one, checkout) for one in scored}
            sides = [(old_sides[one.name], one) for one in scored]
            plan = replace(plan, against=f"revision {against_revision}")
            plan = with_sides(plan, checkout, sides, texts)
        trial = TimedTrial(by_name, old_sides, shares_machine=scheduler is not None)
        stack.callback(trial.processes.kill)
        saved_in = improvements_in if out is None else Path(out, "improvements")
        job = _Benchmark(plan, texts, trial, earlier, saved_in)
        return run(job, RunOptions(1, scheduler, out, fresh, resume, command, progress))


def _listed(set: str | None, given: Sequence[Instance]) -> tuple[list[Listing], dict[str, str]]:
    """List the set's instances and the given ones, and return the given ones' JSON by name."""
    listings, texts = standard.listings(set) if set else [], {}
    for instance in given:
        name = instance.name or "instance"
        while any(one.name == name for one in listings):
            name = f"{name} ({len(listings) + 1})"
        texts[name] = instance_to_json(instance)
        listings.append(Listing(name, digest(texts[name]), len(instance.people)))
    return listings, texts


class _Benchmark(Job[Scoreboard]):
    """The job of a benchmark: the plan's runs, and then further rounds while any are needed."""

    outputs = OUTPUTS

    def __init__(
        self,
        plan: Plan,
        texts: Mapping[str, str],
        trial: TimedTrial,
        baseline: Sequence[Run],
        improvements_in: StrPath | None,
    ) -> None:
        self.plan, self.texts, self.work, self.total = plan, texts, trial, 0
        self._baseline, self._improvements_in = list(map(asdict, baseline)), improvements_in
        self.runs: dict[Slot, Run] = {}
        self._lost_any = False
        self.has_users_code = any([*plan.solvers.values(), plan.against_code])
        compared = digest(json.dumps(self._baseline))
        self.settings = {"command": "bench", **asdict(plan), "baseline_runs": compared}

    def known_results(self) -> Iterable[tuple[str, Result]]:
        return self.entries("", {"runs": self._baseline})

    def rounds(self) -> Iterator[Iterable[WorkItem]]:
        limits = dict.fromkeys(self.plan.slots(), self.plan.time_limit)
        while limits and not self._lost_any:
            self.total = len(self.runs.keys() | limits)
            left = [(slot, limit) for slot, limit in limits.items() if slot not in self.runs]
            yield (WorkItem(json.dumps(slot), self._entry(slot, limit)) for slot, limit in left)
            limits = dict.fromkeys(Pairing(self.plan, self.runs).rounds(), self.plan.time_limit)
            limits |= Comparison(self.runs, self.plan).repeats()

    def entries(self, key: str, result: Result) -> Iterable[tuple[str, Result]]:
        return [(json.dumps(Run.of(one).slot), one) for one in result["runs"]]

    def add(self, key: str, result: Result) -> None:
        one = Run.of(result)
        self.runs[one.slot] = one
        self.total = max(self.total, len(self.runs))

    def lose(self, key: str) -> str:
        self._lost_any, slot = True, Slot(*json.loads(key))
        return f"{slot.solver} on {slot.instance}"

    def outcome(self, ending: Ending) -> Scoreboard:
        reused = sum(Slot(*json.loads(key)).role != "baseline" for key in ending.reused)
        board = score(self.plan, self.runs)
        board = replace(board, interrupted=ending.interrupted, lost=ending.lost, reused=reused)
        folder = self._improvements_in
        return board if folder is None else saved(Path(folder), board, self.runs)

    def write(self, outcome: Scoreboard, folder: Path, command: str) -> None:
        write_outputs(folder, outcome, self.runs, origin_of(command))

    def _entry(self, slot: Slot, limit: float) -> Entry:
        """What a worker needs to make a run, including the best profit and bound known by now."""
        listing = next(one for one in self.plan.instances if one.name == slot.instance)
        if listing.best is None:
            first = (r for r in self.runs.values() if r.slot[:2] == ("reference", listing.name))
            known = known_values(listing, list(first))
            bound = None if known.bound is None else str(known.bound)
            listing = replace(listing, best=str(known.best), bound=bound)
        text = self.texts.get(slot.instance) or standard.instance_text(slot.instance)
        return Entry(slot, listing, text, limit, seed_for(slot, self.runs))
