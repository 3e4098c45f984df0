"""The paper's LP as a building block, in the user's own ids and money."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from teamgroup_ref.model import Instance, Prices, Team
from teamgroup_ref.paper.oracles.supplied import OracleFunction
from teamgroup_ref.problem import Column
from teamgroup_ref.solving import certified_relaxation

_DIGITS = 28  # that the value and the bound are rounded to, as Python's decimals are by default


@dataclass(frozen=True)
class FractionalTeam:
    """A team that the LP uses.

    Args:
        task: The id of the task.
        members: The ids of the people, who form a minimal qualified team.
        amount: How often the LP takes it, which need not be a whole number.
    """

    task: str
    members: tuple[str, ...]
    amount: Fraction


@dataclass(frozen=True)
class LpSolution:
    """The result of ``solve_lp``.

    Args:
        teams: The teams with an amount above 0. The amounts keep every load and capacity: exactly
            if the LP has up to 80 rows, and otherwise within the tolerance of floats.
        pool: Every team that the oracle found on the way, which is the paper's C^H.
        value: The profit of those amounts. Unless a time limit ended the LP, it is at least ``mu``
            times the value of the LP over all teams.
        upper_bound: A proven bound on that full LP, and so on the optimum.
        prices: The dual prices that prove the bound, with an entry for every person and task.
        mu: The approximation ratio of the oracle; 0 for one of your own, of which none is proven.
    """

    teams: tuple[FractionalTeam, ...]
    pool: tuple[Team, ...]
    value: Decimal
    upper_bound: Decimal
    prices: Prices
    mu: Fraction


def solve_lp(
    instance: Instance, oracle: str | OracleFunction = "exact", time_limit: float | None = None
) -> LpSolution:
    """Solve the LP relaxation that Approx-TG rounds, by column generation.

    Args:
        instance: The instance.
        oracle: How a cheap team is found, as for ``solve``.
        time_limit: The most seconds to take. The result is then still feasible, and its bound true.

    Returns:
        The LP's teams and amounts, its value, and the prices that bound the optimum.

    Raises:
        InputError: If the oracle is unknown or does not suit the instance's rule.
    """
    problem, lp = certified_relaxation(instance, oracle, time_limit)
    prices = lp.certificate.prices(problem)

    def ids(team: Column) -> tuple[str, tuple[str, ...]]:
        return instance.tasks[team.task].id, tuple(instance.people[u].id for u in team.members)

    return LpSolution(
        teams=tuple(FractionalTeam(*ids(team), x) for team, x in lp.amounts.items() if x),
        pool=tuple(Team(*ids(team)) for team in lp.pool),
        # Amounts in floats can be worth a trace more than the true bound.
        value=_rounded(min(lp.value, lp.certificate.value) * problem.unit, ROUND_FLOOR),
        upper_bound=_rounded(lp.certificate.value * problem.unit, ROUND_CEILING),
        prices=Prices(
            {person.id: prices.people.get(person.id, 0) for person in instance.people},
            {task.id: prices.tasks.get(task.id, 0) for task in instance.tasks},
        ),
        mu=lp.mu,
    )


def _rounded(amount: Fraction, rounding: str) -> Decimal:
    return Context(_DIGITS, rounding).divide(amount.numerator, amount.denominator)
