"""A user's oracle as a subject: its answers are checked, and the claims are judged with it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from random import Random
from time import monotonic
from typing import Any

from teamgroup_ref.budget import Budget
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution, Task, Team
from teamgroup_ref.paper.oracles.registry import ORACLES
from teamgroup_ref.paper.oracles.supplied import OracleFunction, available
from teamgroup_ref.solving import relax
from teamgroup_verify.claims.claim import Claim, uses_lp
from teamgroup_verify.claims.ledger import CLAIMS, oracle_statement
from teamgroup_verify.harness.oracle_session import OracleSession
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.judge.rules import Group
from teamgroup_verify.subjects.observation import (
    AlgorithmRow,
    Observation,
    OracleRow,
    with_lp,
    with_optimum,
)
from teamgroup_verify.subjects.oracle_check import (
    MU,
    OracleChecker,
    PriceList,
    WrongAnswerError,
    hard_prices,
    own_costs,
)
from teamgroup_verify.subjects.reference import judge_claims
from teamgroup_verify.subjects.subject import Case, Setup, Subject

_USERS = "tested"  # the oracle's name in a judgement
# An instance with more people and tasks than this is asked about only so many of its tasks, at so
# many lists of prices, and gets no LP if it is planted. More of each slows a campaign by as much.
_LARGE, _TASKS_IF_LARGE, _PRICES_IF_LARGE = 100, 6, 3


class UsersOracle(Subject):
    """Asks the oracle at hard prices and in each round of the LP, and holds it to its ``mu``.

    The claims are judged with the stated μ, or with the measured one where that is lower.
    """

    corpus_first = False

    def __init__(
        self,
        function: OracleFunction | str,
        mu: Fraction | None,
        claims: Sequence[Claim],
        setup: Setup,
    ) -> None:
        if isinstance(function, str) and function in ORACLES:
            raise InputError(
                f"{function} is built in, and every verify checks it; name MODULE:FUNCTION"
            )
        fitting = [c for c in claims or CLAIMS.values() if uses_lp(c) and c.oracle is None]
        if unfit := [claim.id for claim in claims if claim not in fitting]:
            raise InputError(f"the claim {unfit[0]} takes no oracle of your own")
        super().__init__([claim for claim in fitting if claim.expected != "untestable"], setup)
        self.mu, self._session = mu, OracleSession(function, setup.call_limit, setup.hash_seed)
        self.callers = [self._session]
        self.goals = [Claim(id=MU, statement=oracle_statement(mu), bound=lambda facts: mu or 0)]

    def settings(self) -> dict[str, Any]:
        return {"oracle": [self._session.name], "mu": self.mu and str(self.mu)} | super().settings()

    def observe(self, case: Case) -> Observation:
        # A failure of the oracle itself is stored with its prices as people's costs.
        at_costs_only = case.only is not None and not self.claim(case.only)
        teams = None if at_costs_only else case.evidence.teams
        calls = _Calls(self._session, case.instance, OracleChecker(case.evidence, teams, self.mu))
        seen = Observation() if at_costs_only else with_optimum(Observation(), case.evidence)
        start = monotonic()
        with suppress(WrongAnswerError):
            for task, prices in self._questions(case, at_costs_only):
                calls.checker.measure(task, prices, calls.team(task, prices))
            if not at_costs_only and not (case.planted and _is_large(case.instance)):
                seen = self._with_the_lp(case, calls)
        if (worst := calls.checker.worst) is None:
            return seen
        if worst.finding and not at_costs_only:
            seen = replace(seen, instance=_with_costs(case.instance, worst.prices))
        is_slow = case.planted and not worst.finding and monotonic() > start + self.setup.call_limit
        row = OracleRow(float(worst.mu), None, float(self.mu) if self.mu else None)
        return replace(
            seen,
            findings=(*seen.findings, *filter(None, [worst.finding])),
            stopped="timed out" if is_slow else calls.skip_reason,
            traceback=calls.traceback,
            unsettled=calls.checker.unsettled,
            oracles={self._session.name: row},
            solution=_as_solution(worst.task, worst.team) if at_costs_only else None,
            cheapest=_as_solution(worst.task, worst.cheapest),
        )

    def _questions(self, case: Case, at_costs_only: bool) -> list[tuple[Task, PriceList]]:
        """The tasks and prices to ask about, before any LP."""
        instance, tasks = case.instance, list(case.instance.tasks)
        if at_costs_only:
            costs = own_costs(instance)
            return [(task, costs) for task in tasks]
        rng, large = Random(f"{self.conditions.seed}/{case.number}"), _is_large(instance)
        if large and len(tasks) > _TASKS_IF_LARGE:  # the most profitable ones are the traps
            tasks.sort(key=lambda task: -task.profit)
            half = _TASKS_IF_LARGE // 2
            tasks[half:] = rng.sample(tasks[half:], half)
        price_lists = islice(hard_prices(instance, rng), _PRICES_IF_LARGE if large else None)
        return [(task, prices) for prices in price_lists for task in tasks]

    def _with_the_lp(self, case: Case, calls: "_Calls") -> Observation:
        """Run Approx-TG with the oracle, and judge the claims on that run."""
        evidence, checker = case.evidence, calls.checker
        last_answers: dict[Task, tuple[PriceList, Group | None]] = {}

        def ask(_: Instance, task: Task, prices: PriceList) -> Group | None:
            last_answers[task] = prices, (team := calls.team(task, prices))
            # With no list of teams, measuring is costly. The theorems need only the last answers.
            if checker.teams is not None:
                checker.measure(task, *last_answers.pop(task))
            return team

        budget = Budget(self.setup.call_limit if case.planted else evidence.seconds(0.5))
        relaxation = relax(evidence.problem, ask, evidence.conditions.lp, budget)
        for task, (prices, team) in last_answers.items():
            checker.measure(task, prices, team)
        measured = checker.worst.mu if checker.worst else Fraction(1)
        evidence.adopt(_USERS, replace(relaxation, mu=min(measured, self.mu or measured)))
        row = AlgorithmRow.of(evidence.run("approx-tg", _USERS), evidence.optimum)
        seen = Observation()
        # A μ that was not measured, or an LP that was cut short, supports no verdict.
        if not (checker.unsettled or budget.spent):
            seen = replace(judge_claims(self.claims, evidence), by_mu=(float(measured), row.ratio))
        seen = replace(seen, algorithms={"approx-tg": row})
        return with_lp(with_optimum(seen, evidence), evidence, _USERS)


class _Calls:
    """The calls of an oracle on one instance. A call that fails counts as a wrong answer."""

    def __init__(self, session: OracleSession, instance: Instance, checker: OracleChecker) -> None:
        self._session, self._instance, self.checker = session, available(instance), checker
        self.skip_reason: str | None = None
        self.traceback: str | None = None

    def team(self, task: Task, prices: PriceList) -> Group | None:
        try:
            ids = self._session.team(self._instance, task, prices)
        except SolverError as error:
            self.skip_reason, self.traceback = error.skip_reason, error.traceback
            raise self.checker.reject(task, prices, error.kind, str(error)) from None
        return self.checker.qualified(task, prices, ids)


def _is_large(instance: Instance) -> bool:
    return len(instance.people) + len(instance.tasks) > _LARGE


def _with_costs(instance: Instance, prices: PriceList) -> Instance:
    """The instance with these prices as people's costs, so that it replays an answer."""
    people = tuple(replace(person, cost=prices.get(person.id, 1)) for person in instance.people)  # type: ignore[arg-type]
    return replace(instance, people=people, meta=None)


def _as_solution(task: Task, team: Group | None) -> Solution | None:
    return None if team is None else Solution([Team(task.id, sorted(team))])
