"""What a worker does with one batch of a sweep: run each solver, and check its answer."""

import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from teamgroup_ref.budget import THREADS
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.end_to_end import ROUNDINGS
from teamgroup_ref.solving import DEFAULT, certified_relaxation, solve
from teamgroup_verify.claims.claim import MeasuredClaim
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.experiments.grid import Batch, instance_of
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.json_data import to_data
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.runs.work import Result
from teamgroup_verify.subjects.answers import findings_in
from teamgroup_verify.subjects.reference import judge_claims

_PEOPLE_PER_WORK_UNIT = 300  # for price-and-dive, where no limit is given
# Past this many steps, a certificate is the quicker way to OPT, and a lower bound stands in for Δ.
_LISTING_STEPS = 10_000
_QUICK_SECONDS = 0.5  # a worker's first call is repeated if it is quicker, since it loads libraries


@dataclass(frozen=True)
class Run:
    """One checked answer. The judge has worked out every figure but the stated bound."""

    solver: str
    seed: int
    seconds: float
    profit: str = "0"
    status: str = "ok"
    """Or else ``refused``, ``timed out``, or the property that failed."""
    message: str = ""
    stated_bound: str | None = None
    teams: int = 0
    team_size: float | None = None


@dataclass(frozen=True)
class SweepWork:
    """Makes the instance of a batch, and does its runs.

    Args:
        given: The user's instances by name; none if the sweep is over families.
        callers: The user's solvers by name. Any other name is a built-in algorithm's.
        time_limit: For each run, and roughly for finding the optimum.
        work_limit: For ``price-and-dive``, which by default has one by size if there is no clock.
        finds_optimum: If false, only feasibility is checked, and no claim is judged.
    """

    given: Mapping[str, Instance]
    callers: Mapping[str, Caller]
    time_limit: float | None
    work_limit: float | None
    finds_optimum: bool
    _warmed_up: set[str] = field(default_factory=set)

    def __call__(self, batch: Batch) -> Result:
        instance = instance_of(batch, self.given)
        conditions = Conditions(time_limit=self.time_limit, listing_steps=_LISTING_STEPS)
        evidence = Evidence(instance, conditions)
        answers = [self._timed(solver, seed, evidence) for solver, seed in batch.runs]
        if self.finds_optimum:
            evidence.hint = _best_of([solution for _, solution in answers if solution], evidence)
        runs = tuple(self._checked(run, solution, evidence) for run, solution in answers)
        result = {"source": batch.source, "point": batch.point, "runs": to_data(runs)}
        if not self.finds_optimum:
            return result
        solvers = {solver for solver, _ in batch.runs}
        claims = (c for c in CLAIMS.values() if not isinstance(c, MeasuredClaim))
        seen = judge_claims([c for c in claims if c.algorithm in solvers], evidence)
        low = max(evidence.optimum.low, *(Fraction(run.profit) for run in runs))
        return result | {
            "name": batch.source if self.given else instance.name,
            "people": len(instance.people),
            "optimum": [shown(low), shown(evidence.optimum.high)],
            "slack": to_data(seen.slack),
            "findings": to_data(seen.findings),
        }

    def _timed(self, solver: str, seed: int, evidence: Evidence) -> tuple[Run, Solution | None]:
        """Call a solver. If it gives no answer, the run says why."""
        start = time.perf_counter()
        try:
            solution, seconds = self._answer(solver, seed, evidence)
            if self.finds_optimum and solver not in self._warmed_up and seconds < _QUICK_SECONDS:
                with suppress(SolverError):
                    seconds = min(seconds, self._answer(solver, seed, evidence)[1])
        except SolverError as error:
            status, seconds = error.skip_reason or error.kind, time.perf_counter() - start
            return Run(solver, seed, seconds, status=status, message=str(error)), None
        self._warmed_up.add(solver)
        return Run(solver, seed, seconds), solution

    def _checked(self, run: Run, solution: Solution | None, evidence: Evidence) -> Run:
        if solution is None:
            return run
        stated = solution if self.finds_optimum else Solution(solution.teams)
        if faults := findings_in(stated, evidence):
            return replace(run, status=faults[0].property, message=faults[0].message)
        teams = sum(team.count for team in solution.teams)
        seats = sum(team.count * len(team.members) for team in solution.teams)
        return replace(
            run,
            profit=shown(evidence.checked(solution).profit),
            stated_bound=None if solution.upper_bound is None else f"{solution.upper_bound:f}",
            teams=teams,
            team_size=seats / teams if teams else None,
        )

    def _answer(self, solver: str, seed: int, evidence: Evidence) -> tuple[Solution, float]:
        if caller := self.callers.get(solver):
            return caller(evidence.instance, seed), caller.seconds_taken
        start, token = time.perf_counter(), THREADS.set(1)
        try:
            return self._built_in(solver, seed, evidence), time.perf_counter() - start
        except InputError as error:
            if not self.finds_optimum:
                raise
            raise SolverError("crash", str(error), refused=True) from None
        finally:
            THREADS.reset(token)

    def _built_in(self, solver: str, seed: int, evidence: Evidence) -> Solution:
        instance, limit, work = evidence.instance, self.time_limit, self.work_limit
        if limit is None and work is None:
            work = max(1.0, len(instance.people) / _PEOPLE_PER_WORK_UNIT)
        if solver == "cp-sat":
            from teamgroup_verify.judge.baselines.exact import solve_exact  # imports ortools

            return solve_exact(instance, time_limit=limit, work_limit=work, seed=seed)
        if solver in ROUNDINGS:  # as solve does it, but the claims are then judged on the same LP
            problem, lp = certified_relaxation(instance, "exact", limit)
            evidence.keep("exact", lp)
            return to_solution(problem, ROUNDINGS[solver](problem, lp.pool), solver, lp.certificate)
        work = work if solver == DEFAULT else None
        return solve(instance, solver, seed=seed, time_limit=limit, work_limit=work, jobs=1)


def _best_of(solutions: Sequence[Solution], evidence: Evidence) -> Solution:
    """The best teams beside the prices of the lowest bound. Together they often prove OPT."""
    best = max(solutions, key=lambda one: evidence.checked(one).profit, default=Solution())
    priced = (one for one in solutions if one.prices and one.upper_bound is not None)
    lowest = min(priced, key=lambda one: one.upper_bound or 0, default=Solution())
    return Solution(best.teams, prices=lowest.prices)
