"""Chooses the plan that suits a problem, and compiles the kernels that the plan needs.

The plans that use kernels are imported only when they run, since importing numba takes a second.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

from teamgroup_ref.engine.compilation.cache import PACKING_PARTS, pricing_parts
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.kernels import all_narrow
from teamgroup_ref.engine.plans.plain import solve_plainly
from teamgroup_ref.engine.plans.simplex import SimplexPhases
from teamgroup_ref.engine.relaxation.listing import ListedOracle, list_teams
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle, needs_kernels
from teamgroup_ref.engine.search import Search
from teamgroup_ref.paper.algorithms.baselines import greedy_plus
from teamgroup_ref.paper.lp.master import row_limits
from teamgroup_ref.paper.oracles.exact import ExactOracle

Plan = Callable[[Search], object]

# The simplex method solves an LP of up to this many rows. More rows get exact LPs and proofs, and
# leave less time for finding a good grouping.
_MOST_SIMPLEX_ROWS = {"none": 8000, "connected": 1000, "diameter": 5000}
_MOST_PEOPLE_WITHOUT_KERNELS = 30
# A somewhat larger instance gets this share of its budget in plain Python first. A larger share
# spares more of them the loading of the kernels, and leaves the hard ones less time.
_SHARE_BEFORE_KERNELS = 0.25
_SHARE_FOR_LISTING = 0.1  # a larger share lists more instances, and wastes more on the others
_MOST_TASKS_TO_COVER = 8  # with more tasks, which of them to do matters more than how to cover them
# Estimates of the seconds to load the kernels, and of the work of one round of pricing for each
# pair of a person and a task. A search looks at a limited number of people. Higher estimates leave
# more short limits to the greedy start.
_SECONDS_TO_LOAD, _MOST_PEOPLE_PER_SEARCH = 1.0, 30_000
_WORK_PER_PAIR = {"none": 5e-8, "connected": 1e-8, "diameter": 5e-8}


def choose(search: Search) -> None:
    """Run the plan that suits the problem."""
    problem, budget = search.problem, search.budget
    if problem.rule.predicate is not None or len(problem.loads) <= _MOST_PEOPLE_WITHOUT_KERNELS:
        solve_plainly(search)
        return
    if not needs_kernels(problem) and all_narrow(problem):
        solve_plainly(replace(search, budget=budget.part(_SHARE_BEFORE_KERNELS)))
    greedy = partial(greedy_plus, problem, None, search.seed)
    search.find("greedy", greedy, 0.9 if _too_short(search) else 0.02)
    if not _by_listing(search, _SHARE_FOR_LISTING):
        _by_pricing(search, small=len(row_limits(problem)) <= _MOST_SIMPLEX_ROWS[problem.rule.kind])


def _too_short(search: Search) -> bool:
    """Whether the limit leaves no time to load the kernels and to price every task twice."""
    problem, budget = search.problem, search.budget
    pairs = min(len(problem.loads), _MOST_PEOPLE_PER_SEARCH) * len(problem.open_tasks)
    # Under a work limit, the result must not depend on what the process has loaded.
    loading = _SECONDS_TO_LOAD if budget.work_left == inf and "numba" not in sys.modules else 0
    return budget.left < loading + 2 * _WORK_PER_PAIR[problem.rule.kind] * pairs


def _by_listing(search: Search, share: float = 1.0) -> bool:
    """Run the plan for listed teams, or return ``False`` if they cannot be listed in the share."""
    teams = list_teams(search.problem, search.budget.part(share))
    if teams and ensure_compiled(PACKING_PARTS, search.budget):
        from teamgroup_ref.engine.plans.listed import solve_listed

        solve_listed(search, ListedOracle(teams))
    return teams is not None


def _by_pricing(search: Search, *, small: bool) -> None:
    problem, kind = search.problem, search.problem.rule.kind
    covers = kind == "none" and not problem.quotas
    covers &= len(problem.open_tasks) <= _MOST_TASKS_TO_COVER
    if ensure_compiled(pricing_parts(kind) + ["covers"] * covers, search.budget):
        from teamgroup_ref.engine.plans.priced import solve_by_pricing

        solve_by_pricing(search, CompiledOracle(problem), small=small, covers=covers)


CODE_PATHS: dict[str, Plan] = {
    "kernels": partial(_by_pricing, small=True),
    "Lagrangian LP": partial(_by_pricing, small=False),
    "listed teams": _by_listing,
    "branch and price": lambda search: SimplexPhases(search, ExactOracle(search.problem)).branch(1),
}
"""The plans that only large or hard instances reach, so that they can be tested on any instance."""
