"""``cheapest_team``, which finds one team for one task under the people's own costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from teamgroup_ref.budget import Budget
from teamgroup_ref.decimals import Number, as_decimal, to_decimal
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Compatibility, Instance, Task
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_ref.problem import Members, Problem, in_units
from teamgroup_ref.solving import make_oracle


@dataclass(frozen=True)
class CheapestTeam:
    """A minimal qualified team, with the ids of its ``members`` and the sum of their costs.

    It costs at most ``1/mu`` times as much as the cheapest team. A ``mu`` of 0 promises nothing.
    """

    members: tuple[str, ...]
    cost: Decimal
    mu: Fraction


def cheapest_team(
    instance: Instance,
    task: str | Task,
    *,
    costs: Mapping[str, Number] | None = None,
    oracle: str | OracleFunction = "exact",
    time_limit: float | None = None,
) -> CheapestTeam | None:
    """Find the cheapest qualified team for one task, as in Definition 1 of the paper.

    Args:
        instance: The people, with their costs. People whose load is 0 are never chosen.
        task: One of its tasks, or that task's id.
        costs: A cost for any person's id, in place of their own. The LP's prices will do.
        oracle: A built-in oracle's name, or your own function, as for ``solve``. Your own is
            called once, whatever the limit, and its ``None`` is passed on.
        time_limit: The most seconds to search. If the search is cut short, the result is the team
            of a quick approximate method, with that method's ``mu``.

    Returns:
        The team, or ``None`` if no team is qualified.

    Raises:
        InputError: If an id or the oracle is unknown, a cost is negative, or the oracle does not
            suit the rule.
        TimeoutError: If the time ran out with no team found, although one may exist.
    """
    id = task.id if isinstance(task, Task) else task
    wanted = one_of({candidate.id: candidate for candidate in instance.tasks}, id, "task")
    people, budget = instance.people, Budget(None if callable(oracle) else time_limit)
    problem = Problem(Instance(people, [wanted], instance.edges, instance.compatibility))
    unit, prices = in_units(_costs_of(instance, costs or {}))
    finder, limits = make_oracle(oracle, problem), {0: sum(prices) + 1}
    (team, lower_bound), mu = finder.price_tasks(prices, limits, budget)[0], finder.mu
    if team is None and not lower_bound and not callable(oracle):
        team, mu = _quick_team(problem, prices)
    if team is None:
        return None
    cost = to_decimal(unit * sum(prices[u] for u in team))
    return CheapestTeam(tuple(people[u].id for u in team), cost, mu)


def _costs_of(instance: Instance, given: Mapping[str, Number]) -> list[Fraction]:
    """Each person's cost: the given one, or else their own."""
    costs = {person.id: person.cost for person in instance.people}
    for id, cost in given.items():
        one_of(costs, id, "person")
        # A fraction such as 1/3 has no decimal form, so it counts as the nearest float.
        costs[id] = as_decimal(
            float(cost) if isinstance(cost, Fraction) else cost, f"the cost of {id!r}"
        )
        if costs[id] < 0:
            raise InputError(f"the cost of {id!r} must not be negative, but is {cost}")
    return list(map(Fraction, costs.values()))


def _quick_team(problem: Problem, prices: Sequence[int]) -> tuple[Members | None, Fraction]:
    """Find a team under a relaxed rule. If it keeps to the real rule, its μ holds there too."""
    rule, instance = problem.rule, problem.instance
    loose = Compatibility("none" if rule.kind == "none" else "connected", rule.threshold)
    name = "greedy-cover" if rule.kind == "none" else "shortest-path"
    finder = make_oracle(name, Problem(replace(instance, compatibility=loose)))
    team = finder.price_tasks(prices, {0: sum(prices) + 1}, Budget())[0].members
    if team is not None and not problem.compatible(team):
        raise TimeoutError("the search ended before it found a team, or showed that there is none")
    return team, finder.mu
