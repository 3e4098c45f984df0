"""The plan for small instances. It runs in plain Python, and never imports numba."""

from contextlib import suppress
from functools import partial

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.exact.reduced_cost_listing import best_near
from teamgroup_ref.engine.plans.simplex import SimplexPhases
from teamgroup_ref.engine.relaxation.counting import count_people
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.search import Search
from teamgroup_ref.paper.algorithms.baselines import greedy_plus
from teamgroup_ref.paper.algorithms.minimal_greedy import minimal_greedy
from teamgroup_ref.paper.algorithms.rounding import deterministic_rounding
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import PartialGrouping

# If one team is taken more often than this, floating point may miss the last digits of the optimum.
_MANY_TIMES = 10**7
_NEARLY_WHOLE = 1e-6


def solve_plainly(search: Search) -> None:
    """Start greedily, solve and round the LP, and close the gap by exact methods."""
    problem, best, oracle = search.problem, search.best, ExactOracle(search.problem)
    simplex = SimplexPhases(search, oracle)
    for greedy in (greedy_plus, minimal_greedy):
        search.find("greedy", partial(greedy, problem, oracle, search.seed), 0.15)
    search.run("LP", partial(_solve_and_round, search, oracle, simplex.lp), 0.6)
    search.run("counting bound", partial(count_people, problem, best.picks, best), 0.15)
    simplex.solve_mip(0.2)
    simplex.list_teams(0.7)
    simplex.branch(1)
    simplex.solve_mip(1)


def _solve_and_round(search: Search, oracle: ExactOracle, lp: NodeLp, budget: Budget) -> None:
    """Solve the paper's LP, whose exact amounts keep the last digits of very large loads."""
    problem, best, so_far = search.problem, search.best, PartialGrouping(search.problem)
    relaxation = column_generation(problem, oracle, budget)
    best.certify(relaxation.certificate)
    lp.add(relaxation.pool)
    for team, amount in relaxation.amounts.items():
        so_far.take(team, min(so_far.room(team), int(amount + _NEARLY_WHOLE)))
    best.offer(deterministic_rounding(problem, lp.pool, so_far))
    if max(so_far.picks.values(), default=0) > _MANY_TIMES and best.gap:
        with suppress(OutOfBudgetError):
            best.offer(best_near(problem, relaxation.amounts, lp.pool, budget))
