"""The plan: which method gets how much of the budget."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf
from threading import Thread

from teamgroup_ref.algorithms.baselines import greedy_plus
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine import phases
from teamgroup_ref.engine.branch_and_price import branch_and_price
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.kernels.cache import ensure_compiled, is_compiled
from teamgroup_ref.engine.large_lp import few_teams
from teamgroup_ref.engine.node_lp import NodeLp
from teamgroup_ref.engine.oracle import CompiledOracle, needs_kernels
from teamgroup_ref.engine.search import Phase, Search, in_turn
from teamgroup_ref.lp.master import row_limits
from teamgroup_ref.oracles.exact import ExactOracle
from teamgroup_ref.problem import Problem, Stock

Plan = Callable[[Problem, Incumbent, int, Budget], None]

_MOST_SIMPLEX_ROWS = {"none": 8000, "connected": 1000, "diameter": 5000}
_GAP_WORTH_FINISHING = 0.04
_MOST_PEOPLE_A_SEARCH = 30_000
# Of a person and a task, in a round of pricing.
_WORK_A_PAIR = {"none": 5e-8, "connected": 1e-7, "diameter": 5e-8}


def _worth_finishing(search: Search) -> bool:
    few = len(search.lp.pool) <= len(search.problem.open_tasks)
    return few or search.best.gap <= _GAP_WORTH_FINISHING


_PLAIN = in_turn(
    Phase(phases.plain_lp, 0.6),
    Phase(phases.simplex_dive, 0.4),
    Phase(phases.list_within_gap, 0.7),
    phases.branch,
    phases.mip_over_pool,
)
_SMOOTHED = in_turn(Phase(phases.smoothed_dive, 0.2), phases.anneal)
_FINISH = in_turn(
    Phase(in_turn(Phase(phases.list_within_gap, 0.05), phases.branch), 0.7),
    Phase(phases.mip_over_pool, 0.4),
)
_SIMPLEX = in_turn(
    Phase(phases.simplex_lp, 0.4),
    Phase(phases.simplex_dive, 0.5),
    Phase(phases.list_within_gap, 0.1, when=lambda search: search.listable),
    Phase(phases.mip_over_pool, 0.3),
    Phase(phases.anneal, 0.1, most_work_a_person=1 / 200),
    Phase(_FINISH, when=_worth_finishing),
    phases.anneal,
)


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
    _PLAIN(Search(problem, best, 0), budget)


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
    state = Search(problem, best, seed, listable)
    state.smooth = smooth
    if not simplex and oracle.suits_every_task():
        _SMOOTHED(state, budget)
    else:
        state.lp = NodeLp(problem, oracle)
        state.lp.add(t for t, amount in zip(smooth.pool, smooth.amounts, strict=True) if amount > 0)
        _SIMPLEX(state, budget)


def _branching_alone(problem: Problem, best: Incumbent, seed: int, budget: Budget) -> None:
    branch_and_price(NodeLp(problem, ExactOracle(problem)), best, budget)


ROUTES: dict[str, Plan] = {
    "kernels": partial(_compiled_search, simplex=True),
    "smoothed LP": partial(_compiled_search, simplex=False),
    "branch and price": _branching_alone,
}
"""The ways that only large or hard instances take, for checking them on any instance."""
