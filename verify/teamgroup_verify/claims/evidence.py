"""Everything that can be measured on one instance, each worked out once and only when asked."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from random import Random
from typing import NamedTuple, TypeVar

from teamgroup_generators.planted.families import plant, recognise
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.relaxation.oracle import needs_kernels
from teamgroup_ref.model import Instance, Prices, Solution
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.end_to_end import ROUNDINGS
from teamgroup_ref.paper.lp.relaxation import Relaxation
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.paper.oracles.registry import oracles_for, plain_oracle
from teamgroup_ref.problem import Column, Problem
from teamgroup_ref.solving import BASELINES, DEFAULT, LP_METHODS, make_oracle, solve
from teamgroup_verify.claims.bounds import Interval
from teamgroup_verify.claims.expectation import CAREFUL, Sampling
from teamgroup_verify.judge.baselines.exhaustive import try_every_grouping
from teamgroup_verify.judge.checking import lp_bounds
from teamgroup_verify.judge.checking.branching import audit_proof
from teamgroup_verify.judge.checking.certificate import Audit, audit
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of
from teamgroup_verify.judge.checking.legality import LegalRun
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import TeamsByTask, try_listing_teams
from teamgroup_verify.judge.rules import Group, Rules
from teamgroup_verify.legal.drawing import MOST_PEOPLE, drawn_run
from teamgroup_verify.legal.replaying import objection_to, relaxation_of
from teamgroup_verify.legal.storing import illegal, stored_run

LEGAL = "legal-run"
"""In place of an oracle's name: some run that the paper allows, which need not be ours."""
_T = TypeVar("_T")
# Limits on the work of CP-SAT, of our own solver, and of confirming a certificate. More of each
# leaves fewer instances undecided, and takes longer on those that stay so.
_EXACT_WORK, _SOLVER_WORK, _AUDIT_STEPS = 20.0, 20.0, 100_000_000
_AUDITS_KEPT = 16  # a solver that is called often may bring new prices each time
_MOST_PEOPLE_FOR_COMPACT = 60  # on more, the compact CP-SAT model seldom proves anything
# On a planted instance OPT and Δ are known, so these two only trade checks of oracles for time.
_LISTING_STEPS_IF_KNOWN = 60_000
_LARGEST_PLANTED_FOR_EVERY_ORACLE = 200  # people and skills


@dataclass(frozen=True)
class Conditions:
    """How the algorithms are run. With no ``time_limit``, only limits on work apply."""

    seed: int = 0
    lp: str = "column-generation"
    time_limit: float | None = None
    """Roughly, for the whole instance; each step has a share."""
    engine: bool = False
    """Whether algorithms use the compiled kernels, as in ``solve``. See ``Evidence.oracle``."""
    sampling: Sampling = CAREFUL
    """How much a claim in expectation may spend."""
    listing_steps: int | None = None
    """A lower limit than the usual one on listing the teams, which is needed for an exact Δ."""


class AlgorithmRun(NamedTuple):
    """An algorithm's answer, after the judge has checked it."""

    solution: Solution
    feasible: bool
    profit: Fraction
    """Recomputed; 0 if the grouping is infeasible."""
    seconds: float
    cut_short: bool = False
    """A time limit ended it, so it might have earned more. An LP records that for itself."""


