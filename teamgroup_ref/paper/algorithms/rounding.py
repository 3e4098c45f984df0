"""Algorithm 4: deterministic rounding."""

from collections.abc import Iterable

from teamgroup_ref.problem import Column, Picks, Problem, Stock


def deterministic_rounding(
    problem: Problem, teams: Iterable[Column], stock: Stock | None = None
) -> Picks:
    """Take teams in falling order of profit, each as often as loads and capacity allow.

    This earns at least 1/τ of the LP over ``teams``, where τ is the size of the largest team, and
    1/(τ + 1) with capacities (Lemma 3). It never reads the LP's solution, and takes O(p log p) time
    for p teams. Pass ``stock`` to extend a grouping that is already begun.

    The paper's step 1 sorts in the opposite order, but its step 2 takes the most profitable team
    first, as this does.
    """
    stock = stock or Stock(problem)
    for team in sorted(teams, key=lambda team: -problem.profits[team.task]):
        stock.take(team, stock.room(team))
    return stock.picks
