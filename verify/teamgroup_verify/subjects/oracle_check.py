"""The one checker of oracles: qualified teams, "no team" only when that is true, and their μ."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random
from typing import NamedTuple

from teamgroup_ref.budget import Budget
from teamgroup_ref.model import Instance, Task
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Column, in_units
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.checking.feasibility import listed
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group
from teamgroup_verify.subjects.observation import Finding

MU = "mu"
"""The property that an oracle's team costs at most 1/μ of the cheapest."""
PriceList = Mapping[str, int]
_SHARE_OF_TIME = 0.02  # of the instance's limit, for one round of pricing


class Measurement(NamedTuple):
    """An oracle's team for one task, beside a cheapest one."""

    task: Task
    prices: PriceList
    team: Group | None
    cheapest: Group | None
    mu: Fraction
    """The cheapest team's cost over its own; 0 for a wrong answer."""
    finding: Finding | None = None


class WrongAnswerError(Exception):
    """An answer was so wrong that nothing more can be measured, and no LP can go on."""


def own_costs(instance: Instance) -> dict[str, int]:
    """The costs of the people who can work, as prices. They are scaled up if they are not whole."""
    people = [person for person in instance.people if person.load]
    costs = [Fraction(person.cost) for person in people]
    whole = all(cost.denominator == 1 for cost in costs)
    prices = list(map(int, costs)) if whole else in_units(costs)[1]
    return {person.id: price for person, price in zip(people, prices, strict=True)}


def hard_prices(instance: Instance, rng: Random) -> Iterator[PriceList]:
    """Prices that trouble oracles: people's costs; then zeros, ties, near ties, all magnitudes."""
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


class OracleChecker:
    """Checks the answers of one oracle on one instance, and keeps the worst.

    Args:
        evidence: The instance.
        teams: The judge's list of minimal teams. Without it, our exact oracle finds the cheapest
            team and the judge confirms that it is qualified; that suits only a user's oracle.
        mu: The μ that the oracle is held to, if any.
    """

    def __init__(self, evidence: Evidence, teams: TeamsByTask | None, mu: Fraction | None) -> None:
        self._evidence, self.teams, self._mu = evidence, teams, mu
        self.worst: Measurement | None = None
        self.unsettled = False
        """Whether some answer could not be measured in time."""

    def reject(self, task: Task, prices: PriceList, property: str, fault: str) -> WrongAnswerError:
        """Record a wrong answer, and return the error to raise for it."""
        finding = Finding(property, f"for the task {task.id!r}, {fault}")
        self.worst = Measurement(task, prices, None, None, Fraction(0), finding)
        return WrongAnswerError()

    def qualified(self, task: Task, prices: PriceList, ids: Iterable[str] | None) -> Group | None:
        """Return the answer as a team, or raise ``WrongAnswerError`` if it is not qualified."""
        if ids is None:
            return None
        rules, team = self._evidence.rules, Group(ids)
        if strangers := team - rules.available:
            fault: str | None = f"names {listed(strangers)}, who are not among the people"
        elif missing := rules.missing(task, team):
            fault = f"lacks {listed(missing)}"
        else:
            fault = next(rules.incompatibilities(team), None)
        if fault:
            fault = f"the oracle's team {listed(team)} {fault}"
            raise self.reject(task, prices, "unqualified", fault)
        return team

    def measure(self, task: Task, prices: PriceList, team: Group | None) -> Measurement:
        """Compare a qualified team with a cheapest one.

        Raises:
            WrongAnswerError: The oracle found no team, though there is one.
        """
        cheapest = self._cheapest(task, prices, team)
        if team is None and cheapest is not None:
            fault = f"the oracle finds no team, though {listed(cheapest)} is qualified"
            raise self.reject(task, prices, "missed-team", fault)
        found = Measurement(task, prices, team, cheapest, Fraction(1))
        if team and cheapest and (least := _cost(cheapest, prices)) < (own := _cost(team, prices)):
            found = found._replace(mu=Fraction(least, own))
            if found.mu < (self._mu or 0):
                message = (
                    f"for the task {task.id!r}, the oracle's team {listed(team)} costs {own}, "
                    f"where {listed(cheapest)} costs {least}: μ = {float(found.mu):.6g}, below "
                    f"{self._mu}"
                )
                found = found._replace(finding=Finding(MU, message))
        if self.worst is None or found.mu < self.worst.mu:
            self.worst = found
        return found

    def _cheapest(self, task: Task, prices: PriceList, team: Group | None) -> Group | None:
        """A cheapest qualified team, which is ``team`` itself if none is cheaper."""
        limit = sum(prices.values()) + 1 if team is None else _cost(team, prices)
        if self.teams is not None:
            costs = ((_cost(one, prices), one) for one in self.teams[task.id])
            cheaper = [(cost, sorted(one)) for cost, one in costs if cost < limit]
            return Group(min(cheaper)[1]) if cheaper else team
        evidence, instance = self._evidence, self._evidence.instance
        if instance.compatibility.predicate is not None:
            self.unsettled = True
            return team
        number, budget = instance.tasks.index(task), Budget(evidence.seconds(_SHARE_OF_TIME))
        in_order = [prices.get(person.id, 0) for person in instance.people]
        result = evidence.oracle("exact").price_tasks(in_order, {number: limit}, budget)[number]
        self.unsettled |= result.members is None and result.lower_bound < limit
        found = evidence.named(Column(number, result.members or ()))[1]
        return found if found and evidence.rules.qualified(task, found) else team


