"""Deliberately faulty solvers. Each is a sound one with one slip that a person might make."""

import struct
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from teamgroup_generators import Variants
from teamgroup_ref import Compatibility, Prices, Solution, Team, solve
from teamgroup_ref.budget import Budget
from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.paper.algorithms.approx_tg import approx_tg
from teamgroup_ref.paper.algorithms.candidate_1 import candidate_1
from teamgroup_ref.paper.algorithms.candidate_2 import candidate_2
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.problem import PartialGrouping, Problem
from teamgroup_ref.solving import relax
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE


class Entry(NamedTuple):
    solve: object
    guarantee: str = "feasible"
    variants: Variants = Variants()


def exact(instance):
    return solve(instance, work_limit=20)


def misreading(person=None, task=None, edge=None, rule=None):
    """An exact solver that reads part of the instance wrongly."""

    def solver(i):
        seen = replace(
            i,
            people=[replace(p, **person(p, i)) for p in i.people] if person else i.people,
            tasks=[replace(t, **task(t, i)) for t in i.tasks] if task else i.tasks,
            edges=[edge(e, i) for e in i.edges] if edge else i.edges,
            compatibility=rule(i.compatibility) if rule else i.compatibility,
        )
        return Solution(exact(seen).teams)

    return solver


def slipping_on(key, misread, guarantee="feasible"):
    """It misreads ``max_size`` or ``apart``, and has asked for that rule."""
    solver = misreading(rule=lambda r: replace(r, **{key: getattr(r, key) and misread(r)}))
    return Entry(solver, guarantee, Variants(**{key: True}))


def allowing(asked, compatible):
    return Entry(greedy(compatible), variants=Variants(**{asked: True}))


def faults_but(rules, members, word):
    return any(word not in fault for fault in rules.incompatibilities(members))


def sized_by_the_skilled(rules, members):
    skilled = sum(bool(rules.people[id].skills) for id in members)
    return skilled <= (rules.rule.max_size or skilled) and not faults_but(
        rules, members, "max_size"
    )


def apart_only_if_tied(rules, members):
    tied = (pair for pair in rules.rule.apart if rules.graph.has_edge(*pair))
    return not any(map(set(members).issuperset, tied)) and not faults_but(rules, members, "apart")


def needed(instance):
    return {skill for task in instance.tasks for skill in task.skills}


def held(instance):
    return {skill for person in instance.people for skill in person.skills}


def greedy(compatible=None, spenders=None, room=None, capacity_used=None, per_task_loads=False):
    """Best-paid tasks first, by their smallest teams; any step can be swapped for a wrong one."""

    def solver(instance):
        rules, teams, used = Rules(instance), [], Counter()
        ids = sorted(rules.available)
        for task in sorted(instance.tasks, key=lambda task: -task.profit):
            used, done = Counter() if per_task_loads else used, 0
            for members in (c for n in range(1, len(ids) + 1) for c in combinations(ids, n)):
                paying = spenders(rules, task, members) if spenders else members
                free = [rules.people[id].load - used[id] for id in paying]
                count = (room or min)(free or [0])
                if task.capacity is not None:
                    count = min(count, task.capacity - done)
                if count <= 0 or rules.missing(task, members):
                    continue
                own_test = compatible and len(members) > 1 and rules.rule.kind != "none"
                if (
                    compatible(rules, members)
                    if own_test
                    else not any(rules.incompatibilities(members))
                ):
                    teams.append(Team(task.id, members, count))
                    used.update(dict.fromkeys(paying, count))
                    done += capacity_used(count) if capacity_used else count
        return Solution(teams)

    return solver


def within(graph, members, rules):
    hops = rules.rule.max_diameter or len(graph)
    return all(
        set(members) <= set(nx.single_source_shortest_path_length(graph, id, hops))
        for id in members
    )


def eccentricity_of_the_first_member(rules, members):
    inside = rules.graph.subgraph(members)
    return len(
        nx.single_source_shortest_path_length(inside, members[0], rules.rule.max_diameter)
    ) == len(members)


def everyone_knows_someone(rules, members):
    if rules.rule.kind == "connected":
        return not any(nx.isolates(rules.graph.subgraph(members)))
    return not any(rules.incompatibilities(members))


def restating(change, base=exact):
    """A sound solver whose statements are then spoilt."""
    return lambda instance: replace(solution := base(instance), **change(solution, instance))


