"""Whether the paper allows a run of its LP and rounding.

It fixes neither the order of pricing, nor the duals, nor the oracle's answers, nor any tie.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from math import lcm
from typing import NamedTuple

from teamgroup_verify.judge.checking import lp_bounds
from teamgroup_verify.judge.checking.feasibility import listed
from teamgroup_verify.judge.checking.possible_answers import possible_answers
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.rules import Group, Rules

TaskTeam = tuple[str, Group]


class Round(NamedTuple):
    """Prices that are left out are 0."""

    people: Mapping[str, Fraction]
    tasks: Mapping[str, Fraction]
    added: Sequence[TaskTeam] = ()

    def margin(self, rules: Rules, task: str, team: Group) -> Fraction:
        """Above 0, the team is violated."""
        pay = Fraction(rules.tasks[task].profit) - self.tasks.get(task, 0)
        return pay - sum(self.people[id] for id in team if id in self.people)

    def whole_prices(self, rules: Rules) -> dict[str, int]:
        scale = lcm(*(price.denominator for price in self.people.values()))
        return {id: int(self.people.get(id, 0) * scale) for id in rules.people}


class LegalRun(NamedTuple):
    oracle: str | Fraction
    """A named method, or the μ within which any answer may be given."""
    rounds: Sequence[Round]
    """The last adds no team."""
    order: Sequence[int]
    """In which Algorithm 4 takes the teams, numbered from 0 as they were added."""

    @property
    def pool(self) -> list[TaskTeam]:
        return [team for one in self.rounds for team in one.added]


def objections(
    rules: Rules,
    teams: Catalogue,
    run: LegalRun,
    solved: Callable[[Sequence[TaskTeam]], Mapping[TaskTeam, Fraction]],
) -> Iterator[str]:
    """None if the run is legal. Only the first can be relied on.

    ``solved`` gives amounts for a pool. They are checked, and prices that sum to their worth are
    optimal, by weak duality.
    """
    if not run.rounds or run.rounds[-1].added:
        yield "it must end with a round that adds no team"
    pool: list[TaskTeam] = []
    for number, one in enumerate(run.rounds, 1):
        worth = lp_bounds.lower_bound(rules, solved(pool))
        for objection in chain(
            _to_prices(rules, one, pool, worth),
            _to_answers(rules, teams, run.oracle, one, last=number == len(run.rounds)),
        ):
            yield f"in round {number}, {objection}"
        pool += one.added
    if sorted(run.order) != list(range(len(pool))):
        yield f"its order must number each of the {len(pool)} teams once, from 0"
    elif any(a < b for a, b in pairwise(rules.tasks[pool[at][0]].profit for at in run.order)):
        yield "its order is not one of falling profit"


def _to_answers(
    rules: Rules, teams: Catalogue, oracle: str | Fraction, one: Round, last: bool
) -> Iterator[str]:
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
            yield f"{listed(team)} costs no less than the task {task!r} pays"
        asked.add(task)
    for task in rules.tasks if last else ():
        if teams[task] and all(one.margin(rules, task, team) > 0 for team in answers(task)):
            yield f"whatever the oracle answers for the task {task!r} is still violated"


def _to_prices(
    rules: Rules, one: Round, pool: Sequence[TaskTeam], worth: Fraction
) -> Iterator[str]:
    """They must be optimal duals of the LP over the pool."""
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
    if (total := sum(limits[key] * price for key, price in prices.items())) != worth:
        yield f"the prices sum to {total}, but the LP over the pool is worth {worth}"
