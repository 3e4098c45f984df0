"""Running a benchmark."""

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
from teamgroup_verify.benchmarking.entrants import entrants, origin, require_runnable
from teamgroup_verify.benchmarking.pairs import Pairing
from teamgroup_verify.benchmarking.records import REFERENCE, Listing, Plan, Run, Slot
from teamgroup_verify.benchmarking.revision import at_revision, with_sides
from teamgroup_verify.benchmarking.scores import Scoreboard, score, settled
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

_SECONDS_A_GIVEN_INSTANCE = 10.0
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
    """Score solvers side by side on a standard ``set``, by default ``quick``, or on ``given`` ones.

    A solver is a built-in algorithm's name, a function, its ``module:name``, or a ``Solver``. Each
    runs ``seeds`` times, from ``seed`` up. ``baseline`` is an earlier ``out`` to compare with,
    whose set, seeds and limit are then the defaults. With ``out``, results are recorded there as
    they arrive. The same call goes on with an unfinished run; one of your own solver only with
    ``resume``. Ctrl-C ends the run with what was found.

    ``against`` is another solver to compare with in pairs, and ``against_revision`` the git
    revision of the same one; ``build`` is a shell command that is first run in each of the two
    trees. The tolerances are in per cent; that of time is 10 in pairs, and 40 for a baseline.
    If the old side is broken, the result is not ``ok`` unless you ``allow_broken_base``.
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
    usual = standard.SECONDS[set] if set else _SECONDS_A_GIVEN_INSTANCE
    if (time_limit is not None and not 0 < time_limit < inf) or (seeds is not None and seeds < 1):
        raise InputError("the time limit must be above 0, and seeds at least 1")
    if isinstance(solvers, str) or not solvers:
        raise InputError("solvers must be a list of at least one")
    entered = entrants(solvers if against is None else [*solvers, against])
    scored = entered[: len(solvers)]
    for one, two in combinations(scored, 2):
        if (one.arguments or one.name) == (two.arguments or two.name):
            raise InputError(f"the solver {one.name!r} is named twice; --seeds repeats one")
    contestants = {one.name: one for one in (*entrants([REFERENCE]), *scored)}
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
        opponents, checkout = {}, None
        if against_revision is not None:
            checkout = stack.enter_context(checked_out(against_revision))
            if build is not None:
                checkout.build(build, allow_broken_base)
        for solver in solvers if against is None or allow_broken_base else [*solvers, against]:
            require_runnable(solver)
        if against is not None:
            opponents = dict.fromkeys(plan.solvers, entered[-1])
            plan = replace(plan, against=entered[-1].name, against_code=origin(entered[-1]))
        elif checkout is not None:
            opponents = {one.name: at_revision(one, checkout) for one in scored}
            sides = [(opponents[one.name], one) for one in scored]
            plan = replace(
                plan, against=f"revision {against_revision}", against_code=checkout.commit
            )
            plan = with_sides(plan, checkout, sides, texts)
        trial = TimedTrial(contestants, opponents, shares_machine=scheduler is not None)
        stack.callback(trial.processes.kill)
        saved_in = improvements_in if out is None else Path(out, "improvements")
        job = _Benchmark(plan, texts, trial, earlier, saved_in)
        return run(job, RunOptions(1, scheduler, out, fresh, resume, command, progress))


def _listed(set: str | None, given: Sequence[Instance]) -> tuple[list[Listing], dict[str, str]]:
    """Every instance, and the text of the given ones."""
    listings, texts = standard.listings(set) if set else [], {}
    for instance in given:
        name = instance.name or "instance"
        while any(one.name == name for one in listings):
            name = f"{name} ({len(listings) + 1})"
        texts[name] = instance_to_json(instance)
        listings.append(Listing(name, digest(texts[name]), len(instance.people)))
    return listings, texts


class _Benchmark(Job[Scoreboard]):
    """Every run of the plan, and then rounds of repeats or of pairs until none is left."""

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
        """With the best that is known by now."""
        listing = next(one for one in self.plan.instances if one.name == slot.instance)
        if listing.best is None:
            first = (r for r in self.runs.values() if r.slot[:2] == ("reference", listing.name))
            known = settled(listing, list(first))
            bound = None if known.bound is None else str(known.bound)
            listing = replace(listing, best=str(known.best), bound=bound)
        text = self.texts.get(slot.instance) or standard.instance_text(slot.instance)
        return Entry(slot, listing, text, limit, seed_for(slot, self.runs))