def _cost(team: Group, prices: PriceList) -> int:
    return sum(map(prices.__getitem__, team))


def check_built_in(
    evidence: Evidence, name: str, oracle: Oracle
) -> tuple[Fraction | None, str | None]:
    """Check one of our own oracles, under people's costs, random prices and those of the LP.

    Ours must also return minimal teams, and true lower bounds. Only the judge's list of teams may
    be used against them, so nothing is checked where the teams are too many to list.

    Returns:
        The lowest μ that it showed, if that was measured, and its first fault, if any.
    """
    instance, teams = evidence.instance, evidence.teams
    if teams is None:
        return None, None
    checker, ids = OracleChecker(evidence, teams, oracle.mu), [one.id for one in instance.people]
    of_the_lp = dict(zip(ids, evidence.relaxation(name).certificate.people, strict=True))
    with suppress(WrongAnswerError):
        for prices in (
            *islice(hard_prices(instance, Random(evidence.conditions.seed)), 2),
            of_the_lp,
        ):
            limits = dict.fromkeys(range(len(instance.tasks)), sum(prices.values()) + 1)
            budget = Budget(evidence.seconds(_SHARE_OF_TIME))
            results = oracle.price_tasks([prices.get(id, 0) for id in ids], limits, budget)
            if budget.spent:
                return None, _fault_in(checker.worst)
            for number, (members, lower_bound) in results.items():
                task = instance.tasks[number]
                team = None if members is None else evidence.named(Column(number, members))[1]
                if team is not None and team not in teams[task.id]:
                    fault = f"{listed(team)} is not a minimal qualified team"
                    raise checker.reject(task, prices, "unqualified", fault)
                cheapest = checker.measure(task, prices, team).cheapest
                if cheapest and (least := _cost(cheapest, prices)) < lower_bound:
                    fault = (
                        f"it says that no team costs less than {lower_bound}, but one costs {least}"
                    )
                    raise checker.reject(task, prices, "lower-bound", fault)
    return checker.worst.mu if checker.worst else Fraction(1), _fault_in(checker.worst)


def _fault_in(worst: Measurement | None) -> str | None:
    if worst is None or worst.finding is None:
        return None
    return f"at the prices {dict(worst.prices)}, {worst.finding.message}"