def paper(instance):
    return solve(instance, "approx-tg")


def rounding(round_pool):
    """Approx-TG with another step after the LP."""

    def solver(instance):
        problem = Problem(instance)
        return to_solution(
            problem,
            round_pool(problem, relax(problem, "exact", "column-generation", Budget())),
            "faulty",
        )

    return solver


def taking(order, count=lambda so_far, team, lp: so_far.room(team)):
    def round_pool(problem, lp):
        so_far = PartialGrouping(problem)
        for team in sorted(lp.pool, key=lambda team: order * problem.profits[team.task]):
            so_far.take(team, count(so_far, team, lp))
        return so_far.picks

    return rounding(round_pool)


def first_round(problem, lp):
    return list({team.task: team for team in reversed(lp.pool)}.values())


def bound_from_the_first_round(solution, instance):
    problem = Problem(instance)
    pool = first_round(problem, relax(problem, "exact", "column-generation", Budget()))
    most = sum(problem.profits[team.task] * PartialGrouping(problem).room(team) for team in pool)
    return {
        "upper_bound": max(solution.profit, to_decimal(most * problem.unit)),
        "prices": None,
        "status": "feasible",
    }


def single_precision(number):
    return struct.unpack("f", struct.pack("f", float(number)))[0]


def pay(instance, team):
    return next(task.profit for task in instance.tasks if task.id == team.task)


