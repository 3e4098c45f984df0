"""What is asked of a user's oracle: qualified teams, "none" only when true, and its μ."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import NamedTuple

from teamgroup_ref.budget import Budget
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.supplied import available
from teamgroup_ref.problem import Column, in_units
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.statements import Finding
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.judge.checking.feasibility import listed
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.rules import Group

MU = "mu"
Prices = Mapping[str, int]
Ask = Callable[[Instance, Task, Prices], Iterable[str] | None]


class Answer(NamedTuple):
    """The oracle's team for one task, beside a cheapest one."""

    prices: Prices
    team: Group | None
    cheapest: Group | None
    mu: Fraction
    """The cheapest team's cost over its own; 0 for a wrong answer."""
    finding: Finding | None = None
    excuse: str | None = None


class WrongAnswerError(Exception):
    """Ends an LP that cannot go on."""


def own_costs(instance: Instance) -> dict[str, int]:
    """Scaled up if they are not whole."""
    people = [person for person in instance.people if person.load]
    costs = [Fraction(person.cost) for person in people]
    whole = all(cost.denominator == 1 for cost in costs)
    prices = list(map(int, costs)) if whole else in_units(costs)[1]
    return {person.id: price for person, price in zip(people, prices, strict=True)}


def at_prices(instance: Instance, prices: Prices) -> Instance:
    """With the prices as people's costs, it replays an answer."""
    people = tuple(replace(person, cost=prices.get(person.id, 1)) for person in instance.people)  # type: ignore[arg-type]
    return replace(instance, people=people, meta=None)


def hurtful_prices(instance: Instance, rng: Random) -> Iterator[Prices]:
    """People's own costs; then zeros, ties, near ties, and prices of every magnitude."""
    yield (costs := own_costs(instance))
    draws: Sequence[Callable[[], int]] = (
        lambda: rng.choice([0, 1, rng.randrange(100), rng.randrange(100)]),
        lambda: 0,
        lambda: rng.randrange(3),
        lambda: 10**6 + rng.randrange(3),
        lambda: int(2 ** rng.uniform(0, 36)),
    )
    for draw in draws:
        yield {id: draw() for id in costs}


class Examiner:
    """Without a list of ``teams``, our exact oracle finds the cheapest, and the judge checks it."""

    def __init__(
        self, ask: Ask, evidence: Evidence, teams: Catalogue | None, stated: Fraction | None
    ) -> None:
        self._ask, self._evidence, self._teams, self._stated = ask, evidence, teams, stated
        self._shown = available(evidence.instance)
        self._unmeasured: dict[str, tuple[Prices, Group | None]] = {}
        self.worst: Answer | None = None
        self.traceback: str | None = None
        self.unsettled = False
        """Some answer could not be measured in time."""

    def examine(self, task: Task, prices: Prices) -> Answer:
        """Raises ``WrongAnswerError`` for any fault but too low a μ."""
        return self._measured(task, prices, self._qualified(task, prices))

    def for_the_lp(self, _: Instance, task: Task, prices: Prices) -> Group | None:
        """Where measuring is costly, only each task's last answer is: the theorems need that."""
        if self._teams is not None:
            return self.examine(task, prices).team
        self._unmeasured[task.id] = prices, (team := self._qualified(task, prices))
        return team

    def finish(self) -> None:
        for id, (prices, team) in self._unmeasured.items():
            self._measured(self._evidence.rules.tasks[id], prices, team)

    def _wrong(self, prices: Prices, finding: Finding, excuse: str | None = None) -> Exception:
        self.worst = Answer(prices, None, None, Fraction(0), finding, excuse)
        return WrongAnswerError()

    def _qualified(self, task: Task, prices: Prices) -> Group | None:
        rules, about = self._evidence.rules, f"for the task {task.id!r},"
        try:
            ids = self._ask(self._shown, task, prices)
        except SolverError as error:
            self.traceback = error.traceback
            finding = Finding(error.kind, f"{about} {error}")
            raise self._wrong(prices, finding, error.excuse) from None
        if ids is None:
            return None
        team = Group(ids)
        if strangers := team - rules.available:
            fault: str | None = f"names {listed(strangers)}, who are not among the people"
        elif missing := rules.missing(task, team):
            fault = f"lacks {listed(missing)}"
        else:
            fault = next(rules.incompatibilities(team), None)
        if fault:
            message = f"{about} the oracle's team {listed(team)} {fault}"
            raise self._wrong(prices, Finding("unqualified", message))
        return team

    def _measured(self, task: Task, prices: Prices, team: Group | None) -> Answer:
        def cost(group: Group) -> int:
            return sum(prices[id] for id in group)

        about = f"for the task {task.id!r}, the oracle"
        cheapest = min(self._rivals(task, prices, team), key=cost, default=team)
        if team is None and cheapest is not None:
            message = f"{about} finds no team, though {listed(cheapest)} is qualified"
            raise self._wrong(prices, Finding("missed-team", message))
        answer = Answer(prices, team, cheapest, Fraction(1))
        if team and cheapest and cost(cheapest) < cost(team):
            answer = answer._replace(mu=Fraction(cost(cheapest), cost(team)))
            if answer.mu < (self._stated or 0):
                message = (
                    f"{about}'s team {listed(team)} costs {cost(team)}, where {listed(cheapest)} "
                    f"costs {cost(cheapest)}: μ = {float(answer.mu):.6g}, below {self._stated}"
                )
                answer = answer._replace(finding=Finding(MU, message))
        if self.worst is None or answer.mu < self.worst.mu:
            self.worst = answer
        return answer

    def _rivals(self, task: Task, prices: Prices, team: Group | None) -> Sequence[Group]:
        """Among them is a cheapest team, unless ``team`` is one."""
        if self._teams is not None:
            return sorted(self._teams[task.id], key=sorted)
        evidence, instance = self._evidence, self._evidence.instance
        if instance.compatibility.predicate is not None:
            self.unsettled = True
            return []
        number = instance.tasks.index(task)
        limit = sum(prices.values()) + 1 if team is None else sum(prices[id] for id in team)
        result = evidence.oracle("exact").price_tasks(
            [prices.get(person.id, 0) for person in instance.people],
            {number: limit},
            Budget(evidence.seconds(0.02)),
        )[number]
        self.unsettled |= result.members is None and result.lower_bound < limit
        found = evidence.named(Column(number, result.members or ()))[1]
        return [found] if found and evidence.rules.qualified(task, found) else []
