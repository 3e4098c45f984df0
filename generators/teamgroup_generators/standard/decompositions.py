"""Instances from the paper's other applications, and two dense packing problems.

In those applications a task needs dozens of skills. Each generator uses the given number of people,
or as many as its structure allows. The constants define the instances, and must not change.
"""

from itertools import combinations, product
from math import isqrt

from teamgroup_generators.standard.networks import research
from teamgroup_generators.standard.raw import RawInstance, RawTask
from teamgroup_generators.standard.stable_random import StableRandom, distinct

_SIDE = 1000
Place = tuple[int, int]


def _task_needing_all(skills: list[set[int]]) -> list[RawTask]:
    return [RawTask(sorted(set().union(*skills)), 1, None)]


def _somewhere(rng: StableRandom) -> Place:
    return rng.between(0, _SIDE), rng.between(0, _SIDE)


def _distance_on_ring(one: int, other: int) -> int:
    return min(abs(one - other), _SIDE - abs(one - other))


def _watching(people: int, targets: list[Place], reach: int, rng: StableRandom) -> RawInstance:
    """Place sensors at random, each of which holds the targets within ``reach`` as its skills.

    The field wraps round, so that no corner is an obvious bottleneck. Every sensor sees at least
    its nearest target.
    """
    skills = []
    for x, y in [_somewhere(rng) for _ in range(people)]:
        gaps = [_distance_on_ring(x, a) ** 2 + _distance_on_ring(y, b) ** 2 for a, b in targets]
        most = max(reach**2, min(gaps))
        skills.append({target for target, gap in enumerate(gaps) if gap <= most})
    return RawInstance(skills, _task_needing_all(skills))


def sensors(people: int, rng: StableRandom) -> RawInstance:
    """Sensors that take turns to watch some targets; the optimum is the network's lifetime."""
    targets = [_somewhere(rng) for _ in range(1 + 4 * isqrt(people - 1) * people // (people + 30))]
    return _watching(people, targets, 200 + 3000 // (people + 5), rng)


def area(people: int, rng: StableRandom) -> RawInstance:
    """Like ``sensors``, where the targets are the cells of a grid that covers the whole field."""
    cells = 1 + isqrt(people)
    steps = [(2 * at + 1) * _SIDE // (2 * cells) for at in range(cells)]
    return _watching(people, list(product(steps, steps)), 170, rng)


def _dominating(people: int, edges: list[tuple[int, int]]) -> RawInstance:
    skills = [{u} for u in range(people)]
    for u, v in edges:
        skills[u].add(v)
        skills[v].add(u)
    return RawInstance(skills, _task_needing_all(skills), edges)


def domatic(people: int, rng: StableRandom) -> RawInstance:
    """A random graph whose nodes cover themselves and their neighbours. OPT is its domatic
    number.
    """
    chance = 2 * isqrt(people) / (people + 2)
    return _dominating(
        people, [p for p in combinations(range(people), 2) if rng.fraction() < chance]
    )


def queens(people: int, rng: StableRandom) -> RawInstance:
    """Like ``domatic``, on a chessboard whose edges are the moves of a queen."""
    squares = list(product(range(isqrt(people)), repeat=2))
    edges = [
        (u, v)
        for (u, (a, b)), (v, (c, d)) in combinations(enumerate(squares), 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]
    return _dominating(len(squares), edges)


def trees(people: int, rng: StableRandom) -> RawInstance:
    """Edge-disjoint spanning trees. Each edge of a graph is a person whose skills are its
    two ends.
    """
    count = min(4, isqrt(people))
    nodes, ends = people // count + 1, list[set[int]]()
    for _ in range(count):
        order = rng.shuffled(range(nodes))
        ends += ({order[at], order[rng.between(max(0, at - 3), at - 1)]} for at in range(1, nodes))
    places = rng.shuffled(range(len(ends)))
    skills = [ends[at] for at in places]
    at_node = [[u for u, own in enumerate(skills) if node in own] for node in range(nodes)]
    edges = sorted({pair for incident in at_node for pair in combinations(incident, 2)})
    planted = [[u for u, at in enumerate(places) if at // (nodes - 1) == k] for k in range(count)]
    return RawInstance(skills, _task_needing_all(skills), edges, [(0, team) for team in planted])


def auction(people: int, rng: StableRandom) -> RawInstance:
    """A combinatorial auction in which few bids can win. Items are people, and bids are tasks."""
    worth = [rng.between(50, 250) for _ in range(people)]
    most = 1 + 3 * isqrt(people) * people // (people + 12)
    tasks = []
    for _ in range(people + 1):
        bundle = rng.subset(1 + most // 4, most, people)
        tasks.append(
            RawTask(bundle, sum(worth[u] for u in bundle) * rng.between(80, 120) // 100, 1)
        )
    return RawInstance([[u] for u in range(people)], tasks)


def design(people: int, rng: StableRandom) -> RawInstance:
    """Blocks of four points, no two of which may share a pair. Each pair of points is a person."""
    points = (1 + isqrt(1 + 8 * people)) // 2
    pairs = {pair: u for u, pair in enumerate(combinations(range(points), 2))}
    blocks = combinations(range(points), 4)
    tasks = [RawTask([pairs[pair] for pair in combinations(block, 2)], 1, 1) for block in blocks]
    return RawInstance([[u] for u in pairs.values()], tasks)


def projects(people: int, rng: StableRandom) -> RawInstance:
    """The co-authors of ``research``, and projects that each need dozens of their topics."""
    authors = research(people, rng)
    held = [topic for own in authors.skills for topic in sorted(own)]
    sizes = [min(rng.between(15, 40), len(set(held))) for _ in range(3 + people // 100)]
    wants = [distinct(size, lambda: rng.pick(held)) for size in sizes]
    tasks = [RawTask(w, rng.between(80 * len(w), 160 * len(w)), rng.between(1, 3)) for w in wants]
    return RawInstance(authors.skills, tasks, authors.edges)
