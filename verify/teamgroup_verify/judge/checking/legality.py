"""Check whether a recorded run of the LP and the rounding is *legal*: one that the paper allows.

The paper does not fix the order in which tasks are priced, which optimal duals are used, which team
within 1/μ of the cheapest the oracle returns, or how ties are broken. Its guarantees must hold for
every such choice.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from math import lcm
from typing import NamedTuple

from teamgroup_verify.judge.checking import lp_bounds
from teamgroup_verify.judge.checking.feasibility import listed
from teamgroup_verify.judge.checking.possible_answers import possible_answers
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group, Rules

TaskTeam = tuple[str, Group]
"""A task's id and the members of a team for it."""


class Round(NamedTuple):
    """One round of column generation: the prices of people and tasks, and the teams it adds.

    A price that is not listed is 0.
    """

    people: Mapping[str, Fraction]
    tasks: Mapping[str, Fraction]
    added: Sequence[TaskTeam] = ()

    def margin(self, rules: Rules, task: str, team: Group) -> Fraction:
        """Return the task's profit less its price and the team's. Above 0, the team is violated."""
        net_profit = Fraction(rules.tasks[task].profit) - self.tasks.get(task, 0)
        return net_profit - sum(self.people[id] for id in team if id in self.people)

    def whole_prices(self, rules: Rules) -> dict[str, int]:
        """Return every person's price, all scaled by one factor so that they are whole numbers."""
        scale = lcm(*(price.denominator for price in self.people.values()))
        return {id: int(self.people.get(id, 0) * scale) for id in rules.people}


class LegalRun(NamedTuple):
    """A record of every choice in one run of the LP and the rounding.

    It has only been shown to be legal once ``objections`` finds nothing.
    """

    oracle: str | Fraction
    """The name of the oracle's method, or a μ if it may return any team within 1/μ of the best."""
    rounds: Sequence[Round]
    """The rounds in order. The last one adds no team."""
    order: Sequence[int]
    """The order in which Algorithm 4 takes the teams, as positions in ``pool``."""

    @property
    def pool(self) -> list[TaskTeam]:
        """All the teams, in the order in which they were added."""
        return [team for one in self.rounds for team in one.added]


def objections(
    rules: Rules,
    teams: TeamsByTask,
    run: LegalRun,
    solved: Callable[[Sequence[TaskTeam]], Mapping[TaskTeam, Fraction]],
) -> Iterator[str]:
    """Yield the reasons why a run is not legal. There are none if it is legal.

    Use only the first, because the later checks assume that the earlier ones passed.

    ``teams`` holds all the minimal teams. ``solved`` returns an LP solution for a pool, and need
    not be trusted: its amounts are made feasible here, and feasible prices that sum to their value
    are optimal by weak duality.
    """
    if not run.rounds or run.rounds[-1].added:
        yield "it must end with a round that adds no team"
    pool: list[TaskTeam] = []
    for number, one in enumerate(run.rounds, 1):
        lp_value = lp_bounds.lower_bound(rules, solved(pool))
        for objection in chain(
            _objections_to_prices(rules, one, pool, lp_value),
            _objections_to_answers(rules, teams, run.oracle, one, last=number == len(run.rounds)),
        ):
            yield f"in round {number}, {objection}"
        pool += one.added
    if sorted(run.order) != list(range(len(pool))):
        yield f"its order must number each of the {len(pool)} teams once, from 0"
    elif any(a < b for a, b in pairwise(rules.tasks[pool[at][0]].profit for at in run.order)):
        yield "its order is not one of falling profit"


def _objections_to_answers(
    rules: Rules, teams: TeamsByTask, oracle: str | Fraction, one: Round, last: bool
) -> Iterator[str]:
    """Check that the round's teams are violated ones that the oracle could have returned.

    In the ``last`` round, also check that it could have returned no violated team for any task.
    """
    prices, asked = one.whole_prices(rules), set[str]()

    def answers(task: str) -> list[Group]:
        return possible_answers(rules, oracle, rules.tasks[task], teams[task], prices)

    for task, team in one.added:
        if team not in teams.get(task, ()):
            yield f"{listed(team)} is no minimal team for the task {task!r}"
        elif task in asked:
            yield f"the oracle answers twice for the task {task!r}"
        elif team not in answers(task):
            yield f"the oracle may not answer the task {task!r} with {listed(team)}"
        elif one.margin(rules, task, team) <= 0:
            yield f"{listed(team)} costs no less than the profit of the task {task!r}"
        asked.add(task)
    for task in rules.tasks if last else ():
        if teams[task] and all(one.margin(rules, task, team) > 0 for team in answers(task)):
            yield f"whatever the oracle answers for the task {task!r} is still violated"


def _objections_to_prices(
    rules: Rules, one: Round, pool: Sequence[TaskTeam], lp_value: Fraction
) -> Iterator[str]:
    """Check that the round's prices are optimal duals of the LP over the pool."""
    limits = {("person", id): person.load for id, person in rules.people.items()}
    limits |= {("task", id): t.capacity for id, t in rules.tasks.items() if t.capacity is not None}
    prices = {("person", id): y for id, y in one.people.items()}
    prices |= {("task", id): z for id, z in one.tasks.items()}
    for (kind, id), price in prices.items():
        if (kind, id) not in limits or price < 0:
            yield f"the {kind} {id!r} cannot have the price {price}"
    for task, team in pool:
        if one.margin(rules, task, team) > 0:
            yield f"the prices leave the pool's team {listed(team)} violated"
    if (total := sum(limits[key] * price for key, price in prices.items())) != lp_value:
        yield f"the prices sum to {total}, but the LP over the pool is worth {lp_value}"
