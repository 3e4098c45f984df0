"""Which plan suits a problem, and what it needs before it can start."""

import sys
from collections.abc import Callable
from functools import partial
from math import inf
from threading import Thread

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine import phases
from teamgroup_ref.engine.compilation.cache import PACKING, PRICING, Part, is_compiled
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.heuristics import baselines
from teamgroup_ref.engine.plan import (
    BY_LAGRANGIAN,
    BY_SIMPLEX,
    LISTED,
    PLAIN,
    PLAIN_BASELINES,
    all_narrow,
)
from teamgroup_ref.engine.relaxation.listing import ListedOracle, list_teams
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle, needs_kernels
from teamgroup_ref.engine.search import Phase, SearchState
from teamgroup_ref.paper.lp.master import row_limits
from teamgroup_ref.paper.oracles.exact import ExactOracle

Route = Callable[[SearchState], None]

# More rows get exact LPs and proofs, and less time for a good grouping.
_MOST_SIMPLEX_ROWS = {"none": 8000, "connected": 1000, "diameter": 5000}
_MOST_PEOPLE_MEANWHILE = 500  # on more, a plain search only slows the compiler down
# A small instance that the plain search has not solved in its share goes on to the kernels. A
# larger share spares more of them the loading, and leaves the hard ones less time.
_MOST_PEOPLE_WITHOUT_KERNELS, _SHARE_BEFORE_KERNELS = 30, 0.25
_SECONDS_TO_LOAD = 1.0  # more is safer on a slow machine, and wastes short limits on a fast one
_WORK_FOR_A_FIRST_ANSWER = 0.02  # more gives a better one to a run that ends while loading
# More of either leaves fewer baselines to wait for the LP, which may overrun or may excuse them.
_SHARE_FOR_FIRST_BASELINES, _MOST_FOR_FIRST_BASELINES = 0.3, 0.12
_SHARE_FOR_LISTING = 0.1  # more lists more instances, and wastes more on the others
# Of a person and a task, in a round of pricing.
_WORK_A_PAIR = {"none": 5e-8, "connected": 1e-8, "diameter": 5e-8}
_MOST_PEOPLE_A_SEARCH = 30_000
_MOST_PEOPLE_FOR_FLOWS = 100  # to price a wide task on a network by CP-SAT; more is slow to build


def _run(plan: tuple[Phase, ...], search: SearchState, budget: Budget) -> None:
    for phase in plan:
        phase.run(search, budget)


def choose(search: SearchState) -> None:
    """The plan that suits the problem."""
    problem, budget = search.problem, search.limit
    tiny = problem.rule.predicate is not None or len(problem.loads) <= _MOST_PEOPLE_WITHOUT_KERNELS
    if tiny:
        _run(PLAIN, search, budget)
        return
    if not needs_kernels(problem) and all_narrow(search):
        Phase("plain search", PLAIN, _SHARE_BEFORE_KERNELS).run(search, budget)
        if budget.spent:
            return
    # Loading the kernels cannot be cut short, so it starts with some answer in hand.
    Phase("greedy", phases.greedy).run(search, budget.part(0.02, _WORK_FOR_A_FIRST_ANSWER))
    if budget.work_left == inf and budget.left < _SECONDS_TO_LOAD and "numba" not in sys.modules:
        PLAIN_BASELINES.run(search, budget)
    teams = list_teams(problem, budget.part(_SHARE_FOR_LISTING))
    parts: tuple[Part, ...] = ("baselines", *(PRICING if teams is None else PACKING))
    if budget.work_left == inf and not is_compiled(problem.rule.kind, *parts):
        _search_while_compiling(search, parts, budget)
    ensure_compiled(problem.rule.kind, budget, *parts)
    # With no time for two rounds of pricing, greedy teams are the best that can be had.
    pairs = min(len(problem.loads), _MOST_PEOPLE_A_SEARCH) * len(problem.open_tasks)
    hurried = teams is None and budget.left < 2 * _WORK_A_PAIR[problem.rule.kind] * pairs
    share, most = (0.9, inf) if hurried else (_SHARE_FOR_FIRST_BASELINES, _MOST_FOR_FIRST_BASELINES)
    Phase("baselines", partial(baselines.run_first, share=share, most=most)).run(search, budget)
    if teams is not None:
        _listed(search, ListedOracle(teams), budget)
    else:
        simplex = len(row_limits(problem)) <= _MOST_SIMPLEX_ROWS[problem.rule.kind]
        plain_pricing_fits = (
            problem.rule.kind == "none" or len(problem.loads) <= _MOST_PEOPLE_FOR_FLOWS
        )
        _by_pricing(search, simplex=simplex and (plain_pricing_fits or all_narrow(search)))


def _search_while_compiling(search: SearchState, parts: tuple[Part, ...], budget: Budget) -> None:
    meanwhile = budget.part(1)

    def compile_then_stop() -> None:
        ensure_compiled(search.problem.rule.kind, budget, *parts)
        meanwhile.stop()

    compiler = Thread(target=compile_then_stop)
    compiler.start()
    small = len(search.problem.loads) <= _MOST_PEOPLE_MEANWHILE
    _run(PLAIN if small else (PLAIN_BASELINES,), search, meanwhile)
    compiler.join()


def _listed(search: SearchState, oracle: ListedOracle, budget: Budget) -> None:
    if not budget.spent and ensure_compiled(search.problem.rule.kind, budget, *PACKING):
        from teamgroup_ref.engine.relaxation.pool_lp import PoolLp

        search.oracle, search.pool = oracle, PoolLp(search.problem, search.seed)
        search.pool.add(oracle.columns)
        _run(LISTED, search, budget)


def _by_pricing(search: SearchState, *, simplex: bool) -> None:
    problem, budget, oracle = search.problem, search.limit, CompiledOracle(search.problem)
    if budget.spent or not (pricer := oracle.pricer(budget)):
        return
    from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp

    search.oracle = oracle
    search.pool = search.lagrangian = LagrangianLp(problem, pricer, search.seed)
    _run(BY_SIMPLEX if simplex else BY_LAGRANGIAN, search, budget)


def _listing_alone(search: SearchState) -> None:
    problem, budget = search.problem, search.limit
    if problem.open_tasks and (teams := list_teams(problem, budget)) is not None:
        _listed(search, ListedOracle(teams), budget)


def _branching_alone(search: SearchState) -> None:
    search.lp = NodeLp(search.problem, ExactOracle(search.problem))
    phases.branch(search, search.limit)


ROUTES: dict[str, Route] = {
    "kernels": partial(_by_pricing, simplex=True),
    "Lagrangian LP": partial(_by_pricing, simplex=False),
    "listed teams": _listing_alone,
    "branch and price": _branching_alone,
}
"""The ways that only large or hard instances take, for checking them on any instance."""
