"""Prove or refute a stated bound independently: list the teams that could beat it, and solve."""

from collections.abc import Callable
from fractions import Fraction
from math import floor, lcm

from teamgroup_ref.model import Prices, Task
from teamgroup_verify.judge.baselines.exact import solve_listed
from teamgroup_verify.judge.baselines.maximise import SolverSettings
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.enumeration import (
    ENUMERATION_STEPS,
    TeamsByTask,
    Wanted,
    cheaper_than,
    minimal_teams,
)
from teamgroup_verify.judge.rules import Rules


def settle_by_listing(
    rules: Rules, stated: Fraction, priced: tuple[Prices, Fraction] | None, effort: Effort
) -> tuple[Fraction, Fraction]:
    """Return the profit of a feasible grouping, and a valid upper bound on the optimum.

    If CP-SAT finishes, either that profit exceeds ``stated``, or the bound confirms it.

    ``priced`` holds prices that have passed the audit, and the bound that they prove. A grouping
    earns at most that bound less its teams' reduced costs. So a team whose reduced cost exceeds the
    gap between the two bounds cannot help to beat ``stated``, and is not listed. Without prices,
    every minimal team is listed.

    Raises:
        OutOfReachError: If there are too many teams to list.
    """
    stated, listing = rules.round_down(stated), Effort(ENUMERATION_STEPS, effort.seconds_left / 2)
    within = None if priced is None else _within(rules, priced[0], priced[1] - stated - rules.unit)
    teams: TeamsByTask = {
        id: list(minimal_teams(rules, task, listing, within and within(task)))
        if task.profit and rules.most_times(task)
        else []
        for id, task in rules.tasks.items()
    }
    best = solve_listed(rules, teams, SolverSettings(effort))
    assert best.profit is not None and best.upper_bound is not None
    return Fraction(best.profit), max(Fraction(best.upper_bound), stated)


def _within(rules: Rules, prices: Prices, gap: Fraction) -> Callable[[Task], Wanted]:
    """Return, for each task, a pruning test for the teams whose reduced cost is at most ``gap``."""
    y = {id: Fraction(prices.people.get(id, 0)) for id in rules.people}
    scale = lcm(*(price.denominator for price in y.values()))
    whole = {id: int(price * scale) for id, price in y.items()}

    def wanted(task: Task) -> Wanted:
        most = Fraction(task.profit) - Fraction(prices.tasks.get(task.id, 0)) + gap
        return cheaper_than(rules, task, whole, floor(most * scale) + 1)

    return wanted
