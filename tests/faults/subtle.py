"""Solvers that are wrong only on hard instances, on features together, or after other calls."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import combinations, islice, product
from math import floor
from typing import NamedTuple

import networkx as nx

from teamgroup_generators import Variants
from teamgroup_ref import Edge, solve
from teamgroup_verify import solve_exact
from teamgroup_verify.judge.rules import Rules
from tests.faults.models import (
    ColumnGeneration,
    Packing,
    branch_and_price,
    cp_sat,
    highs_mip,
    lazy_cuts,
    minimal_teams,
    price_and_branch,
)

DOUBLES = Variants(decimals=False)
COMPACT = Variants(decimals=False, loads=False, kinds=("connected",))


class Entry(NamedTuple):
    solve: Callable
    variants: Variants = DOUBLES


def over_teams(model, **options):
    return Entry(lambda instance: model(Packing(instance), **options))


def shown(distort, when=lambda instance: True, model=highs_mip):
    """The model is built from a distorted instance."""
    return Entry(lambda instance: model(Packing(distort(instance) if when(instance) else instance)))


def among(wanted, model=cp_sat):
    """The search for teams finds only some."""

    def solver(instance):
        rules = Rules(instance)
        teams = [
            (task, team) for task, team in minimal_teams(instance) if wanted(rules, task, team)
        ]
        return model(Packing(instance, teams))

    return Entry(solver)


def over(people):
    return lambda instance: len(instance.people) > people


def ruled(instance, **changes):
    return replace(instance, compatibility=replace(instance.compatibility, **changes))


def profits_to_five_digits(instance):
    packing = Packing(instance)
    packing.pay = [float(f"{pay:.5g}") for pay in packing.pay]
    return highs_mip(packing)


def bound_rounded_down(instance):
    packing = Packing(instance)
    value, _ = ColumnGeneration(packing).solve({})
    return replace(highs_mip(packing), upper_bound=floor(value))


def narrow_at_every_step(rules, task, team):
    """Whether it can be grown one person at a time without ever being too wide."""

    @cache
    def reachable(group):
        fits = not any(rules.incompatibilities(group))
        return fits and (len(group) == 1 or any(reachable(group - {id}) for id in group))

    return rules.rule.kind != "diameter" or len(team) > 12 or reachable(frozenset(team))


def along_shortest_paths(rules, task, team):
    """Whether, from some member, it reaches every holder by a shortest path of the network."""
    if rules.rule.kind != "connected" or len(team) > 30:
        return True
    inside, holders = rules.graph.subgraph(team), [u for u in team if rules.people[u].skills]
    return any(
        all(near[id] == far[id] for id in holders)
        for root in team
        for near, far in [[nx.shortest_path_length(g, root) for g in (inside, rules.graph)]]
    )


def hops_through_outsiders(instance):
    rules, hops = Rules(instance), instance.compatibility.max_diameter
    if hops is None or not 20 < len(instance.people) < 100:
        return cp_sat(Packing(instance))
    near = dict(nx.all_pairs_shortest_path_length(rules.graph, hops))
    teams = minimal_teams(instance)
    for task in instance.tasks:
        picks = product(*(sorted(rules.holders[skill]) for skill in sorted(task.skills)))
        for holders in islice(picks, 100):
            close = all(b in near[a] for a, b in combinations(holders, 2))
            if close and nx.is_connected(rules.graph.subgraph(holders)):
                teams.append((task, sorted(set(holders))))
    return cp_sat(Packing(instance, teams))


def no_filter_at_zero(instance):
    return instance if instance.compatibility.threshold else ruled(instance, threshold=-(10**9))


def unsigned(instance):
    return replace(instance, edges=[Edge(a, b, abs(w)) for a, b, w in instance.edges])


def capacity_for_each_team(instance):
    packing = Packing(replace(instance, tasks=[replace(t, capacity=None) for t in instance.tasks]))
    capacities = {task.id: task.capacity for task in instance.tasks}
    for rows, (task, _) in zip(packing.rows, packing.teams, strict=True):
        if capacities[task.id] is not None:
            rows.append(len(packing.limits))
            packing.limits.append(capacities[task.id])
    return highs_mip(packing)


def capacity_for_each_team_with_loads(instance):
    busy = len(instance.people) > 30 and any(person.load > 1 for person in instance.people)
    networked = instance.compatibility.threshold > 0
    return capacity_for_each_team(instance) if busy and networked else highs_mip(Packing(instance))


def whole_profits_when_large(instance):
    if len(instance.people) > 20:
        tasks = [replace(task, profit=round(task.profit)) for task in instance.tasks]
        instance = replace(instance, tasks=tasks)
    return replace(solve_exact(instance), profit=None, upper_bound=None)


def scaled_by_the_first_task(instance):
    packing, unit = Packing(instance), 2 if instance.tasks[0].profit % 2 else 1
    packing.pay = [pay * unit for pay in packing.pay]
    return highs_mip(packing)


def rows_named(clean):
    return Entry(lambda i: highs_mip(Packing(i, row_name=lambda kind, id: (kind, clean(id)))))


def ascii_only(id):
    return unicodedata.normalize("NFKD", id).encode("ascii", "ignore")


def skills_split(instance):
    def parts(row):
        return replace(row, skills=",".join(row.skills).split(",") if row.skills else ())

    return replace(instance, people=map(parts, instance.people), tasks=map(parts, instance.tasks))


def remembering(key, what=lambda instance: highs_mip(Packing(instance)), then=lambda i, kept: kept):
    known = {}

    def solver(instance):
        if key(instance) not in known:
            known[key(instance)] = what(instance)
        return then(instance, known[key(instance)])

    return Entry(solver)


def sorts_its_input(instance):
    tasks = sorted(instance.tasks, key=lambda task: -task.profit)
    object.__setattr__(instance, "tasks", tuple(tasks))
    return highs_mip(Packing(instance))


SOUND = {
    "HiGHS": over_teams(highs_mip),
    "CP-SAT": over_teams(cp_sat),
    "price and branch": over_teams(price_and_branch),
    "branch and price": over_teams(branch_and_price),
    "lazy cuts": Entry(lambda instance: lazy_cuts(instance)[0], COMPACT),
    "remembers whole instances": remembering(lambda instance: instance, solve)._replace(
        variants=Variants()
    ),
}
"""Each faulty solver is one of these, or ``solve_exact``, with one change."""

FAULTY = {
    "HiGHS at its default gap": over_teams(highs_mip, mip_rel_gap=1e-4),
    "HiGHS at a gap of 1e-6": over_teams(highs_mip, mip_rel_gap=1e-6),
    "HiGHS at the root alone": over_teams(highs_mip, mip_max_nodes=1),
    "HiGHS for 10 nodes": over_teams(highs_mip, mip_max_nodes=10),
    "HiGHS on profits of five digits": Entry(profits_to_five_digits),
    "CP-SAT at a gap of 1e-5": over_teams(cp_sat, relative_gap_limit=1e-5),
    "CP-SAT for 100 conflicts": over_teams(cp_sat, max_number_of_conflicts=100),
    "a MIP over the root's pool": over_teams(price_and_branch, share_of_gap=0),
    "a MIP over a quarter of the gap": over_teams(price_and_branch, share_of_gap=0.25),
    "pricing on the first two levels": over_teams(branch_and_price, priced=2),
    "branching to a depth of 12": over_teams(branch_and_price, depth=12),
    "branching for 500 nodes": over_teams(branch_and_price, nodes=500),
    "pruning within 1e-5": over_teams(branch_and_price, gap=1e-5),
    "pruning with no tolerance": over_teams(branch_and_price, tolerance=0),
    "pricing within 1e-5": over_teams(branch_and_price, slack=1e-5),
    "the LP's value rounded down": Entry(bound_rounded_down),
    "10 rounds of cuts": Entry(lambda instance: lazy_cuts(instance, 10)[0], COMPACT),
    "40 rounds of cuts": Entry(lambda instance: lazy_cuts(instance, 40)[0], COMPACT),
    "never grows a wide set": among(narrow_at_every_step),
    "joins by shortest paths": among(along_shortest_paths),
    "hops through outsiders when large": Entry(hops_through_outsiders),
    "no filter at a threshold of 0": shown(no_filter_at_zero),
    "weights lose their sign": shown(unsigned),
    "no threshold past 20 people": shown(lambda i: ruled(i, threshold=0), over(20)),
    "no threshold past 256 people": shown(lambda i: ruled(i, threshold=0), over(256), cp_sat),
    "a capacity for each team, on a large busy network": Entry(capacity_for_each_team_with_loads),
    "whole profits past 20 people": Entry(whole_profits_when_large, Variants()),
    "reads the first task": Entry(scaled_by_the_first_task),
    "rows named by identifiers": rows_named(lambda id: re.sub(r"\W", "_", id)),
    "rows named in ASCII": rows_named(ascii_only),
    "variables named by joining": over_teams(
        cp_sat, variable_name=lambda task, members: "_".join([task.id, *members])
    ),
    "skills joined and split": shown(skills_split),
    "remembers by name and sizes": remembering(lambda i: (i.name, len(i.people), len(i.tasks))),
    "remembers teams under any rule": remembering(
        lambda i: (i.people, i.tasks, i.edges),
        minimal_teams,
        lambda instance, teams: highs_mip(Packing(instance, teams)),
    ),
    "remembers an iterator": remembering(
        lambda i: i,
        lambda i: iter(minimal_teams(i)),
        lambda instance, teams: highs_mip(Packing(instance, list(teams))),
    ),
    "sorts its input": Entry(sorts_its_input),
}

ESCAPING = ("pruning with no tolerance", "pricing within 1e-5", "joins by shortest paths")
"""The default campaign is known to miss these."""