class Evidence:
    """What is known about one instance: OPT, Δ, the LPs, and each built-in algorithm's answer.

    Each is worked out when it is first asked for. An algorithm's answer enters a verdict only
    after the judge has checked it and recomputed its profit.
    """

    is_estimate = False
    """Whether OPT is only estimated, to steer a search. No reported verdict rests on that."""

    def __init__(self, instance: Instance, conditions: Conditions | None = None) -> None:
        self.instance, self.conditions = instance, conditions or Conditions()
        self.rules = Rules(instance)
        planted = recognise(instance)
        self.known = None if planted is None else plant(planted)
        """The answer, if the instance is a planted one."""
        if planted is not None:  # most are too large for the ellipsoid method
            self.conditions = replace(self.conditions, lp="column-generation")
        self.hint: Solution | None = None
        """A solution from elsewhere, whose teams and certificate may settle OPT."""
        self.runs: dict[tuple[str, str], AlgorithmRun] = {}
        self._relaxations: dict[tuple[str, str], tuple[Relaxation, float]] = {}
        self._audits: list[tuple[object, Audit]] = []

    @cached_property
    def problem(self) -> Problem:
        """The instance in the form that our algorithms work on."""
        return Problem(self.instance)

    def seconds(self, share: float) -> float | None:
        """A share of the instance's time limit, if it has one."""
        return None if self.conditions.time_limit is None else self.conditions.time_limit * share

    @cached_property
    def oracles(self) -> list[str]:
        """The names of the built-in oracles that are tried on this instance."""
        size = len(self.instance.people) + len(self.problem.holders)
        quick = self.known is None or size <= _LARGEST_PLANTED_FOR_EVERY_ORACLE
        return oracles_for(self.instance) if quick else ["exact"]

    def oracle(self, name: str) -> Oracle:
        """A built-in oracle: compiled only if the engine is under test or the instance needs it."""
        compiled = needs_kernels(self.problem) and (
            self.conditions.engine or (self.known is None and self.teams is None)
        )
        return make_oracle(name, self.problem) if compiled else plain_oracle(name, self.problem)

    def relaxation(self, oracle: str, lp: str | None = None) -> Relaxation:
        """The paper's LP, solved with the named oracle."""
        return self._timed_relaxation(oracle, lp or self.conditions.lp)[0]

    def _timed_relaxation(self, oracle: str, lp: str) -> tuple[Relaxation, float]:
        if (oracle, lp) not in self._relaxations:
            start = time.perf_counter()
            if oracle == LEGAL and self.legal_run:
                self._confirm(self.legal_run)
                solved = relaxation_of(self.problem, self.legal_run)
            else:
                budget = Budget(self.seconds(0.25 if oracle == "exact" else 0.08))
                solved = LP_METHODS[lp](self.problem, self.oracle(oracle), budget)
            self._relaxations[oracle, lp] = solved, time.perf_counter() - start
        return self._relaxations[oracle, lp]

    def keep(self, oracle: str, relaxation: Relaxation) -> None:
        """Use this LP, which was solved elsewhere with the named oracle."""
        self._relaxations[oracle, self.conditions.lp] = relaxation, 0.0

    def adopt(self, oracle: str, relaxation: Relaxation) -> None:
        """Judge claims on this LP, which a user's oracle has solved, in place of our own."""
        self.keep(oracle, relaxation)
        self.oracles, self.legal_run = [oracle], None

    @cached_property
    def legal_run(self) -> LegalRun | None:
        """The one in the instance's ``meta``, unless another is set. Its oracle is ``LEGAL``."""
        return stored_run(self.instance)

    def drawn_run(self, oracle: str | Fraction, rng: Random) -> LegalRun | None:
        """A random run that the paper allows; ``None`` if the instance is too large for one."""
        small = len(self.instance.people) <= MOST_PEOPLE
        return drawn_run(self.rules, self.problem, self.teams if small else None, oracle, rng)

    def _confirm(self, run: LegalRun) -> None:
        # List them again with no time limit, since a short one is no fault of the run.
        teams = self.teams or try_listing_teams(self.rules)
        if teams is None:
            raise illegal(self.instance, "the teams are too many for the run to be confirmed")
        if isinstance(run.oracle, str) and run.oracle not in oracles_for(self.instance):
            raise illegal(self.instance, f"{run.oracle} does not work under this rule")
        if objection := objection_to(self.rules, self.problem, teams, run):
            raise illegal(self.instance, f"the run is not legal: {objection}")

    def run(self, algorithm: str, oracle: str = "exact") -> AlgorithmRun:
        """The checked answer of a built-in algorithm."""
        if (algorithm, oracle) not in self.runs:
            limit = None
            if algorithm in ROUNDINGS:
                relaxation, spent = self._timed_relaxation(oracle, self.conditions.lp)
                start = time.perf_counter() - spent
                picks = ROUNDINGS[algorithm](self.problem, relaxation.pool)
                solution = to_solution(self.problem, picks, algorithm, relaxation.certificate)
            else:
                start, limit = time.perf_counter(), self.seconds(0.25)
                solution = self._without_the_lp(algorithm, self.conditions.seed, limit)
            seconds = time.perf_counter() - start
            cut_short = limit is not None and seconds >= limit
            self.runs[algorithm, oracle] = self.checked(solution, seconds)._replace(
                cut_short=cut_short
            )
        return self.runs[algorithm, oracle]

    def draw(self, algorithm: str, seed: int) -> AlgorithmRun:
        """The checked answer of a built-in randomised algorithm under one seed."""
        return self.checked(self._without_the_lp(algorithm, seed, None))

    def _without_the_lp(self, algorithm: str, seed: int, limit: float | None) -> Solution:
        if algorithm in BASELINES:
            picks = BASELINES[algorithm](self.problem, self.oracle("exact"), seed, Budget(limit))
            return to_solution(self.problem, picks, algorithm)
        work = _SOLVER_WORK if limit is None else None
        return solve(self.instance, algorithm, seed=seed, time_limit=limit, work_limit=work)

    def checked(self, solution: Solution, seconds: float = 0.0) -> AlgorithmRun:
        """Have the judge check an answer's teams, and recompute its profit."""
        feasible = not broken_rules(self.rules, solution.teams)
        profit = profit_of(self.rules, solution.teams) if feasible else Fraction(0)
        return AlgorithmRun(solution, feasible, profit, seconds)

    def audit(self, prices: Prices) -> Audit:
        """Have the judge check which bound the prices prove."""
        listed = vars(self).get("teams")  # worth using if they are at hand, but not worth listing
        return self._audited(partial(audit, teams=listed), replace(prices, proof=None))

    def audit_branching(self, prices: Prices) -> Audit:
        """Have the judge check which bound the branching tree beside the prices proves."""
        return self._audited(audit_proof, prices.proof) if prices.proof else Audit([], 0, None)

    def _audited(self, auditor: Callable[[Rules, _T, Effort], Audit], subject: _T) -> Audit:
        found = next((result for known, result in self._audits if known == subject), None)
        if found is None:
            found = auditor(self.rules, subject, Effort(_AUDIT_STEPS, self.seconds(0.5)))
            self._audits = [*self._audits[-_AUDITS_KEPT:], (subject, found)]
        return found

    @cached_property
    def teams(self) -> TeamsByTask | None:
        """Every minimal team, unless there are too many."""
        steps = self.conditions.listing_steps if self.known is None else _LISTING_STEPS_IF_KNOWN
        if self.known is not None and self.known.delta**2 > 2 * _LISTING_STEPS_IF_KNOWN:
            return None  # growing its largest team would take more steps than that
        return try_listing_teams(self.rules, self.seconds(0.1), steps)

    @cached_property
    def delta(self) -> int | None:
        """Δ, where it is known or the teams can be listed."""
        if self.known is not None:
            return self.known.delta
        if self.teams is None:
            return None
        return max((len(team) for found in self.teams.values() for team in found), default=0)

    @cached_property
    def exact(self) -> Solution | None:
        """The exact baseline's answer; ``None`` where the instance is too large to try it."""
        small = len(self.instance.people) <= _MOST_PEOPLE_FOR_COMPACT
        if self.teams is None and (self.rules.rule.predicate or not small):
            return None
        if self.teams is not None and (found := try_every_grouping(self.rules, self.teams)):
            return found
        # ortools is slow to import, and many runs never need it.
        from teamgroup_verify.judge.baselines.exact import solve_listed
        from teamgroup_verify.judge.baselines.maximise import SolverSettings, effort_within

        search = SolverSettings(effort_within(self.seconds(0.25), _EXACT_WORK), _EXACT_WORK)
        return solve_listed(self.rules, self.teams, search)

    @cached_property
    def optimum(self) -> Interval:
        """OPT lies between a checked grouping and a bound that the judge has confirmed."""
        if self.known is not None:
            return Interval(self.checked(Solution(self.known.teams)).profit, self.known.optimum)
        low, high = Fraction(0), self.rules.profit_bound(self.instance.tasks)
        if self.hint is not None:
            low, high = self._shown_by(self.hint)
        if low == high:
            return Interval(low, high)
        # Without a list of teams the baseline is slow, and seldom proves what prices cannot.
        ways = [self._optimum_by_baseline, self._optimum_by_prices]
        if self.teams is None:
            ways = [self._optimum_by_prices, self._optimum_by_listing, self._optimum_by_baseline]
        for way in ways:
            if low < high and (found := way()):
                low, high = max(low, found.low), min(high, found.high)
        return Interval(low, high)

    def _shown_by(self, solution: Solution) -> Interval:
        """What a solution's teams, prices and branching tree prove about OPT."""
        prices = solution.prices
        audits = () if prices is None else (self.audit(prices), self.audit_branching(prices))
        proven = (one.bound for one in audits if one.bound is not None)
        high = min([self.rules.profit_bound(self.instance.tasks), *proven])
        return Interval(self.checked(solution).profit, self.rules.round_down(high))

    def _optimum_by_listing(self) -> Interval | None:
        """Close the gap that our solver's prices leave, by listing the teams that are within it."""
        from teamgroup_verify.judge.baselines.listing import settle_by_listing  # imports ortools

        best = self.run(DEFAULT)
        prices = best.solution.prices
        if best.solution.status != "optimal" or prices is None:
            return None
        if (found := self.audit(prices)).bound is not None and not found.unchecked:
            with suppress(OutOfReachError):
                effort = Effort(seconds=min(self.seconds(0.25) or _EXACT_WORK, _EXACT_WORK))
                priced = prices, found.bound
                return Interval(*settle_by_listing(self.rules, best.profit, priced, effort))
        return None

    def _optimum_by_baseline(self) -> Interval | None:
        if (exact := self.exact) is None:
            return None
        return Interval(Fraction(exact.profit or 0), Fraction(exact.upper_bound or 0))

    def _optimum_by_prices(self) -> Interval:
        low, high = self._shown_by(self.run(DEFAULT).solution)
        return Interval(low if low == high else max(low, self.run("approx-tg").profit), high)

    @cached_property
    def _certified(self) -> Fraction:
        """A bound on the LP, from the solver's prices as far as the judge can confirm them."""
        ceiling = self.rules.profit_bound(self.instance.tasks)
        proven = self.audit(self.run(DEFAULT).solution.prices or Prices()).bound
        return ceiling if proven is None else min(ceiling, proven)

    def named(self, column: Column) -> tuple[str, Group]:
        """A numbered team as the ids of its task and its members."""
        people = self.instance.people
        return self.instance.tasks[column.task].id, frozenset(people[u].id for u in column.members)

    def _by_task(self, columns: Iterable[Column]) -> TeamsByTask:
        teams: TeamsByTask = {id: [] for id in self.rules.tasks}
        for task, team in map(self.named, columns):
            teams[task].append(team)
        return teams

    def pool_lp(self, oracle: str) -> Interval:
        """The value of the LP over the oracle's pool, as far as the judge can confirm it."""
        relaxation = self.relaxation(oracle)
        return self._lp_over(self._by_task(relaxation.pool), relaxation)

    @cached_property
    def full_lp(self) -> Interval:
        """The value of the LP over every minimal team, as far as the judge can confirm it."""
        relaxation = self.relaxation("exact", "column-generation")
        if self.teams is not None:
            return self._lp_over(self.teams, relaxation)
        own = self.audit(relaxation.certificate.prices(self.problem)).bound
        if own is None or self.known is None:  # the LP of a planted instance is solved to the end
            own = min(self._certified, own or self._certified)
        return Interval(self._reached_by(relaxation), own)

    def _reached_by(self, relaxation: Relaxation) -> Fraction:
        amounts = {self.named(column): x for column, x in relaxation.amounts.items()}
        tasks, qualified = self.rules.tasks, self.rules.qualified
        sound = {(id, team): x for (id, team), x in amounts.items() if qualified(tasks[id], team)}
        return lp_bounds.lower_bound(self.rules, sound)

    def _lp_over(self, teams: TeamsByTask, hint: Relaxation) -> Interval:
        ids = (person.id for person in self.instance.people)
        prices = {id: y * self.problem.unit for id, y in zip(ids, hint.prices, strict=True)}
        low, high = self._reached_by(hint), lp_bounds.upper_bound(self.rules, teams, prices)
        if low < high and hint.exact:  # the reference is wrong, so ask someone else
            from teamgroup_verify.judge.baselines.pulp_model import solve_with_cbc

            if second := solve_with_cbc(self.rules, teams, relaxed=True):
                low = max(low, lp_bounds.lower_bound(self.rules, second[0]))
                high = min(high, lp_bounds.upper_bound(self.rules, teams, second[1]))
        return Interval(low, high)
