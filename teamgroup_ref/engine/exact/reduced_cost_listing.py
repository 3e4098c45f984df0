"""Proves an optimum by solving over all the teams that survive reduced-cost fixing."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from math import floor

from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.crossover import clusters
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.paper.oracles.branching import TooManyBranchesError, teams_under
from teamgroup_ref.paper.oracles.enumeration import minimal_teams
from teamgroup_ref.problem import Column, Grouping, PartialGrouping, Problem

_MOST_STEPS_PER_TASK = 1_000_000
_LEFT_OPEN = 10  # copies of each team; more can reach groupings further from the LP, slowly


def finish_by_enumeration(problem: Problem, best: Incumbent, budget: Budget) -> None:
    """Find and prove the optimum, or change nothing if the teams are too many for the budget.

    A grouping earns at most the certificate's value less its teams' reduced costs. So a team whose
    reduced cost exceeds the gap is in no better grouping.
    """
    with suppress(OutOfBudgetError, TooManyBranchesError):
        picks: Grouping = {}
        for cluster in clusters(problem, _teams_within_the_gap(problem, best, budget)):
            picks |= _best_of(problem, cluster, PartialGrouping(problem), budget)
        best.offer(picks)
        best.prove(problem.profit(picks))


def _teams_within_the_gap(problem: Problem, best: Incumbent, budget: Budget) -> list[Column]:
    certificate = best.certificate
    gap = certificate.value - (best.profit + 1)
    teams: list[Column] = []
    for task in problem.open_tasks:
        limit = floor((problem.profits[task] + gap) * certificate.ticks) + 1
        limit -= certificate.tasks.get(task, 0)
        if problem.rule.predicate is None:
            found = teams_under(
                problem, task, certificate.people, limit, budget, _MOST_STEPS_PER_TASK
            )
        else:
            found = minimal_teams(problem, task, budget)
        teams += (Column(task, members) for members in found)
    return teams


def best_near(
    problem: Problem, amounts: Mapping[Column, Fraction], teams: list[Column], budget: Budget
) -> Grouping:
    """Take all but the last few of each team in the LP's solution, and choose the rest exactly.

    Under loads in the billions, that finds last digits which neither doubles nor one model do.
    """
    so_far = PartialGrouping(problem)
    for team, amount in amounts.items():
        so_far.take(team, min(so_far.room(team), max(0, floor(amount) - _LEFT_OPEN)))
    for team, count in _best_of(problem, teams, so_far, budget).items():
        so_far.take(team, count)
    return so_far.picks


def _best_of(
    problem: Problem, teams: list[Column], so_far: PartialGrouping, budget: Budget
) -> Grouping:
    """Return the best grouping of these teams that fits beside ``so_far``, found by CP-SAT."""
    from ortools.sat.python import cp_model  # slow to import

    from teamgroup_ref.paper.oracles.cp_sat import minimise

    model = cp_model.CpModel()
    counts = [model.new_int_var(0, so_far.room(team), "") for team in teams]
    of_person, of_task = defaultdict(list), defaultdict(list)
    for team, count in zip(teams, counts, strict=True):
        of_task[team.task].append(count)
        for u in team.members:
            of_person[u].append(count)
    for u, joined in of_person.items():
        model.add(sum(joined) <= so_far.loads[u])
    room = Counter[int]()
    for team in teams:
        room[team.task] += so_far.room(team)
    for task in room:
        capacity = so_far.capacities[task]
        room[task] = min(
            room[task], problem.most_times(task), room[task] if capacity is None else capacity
        )
    undone = [model.new_int_var(0, room[task], "") for task in of_task]
    for (task, done), rest in zip(of_task.items(), undone, strict=True):
        model.add(sum(done) + rest == room[task])
    costs = [problem.profits[task] for task in of_task]
    most = room.total()
    values = minimise(
        model, undone + counts, costs + [0] * len(counts), most, budget, feasible=True
    )
    assert values is not None  # doing nothing is always feasible
    return {team: count for team, count in zip(teams, values[len(undone) :], strict=True) if count}
