"""One cheapest team, under people's own costs."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from teamgroup_ref.budget import Budget
from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import one_of
from teamgroup_ref.model import Instance
from teamgroup_ref.problem import Problem, in_units
from teamgroup_ref.solving import make_oracle


@dataclass(frozen=True)
class CheapestTeam:
    """A minimal qualified team. It costs at most ``1/mu`` of the cheapest."""

    members: tuple[str, ...]
    cost: Decimal
    mu: Fraction


def cheapest_team(instance: Instance, task: str, *, oracle: str = "exact") -> CheapestTeam | None:
    """Definition 1 of the paper; ``None`` if no team is qualified. People of load 0 stay out."""
    wanted = one_of({candidate.id: candidate for candidate in instance.tasks}, task, "task")
    people = instance.people
    finder = make_oracle(
        oracle, Problem(Instance(people, [wanted], instance.edges, instance.compatibility))
    )
    unit, prices = in_units([Fraction(person.cost) for person in people])
    team = finder.quote(prices, {0: sum(prices) + 1}, Budget())[0].members
    if team is None:
        return None
    cost = to_decimal(unit * sum(prices[u] for u in team))
    return CheapestTeam(tuple(people[u].id for u in team), cost, finder.mu)