FAULTY = {
    # Coverage
    "ignores the case of skills": Entry(
        misreading(
            person=lambda p, i: {
                "skills": {s for s in needed(i) if s.lower() in {h.lower() for h in p.skills}}
            }
        )
    ),
    "matches a skill by its prefix": Entry(
        misreading(
            person=lambda p, i: {
                "skills": {s for s in needed(i) if any(h.startswith(s) for h in p.skills)}
            }
        )
    ),
    "reads only three skills of a task": Entry(
        misreading(task=lambda t, i: {"skills": sorted(t.skills)[:3]})
    ),
    "forgets skills that nobody holds": Entry(
        misreading(task=lambda t, i: {"skills": t.skills & held(i) or t.skills})
    ),
    "loses the fourth member": Entry(
        restating(lambda s, i: {"teams": [replace(t, members=t.members[:3]) for t in s.teams]})
    ),
    # Compatibility
    "ignores the threshold": Entry(misreading(rule=lambda r: replace(r, threshold=0))),
    "rounds weights to tenths": Entry(
        misreading(edge=lambda e, i: e._replace(weight=round(e.weight, 1)))
    ),
    "drops a weight equal to the threshold": Entry(
        misreading(
            rule=lambda r: replace(r, threshold=r.threshold + Decimal("1e-9") * bool(r.threshold))
        ),
        "exact",
    ),
    "allows one hop too many": Entry(
        misreading(rule=lambda r: replace(r, max_diameter=r.max_diameter and r.max_diameter + 1))
    ),
    "takes a diameter of 2 or more for connected": Entry(
        misreading(
            rule=lambda r: (
                Compatibility("connected", r.threshold) if (r.max_diameter or 0) > 1 else r
            )
        )
    ),
    "connects through people outside the team": Entry(
        greedy(lambda rules, members: within(rules.graph, members, rules))
    ),
    "measures the diameter from one member": Entry(greedy(eccentricity_of_the_first_member)),
    "asks only that everyone knows someone": Entry(greedy(everyone_knows_someone)),
    "never checks a pair": Entry(
        greedy(
            lambda rules, members: len(members) == 2 or not any(rules.incompatibilities(members))
        )
    ),
    # The size, and pairs apart
    "allows one member too many": slipping_on("max_size", lambda r: r.max_size + 1),
    "stays below the size": slipping_on("max_size", lambda r: max(1, r.max_size - 1), "exact"),
    "limits the size only on a network": slipping_on(
        "max_size", lambda r: None if r.kind == "none" else r.max_size
    ),
    "counts only the skilled towards the size": allowing("max_size", sized_by_the_skilled),
    "reads a pair in one order only": slipping_on(
        "apart", lambda r: [(a, b) for a, b in r.apart if a < b]
    ),
    "remembers one foe for each person": slipping_on(
        "apart", lambda r: list(dict(r.apart).items())
    ),
    "keeps a foe's foes apart too": slipping_on(
        "apart",
        lambda r: [
            *r.apart,
            *((a, d) for a, b in r.apart for c, d in r.apart if b == c and a != d),
        ],
        "exact",
    ),
    "keeps apart only those who are tied": allowing("apart", apart_only_if_tied),
    # Load
    "takes a load of 0 for 1": Entry(misreading(person=lambda p, i: {"load": p.load or 1})),
    "caps loads at 65535": Entry(
        misreading(person=lambda p, i: {"load": min(p.load, 65_535)}), "exact"
    ),
    "lets go-betweens work for nothing": Entry(
        greedy(
            spenders=lambda rules, task, members: [
                id for id in members if rules.people[id].skills & task.skills
            ]
        )
    ),
    "counts loads task by task": Entry(greedy(per_task_loads=True)),
    "repeats a team by its first member's load": Entry(
        greedy(room=lambda free: free[0] if min(free) > 0 else 0)
    ),
    # Capacity
    "takes a capacity of 0 for unlimited": Entry(
        misreading(task=lambda t, i: {"capacity": t.capacity or None})
    ),
    "is one over on capacities above 1": Entry(
        misreading(task=lambda t, i: {"capacity": t.capacity and t.capacity + (t.capacity > 1)})
    ),
    "counts a repeated team once": Entry(greedy(capacity_used=lambda count: 1)),
    # Profit
    "states a profit without repeats": Entry(
        restating(
            lambda s, i: {
                "profit": to_decimal(sum((Fraction(pay(i, t)) for t in s.teams), Fraction(0)))
            }
        )
    ),
    "states a profit in whole cents": Entry(
        restating(lambda s, i: {"profit": to_decimal(round(Fraction(s.profit), 2))})
    ),
    "states a profit in single precision": Entry(
        restating(lambda s, i: {"profit": single_precision(s.profit)})
    ),
    "optimises in single precision": Entry(
        misreading(task=lambda t, i: {"profit": single_precision(t.profit)}), "exact"
    ),
    "ignores tiny profits": Entry(
        misreading(task=lambda t, i: {"profit": t.profit * (t.profit > 1e-6)}), "exact"
    ),
    # Bounds
    "calls anything within 1% optimal": Entry(
        restating(
            lambda s, i: {
                "status": "optimal" if s.profit >= s.upper_bound * Decimal("0.99") else "feasible"
            },
            paper,
        )
    ),
    "calls Approx-TG optimal": Entry(restating(lambda s, i: {"status": "optimal"}, paper)),
    "bounds by the first round's teams": Entry(
        restating(bound_from_the_first_round, lambda i: solve(i, "greedy"))
    ),
    "rounds its bound down to a whole number": Entry(
        restating(lambda s, i: {"upper_bound": int(s.upper_bound)}, paper)
    ),
    "leaves out the tasks' prices": Entry(
        restating(
            lambda s, i: {
                "prices": Prices(
                    s.prices.people, {t.id: t.profit for t in i.tasks if t.capacity == 0}
                )
            },
            paper,
        )
    ),
    # The paper's steps
    "rounds in rising order of profit": Entry(taking(order=1), "approx-tg"),
    "takes each team only once": Entry(
        taking(-1, lambda so_far, team, lp: min(1, so_far.room(team))), "approx-tg"
    ),
    "keeps only what the LP takes whole": Entry(
        taking(-1, lambda so_far, team, lp: int(lp.amounts.get(team, 0))), "approx-tg"
    ),
    "stops pricing after one round": Entry(
        rounding(lambda p, lp: approx_tg(p, first_round(p, lp))), "approx-tg"
    ),
    "drops the large teams": Entry(
        rounding(
            lambda p, lp: candidate_2(
                p, [t for t in lp.pool if len(t.members) ** 2 <= sum(p.loads)]
            )
        ),
        "approx-tg",
    ),
    "checks only a team's first member when rounding": Entry(
        taking(
            -1,
            lambda so_far, team, lp: max(0, so_far.room(team._replace(members=team.members[:1]))),
        ),
        "approx-tg",
    ),
}

SOUND = {
    "price-and-dive": Entry(exact, "exact", EVERY_RULE),
    "approx-tg": Entry(paper, "approx-tg", EVERY_RULE),
    "candidate-1": Entry(rounding(lambda p, lp: candidate_1(p, lp.pool))),
    "greedy": Entry(greedy()),
    "sums in doubles": Entry(
        restating(lambda s, i: {"profit": sum(float(pay(i, t)) * t.count for t in s.teams)})
    ),
}
