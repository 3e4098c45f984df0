"""Find the cheapest team with a CP-SAT model, for tasks that are too large for the other
methods.
"""

from collections.abc import Sequence

from ortools.sat.python import cp_model

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.cp_sat import minimise
from teamgroup_ref.problem import Members, Problem


def solver_model(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """Return the lightest qualified team that weighs less than ``limit``, or ``None``.

    This supports every rule except a predicate. A limit on the diameter is enforced lazily: each
    team that exceeds it is cut off, and the model is solved again.
    """
    usable = {u for u, weight in enumerate(weights) if weight < limit and problem.loads[u]}
    groups = [problem.holders[skill] & usable for skill in problem.needs[task]]
    if not all(groups):
        return None
    if problem.rule.kind == "none":
        usable = set().union(*groups)
    model = cp_model.CpModel()
    chosen = {u: model.new_bool_var("") for u in sorted(usable)}
    for group in groups:
        model.add_bool_or([chosen[u] for u in sorted(group)])
    for quota in problem.quotas.every:
        model.add(sum(chosen[u] for u in sorted(quota.people & usable)) <= quota.most)
    if problem.rule.kind != "none":
        _connect(model, problem, chosen, groups, budget)

    # Without quotas, a team surely exists if the task is covered by everyone, by one component or,
    # under a limit on the diameter, by the people within half of that limit from one person.
    radius = problem.rule.max_diameter and problem.rule.max_diameter // 2
    feasible = not problem.quotas and (
        problem.rule.kind == "none" or problem.covered_near_someone(task, usable, radius)
    )
    while True:
        costs = [weights[u] for u in chosen]
        values = minimise(model, list(chosen.values()), costs, len(chosen), budget, feasible)
        team = {u for u, value in zip(chosen, values or (), strict=False) if value}
        if not team or sum(weights[u] for u in team) >= limit:
            return None
        if problem.compatible(team):
            return tuple(sorted(team))
        _cut_off_distant_pairs(model, problem, chosen, team)


def _connect(
    model: cp_model.CpModel,
    problem: Problem,
    chosen: dict[int, cp_model.IntVar],
    groups: list[set[int]],
    budget: Budget,
) -> None:
    """Require the chosen people to be connected, by a directed multi-commodity flow.

    They form a tree whose root is in the first group, and one unit flows to each other group.
    """
    arcs = [(u, v) for u in chosen for v in sorted(problem.neighbours[u]) if v in chosen]
    arcs += [(-1, v) for v in sorted(groups[0])]  # from an artificial source, -1, to the root

    def at_each_end(values: list[cp_model.IntVar], end: int) -> dict[int, list[cp_model.IntVar]]:
        found: dict[int, list[cp_model.IntVar]] = {u: [] for u in (-1, *chosen)}
        for arc, value in zip(arcs, values, strict=True):
            found[arc[end]].append(value)
        return found

    tree = [model.new_bool_var("") for _ in arcs]
    model.add_exactly_one(at_each_end(tree, 0)[-1])
    for u, entering in at_each_end(tree, 1).items():
        if u in chosen:
            model.add(sum(entering) == chosen[u])
    for (u, _), used in zip(arcs, tree, strict=True):
        if u in chosen:
            model.add_implication(used, chosen[u])
    for group in groups[1:]:
        budget.check()
        flow = [model.new_bool_var("") for _ in arcs]
        for carried, used in zip(flow, tree, strict=True):
            model.add_implication(carried, used)
        leaving, arriving = at_each_end(flow, 0), at_each_end(flow, 1)
        model.add_exactly_one(leaving[-1])
        for u in chosen:
            kept = model.new_bool_var("") if u in group else 0
            model.add(sum(arriving[u]) == sum(leaving[u]) + kept)


def _cut_off_distant_pairs(
    model: cp_model.CpModel, problem: Problem, chosen: dict[int, cp_model.IntVar], team: set[int]
) -> None:
    """For each two members who are too far apart, require a new go-between if both are chosen."""
    hops = problem.rule.max_diameter
    assert hops is not None  # the flows alone make a lightest team connected
    for u in sorted(team):
        for v in sorted(team - problem.reach(u, team, hops)):
            between = set().union(
                *(
                    problem.reach(u, None, step) & problem.reach(v, None, hops - step)
                    for step in range(1, hops)
                )
            )
            helpers = sorted((between - team) & chosen.keys())
            model.add_bool_or([~chosen[u], ~chosen[v], *(chosen[w] for w in helpers)])
