"""The steps that a plan is made of."""

from contextlib import suppress

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.branch_and_price import branch_and_price
from teamgroup_ref.engine.dive import dive, take_whole
from teamgroup_ref.engine.enumerate_gap import finish_by_enumeration
from teamgroup_ref.engine.kernels.cache import ensure_compiled
from teamgroup_ref.engine.node_lp import NodeLp
from teamgroup_ref.engine.pool_mip import pool_mip
from teamgroup_ref.engine.search import Search
from teamgroup_ref.lp.column_generation import column_generation
from teamgroup_ref.oracles.branching import TooManyBranchesError
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.problem import Stock


def plain_lp(search: Search, budget: Budget) -> None:
    oracle, stock = ExactOracle(search.problem), Stock(search.problem)
    relaxation = column_generation(search.problem, oracle, budget)
    search.best.certify(relaxation.certificate)
    take_whole(stock, relaxation.amounts)  # exact amounts keep the last digits of large loads
    search.best.offer(stock.picks)
    search.lp = NodeLp(search.problem, oracle)
    search.lp.add(relaxation.pool)


def simplex_lp(search: Search, budget: Budget) -> None:
    lp, best, better = search.lp, search.best, True
    with suppress(OutOfBudgetError):
        while better:
            value = lp.estimate(budget)
            better = lp.price(budget)[0] and value < best.bound
            best.certify(lp.certificate())


def simplex_dive(search: Search, budget: Budget) -> None:
    search.best.offer(dive(search.lp, budget))


def smoothed_dive(search: Search, budget: Budget) -> None:
    search.best.offer(search.smooth.dive(budget))


def anneal(search: Search, budget: Budget) -> None:
    from teamgroup_ref.engine.neighbourhood import Neighbourhood

    if not budget.spent and ensure_compiled(search.problem.rule.kind, budget, "annealing"):
        neighbourhood = Neighbourhood(search.smooth, budget)
        if neighbourhood.fits:
            neighbourhood.search(search.best.picks, search.seed, budget, search.best.offer)
    search.seed += 1


def mip_over_pool(search: Search, budget: Budget) -> None:
    """Over the teams whose reduced cost is within the gap."""
    if not budget.spent:
        best, lp, proof = search.best, search.lp, search.best.certificate
        gap = proof.value - best.profit
        limits = [
            int((profit + gap) * proof.ticks) - proof.tasks.get(task, 0)
            for task, profit in enumerate(lp.problem.profits)
        ]
        near = [t for t in lp.pool if sum(proof.people[u] for u in t.members) <= limits[t.task]]
        best.offer(pool_mip(lp.problem, near, best.picks, budget))


def list_within_gap(search: Search, budget: Budget) -> None:
    if not budget.spent:
        with suppress(OutOfBudgetError, TooManyBranchesError):
            finish_by_enumeration(search.problem, search.best, budget)


def branch(search: Search, budget: Budget) -> None:
    if not budget.spent:
        branch_and_price(search.lp, search.best, budget)
