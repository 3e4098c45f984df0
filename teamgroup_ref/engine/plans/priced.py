"""The plan for instances with too many teams to list, so that teams must be found by pricing.

It solves the Lagrangian LP, dives, and then improves whichever is weaker, the bound or the
grouping. Where the LP is small enough for the simplex method, it also tries to prove the optimum.
"""

from copy import copy
from dataclasses import replace
from functools import partial
from itertools import compress

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.concave_penalty import penalise_fractions
from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch
from teamgroup_ref.engine.heuristics.negotiated_congestion import Negotiation
from teamgroup_ref.engine.plans.simplex import GAP_WORTH_BRANCHING, SimplexPhases
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.relaxation.counting import count_people
from teamgroup_ref.engine.relaxation.large_lp import few_teams
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.engine.search import Search
from teamgroup_ref.problem import PartialGrouping
from teamgroup_ref.rules.quotas import Quotas

# The Lagrangian LP stops within these gaps of its bound. Smaller gaps take more rounds.
_GAP_BEFORE_SIMPLEX, _GAP_WITHOUT_SIMPLEX, _GAP_OF_RELAXED_RULE = 0.002, 0.003, 0.01
# Above this gap of the LP, exact pricing is taken to have failed. A lower value relaxes the rule
# more often, mostly in vain.
_GAP_OF_FAILED_PRICING = 0.25
# Exact pricing gets a whole phase if the LP's gap is this share of the solver's. A lower share
# spends more on the bound, and less on the grouping.
_NEARLY_ALL = 0.95
_COVER_WORK_PER_PERSON = 2e-3  # before the LP; more finds more covers, and delays the bound
_LONG_TEAMS = 2.0  # members per skill, from which teams block each other as wires on a chip do
# On a large LP, branching stops at this many leaves, or this many prices in all the leaves. More
# of either lowers the bound, and makes it slower to check.
_FEW_LEAVES, _PRICES_IN_A_SMALL_TREE = 12, 100_000


def solve_by_pricing(search: Search, oracle: CompiledOracle, *, small: bool, covers: bool) -> None:
    """Run the plan.

    ``small`` says that the simplex method can solve the LP, and ``covers`` that the instance is
    a cover decomposition, which constraint weighting suits.
    """
    problem, best = search.problem, search.best
    lp = LagrangianLp(problem, oracle.pricer, search.seed)
    gap = _GAP_BEFORE_SIMPLEX if small else _GAP_WITHOUT_SIMPLEX
    if covers:
        add_covers = partial(CoverSearch(problem, search.seed).search, best)
        search.run("constraint weighting", add_covers, 0.2, _COVER_WORK_PER_PERSON * lp.people)
    first_profit = best.profit
    search.run("team sizes", lp.estimate_team_sizes)
    if lp.members_per_skill >= _LONG_TEAMS:
        search.run("negotiated congestion", partial(Negotiation(lp).search, best.offer), 0.6)

    solve_lp = partial(_solve_lp, search, lp, gap)
    few = search.run("Lagrangian LP", solve_lp, 0.35 if small else 0.55)
    search.find("dive", lp.dive, 0.1 if small else 0.6)
    search.run(
        "counting bound", partial(count_people, problem, [*best.picks, *lp.pool], best), 0.15
    )

    all_narrow = len(lp.narrow) == len(lp.tasks)
    hard_rule = bool(problem.quotas.partial) or problem.rule.kind == "diameter"
    if hard_rule and all_narrow and lp.gap > _GAP_OF_FAILED_PRICING:
        search.run("LP of a relaxed rule", partial(_solve_relaxed_lp, search, lp), 0.35)
        small = False
    if not small and all_narrow and lp.proofs_fit and 2 * lp.gap > best.gap:
        few = search.run("Lagrangian LP, continued", solve_lp, 0.7)

    simplex, solved = SimplexPhases(search, oracle), False
    if small or few:
        # Only this phase can price a task of many skills. It is either quick at that or far too
        # slow, so it gets a smaller share when there is such a task.
        simplex.lp.add(compress(lp.pool, lp.primal > 0))
        solved = simplex.solve_lp((0.4 if all_narrow else 0.1) if small else 0.04)
    if not solved and all_narrow and lp.gap > _NEARLY_ALL * best.gap:
        search.run("exact pricing", partial(_price_every_task, search, lp), 0.6)
    if solved and few:
        simplex.list_teams(0.1 if small else 0.03)
    if covers and best.profit == first_profit:
        search.run("constraint weighting", add_covers, 0.5)

    penalise = partial(search.run, "concave penalty", partial(penalise_fractions, lp, best))
    if solved and small:
        simplex.solve_mip(0.05)
        # Whether branching can close the gap is plain only once the grouping is a good one.
        for share in (0.1, 0.3):
            if best.gap > GAP_WORTH_BRANCHING:
                penalise(share)
        if best.gap <= GAP_WORTH_BRANCHING or len(simplex.lp.pool) <= len(lp.tasks):
            simplex.list_teams(0.035)
            simplex.branch(0.75, may_give_up=True)
            simplex.solve_mip(0.15)
    elif solved:
        leaves = min(_FEW_LEAVES, 1 + _PRICES_IN_A_SMALL_TREE // len(problem.loads))
        simplex.branch(0.18, most_leaves=leaves)
    penalise()
    if small:  # time is left only if the penalty does not apply
        simplex.branch(1)
    elif not solved:
        search.run("Lagrangian LP, continued", solve_lp)


def _solve_lp(search: Search, lp: LagrangianLp, gap: float, budget: Budget) -> bool:
    """Run column generation, and return whether it converged with few teams in its pool."""

    def report() -> None:
        search.best.certify(lp.certificate)
        search.best.offer(lp.rounded(PartialGrouping(search.problem)))

    lp.converge(budget, gap, report)
    return not budget.spent and few_teams(search.problem, lp.pool)


def _price_every_task(search: Search, lp: LagrangianLp, budget: Budget) -> None:
    """Give one round of exact pricing all the time that it needs, and the LP what is left."""
    lp.prove(budget)
    search.best.certify(lp.certificate)
    if not budget.spent:
        _solve_lp(search, lp, 0, budget)


def _solve_relaxed_lp(search: Search, lp: LagrangianLp, budget: Budget) -> None:
    """Bound the profit under a rule that is easy to price: no pairs apart, and no diameter."""
    relaxed = copy(search.problem)
    relaxed.neighbours = search.problem.neighbours
    relaxed.quotas = Quotas(relaxed.instance, lambda quota: len(quota.people) == lp.people)
    if relaxed.rule.kind == "diameter":
        relaxed.rule = replace(relaxed.rule, kind="connected", max_diameter=None)
    if CompiledOracle(relaxed).compile(budget):
        other = LagrangianLp(relaxed, Pricer(relaxed), search.seed)
        other.estimate_team_sizes(budget)
        other.converge(budget, _GAP_OF_RELAXED_RULE)
        search.best.certify(other.certificate)
        lp.add(team for team in other.pool if search.problem.compatible(team.members))
