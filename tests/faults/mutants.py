"""Mutants of width and length: each shows a sound solver an instance that is a little different.

None shows on a small, tidy instance. Each comes with the dimension in which it is a limit, and
the least size at which it shows.
"""

import struct
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, islice
from typing import NamedTuple

import networkx as nx

from teamgroup_ref import Compatibility, Edge, Solution, Team, solve
from teamgroup_ref.rules.renaming import without_people
from teamgroup_verify import solve_exact
from teamgroup_verify.judge.baselines.maximise import SolverSettings
from teamgroup_verify.judge.baselines.team_model import solve_over_teams
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.enumeration import minimal_teams
from teamgroup_verify.judge.rules import Rules


class Mutant(NamedTuple):
    solve: object
    dimension: str
    threshold: int


def seeing(distort):
    return lambda instance: Solution(solve(distort(instance)).teams)


def people_as(change):
    return seeing(lambda i: replace(i, people=[replace(p, **change(p)) for p in i.people]))


def tasks_as(change):
    return seeing(lambda i: replace(i, tasks=[replace(t, **change(t)) for t in i.tasks]))


def edges_as(change):
    return seeing(lambda i: replace(i, edges=list(change(i))))


def rule_as(change):
    return seeing(
        lambda i: replace(i, compatibility=replace(i.compatibility, **change(i.compatibility)))
    )


def hops_as(change):
    def distort(instance):
        rule = instance.compatibility
        return replace(instance, compatibility=change(rule) if rule.max_diameter else rule)

    return seeing(distort)


def only_people(choose):
    return seeing(lambda i: without_people(i, {p.id for p in i.people} - set(choose(i))))


def only_teams(keep):
    """Solves rightly, but cannot hold some teams."""
    return lambda i: Solution(team for team in solve(i).teams if keep(team, Rules(i)))


def skills_as(instance, name):
    return replace(
        instance,
        people=[replace(p, skills=map(name, p.skills)) for p in instance.people],
        tasks=[replace(t, skills=map(name, t.skills)) for t in instance.tasks],
    )


def masks_of(bits):
    def distort(instance):
        names = sorted({s for row in (*instance.people, *instance.tasks) for s in row.skills})
        bit = {name: str(at % bits) for at, name in enumerate(names)}
        return skills_as(instance, bit.__getitem__)

    return seeing(distort)


def first_holders(most):
    def distort(instance):
        seen, people = Counter(), []
        for person in instance.people:
            seen.update(person.skills)
            people.append(replace(person, skills=[s for s in person.skills if seen[s] <= most]))
        return replace(instance, people=people)

    return seeing(distort)


def first_edges(most):
    def kept(instance):
        seen = Counter()
        for edge in instance.edges:
            seen.update(set(edge[:2]))
            if max(seen[edge.source], seen[edge.target]) <= most:
                yield edge

    return edges_as(kept)


def first_components(most):
    def choose(instance):
        if instance.compatibility.kind == "none":
            return [person.id for person in instance.people]
        return set().union(*islice(nx.connected_components(Rules(instance).graph), most))

    return only_people(choose)


def first_teams(most):
    def solver(instance):
        rules, effort = Rules(instance), Effort()
        teams = {
            id: list(islice(minimal_teams(rules, task, effort), most))
            for id, task in rules.tasks.items()
        }
        return Solution(solve_over_teams(rules, teams, SolverSettings(effort))[0])

    return solver


def one_of_each_edge(pick):
    def kept(instance):
        edges = {}
        for edge in instance.edges:
            edges.setdefault(frozenset(edge[:2]), []).append(edge)
        return filter(None, map(pick, edges.values()))

    return edges_as(kept)


def weights_as(number):
    def distort(instance):
        rule = instance.compatibility
        edges = [edge._replace(weight=number(edge.weight)) for edge in instance.edges]
        rule = replace(rule, threshold=number(rule.threshold))
        return replace(instance, edges=edges, compatibility=rule)

    return seeing(distort)


