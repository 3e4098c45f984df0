"""The exact baseline, ``cp-sat``, which solves an instance to proven optimality if it has time."""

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
from teamgroup_verify.judge.enumeration import TeamsByTask, try_listing_teams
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
    """Solve an instance with CP-SAT, using none of the code of the other solvers.

    Args:
        instance: The instance to solve.
        model: ``"auto"`` uses a variable for each minimal team if the teams can be listed, and
            otherwise a compact model that needs no list. ``"compact"`` always uses that model.
        time_limit: The most seconds to take, or ``None`` for no limit.
        work_limit: The most work to do, in CP-SAT's deterministic seconds. Unlike a time limit, it
            gives repeatable results.
        jobs: The number of CP-SAT's threads. Results are repeatable only with one.
        seed: CP-SAT's random seed.
        on_profit: Called with the profit of each better grouping that is found.
        on_solution: Called with each better grouping that is found.

    Returns:
        The best grouping found, with its profit and an upper bound on the optimum. The status is
        ``optimal`` only if those two are equal.

    Raises:
        InputError: If the rule has a predicate, and the minimal teams were not listed.
        RuntimeError: If CP-SAT's answer fails the checker, which would be a fault of the library or
            of this package.
    """
    rules, effort = Rules(instance), effort_within(time_limit, work_limit)
    teams = None if model == "compact" else try_listing_teams(rules, effort.seconds_left / 3)

    def report(grouping: list[Team]) -> None:
        profit = to_decimal(profit_of(rules, grouping))
        if on_profit:
            on_profit(profit)
        if on_solution:
            on_solution(Solution(grouping, "cp-sat", profit=profit))

    settings = SolverSettings(
        effort, work_limit, jobs, seed, report if on_profit or on_solution else None
    )
    return solve_listed(rules, teams, settings)


def solve_listed(rules: Rules, teams: TeamsByTask | None, settings: SolverSettings) -> Solution:
    """Do the work of ``solve_exact``, given the minimal teams, or ``None`` if they are too many."""
    if teams is not None:
        grouping, bound = solve_over_teams(rules, teams, settings)
    elif rules.rule.predicate is None:
        grouping, bound = solve_compact(rules, settings)
    else:
        raise InputError("a compatibility predicate needs all teams listed, but there are too many")
    profit = profit_of(rules, grouping)
    if broken_rules(rules, grouping) or profit > bound:
        raise RuntimeError("CP-SAT's answer fails the checker")
    status: Literal["optimal", "feasible"] = "optimal" if profit == bound else "feasible"
    return Solution(grouping, "cp-sat", status, to_decimal(profit), to_decimal(bound))
