"""Plausible claims that are false, each with an instance that shows it."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random

from teamgroup_generators import Variants
from teamgroup_generators.size import Size
from teamgroup_generators.tight import specialists, tight_candidate_2, tight_delta
from teamgroup_ref import Compatibility, Instance, Person, Task
from teamgroup_verify import Bound, Claim
from tests.faults import heuristics as h
from tests.faults.heuristics import heuristic

BASIC = Variants(capacities=False, loads=False, kinds=("none",))
ANY_RULE = Variants(capacities=False, loads=False)
WITNESSES = {}
FALSE = {}


def false(id, algorithm, bound, witness, premises=BASIC, skills=None, requires=None):
    """``skills`` is the most that a task may need."""
    FALSE[id] = Claim(
        id=id,
        algorithm=algorithm,
        bound=bound if callable(bound) else lambda facts: Fraction(bound),
        premises=premises,
        requires=(lambda i: all(len(t.skills) <= skills for t in i.tasks)) if skills else requires,
    )
    WITNESSES[id] = witness


def teams(*offers):
    """Each offer is some people and their pay."""
    people = 1 + max(u for members, _ in offers for u in members)
    tasks = (Task(f"t{t}", (f"s{u}" for u in team), pay) for t, (team, pay) in enumerate(offers))
    return Instance(specialists(people), tasks)


def alone(people, pay=100):
    return [([u], pay) for u in range(people)]


def blocked(people, pay):
    return teams((range(people), pay), *alone(people))


def crossed(side):
    rows = [(range(side * row, side * (row + 1)), 100) for row in range(side)]
    return teams((range(0, side * side, side), 101), *rows)


def all_meeting(count):
    """Any two of these teams share one person, so the LP takes half of each."""
    pairs = list(combinations(range(count), 2))
    return [([u for u, pair in enumerate(pairs) if t in pair], 100) for t in range(count)]


def on_paths(instance, rule, *paths):
    edges = [(f"p{a}", f"p{b}") for path in paths for a, b in pairwise(path)]
    return replace(instance, edges=edges, compatibility=rule)


def from_three(bound):
    return lambda facts: bound(facts) if facts.delta >= 3 else 0


# Greedy orders

false("by-the-head", heuristic(h.greedy, 1), "1/30", teams(([0], 101), (range(31), 3100)))
false("by-the-root", heuristic(h.greedy, 0.5), "1/6", blocked(38, 617), ANY_RULE)
false("four-orders", heuristic(h.greedy, 0, 0.5, 1, 2), "0.26", crossed(4), skills=4)
false(
    "fewest-conflicts",
    heuristic(h.fewest_conflicts),
    "1/4",
    teams(([0, 1], 38), ([0, 2], 100), ([1, 3], 100), *[([2], 1), ([3], 1)] * 6),
)
false(
    "every-start",
    heuristic(h.every_start),
    "0.4",
    teams(*((range(at, at + 6), 101) for at in range(0, 24, 6)), *alone(24)),
)
LEGS = [[0, 2 * leg + 1, 2 * leg + 2] for leg in range(4)]
false(
    "short-diameters",
    "minimal-greedy",
    lambda facts: Fraction(1, facts.k + 4),
    on_paths(teams(([2, 4, 6, 8], 101), *alone(9)), Compatibility("diameter", 0, 4), *LEGS),
    replace(BASIC, kinds=("diameter",)),
    requires=lambda instance: instance.compatibility.max_diameter <= 4,
)
false(
    "few-skills",
    "minimal-greedy",
    lambda facts: Fraction(1, 2 * facts.n),
    on_paths(
        Instance(
            (Person(f"p{u}", [skill]) for u, skill in enumerate("axxxxxxxb")),
            [Task("far", ["a", "b"], 101), Task("near", ["x"], 100)],
        ),
        Compatibility("connected"),
        range(9),
    ),
    replace(BASIC, kinds=("connected",)),
)
HELPED = teams((range(4), 201), *(([u, 4, 5, 6, 7], 223) for u in range(4)))
false(
    "root-under-loads",
    heuristic(h.greedy, 0.5),
    lambda facts: Bound(Fraction(7, 10), root=facts.m),
    replace(HELPED, people=[replace(p, load=4 if p.id > "p3" else 1) for p in HELPED.people]),
    replace(BASIC, loads=True),
)

# Local searches

false("one-swap", heuristic(h.swaps, 1), "1/40", blocked(41, 101))
false("two-swaps-of-four", heuristic(h.swaps, 2), "0.51", blocked(4, 201), skills=4)
false(
    "two-swaps-of-three",
    heuristic(h.swaps, 2),
    "0.51",
    teams(([0, 1, 2], 101), ([3, 4, 5], 101), ([0, 3], 100), ([1, 4], 100), ([2], 100), ([5], 100)),
    skills=3,
)
false("three-swaps", heuristic(h.swaps, 3), "1/5", blocked(16, 301))
false(
    "drop-and-refill",
    heuristic(h.drop_and_refill),
    "0.3",
    teams((range(7), 101), (range(7, 14), 101), *(([u, u + 7], 100) for u in range(7))),
)

# Roundings

TRIANGLES = [(pair, 100) for at in range(0, 15, 3) for pair in combinations(range(at, at + 3), 2)]
false("round-down", heuristic(h.round_down_and_fill), "1/4", teams((range(15), 101), *TRIANGLES))
false("by-amount", heuristic(h.by_amount), "0.55", teams(*all_meeting(4), *alone(6, 33)))
false("dive", heuristic(h.dive), "0.6", teams(*all_meeting(4), (range(6), 199)))
false("approx-tg", "approx-tg", "1/5", tight_delta(Size(36, 0, 0), Random(0)))

# Bounds that are a little too strong

false(
    "two-orders",
    heuristic(h.greedy, 0, 1),
    from_three(lambda facts: Fraction(103, 100 * facts.delta)),
    crossed(3),
)
false(
    "capacities",
    "minimal-greedy",
    from_three(lambda facts: 1 / (facts.delta + Fraction(4, 5))),
    Instance(
        [
            *(Person(f"a{u}", [f"s{u}", f"own{u}"]) for u in range(3)),
            *(Person(f"b{u}", [f"s{u}"]) for u in range(3)),
        ],
        [
            Task("all", ["s0", "s1", "s2"], 101, 1),
            *(Task(f"t{u}", [f"own{u}"], 100) for u in range(3)),
        ],
    ),
    replace(BASIC, capacities=True),
)
false(
    "algorithm-1",
    "candidate-1",
    lambda facts: Fraction(105, 100 * facts.delta) if facts.delta >= 6 else 0,
    blocked(6, 101),
)
false(
    "algorithm-2",
    "candidate-2",
    lambda facts: Bound(Fraction(3, 4), root=facts.m),
    tight_candidate_2(Size(8, 0, 0), Random(0)),
)

# Narrow premises


def crews(side, rule):
    """One task, and as many teams for it as it has skills. The first in order cuts across all."""
    seats = [(crew, (crew + turn) % side) for turn in range(side) for crew in range(side)]
    people = [Person(f"p{u}", [f"s{skill}"]) for u, (_, skill) in enumerate(seats)]
    paths = [range(side), *(range(crew, side * side, side) for crew in range(side))]
    return on_paths(
        Instance(people, [Task("t", [f"s{skill}" for skill in range(side)], 100)]), rule, *paths
    )


def one_task(instance):
    return len(instance.tasks) == 1


false(
    "one-task",
    "minimal-greedy",
    "0.4",
    crews(3, Compatibility("connected")),
    replace(BASIC, kinds=("connected",)),
    requires=one_task,
)
false(
    "one-task-within-two-hops",
    "minimal-greedy",
    "0.4",
    crews(3, Compatibility("diameter", 0, 2)),
    replace(BASIC, kinds=("diameter",)),
    requires=lambda instance: one_task(instance) and instance.compatibility.max_diameter == 2,
)
