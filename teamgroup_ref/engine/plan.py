"""The plans: which method gets how much of the budget.

Each share is of what the phases before it have left, and a phase that ends early passes the rest
on. Everything stops as soon as the profit meets the bound.
"""

from functools import partial

from teamgroup_ref.engine import phases
from teamgroup_ref.engine.heuristics import baselines
from teamgroup_ref.engine.kernels import suits
from teamgroup_ref.engine.search import Phase, SearchState
from teamgroup_ref.engine.settings import NEIGHBOURHOODS

_GAP_WORTH_FINISHING = 0.04  # larger tries more proofs, most of them in vain
_GAP_TO_LOOSEN = 0.25  # of the LP; lower tries a looser LP more often, mostly in vain
_NEARLY_ALL = 0.95  # of the gap; less spends more on the bound, and less on the grouping
_LONG_TEAMS = 2.0  # members a skill, from which teams block each other as wires do
_MOST_TASKS_TO_COVER = 8  # more tries that on markets, where the choice of tasks matters more
_FEW_WINNERS = 30  # teams in a grouping; more branches on more packings, mostly in vain


def _worth_finishing(search: SearchState) -> bool:
    few = len(search.lp.pool) <= len(search.problem.open_tasks)
    return few or search.best.gap <= _GAP_WORTH_FINISHING


def all_narrow(search: SearchState) -> bool:
    """Every task has so few skills that the kernels price it exactly."""
    return all(suits(search.problem, task) for task in search.problem.open_tasks)


def _a_cover_problem(search: SearchState) -> bool:
    problem = search.problem
    few = len(problem.open_tasks) <= _MOST_TASKS_TO_COVER
    return few and problem.rule.kind == "none" and not problem.quotas


def _covers_lead(search: SearchState) -> bool:
    return _a_cover_problem(search) and search.leader in (
        "greedy",
        "baselines",
        "constraint weighting",
    )


def _few_winners(search: SearchState) -> bool:
    return len(search.best.picks) <= _FEW_WINNERS


def _long_teams(search: SearchState) -> bool:
    return search.lagrangian.stretch >= _LONG_TEAMS


def _bound_is_the_weak_end(search: SearchState) -> bool:
    """More of the gap lies above the pool's LP than below it, and exact pricing is affordable."""
    return search.lagrangian.proofs_fit and 2 * search.lagrangian.gap > search.best.gap


def _only_the_bound_is_short(search: SearchState) -> bool:
    """The grouping earns nearly all that the pool's LP does."""
    return (
        not search.lp_solved
        and all_narrow(search)
        and search.lagrangian.gap > _NEARLY_ALL * search.best.gap
    )


def _pricing_gives_up(search: SearchState) -> bool:
    problem = search.problem
    branches = bool(problem.quotas.partial) or problem.rule.kind == "diameter"
    tried_all = len(search.lagrangian.narrow) == len(problem.open_tasks)
    return branches and tried_all and search.lagrangian.gap > _GAP_TO_LOOSEN


def _many_teams(search: SearchState) -> bool:
    return len(search.best.picks) > NEIGHBOURHOODS.many_teams


def _solved(search: SearchState) -> bool:
    return search.lp_solved


_try_branching = partial(phases.branch, may_give_up=True)

