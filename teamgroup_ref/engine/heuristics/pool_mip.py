"""Chooses a grouping from a pool of teams by HiGHS's MIP solver. No bound rests on its answer."""

from collections.abc import Sequence

import highspy
import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.lp.certificate import Grid
from teamgroup_ref.paper.lp.master import (
    TICKS_PER_COST,
    add_columns,
    quiet_highs,
    row_limits,
    rows_of,
    task_rows,
)
from teamgroup_ref.problem import Column, Grouping, Problem

_MOST_NODES = 300
# HiGHS tells its pivots only at the end, so work is counted whenever it looks for an interrupt.
_WORK_PER_ENTRY = 1.2e-6


def pool_mip(
    problem: Problem, teams: Sequence[Column], start: Grouping, budget: Budget
) -> Grouping:
    """Return the best grouping that HiGHS finds among the ``teams`` and those of ``start``."""
    if budget.spent or not teams:
        return start
    grid, row_of = Grid.of(problem), task_rows(problem)
    teams = list(dict.fromkeys([*start, *teams]))
    highs = quiet_highs(row_limits(problem))
    costs = [grid.profits[team.task] / TICKS_PER_COST for team in teams]
    add_columns(highs, costs, [rows_of(team, row_of) for team in teams])
    columns = np.arange(len(teams), dtype=np.int32)
    whole = np.full(len(teams), highspy.HighsVarType.kInteger.value, np.uint8)
    highs.changeColsIntegrality(len(teams), columns, whole)
    highs.setSolution(len(teams), columns, np.array([start.get(t, 0) for t in teams], float))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", 0.99 * float(grid.ticks) / TICKS_PER_COST)
    highs.setOptionValue("mip_max_nodes", _MOST_NODES)
    highs.setOptionValue("time_limit", budget.seconds_left)
    work_per_look = _WORK_PER_ENTRY * highs.getNumNz()

    def look(event: highspy.HighsCallbackEvent) -> None:
        budget.charge(work_per_look)
        event.interrupt(budget.spent)

    highs.cbMipInterrupt.subscribe(look)
    highs.run()
    if not highs.getSolution().value_valid:
        return start
    counts = map(round, highs.getSolution().col_value)
    return {team: count for team, count in zip(teams, counts, strict=True) if count > 0}
