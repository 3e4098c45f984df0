"""Diving on the simplex method's LP: fix teams for good, and price what is left."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.relaxation.node_lp import Node, NodeLp
from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.problem import Column, Picks, Stock

_PRICING_ROUNDS = 3  # after each fix; more earn more, slowly
_FRACTIONS_A_FIX = 30  # fewer fix more teams at once, and earn less
_NEARLY = 1e-6


def take_whole(stock: Stock, primal: Mapping[Column, float | Fraction]) -> bool:
    """Take each team as often as the LP takes it in full. Returns whether any was taken."""
    before = sum(stock.picks.values())
    for team, amount in primal.items():
        stock.take(team, min(stock.room(team), int(amount + _NEARLY)))
    return sum(stock.picks.values()) > before


def dive(lp: NodeLp, budget: Budget) -> Picks:
    """Fix what is whole, or else what is nearest to it; price and solve the rest; repeat."""
    problem, stock = lp.problem, Stock(lp.problem)
    with suppress(OutOfBudgetError):
        lp.estimate(budget)
        while primal := lp.primal():
            if not take_whole(stock, primal):
                fitting = sorted(filter(stock.room, primal), key=lambda team: -primal[team])
                if not fitting:
                    break
                for team in fitting[: 1 + len(fitting) // _FRACTIONS_A_FIX]:
                    stock.take(team, min(1, stock.room(team)))
            counts = {t: (0, most) for t, most in enumerate(stock.capacities) if most is not None}
            lp.restrict(Node(list(stock.loads), counts))
            lp.estimate(budget)
            for _ in range(_PRICING_ROUNDS):
                if not lp.price(budget)[0]:
                    break
                lp.estimate(budget)
    lp.restrict(Node(problem.loads))
    return deterministic_rounding(problem, lp.pool, stock)
