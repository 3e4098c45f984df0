"""The steps that a plan is made of."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import compress

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.exact.branch_and_price import branch_and_price
from teamgroup_ref.engine.exact.reduced_cost_listing import best_near, finish_by_enumeration
from teamgroup_ref.engine.heuristics.dive import dive, take_whole
from teamgroup_ref.engine.heuristics.pool_mip import pool_mip
from teamgroup_ref.engine.relaxation.counting import count_people
from teamgroup_ref.engine.relaxation.large_lp import few_teams
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.engine.search import SearchState
from teamgroup_ref.engine.settings import NEIGHBOURHOODS
from teamgroup_ref.paper.algorithms.baselines import greedy_plus
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.oracles.branching import TooManyBranchesError
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import Stock
from teamgroup_ref.rules.quotas import Quotas

_LISTED_GAP = 0.002  # lower gives a tighter bound where the simplex method is too slow, later
_FEW_LEAVES, _PRICES_IN_A_SMALL_TREE = 12, 100_000  # more lower the bound, and slow its check
_MANY_TIMES = 10**7  # that one team is taken; below it the other phases find the last digits too
_FEWEST_ROUNDS = 12  # that the budget must allow; with fewer, the penalty is no better than a dive
# With so much work for each team, it restarts from a new dive. More runs try more regions, each
# less well.
_WORK_A_TEAM_FOR_A_RUN, _MOST_RUNS, _DIVE_SHARE = 0.1, 5, 0.2


def plain_lp(search: SearchState, budget: Budget) -> None:
    oracle, stock = ExactOracle(search.problem), Stock(search.problem)
    relaxation = column_generation(search.problem, oracle, budget)
    search.best.certify(relaxation.certificate)
    take_whole(stock, relaxation.amounts)  # exact primal values keep the last digits of large loads
    search.best.offer(stock.picks)
    if max(stock.picks.values(), default=0) > _MANY_TIMES and search.best.gap:
        with suppress(OutOfBudgetError):
            pool = list(relaxation.pool)
            search.best.offer(best_near(search.problem, relaxation.amounts, pool, budget))
    search.lp = NodeLp(search.problem, oracle)
    search.lp.add(relaxation.pool)


def greedy(search: SearchState, budget: Budget) -> None:
    search.best.offer(greedy_plus(search.problem, None, search.seed, budget))


def counting_bound(search: SearchState, budget: Budget) -> None:
    known = search.pool.pool if hasattr(search, "pool") else []
    count_people(search.problem, [*search.best.picks, *known], search.best, budget)


def add_covers(search: SearchState, budget: Budget) -> None:
    if ensure_compiled("none", budget, "covers"):
        from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch

        search.covers = search.covers or CoverSearch(search.problem, search.seed)
        search.covers.search(search.best, budget)


def search_conflicts(search: SearchState, budget: Budget, *, branching: bool) -> None:
    from teamgroup_ref.engine.exact.conflict_graph import ConflictGraph

    if graph := ConflictGraph(search.problem, search.pool.pool, search.seed):
        graph.search(search.best, budget, branching=branching)


def size_up(search: SearchState, budget: Budget) -> None:
    search.lagrangian.size_up(budget)


def lagrangian_lp(search: SearchState, budget: Budget, gap: float) -> None:
    def report() -> None:
        search.best.certify(lagrangian.certificate)
        search.best.offer(lagrangian.rounded(Stock(search.problem)))

    lagrangian = search.lagrangian
    lagrangian.converge(budget, gap, report)
    search.few_teams = not budget.spent and few_teams(search.problem, lagrangian.pool)


def tighten(search: SearchState, budget: Budget) -> None:
    """One proof gets all the time that it needs; the LP goes on with what is left."""
    search.lagrangian.prove(budget)
    search.best.certify(search.lagrangian.certificate)
    if not budget.spent:
        lagrangian_lp(search, budget, gap=0)


def looser_lp(search: SearchState, budget: Budget, gap: float) -> None:
    """A bound from what is easy to price: the size, and connection in place of a diameter."""
    from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp

    loose = copy(search.problem)
    loose.neighbours = search.problem.neighbours
    loose.quotas = Quotas(loose.instance, lambda quota: len(quota.people) == len(loose.loads))
    if loose.rule.kind == "diameter":
        loose.rule = replace(loose.rule, kind="connected", max_diameter=None)
    if not (pricer := CompiledOracle(loose).pricer(budget)):
        return
    lp = LagrangianLp(loose, pricer, search.seed)
    lp.size_up(budget)
    lp.converge(budget, gap)
    search.best.certify(lp.certificate)
    search.lagrangian.add(team for team in lp.pool if search.problem.compatible(team.members))


def listed_lp(search: SearchState, budget: Budget) -> None:
    search.pool.refine(budget, _LISTED_GAP)
    search.best.certify(search.pool.certificate)
    search.best.offer(search.pool.rounded(Stock(search.problem)))


def simplex_lp(search: SearchState, budget: Budget) -> None:
    """From the teams that the Lagrangian LP uses."""
    search.lp = lp = NodeLp(search.problem, search.oracle)
    lp.add(compress(search.pool.pool, search.pool.primal > 0))
    with suppress(OutOfBudgetError):
        while not search.lp_solved:
            value = lp.estimate(budget)
            better = lp.price(budget)[0]
            search.best.certify(lp.certificate())
            search.lp_solved = not better or value >= search.best.bound


def simplex_dive(search: SearchState, budget: Budget) -> None:
    search.best.offer(dive(search.lp, budget))


def lagrangian_dive(search: SearchState, budget: Budget) -> None:
    search.best.offer(search.lagrangian.dive(budget))


def penalise_fractions(search: SearchState, budget: Budget) -> None:
    from teamgroup_ref.engine.heuristics import concave_penalty

    lp = search.lagrangian
    worth_it = lp.can_be_searched and budget.left >= _FEWEST_ROUNDS * lp.work_a_round
    if worth_it and ensure_compiled(search.problem.rule.kind, budget, "penalty"):
        concave_penalty.penalise_fractions(lp, search.best, budget)


def negotiate(search: SearchState, budget: Budget) -> None:
    from teamgroup_ref.engine.heuristics.negotiated_congestion import Negotiation

    Negotiation(search.lagrangian).search(budget, search.best.offer)


def pack(search: SearchState, budget: Budget) -> None:
    from teamgroup_ref.engine.heuristics.simulated_annealing import Packer

    search.packer = search.packer or Packer(search.pool)
    if search.packer.fits:
        search.packer.search(search.best, budget)


def search_neighbourhoods(search: SearchState, budget: Budget) -> None:
    """With time to spare it starts afresh from new dives: one run can settle in a poor valley."""
    from teamgroup_ref.engine.heuristics.large_neighbourhood import Neighbourhood

    if not ensure_compiled(search.problem.rule.kind, budget, "neighbourhoods"):
        return
    best, neighbourhood = search.best, Neighbourhood(search.lagrangian)
    teams = max(1, sum(best.picks.values()))
    effort = budget.left / teams if teams <= NEIGHBOURHOODS.many_teams else 0
    runs = max(1, int(min(effort / _WORK_A_TEAM_FOR_A_RUN, _MOST_RUNS)))
    for left in range(runs, 0, -1) if neighbourhood.fits else ():
        part = budget.part(1 / left)
        start = best.picks if left in (runs, 1) else search.lagrangian.dive(part.part(_DIVE_SHARE))
        neighbourhood.measure(part)
        neighbourhood.search(start, part, best.offer, best.bound)


def mip_over_pool(search: SearchState, budget: Budget) -> None:
    """Over the teams whose reduced cost is within the gap."""
    best, proof = search.best, search.best.certificate
    gap = proof.value - best.profit
    limits = [
        int((profit + gap) * proof.ticks) - proof.tasks.get(task, 0)
        for task, profit in enumerate(search.problem.profits)
    ]
    near = [t for t in search.lp.pool if sum(proof.people[u] for u in t.members) <= limits[t.task]]
    best.offer(pool_mip(search.problem, near, best.picks, budget))


def list_within_gap(search: SearchState, budget: Budget) -> None:
    with suppress(OutOfBudgetError, TooManyBranchesError):
        finish_by_enumeration(search.problem, search.best, budget)


def branch_a_little(search: SearchState, budget: Budget) -> None:
    """The first few splits lower the bound most, and leave a tree that is quick to check."""
    leaves = min(_FEW_LEAVES, _PRICES_IN_A_SMALL_TREE // len(search.problem.loads))
    branch_and_price(search.lp, search.best, budget, most_leaves=leaves)


def branch(search: SearchState, budget: Budget, may_give_up: bool = False) -> None:
    branch_and_price(search.lp, search.best, budget, may_give_up)
