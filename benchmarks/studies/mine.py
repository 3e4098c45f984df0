"""Mine the stored hard instances anew: ``python -m benchmarks.studies.mine [NAME ...]``.

Of many random candidates of each size, it keeps the one on which most faulty solvers go wrong,
however it is randomly_renamed. A released name is a recipe, so mine under a new one.
"""

import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from math import dist, isqrt
from pathlib import Path
from random import Random
from typing import NamedTuple

import networkx as nx

from teamgroup_generators.planted import mined
from teamgroup_generators.planted.solved import Solved
from teamgroup_generators.planted.steps import randomly_renamed
from teamgroup_generators.tight import specialists
from teamgroup_ref import Compatibility, Instance, Person, Task, solve
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.io.json_files.instance import instance_to_data
from teamgroup_ref.io.json_files.solution import solution_to_json
from teamgroup_ref.io.json_files.text import dumps, loads
from teamgroup_verify import check
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules
from tests.faults.subtle import FAULTY, SOUND

DISGUISES = 3
MOST_TEAMS, LISTING_STEPS = 500, 200_000  # so that plain solvers, and the campaign, stay quick


def packing(pay, noise, sizes=(3, 3, 4), tasks_a_person=3.0):
    def make(people, rng):
        count = int(people * tasks_a_person)
        teams = {frozenset(rng.sample(range(people), rng.choice(sizes))) for _ in range(count)}
        tasks = (
            Task(f"t{t}", (f"s{u}" for u in team), pay * len(team) + rng.randrange(noise))
            for t, team in enumerate(sorted(map(sorted, teams)))
        )
        return Instance(specialists(people), tasks)

    return make


def with_a_clear_winner(make):
    """At a million a team, HiGHS with no gap still misses an optimum that wins by only 1."""

    def boosted(people, rng):
        plain = make(people, rng)
        won = {team.task for team in SOUND["branch and price"].solve(plain).teams}
        return replace(
            plain, tasks=[replace(t, profit=t.profit + (t.id in won)) for t in plain.tasks]
        )

    return boosted


