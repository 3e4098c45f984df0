"""The plan: which method gets how much of the budget."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from threading import Thread
from typing import TYPE_CHECKING

from teamgroup_ref.algorithms.baselines import greedy_plus
from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.branch_and_price import branch_and_price
from teamgroup_ref.engine.dive import dive, take_whole
from teamgroup_ref.engine.enumerate_gap import finish_by_enumeration
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.cache import ensure_compiled, is_compiled
from teamgroup_ref.engine.large_lp import few_teams
from teamgroup_ref.engine.node_lp import NodeLp
from teamgroup_ref.engine.oracle import CompiledOracle, needs_kernels
from teamgroup_ref.engine.pool_mip import pool_mip
from teamgroup_ref.lp.column_generation import column_generation
from teamgroup_ref.lp.master import row_limits
from teamgroup_ref.oracles.branching import TooManyBranchesError
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.problem import Problem, Stock

if TYPE_CHECKING:
    from teamgroup_ref.engine.smoothed import SmoothLp

Plan = Callable[[Problem, Incumbent, int, Budget], None]

_MOST_SIMPLEX_ROWS = {"none": 8000, "connected": 1000, "diameter": 5000}
_GAP_WORTH_FINISHING = 0.04
_MOST_PEOPLE_A_SEARCH = 30_000
# Of a person and a task, in a round of pricing.
_WORK_A_PAIR = {"none": 5e-8, "connected": 1e-7, "diameter": 5e-8}


def search(problem: Problem, best: Incumbent, seed: int, budget: Budget) -> None:
    if not needs_kernels(problem):
        _plain_search(problem, best, budget)
        return
    # With no time for two rounds of pricing, greedy teams are the best that can be had.
    pairs = min(len(problem.loads), _MOST_PEOPLE_A_SEARCH) * len(problem.open_tasks)
    a_round = _WORK_A_PAIR[problem.rule.kind] * pairs
    hurried = min(budget.seconds_left, budget.work_left) < 2 * a_round
    best.offer(greedy_plus(problem, None, seed, budget.part(0.9 if hurried else 0.05)))
    if not is_compiled(problem.rule.kind) and budget.work_left == inf:
        _search_while_compiling(problem, best, budget)
    simplex = len(row_limits(problem)) <= _MOST_SIMPLEX_ROWS[problem.rule.kind]
    _compiled_search(problem, best, seed, budget, simplex=simplex or None)


def _search_while_compiling(problem: Problem, best: Incumbent, budget: Budget) -> None:
    meanwhile = budget.part(1)

    def compile_then_stop() -> None:
        ensure_compiled(problem.rule.kind, budget)
        meanwhile.stop()

    compiler = Thread(target=compile_then_stop)
    compiler.start()
    _plain_search(problem, best, meanwhile)
    compiler.join()


def _plain_search(problem: Problem, best: Incumbent, budget: Budget) -> None:
    oracle = ExactOracle(problem)
    relaxation = column_generation(problem, oracle, budget.part(0.6))
    best.certify(relaxation.certificate)
    stock = Stock(problem)  # exact amounts keep the last digits of large loads, which floats lose
    take_whole(stock, relaxation.amounts)
    best.offer(stock.picks)
    lp = NodeLp(problem, oracle)
    lp.add(relaxation.pool)
    best.offer(dive(lp, budget.part(0.4)))
    _finish(lp, best, budget, enumeration_share=0.7)
    _improve_over_pool(lp, best, budget)


def _compiled_search(
    problem: Problem, best: Incumbent, seed: int, budget: Budget, *, simplex: bool | None
) -> None:
    """With ``simplex`` open, the simplex method takes over only if the teams are few."""
    oracle = CompiledOracle(problem)
    if budget.spent or not (pricer := oracle.pricer(budget)):
        return
    from teamgroup_ref.engine.smoothed import SmoothLp

    smooth = SmoothLp(problem, pricer, seed)

    def report() -> None:
        best.certify(smooth.certificate)
        best.offer(smooth.rounded(Stock(problem)))

    smoothing = budget.part(0.35 if simplex else 0.5)
    smooth.converge(smoothing, 0.002 if simplex else 0.003, report)
    listable = not smoothing.spent and few_teams(problem, smooth.pool)
    simplex = listable if simplex is None else simplex
    if not simplex and oracle.suits_every_task():
        best.offer(smooth.dive(budget.part(0.2)))
        _anneal(smooth, best, seed, budget)
        return

    lp = NodeLp(problem, oracle)
    lp.add(team for team, amount in zip(smooth.pool, smooth.amounts, strict=True) if amount > 0)
    root = budget.part(0.4)
    with suppress(OutOfBudgetError):
        better = True
        while better:
            value = lp.estimate(root)
            better = lp.price(root)[0] and value < best.bound
            best.certify(lp.certificate())
    best.offer(dive(lp, budget.part(0.5)))
    if listable:
        _enumerate(problem, best, budget.part(0.1))
    _improve_over_pool(lp, best, budget.part(0.3))
    _anneal(smooth, best, seed, budget.part(0.1, most_work=len(problem.loads) / 200))
    if best.gap <= _GAP_WORTH_FINISHING or len(lp.pool) <= len(problem.open_tasks):
        _finish(lp, best, budget.part(0.7), enumeration_share=0.05)
        _improve_over_pool(lp, best, budget.part(0.4))
    _anneal(smooth, best, seed + 1, budget)


def _anneal(smooth: SmoothLp, best: Incumbent, seed: int, budget: Budget) -> None:
    from teamgroup_ref.engine.neighbourhood import Neighbourhood

    if not budget.spent and ensure_compiled(smooth.problem.rule.kind, budget, "annealing"):
        neighbourhood = Neighbourhood(smooth, budget)
        if neighbourhood.fits:
            neighbourhood.search(best.picks, seed, budget, best.offer)


def _improve_over_pool(lp: NodeLp, best: Incumbent, budget: Budget) -> None:
    """Over the teams whose reduced cost is within the gap."""
    if not budget.spent:
        proof, profits = best.certificate, lp.problem.profits
        gap = proof.value - best.profit
        limits = [
            int((p + gap) * proof.ticks) - proof.tasks.get(t, 0) for t, p in enumerate(profits)
        ]
        near = [t for t in lp.pool if sum(proof.people[u] for u in t.members) <= limits[t.task]]
        best.offer(pool_mip(lp.problem, near, best.picks, budget))


def _enumerate(problem: Problem, best: Incumbent, budget: Budget) -> None:
    if not budget.spent:
        with suppress(OutOfBudgetError, TooManyBranchesError):
            finish_by_enumeration(problem, best, budget)


def _finish(lp: NodeLp, best: Incumbent, budget: Budget, enumeration_share: float) -> None:
    _enumerate(lp.problem, best, budget.part(enumeration_share))
    if not budget.spent:
        branch_and_price(lp, best, budget)


def _branching_alone(problem: Problem, best: Incumbent, seed: int, budget: Budget) -> None:
    branch_and_price(NodeLp(problem, ExactOracle(problem)), best, budget)


ROUTES: dict[str, Plan] = {
    "kernels": partial(_compiled_search, simplex=True),
    "smoothed LP": partial(_compiled_search, simplex=False),
    "branch and price": _branching_alone,
}
"""The ways that only large or hard instances take, for checking them on any instance."""
