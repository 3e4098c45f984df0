"""A CP-SAT model of the problem that needs no list of teams.

It has a *slot* for each time that a task could be done. A slot has a Boolean variable for whether
it is used, and one for each person who could be a member of its team.
"""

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

# Limits on the size of the model. Higher ones let it prove more optima, but it takes more memory
# and leaves less time for solving.
_MOST_VARIABLES = 1_000_000
_MOST_SLOTS_PER_TASK = 200
_MOST_PEOPLE_IN_RANGE = 200
# Looking through this many quotas takes about as long as creating one variable.
_QUOTAS_PER_VARIABLE = 10

Membership = dict[str, cp_model.IntVar]
"""For each person who could be in a slot's team, the variable that says whether they are."""


def solve_compact(rules: Rules, settings: SolverSettings) -> tuple[list[Team], Fraction]:
    """Return the best grouping found, and a valid upper bound on the optimum.

    Each round adds one slot for every task, the most profitable first, until the model is too large
    or a third of the time is gone. The bound includes the full profit of the slots that were never
    added.
    """
    model = cp_model.CpModel()
    effort = Effort(_MOST_VARIABLES, settings.effort.seconds_left / 3)
    tasks = sorted((t for t in rules.tasks.values() if t.profit), key=lambda task: -task.profit)
    left = {task.id: rules.most_times(task) for task in tasks}
    slots: list[tuple[Task, cp_model.IntVar, Membership]] = []
    previous: dict[str, cp_model.IntVar] = {}
    candidates: dict[str, set[str]] = {}
    with suppress(OutOfReachError):
        for _ in range(_MOST_SLOTS_PER_TASK):
            for task in (task for task in tasks if left[task.id]):
                if task.id not in candidates:
                    candidates[task.id] = _candidates(rules, task)
                    effort.spend(0)
                if rules.rule.max_diameter and len(candidates[task.id]) > _MOST_PEOPLE_IN_RANGE:
                    continue  # its variables for pairs would leave no room for other tasks
                used, members = _open_slot(model, rules, task, candidates[task.id], effort)
                if task.id in previous:
                    model.add_implication(used, previous[task.id])
                previous[task.id] = used
                slots.append((task, used, members))
                left[task.id] -= 1

    uses = defaultdict(list)
    for _, _, members in slots:
        for id, is_member in members.items():
            uses[id].append(is_member)
    for id, taken in uses.items():
        model.add(cp_model.LinearExpr.sum(taken) <= rules.people[id].load)

    terms = [Term(int(Fraction(task.profit) / rules.unit), used, 1) for task, used, _ in slots]

    def teams_in(value: Values) -> list[Team]:
        return [
            Team(task.id, [id for id, is_member in members.items() if value(is_member)])
            for task, used, members in slots
            if value(used)
        ]

    solver, bound = maximise(model, terms, settings, teams_in)
    grouping = teams_in(solver.value) if solver else []
    unopened = sum(Fraction(task.profit) * left[task.id] for task in tasks)
    return grouping, bound * rules.unit + unopened


def _open_slot(
    model: cp_model.CpModel, rules: Rules, task: Task, people: set[str], effort: Effort
) -> tuple[cp_model.IntVar, Membership]:
    """Add one slot for the task, and return its variables for being used and for its members."""
    groups = sorted((sorted(rules.holders[s] & people) for s in sorted(task.skills)), key=len)
    effort.spend(len(people) + len(rules.quotas) // _QUOTAS_PER_VARIABLE)
    used = model.new_bool_var("")
    members = {id: model.new_bool_var("") for id in sorted(people)}
    for is_member in members.values():
        model.add_implication(is_member, used)
    for group in groups:
        model.add_bool_or([~used, *(members[id] for id in group)])
    for quota in rules.quotas:
        if len(included := sorted(quota.people & people)) > quota.most:
            effort.spend()
            model.add(cp_model.LinearExpr.sum([members[id] for id in included]) <= quota.most)
    if rules.rule.max_diameter is not None:
        _limit_diameter(model, rules, members, rules.rule.max_diameter, effort)
    elif rules.rule.kind == "connected":
        _connect(model, rules, members, groups[0], effort)
    return used, members


def _candidates(rules: Rules, task: Task) -> set[str]:
    """Return who could be in a team. Under a diameter, they must be within range of every skill."""
    groups = [sorted(rules.holders[skill]) for skill in task.skills]
    if rules.rule.kind == "none":
        return set().union(*groups)
    people, hops = set(rules.available), rules.rule.max_diameter
    for group in groups if hops else ():
        people &= set().union(*islice(nx.bfs_layers(rules.graph, group), (hops or 0) + 1))
    return people


def _connect(
    model: cp_model.CpModel, rules: Rules, members: Membership, roots: list[str], effort: Effort
) -> None:
    """Require the team to be connected: one root sends a unit of flow to each member, via
    members.
    """
    effort.spend(2 * rules.graph.number_of_edges())
    most = len(members)
    arriving, leaving = defaultdict(list), defaultdict(list)
    for a in members:
        for b in rules.graph[a]:
            if b in members:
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
    for id, is_member in members.items():
        model.add(total(arriving[id]) - total(leaving[id]) == is_member)
        model.add(total(arriving[id]) <= most * is_member)


def _limit_diameter(
    model: cp_model.CpModel, rules: Rules, members: Membership, hops: int, effort: Effort
) -> None:
    """Require every two members to be joined by a path of at most ``hops`` edges, via members.

    After k steps from ``a``, ``near[b]`` can be true only if such a path of at most k edges reaches
    the member ``b``.
    """
    effort.spend(len(members) ** 2)
    graph = nx.Graph(rules.graph.subgraph(members))
    reached = {}
    for a in members:
        near = {a: members[a]}
        for _ in range(min(hops, len(members))):
            ahead = sorted({b for id in near for b in graph[id]} - {a})
            effort.spend(len(ahead))
            further = {b: model.new_bool_var("") for b in ahead}
            for b, there in further.items():
                model.add_implication(there, members[b])
                model.add_bool_or([~there, *(near[id] for id in sorted(graph[b]) if id in near)])
            near = {a: members[a]} | further
        reached[a] = near
    for a, b in combinations(members, 2):
        path = [reached[a][b]] if b in reached[a] else []
        model.add_bool_or([~members[a], ~members[b], *path])