def loops_count_as_edges(instance):
    """As if having any edge at all were enough to be connected."""
    looped = sorted({edge.source for edge in instance.edges if edge.source == edge.target})
    return [*instance.edges, *(Edge(a, b, 9) for a, b in combinations(looped[:3], 2))]


def single(number):
    return struct.unpack("f", struct.pack("f", float(number)))[0]


def signed(number, bits):
    return max(0, (number + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1))


def go_betweens(team, rules):
    return sum(
        rules.people[id].skills.isdisjoint(rules.tasks[team.task].skills) for id in team.members
    )


def length(team, rules):
    if rules.rule.kind == "none":
        return 0
    return nx.diameter(nx.Graph(rules.graph.subgraph(team.members)), usebounds=True)


def cut_ids(most):
    def solver(instance):
        return Solution(
            Team(team.task, [id[:most] for id in team.members], team.count)
            for team in solve(instance).teams
        )

    return solver


MUTANTS = {
    "holds the size in 8 bits": Mutant(
        rule_as(lambda r: {"max_size": r.max_size and (r.max_size % 256 or None)}),
        "limit on the size",
        257,
    ),
    "reads 1,000 pairs": Mutant(rule_as(lambda r: {"apart": r.apart[:1000]}), "pairs apart", 1001),
    "reads 64 people": Mutant(only_people(lambda i: [p.id for p in i.people[:64]]), "people", 65),
    "reads the last 256 people": Mutant(
        only_people(lambda i: [p.id for p in i.people[-256:]]), "people", 257
    ),
    "reads 2,048 people": Mutant(
        only_people(lambda i: sorted(p.id for p in i.people)[:2048]), "people", 2049
    ),
    "reads 1,000 edges": Mutant(edges_as(lambda i: i.edges[:1000]), "length of paths", 1001),
    "masks skills in 32 bits": Mutant(masks_of(32), "skills", 29),
    "masks skills in 64 bits": Mutant(masks_of(64), "skills", 61),
    "hashes skills into 1,024 slots": Mutant(masks_of(1024), "skills", 1021),
    "reads 18 skills of a task": Mutant(
        tasks_as(lambda t: {"skills": sorted(t.skills)[:18]}), "skills per task", 18
    ),
    "skips tasks of over 256 skills": Mutant(
        seeing(lambda i: replace(i, tasks=[t for t in i.tasks if len(t.skills) <= 256])),
        "skills per task",
        256,
    ),
    "reads 32 skills of a person": Mutant(
        people_as(lambda p: {"skills": sorted(p.skills)[:32]}), "skills per person", 32
    ),
    "reads 256 tasks": Mutant(seeing(lambda i: replace(i, tasks=i.tasks[:256])), "tasks", 228),
    "keeps the 1,000 best-paid tasks": Mutant(
        seeing(lambda i: replace(i, tasks=sorted(i.tasks, key=lambda t: -t.profit)[:1000])),
        "tasks",
        889,
    ),
    "keeps 32 holders of a skill": Mutant(first_holders(32), "holders of a skill", 33),
    "keeps 1,000 holders of a skill": Mutant(first_holders(1000), "holders of a skill", 1001),
    "keeps 64 edges of a person": Mutant(first_edges(64), "edges per person", 65),
    "keeps 1,024 edges of a person": Mutant(first_edges(1024), "edges per person", 1025),
    "lists 1,000 teams a task": Mutant(first_teams(1000), "teams per task", 961),
    "holds 32 members": Mutant(only_teams(lambda t, r: len(t.members) <= 32), "team size", 33),
    "holds 1,000 members": Mutant(
        only_teams(lambda t, r: len(t.members) <= 1000), "team size", 1001
    ),
    "allows 12 go-betweens": Mutant(
        only_teams(lambda t, r: go_betweens(t, r) <= 12), "go-betweens", 13
    ),
    "allows 255 go-betweens": Mutant(
        only_teams(lambda t, r: go_betweens(t, r) <= 255), "go-betweens", 256
    ),
    "follows paths for 64 hops": Mutant(
        only_teams(lambda t, r: length(t, r) <= 64), "length of paths", 65
    ),
    "caps the diameter at 200": Mutant(
        hops_as(lambda r: replace(r, max_diameter=min(r.max_diameter, 200))), "diameter", 201
    ),
    "takes a diameter over 32 for connected": Mutant(
        hops_as(lambda r: Compatibility("connected", r.threshold) if r.max_diameter > 32 else r),
        "diameter",
        33,
    ),
    "keeps the diameter in 16 bits": Mutant(
        hops_as(lambda r: replace(r, max_diameter=r.max_diameter % 2**16 or 1)),
        "limit on the diameter",
        2**16,
    ),
    "solves 256 components": Mutant(first_components(256), "components", 257),
    "keeps loads in 32 bits": Mutant(
        people_as(lambda p: {"load": signed(p.load, 32)}), "loads", 2**31
    ),
    "keeps loads in 32 bits, unsigned": Mutant(
        people_as(lambda p: {"load": p.load % 2**32}), "loads", 2**32
    ),
    "keeps loads in single precision": Mutant(
        people_as(lambda p: {"load": int(single(p.load))}), "loads", 2**24
    ),
    "keeps capacities in 32 bits": Mutant(
        tasks_as(lambda t: {"capacity": t.capacity and t.capacity % 2**32}), "capacities", 2**32
    ),
    "takes a capacity past 2³¹ for unlimited": Mutant(
        tasks_as(lambda t: {"capacity": None if (t.capacity or 0) >= 2**31 else t.capacity}),
        "capacities",
        2**31,
    ),
    "compares 32 letters of a skill": Mutant(
        seeing(lambda i: skills_as(i, lambda skill: skill[:32])), "length of names", 29
    ),
    "writes 255 letters of an id": Mutant(cut_ids(255), "length of names", 252),
    "keeps weights in single precision": Mutant(weights_as(single), "digits of weights", 8),
    "keeps weights in doubles": Mutant(weights_as(float), "digits of weights", 17),
    "rounds weights to 6 places": Mutant(
        weights_as(lambda w: w.quantize(Decimal("1e-6"))), "digits of weights", 7
    ),
    "keeps the last of repeated edges": Mutant(
        one_of_each_edge(lambda e: e[-1]), "repeats of an edge", 2
    ),
    "keeps the first of repeated edges": Mutant(
        one_of_each_edge(lambda e: e[0]), "repeats of an edge", 2
    ),
    "adds up repeated edges": Mutant(
        one_of_each_edge(lambda e: e[0]._replace(weight=sum(one.weight for one in e))),
        "repeats of an edge",
        2,
    ),
    "lets a repeated edge undo the first": Mutant(
        one_of_each_edge(lambda e: len(e) % 2 and max(e, key=lambda one: one.weight)),
        "repeats of an edge",
        2,
    ),
    "takes an edge to oneself for an edge": Mutant(edges_as(loops_count_as_edges), "self-loops", 2),
}


def every_subset(instance):
    """Right, but it lists all subsets of the people first."""
    ids = [person.id for person in instance.people]
    for size in range(len(ids)):
        for _ in combinations(ids, size):
            pass
    return solve_exact(instance)


def up_to_40_people(instance):
    if len(instance.people) > 40:
        raise NotImplementedError("too many people")
    return solve_exact(instance)


SOUND_AT_ANY_SIZE = {
    "price-and-dive": (solve, "exact"),
    "cp-sat": (solve_exact, "exact"),
    "approx-tg": (lambda i: solve(i, "approx-tg"), "approx-tg"),
    "tries every subset": (every_subset, "exact"),
    "refuses over 40 people": (up_to_40_people, "exact"),
}
HALVES = {
    "Algorithm 1 alone": (lambda i: solve(i, "candidate-1"), "approx-tg"),
    "Algorithm 2 alone": (lambda i: solve(i, "candidate-2"), "approx-tg"),
}
