"""The problem in CP-SAT with no list of teams: a slot for each time that a task could be done."""

from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice

import networkx as nx
from ortools.sat.python import cp_model

from teamgroup_ref.model import Task, Team
from teamgroup_verify.judge.baselines.maximise import SolverSettings, Term, Values, maximise
from teamgroup_verify.judge.effort import Effort, OutOfReachError
from teamgroup_verify.judge.rules import Rules

_MOST_VARIABLES = 1_000_000
_MOST_SLOTS_A_TASK = 200
_MOST_SEATS_IN_RANGE = 200
_QUOTAS_A_VARIABLE = 10  # looked through in the time that it takes to make one

Seats = dict[str, cp_model.IntVar]


def solve_compact(rules: Rules, search: SolverSettings) -> tuple[list[Team], Fraction]:
    """The best grouping found, and a true bound on OPT.

    Slots are opened a round at a time, best-paid first, until the model is too large or a third
    of the time is gone. Slots that were never opened count in full towards the bound.
    """
    model = cp_model.CpModel()
    effort = Effort(_MOST_VARIABLES, search.effort.seconds_left / 3)
    tasks = sorted((t for t in rules.tasks.values() if t.profit), key=lambda task: -task.profit)
    left = {task.id: rules.most_times(task) for task in tasks}
    slots: list[tuple[Task, cp_model.IntVar, Seats]] = []
    previous: dict[str, cp_model.IntVar] = {}
    candidates: dict[str, set[str]] = {}
    with suppress(OutOfReachError):
        for _ in range(_MOST_SLOTS_A_TASK):
            for task in (task for task in tasks if left[task.id]):
                if task.id not in candidates:
                    candidates[task.id] = _candidates(rules, task)
                    effort.spend(0)
                if rules.rule.max_diameter and len(candidates[task.id]) > _MOST_SEATS_IN_RANGE:
                    continue  # its pairs alone would crowd out every other task
                used, seats = _open_slot(model, rules, task, candidates[task.id], effort)
                if task.id in previous:
                    model.add_implication(used, previous[task.id])
                previous[task.id] = used
                slots.append((task, used, seats))
                left[task.id] -= 1

    uses = defaultdict(list)
    for _, _, seats in slots:
        for id, seat in seats.items():
            uses[id].append(seat)
    for id, taken in uses.items():
        model.add(cp_model.LinearExpr.sum(taken) <= rules.people[id].load)

    terms = [Term(int(Fraction(task.profit) / rules.unit), used, 1) for task, used, _ in slots]

    def teams_in(value: Values) -> list[Team]:
        return [
            Team(task.id, [id for id, seat in seats.items() if value(seat)])
            for task, used, seats in slots
            if value(used)
        ]

    solver, bound = maximise(model, terms, search, teams_in)
    grouping = teams_in(solver.value) if solver else []
    unopened = sum(Fraction(task.profit) * left[task.id] for task in tasks)
    return grouping, bound * rules.unit + unopened


def _open_slot(
    model: cp_model.CpModel, rules: Rules, task: Task, people: set[str], effort: Effort
) -> tuple[cp_model.IntVar, Seats]:
    groups = sorted((sorted(rules.holders[s] & people) for s in sorted(task.skills)), key=len)
    effort.spend(len(people) + len(rules.quotas) // _QUOTAS_A_VARIABLE)
    used = model.new_bool_var("")
    seats = {id: model.new_bool_var("") for id in sorted(people)}
    for seat in seats.values():
        model.add_implication(seat, used)
    for group in groups:
        model.add_bool_or([~used, *(seats[id] for id in group)])
    for quota in rules.quotas:
        if len(seated := sorted(quota.people & people)) > quota.most:
            effort.spend()
            model.add(cp_model.LinearExpr.sum([seats[id] for id in seated]) <= quota.most)
    if rules.rule.max_diameter is not None:
        _keep_close(model, rules, seats, rules.rule.max_diameter, effort)
    elif rules.rule.kind == "connected":
        _connect(model, rules, seats, groups[0], effort)
    return used, seats


def _candidates(rules: Rules, task: Task) -> set[str]:
    """Who could be in a team: under a diameter, only those within range of every skill."""
    groups = [sorted(rules.holders[skill]) for skill in task.skills]
    if rules.rule.kind == "none":
        return set().union(*groups)
    people, hops = set(rules.available), rules.rule.max_diameter
    for group in groups if hops else ():
        people &= set().union(*islice(nx.bfs_layers(rules.graph, group), (hops or 0) + 1))
    return people


def _connect(
    model: cp_model.CpModel, rules: Rules, seats: Seats, roots: list[str], effort: Effort
) -> None:
    """One root sends a unit of flow to every member, through members only."""
    effort.spend(2 * rules.graph.number_of_edges())
    most = len(seats)
    arriving, leaving = defaultdict(list), defaultdict(list)
    for a in seats:
        for b in rules.graph[a]:
            if b in seats:
                flow = model.new_int_var(0, most, "")
                leaving[a].append(flow)
                arriving[b].append(flow)
    chosen = {id: model.new_bool_var("") for id in roots}
    model.add_at_most_one(chosen.values())
    for id, is_root in chosen.items():
        supply = model.new_int_var(0, most, "")
        model.add(supply <= most * is_root)
        arriving[id].append(supply)
    total = cp_model.LinearExpr.sum
    for id, seat in seats.items():
        model.add(total(arriving[id]) - total(leaving[id]) == seat)
        model.add(total(arriving[id]) <= most * seat)


def _keep_close(
    model: cp_model.CpModel, rules: Rules, seats: Seats, hops: int, effort: Effort
) -> None:
    """``near[b]`` can be true only if members lead from ``a`` to the member ``b`` in time."""
    effort.spend(len(seats) ** 2)
    graph = nx.Graph(rules.graph.subgraph(seats))
    reached = {}
    for a in seats:
        near = {a: seats[a]}
        for _ in range(min(hops, len(seats))):
            ahead = sorted({b for id in near for b in graph[id]} - {a})
            effort.spend(len(ahead))
            further = {b: model.new_bool_var("") for b in ahead}
            for b, there in further.items():
                model.add_implication(there, seats[b])
                model.add_bool_or([~there, *(near[id] for id in sorted(graph[b]) if id in near)])
            near = {a: seats[a]} | further
        reached[a] = near
    for a, b in combinations(seats, 2):
        path = [reached[a][b]] if b in reached[a] else []
        model.add_bool_or([~seats[a], ~seats[b], *path])
