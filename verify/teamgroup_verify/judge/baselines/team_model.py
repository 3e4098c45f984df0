"""P.1 and P.2 in CP-SAT, with a variable for each minimal team."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from math import floor, lcm
from typing import NamedTuple

from ortools.sat.python import cp_model

from teamgroup_ref.model import Team
from teamgroup_verify.judge.baselines.exact_lp import solve_packing
from teamgroup_verify.judge.baselines.maximise import SolverSettings, Term, maximise
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.rules import Group, Rules

_WIDE = 1000  # CP-SAT can crawl through a wider range one unit at a time
_EXACT_LP_STEPS = 1_000_000  # about three seconds, after which the plain model is used


class _Packing(NamedTuple):
    """Rows are tasks and people; a column is a team, with its task's row first."""

    teams: list[tuple[str, Group]]
    columns: list[list[int]]
    gains: list[int]
    limits: list[int]

    def room(self, column: int) -> int:
        return min(self.limits[row] for row in self.columns[column])

    def grouping(self, counts: Iterable[int]) -> list[Team]:
        taken = zip(self.teams, counts, strict=True)
        return [Team(id, sorted(team), count) for (id, team), count in taken if count]


def solve_over_teams(
    rules: Rules, teams: Catalogue, search: SolverSettings
) -> tuple[list[Team], Fraction]:
    """The best grouping found, and a true bound on OPT."""
    packing = _packing(rules, teams)
    found = None
    if any(packing.room(column) > _WIDE for column in range(len(packing.teams))):
        with suppress(OutOfReachError):
            found = _least_loss(packing, search)
    counts, bound = found or _most_gain(packing, search)
    return packing.grouping(counts), bound * rules.unit


def _packing(rules: Rules, teams: Catalogue) -> _Packing:
    packing, row_of = _Packing([], [], [], []), dict[str, int]()
    for id, task in rules.tasks.items():
        if task.profit and teams[id] and (most := rules.most_times(task)):
            task_row, gain = len(packing.limits), int(Fraction(task.profit) / rules.unit)
            packing.limits.append(most)
            for team in teams[id]:
                for member in sorted(team - row_of.keys()):
                    row_of[member] = len(packing.limits)
                    packing.limits.append(rules.people[member].load)
                packing.teams.append((id, team))
                packing.columns.append([task_row, *sorted(map(row_of.__getitem__, team))])
                packing.gains.append(gain)
    return packing


def _usage(packing: _Packing, counts: list[cp_model.IntVar]) -> dict[int, cp_model.LinearExpr]:
    users = defaultdict(list)
    for rows, count in zip(packing.columns, counts, strict=True):
        for row in rows:
            users[row].append(count)
    return {row: cp_model.LinearExpr.sum(taken) for row, taken in users.items()}


def _most_gain(packing: _Packing, search: SolverSettings) -> tuple[list[int], int]:
    model, terms = cp_model.CpModel(), []
    counts = [model.new_int_var(0, packing.room(j), "") for j in range(len(packing.teams))]
    pay = {rows[0]: gain for rows, gain in zip(packing.columns, packing.gains, strict=True)}
    for row, used in _usage(packing, counts).items():
        if row in pay:
            terms.append(
                Term(pay[row], model.new_int_var(0, packing.limits[row], ""), packing.limits[row])
            )
            model.add(used == terms[-1].variable)
        else:
            model.add(used <= packing.limits[row])
    solver, bound = maximise(
        model, terms, search, lambda value: packing.grouping(map(value, counts))
    )
    return [solver.value(count) if solver else 0 for count in counts], bound


def _least_loss(packing: _Packing, search: SolverSettings) -> tuple[list[int], int]:
    """The same problem, with the large numbers cancelled out by the LP's exact prices.

    A grouping earns the LP's value, less its teams' reduced costs and the price of what it leaves
    idle. Rounding the LP down loses little, and no part of a better grouping's loss is larger.
    """
    effort = Effort(_EXACT_LP_STEPS, search.effort.seconds_left / 2)
    amounts, prices = solve_packing(packing.limits, packing.gains, packing.columns, effort)
    rounded = [floor(amounts.get(j, 0)) for j in range(len(packing.teams))]
    earned = sum(gain * count for gain, count in zip(packing.gains, rounded, strict=True))
    value = sum((packing.gains[j] * amount for j, amount in amounts.items()), Fraction(0))
    if earned == floor(value):
        return rounded, earned

    model, terms = cp_model.CpModel(), list[Term]()
    scale = lcm(*(price.denominator for price in prices))

    def costing(cost: Fraction, most: int) -> cp_model.IntVar:
        most = min(most, (value - earned) // cost) if cost else most
        variable, spared = model.new_int_var(0, most, ""), model.new_int_var(0, most, "")
        model.add(variable + spared == most)
        terms.append(Term(int(cost * scale), spared, most))
        return variable

    counts = [
        costing(sum((prices[row] for row in rows), Fraction(-packing.gains[j])), packing.room(j))
        for j, rows in enumerate(packing.columns)
    ]
    for row, used in _usage(packing, counts).items():
        model.add(used + costing(prices[row], packing.limits[row]) == packing.limits[row])
    worst = value * scale - sum(term.gain * term.most for term in terms)

    def profit(spared: int) -> int:
        return floor((worst + spared) / scale)

    solver, bound = maximise(
        model, terms, search, lambda value: packing.grouping(map(value, counts))
    )
    if solver is None or profit(sum(t.gain * solver.value(t.variable) for t in terms)) < earned:
        return rounded, profit(bound)
    return [solver.value(count) for count in counts], profit(bound)
