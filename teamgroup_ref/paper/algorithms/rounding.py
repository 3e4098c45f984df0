"""Algorithm 4: deterministic rounding."""

from collections.abc import Iterable

from teamgroup_ref.problem import Column, Picks, Problem, Stock


def deterministic_rounding(
    problem: Problem, teams: Iterable[Column], stock: Stock | None = None
) -> Picks:
    """Take teams in falling order of profit, each as often as loads and capacity allow.

    Earns at least 1/τ of the LP over ``teams``, τ the size of the largest; 1/(τ + 1) with
    capacities (Lemma 3). It never reads the LP's values. The paper's step 1 sorts the other way,
    but its step 2 takes the most profitable team, as here. O(p log p) for p teams.
    """
    stock = stock or Stock(problem)
    for team in sorted(teams, key=lambda team: -problem.profits[team.task]):
        stock.take(team, stock.room(team))
    return stock.picks
