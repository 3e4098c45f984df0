"""The exact baseline, ``cp-sat``."""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution, Team
from teamgroup_verify.judge.baselines.compact_model import solve_compact
from teamgroup_verify.judge.baselines.maximise import SolverSettings, effort_within
from teamgroup_verify.judge.baselines.team_model import solve_over_teams
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of
from teamgroup_verify.judge.enumeration import Catalogue, try_catalogue
from teamgroup_verify.judge.rules import Rules


def solve_exact(
    instance: Instance,
    *,
    model: Literal["auto", "compact"] = "auto",
    time_limit: float | None = None,
    work_limit: float | None = None,
    jobs: int = 1,
    seed: int = 0,
    on_profit: Callable[[Decimal], None] | None = None,
    on_solution: Callable[[Solution], None] | None = None,
) -> Solution:
    """Solve with CP-SAT: over the minimal teams if they can be listed, else by a compact model.

    The status is ``optimal`` only with proof. ``work_limit`` is in CP-SAT's deterministic
    seconds. ``on_solution`` gets each better grouping, and ``on_profit`` its profit.
    """
    rules, effort = Rules(instance), effort_within(time_limit, work_limit)
    teams = None if model == "compact" else try_catalogue(rules, effort.seconds_left / 3)

    def tell(grouping: list[Team]) -> None:
        profit = to_decimal(profit_of(rules, grouping))
        if on_profit:
            on_profit(profit)
        if on_solution:
            on_solution(Solution(grouping, "cp-sat", profit=profit))

    search = SolverSettings(
        effort, work_limit, jobs, seed, tell if on_profit or on_solution else None
    )
    return solve_listed(rules, teams, search)


def solve_listed(rules: Rules, teams: Catalogue | None, search: SolverSettings) -> Solution:
    """The same, for a caller who has already tried to list the teams."""
    if teams is not None:
        grouping, bound = solve_over_teams(rules, teams, search)
    elif rules.rule.predicate is None:
        grouping, bound = solve_compact(rules, search)
    else:
        raise InputError("under a compatibility predicate every team must be listed: too many here")
    profit = profit_of(rules, grouping)
    if broken_rules(rules, grouping) or profit > bound:
        raise RuntimeError("CP-SAT's answer fails the checker")
    status: Literal["optimal", "feasible"] = "optimal" if profit == bound else "feasible"
    return Solution(grouping, "cp-sat", status, to_decimal(profit), to_decimal(bound))
