"""The paper's programs P.1 and P.2 in CP-SAT, with an integer variable for each minimal team."""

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
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Group, Rules

# CP-SAT may step through a variable's range one unit at a time. So if a team can be used more often
# than this, the exact LP narrows the ranges first, which costs time of its own.
_WIDE = 1000
# The exact LP gets about three seconds' worth of steps. After that, the plain model is used.
_EXACT_LP_STEPS = 1_000_000


class _Packing(NamedTuple):
    """The problem as a packing program, with a row for each task and for each person.

    Each team's column lists the rows that it uses, with its task's row first.
    """

    teams: list[tuple[str, Group]]
    columns: list[list[int]]
    gains: list[int]
    limits: list[int]

    def room(self, column: int) -> int:
        """Return how many times a team could be used if it were the only one."""
        return min(self.limits[row] for row in self.columns[column])

    def grouping(self, counts: Iterable[int]) -> list[Team]:
        """Return the teams, given how many times each is used."""
        taken = zip(self.teams, counts, strict=True)
        return [Team(id, sorted(team), count) for (id, team), count in taken if count]


def solve_over_teams(
    rules: Rules, teams: TeamsByTask, settings: SolverSettings
) -> tuple[list[Team], Fraction]:
    """Return the best grouping found of these teams, and a valid upper bound on any such
    grouping.
    """
    packing = _packing(rules, teams)
    found = None
    if any(packing.room(column) > _WIDE for column in range(len(packing.teams))):
        with suppress(OutOfReachError):
            found = _minimise_loss(packing, settings)
    counts, bound = found or _maximise_gain(packing, settings)
    return packing.grouping(counts), bound * rules.unit


def _packing(rules: Rules, teams: TeamsByTask) -> _Packing:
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
    """Return, for each row, the sum of the counts of the teams that use it."""
    users = defaultdict(list)
    for rows, count in zip(packing.columns, counts, strict=True):
        for row in rows:
            users[row].append(count)
    return {row: cp_model.LinearExpr.sum(taken) for row, taken in users.items()}


def _maximise_gain(packing: _Packing, settings: SolverSettings) -> tuple[list[int], int]:
    """Solve the plain model. Return each team's count, and an upper bound in units of profit."""
    model, terms = cp_model.CpModel(), []
    counts = [model.new_int_var(0, packing.room(j), "") for j in range(len(packing.teams))]
    gain_of = {rows[0]: gain for rows, gain in zip(packing.columns, packing.gains, strict=True)}
    for row, used in _usage(packing, counts).items():
        if row in gain_of:
            done = model.new_int_var(0, packing.limits[row], "")
            terms.append(Term(gain_of[row], done, packing.limits[row]))
            model.add(used == done)
        else:
            model.add(used <= packing.limits[row])
    solver, bound = maximise(
        model, terms, settings, lambda value: packing.grouping(map(value, counts))
    )
    return [solver.value(count) if solver else 0 for count in counts], bound


def _minimise_loss(packing: _Packing, settings: SolverSettings) -> tuple[list[int], int]:
    """Solve the same problem with small variables, by measuring the loss against the exact LP.

    A grouping earns the LP's value, less its teams' reduced costs and the price of the loads and
    capacities that it leaves unused. Rounding the LP's solution down loses little. No term of a
    better grouping's loss can be larger than that, which limits the range of its variable.
    """
    effort = Effort(_EXACT_LP_STEPS, settings.effort.seconds_left / 2)
    amounts, prices = solve_packing(packing.limits, packing.gains, packing.columns, effort)
    rounded = [floor(amounts.get(j, 0)) for j in range(len(packing.teams))]
    earned = sum(gain * count for gain, count in zip(packing.gains, rounded, strict=True))
    value = sum((packing.gains[j] * amount for j, amount in amounts.items()), Fraction(0))
    if earned == floor(value):
        return rounded, earned

    model, terms = cp_model.CpModel(), list[Term]()
    scale = lcm(*(price.denominator for price in prices))

    def loss_var(cost: Fraction, most: int) -> cp_model.IntVar:
        """Add a variable that loses ``cost`` for each unit, limited by the loss of rounding
        down.
        """
        most = min(most, (value - earned) // cost) if cost else most
        variable, spared = model.new_int_var(0, most, ""), model.new_int_var(0, most, "")
        model.add(variable + spared == most)
        terms.append(Term(int(cost * scale), spared, most))
        return variable

    counts = [
        loss_var(sum((prices[row] for row in rows), Fraction(-packing.gains[j])), packing.room(j))
        for j, rows in enumerate(packing.columns)
    ]
    for row, used in _usage(packing, counts).items():
        model.add(used + loss_var(prices[row], packing.limits[row]) == packing.limits[row])
    worst = value * scale - sum(term.gain * term.most for term in terms)

    def profit(spared: int) -> int:
        return floor((worst + spared) / scale)

    solver, bound = maximise(
        model, terms, settings, lambda value: packing.grouping(map(value, counts))
    )
    if solver is None or profit(sum(t.gain * solver.value(t.variable) for t in terms)) < earned:
        return rounded, profit(bound)
    return [solver.value(count) for count in counts], profit(bound)
