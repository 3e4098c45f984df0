"""The plan for instances whose minimal teams can all be listed, such as set packings."""

from functools import partial
from itertools import compress

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.exact.conflict_graph import ConflictGraph
from teamgroup_ref.engine.heuristics.concave_penalty import penalise_fractions
from teamgroup_ref.engine.plans.simplex import GAP_WORTH_BRANCHING, SimplexPhases
from teamgroup_ref.engine.relaxation.counting import count_people
from teamgroup_ref.engine.relaxation.listing import ListedOracle
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp
from teamgroup_ref.engine.search import Search
from teamgroup_ref.problem import PartialGrouping

_LP_GAP = 0.002  # a smaller one tightens the bound where the simplex method is too slow, but later
# Clique search runs if a grouping has at most this many teams. Beyond that it rarely finishes.
_MOST_TEAMS_FOR_CLIQUES = 30
# The most work of each heuristic before a proof is tried. More delays the proofs that are easy.
_WORK_PER_PERSON = 2e-3
_CLEAR_LEAD = 0.002  # over the penalty, with which tabu search gets most of the remaining time


def solve_listed(search: Search, oracle: ListedOracle) -> None:
    """Find a good packing by heuristics, try to prove it optimal, and go on with the heuristics."""
    problem, best, lp = search.problem, search.best, PoolLp(search.problem, search.seed)
    lp.add(oracle.columns)

    def solve_lp(budget: Budget) -> None:
        lp.solve_complete_pool(budget, _LP_GAP)
        best.certify(lp.certificate)
        best.offer(lp.rounded(PartialGrouping(problem)))

    search.run("Lagrangian LP", solve_lp, 0.1)
    search.run("counting bound", partial(count_people, problem, lp.pool, best), 0.15)
    search.find("dive", lp.dive, 0.05)
    graph = ConflictGraph(problem, lp.pool, search.seed)
    if len(best.picks) <= _MOST_TEAMS_FOR_CLIQUES:
        search.run("clique search", partial(graph.search, best, branching=True), 0.6)
    penalise, most_work = partial(penalise_fractions, lp, best), _WORK_PER_PERSON * lp.people
    search.run("concave penalty", penalise, 0.1, most_work)
    after_penalty = best.profit
    search.run("tabu search", partial(graph.search, best), 0.1, most_work)
    # Equal profits make wide plateaus, which tabu search crosses better than the penalty does.
    prefer_tabu = len(set(problem.profits)) == 1 or best.profit > after_penalty * (1 + _CLEAR_LEAD)
    simplex = SimplexPhases(search, oracle)
    simplex.lp.add(compress(lp.pool, lp.primal > 0))
    if solved := simplex.solve_lp(0.15):
        simplex.list_teams(0.3)
        if best.gap <= GAP_WORTH_BRANCHING:
            simplex.branch(0.4, may_give_up=True)
    search.run("tabu search", partial(graph.search, best), 0.95 if prefer_tabu else 0.3)
    search.run("concave penalty", penalise)
    if solved:  # time is left only if the penalty does not apply
        simplex.branch(1)