def covers(people, rng, held=(1, 1, 2, 3), needed=(3, 4, 5)):
    skills = [f"s{number}" for number in range(people // 2 + rng.randint(1, 4))]
    staff = [Person(f"p{u}", rng.sample(skills, rng.choice(held))) for u in range(people)]
    needs = [rng.sample(skills, rng.choice(needed)) for _ in range(rng.randint(5, 9))]
    tasks = (Task(f"t{t}", need, rng.randint(20, 40)) for t, need in enumerate(needs))
    return Instance(staff, tasks)


def busy_covers(people, rng):
    plain = covers(people, rng)
    return Instance(
        (replace(person, load=rng.choice([1, 1, 1, 2])) for person in plain.people),
        (replace(task, capacity=rng.choice([3, None, None])) for task in plain.tasks),
    )


def on_a_network(graph, rule, needed):
    def make(people, rng):
        plain = covers(people, rng, (0, 1, 1, 1), needed)
        edges = [(f"p{a}", f"p{b}") for a, b in graph(people, rng).edges]
        return Instance(plain.people, plain.tasks, edges, rule)

    return make


def streets(people, rng):
    """A grid with some ties missing."""
    places = [divmod(u, isqrt(people)) for u in range(people)]
    pairs = combinations(range(people), 2)
    return nx.Graph(
        (a, b) for a, b in pairs if dist(places[a], places[b]) == 1 and rng.random() < 0.8
    )


def rings(length):
    def make(people, rng):
        graph = nx.Graph()
        for _ in range(2 * people // length):
            nx.add_cycle(graph, rng.sample(range(people), length))
        return graph

    return make


class Seam(NamedTuple):
    make: Callable
    sizes: tuple[int, ...]
    candidates: int
    faults: tuple[str, ...]
    """Only a candidate that exposes the first is put to the others."""


POOL = ("a MIP over the root's pool", "a MIP over a quarter of the gap")
POOL += ("pricing on the first two levels",)
WIDE = ("never grows a wide set", "hops through outsiders when large", POOL[0])
SEAMS = {
    "unpriced": Seam(covers, (15, 17, 19, 22), 500, POOL),
    "unpriced-busy": Seam(busy_covers, (16, 20), 1500, POOL),
    "deep-tree": Seam(
        packing(20, 6),
        (27, 32, 38),
        12,
        ("HiGHS for 10 nodes", "branching to a depth of 12", "branching for 500 nodes",
         "CP-SAT for 100 conflicts"),
    ),
    "photo-finish": Seam(
        with_a_clear_winner(packing(333_320, 24, (3,), 3.5)),
        (21, 24, 27, 30),
        80,
        ("HiGHS at its default gap", "HiGHS at a gap of 1e-6", "CP-SAT at a gap of 1e-5",
         "pruning within 1e-5", "pricing within 1e-5"),
    ),
    "just-whole": Seam(
        packing(7, 2, (2, 3, 4, 5), 2.5),
        (15, 18, 21),
        600,
        ("the LP's value rounded down", "pruning with no tolerance"),
    ),
    "tangle": Seam(
        on_a_network(streets, Compatibility("connected"), (3, 4)),
        (16, 20, 25),
        60,
        ("10 rounds of cuts", "40 rounds of cuts", "joins by shortest paths", POOL[0]),
    ),
    "rings-of-five": Seam(
        on_a_network(rings(5), Compatibility("diameter", 0, 2), (3, 4, 5)), (15, 22), 300, WIDE
    ),
    "rings-of-seven": Seam(
        on_a_network(rings(7), Compatibility("diameter", 0, 3), (4, 5, 6)), (16, 23), 300, WIDE
    ),
}  # fmt: skip


def is_wrong(solver, instance, best):
    rules = Rules(instance)
    with suppress(NotImplementedError):
        answer = solver(instance)
        stated = best if answer.upper_bound is None else answer.upper_bound
        earned = profit_of(rules, answer.teams)
        return bool(broken_rules(rules, answer.teams)) or min(earned, stated) < best
    return False


def exposed(instance, faults, rng):
    """For each fault, under how many disguises."""
    rules = Rules(instance)
    teams = try_listing_teams(rules, steps=LISTING_STEPS)
    if teams is None or sum(map(len, teams.values())) > MOST_TEAMS:
        return []
    best, counts = profit_of(rules, SOUND["branch and price"].solve(instance).teams), []
    copies = [randomly_renamed(Solved(instance, (), 0), rng).instance for _ in range(DISGUISES)]
    for name in faults:
        if not counts and not is_wrong(FAULTY[name].solve, instance, best):
            return []
        counts.append(sum(is_wrong(FAULTY[name].solve, copy, best) for copy in copies))
    return counts


def piece(name, people):
    seam, rng = SEAMS[name], Random(f"{name}/{people}")
    best_counts, best = [], None
    for _ in range(seam.candidates):
        instance = seam.make(people, rng)
        if sum(counts := exposed(instance, seam.faults, rng)) > sum(best_counts):
            best_counts, best = counts, instance
        if sum(best_counts) == DISGUISES * len(seam.faults):
            break
    print(name, people, best_counts, flush=True)
    if best is None:
        sys.exit("no candidate exposed the first fault")
    solution = solve(best, work_limit=60)
    assert check(best, solution).optimal == "valid"
    assert not any(is_wrong(SOUND[s].solve, best, solution.profit) for s in ("HiGHS", "CP-SAT"))
    delta = max(len(team) for found in try_listing_teams(Rules(best)).values() for team in found)
    return {
        "delta": delta,
        "instance": instance_to_data(best),
        "solution": loads(solution_to_json(solution)),
    }


def main():
    for name in sys.argv[1:] or SEAMS:
        pieces = [piece(name, people) for people in SEAMS[name].sizes]
        write_atomically(
            Path(mined.__file__).parent / f"{name}.json", dumps(pieces, depth=2) + "\n"
        )


if __name__ == "__main__":
    main()