PLAIN_BASELINES = Phase("baselines", baselines.run_plain)
_COUNTING = Phase("counting bound", phases.counting_bound, 0.15)
_LATE_BASELINES = Phase("baselines", baselines.run_rest, when=lambda s: bool(s.baselines_left))
_MORE_COVERS = Phase("constraint weighting", phases.add_covers, 0.8, _covers_lead)
PLAIN = (
    Phase("LP", phases.plain_lp, 0.6),
    _COUNTING,
    PLAIN_BASELINES,
    Phase("simplex dive", phases.simplex_dive, 0.4),
    Phase("reduced-cost listing", phases.list_within_gap, 0.7),
    Phase("branch and price", phases.branch),
    Phase("MIP over the pool", phases.mip_over_pool),
)
LISTED = (
    Phase("Lagrangian LP", phases.listed_lp, 0.1),
    _COUNTING,
    Phase("clique search", partial(phases.search_conflicts, branching=True), 0.6, _few_winners),
    Phase("simulated annealing", phases.pack, 0.1, most_work_a_person=5e-4),
    _LATE_BASELINES,
    Phase(
        "tabu search",
        partial(phases.search_conflicts, branching=False),
        0.1,
        lambda s: not _few_winners(s),
        5e-3,
    ),
    Phase("simplex LP", phases.simplex_lp, 0.15),
    Phase("reduced-cost listing", phases.list_within_gap, 0.3, when=_solved),
    Phase(
        "branch and price",
        _try_branching,
        0.4,
        when=lambda s: _solved(s) and s.best.gap <= _GAP_WORTH_FINISHING,
    ),
    Phase(
        "tabu search",
        partial(phases.search_conflicts, branching=False),
        0.6,
        lambda s: s.leader == "tabu search",
    ),
    Phase("simulated annealing", phases.pack),
    Phase("branch and price", phases.branch, when=_solved),
)
_FINISH = (
    Phase("reduced-cost listing", phases.list_within_gap, 0.035),
    Phase("branch and price", _try_branching, 0.75),
    Phase("MIP over the pool", phases.mip_over_pool, 0.15),
)
_OPENING = (
    Phase(
        "constraint weighting", phases.add_covers, 0.2, _a_cover_problem, most_work_a_person=2e-3
    ),
    Phase("size up the teams", phases.size_up),
    Phase("negotiated congestion", phases.negotiate, 0.6, when=_long_teams),
)
_LOOSER = Phase("looser LP", partial(phases.looser_lp, gap=0.01), 0.35, when=_pricing_gives_up)
_TIGHTER = Phase("tighter LP", phases.tighten, 0.6, _only_the_bound_is_short)
BY_SIMPLEX = (
    *_OPENING,
    Phase("Lagrangian LP", partial(phases.lagrangian_lp, gap=0.002), 0.35),
    Phase("Lagrangian dive", phases.lagrangian_dive, 0.1),
    _LATE_BASELINES,
    _COUNTING,
    Phase(
        "loosely",
        (_LOOSER, Phase("large neighbourhood search", phases.search_neighbourhoods)),
        0.8,
        _pricing_gives_up,
    ),
    Phase("simplex LP", phases.simplex_lp, 0.4),
    _TIGHTER,
    Phase("reduced-cost listing", phases.list_within_gap, 0.1, when=lambda s: s.few_teams),
    Phase("MIP over the pool", phases.mip_over_pool, 0.05),
    Phase("finish", _FINISH, when=_worth_finishing),
    _MORE_COVERS,
    Phase("concave penalty", phases.penalise_fractions, 0.5),
    Phase("large neighbourhood search", phases.search_neighbourhoods),
    Phase("branch and price", phases.branch),  # if the loads are too large for that
)
_FEW_TEAMS = (
    Phase("simplex LP", phases.simplex_lp, 0.4),
    Phase("reduced-cost listing", phases.list_within_gap, 0.3, when=_solved),
    Phase("finish", _FINISH, when=lambda s: _solved(s) and s.best.gap <= _GAP_WORTH_FINISHING / 4),
)
BY_LAGRANGIAN = (
    *_OPENING,
    Phase("Lagrangian LP", partial(phases.lagrangian_lp, gap=0.003), 0.55),
    Phase("Lagrangian dive", phases.lagrangian_dive, 0.42),  # more leaves the baselines too little
    _LOOSER,
    _LATE_BASELINES,
    _COUNTING,
    Phase("further LP", partial(phases.lagrangian_lp, gap=0.003), 0.7, _bound_is_the_weak_end),
    Phase("exact methods", _FEW_TEAMS, 0.1, when=lambda s: s.few_teams),
    _TIGHTER,
    Phase("branch and price", phases.branch_a_little, 0.18, when=_solved),
    _MORE_COVERS,
    Phase("concave penalty", phases.penalise_fractions, 0.9, when=_many_teams),
    Phase("concave penalty", phases.penalise_fractions, 0.65, when=lambda s: not _many_teams(s)),
    Phase("large neighbourhood search", phases.search_neighbourhoods),
)
