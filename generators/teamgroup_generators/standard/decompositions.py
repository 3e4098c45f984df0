"""The paper's applications, in which a task needs dozens of skills, and two dense packings.

Their numbers define the instances. Each has the given number of people, or as many as fit.
"""

from itertools import combinations, product
from math import isqrt

from teamgroup_generators.standard.dice import Dice, distinct
from teamgroup_generators.standard.draft import Draft, Job
from teamgroup_generators.standard.networks import research

_SIDE = 1000
Place = tuple[int, int]


def _all_of(skills: list[set[int]]) -> list[Job]:
    return [Job(sorted(set().union(*skills)), 1, None)]


def _somewhere(dice: Dice) -> Place:
    return dice.between(0, _SIDE), dice.between(0, _SIDE)


def _apart(one: int, other: int) -> int:
    return min(abs(one - other), _SIDE - abs(one - other))


def _watching(people: int, targets: list[Place], reach: int, dice: Dice) -> Draft:
    """The field wraps round, so no corner is the obvious limit. A sensor sees at least a target."""
    skills = []
    for x, y in [_somewhere(dice) for _ in range(people)]:
        gaps = [_apart(x, a) ** 2 + _apart(y, b) ** 2 for a, b in targets]
        most = max(reach**2, min(gaps))
        skills.append({target for target, gap in enumerate(gaps) if gap <= most})
    return Draft(skills, _all_of(skills))


def sensors(people: int, dice: Dice) -> Draft:
    """Sensors that take turns to watch some targets; the optimum is the network's lifetime."""
    targets = [_somewhere(dice) for _ in range(1 + 4 * isqrt(people - 1) * people // (people + 30))]
    return _watching(people, targets, 200 + 3000 // (people + 5), dice)


def area(people: int, dice: Dice) -> Draft:
    """The same for every cell of a field."""
    cells = 1 + isqrt(people)
    steps = [(2 * at + 1) * _SIDE // (2 * cells) for at in range(cells)]
    return _watching(people, list(product(steps, steps)), 170, dice)


def _dominating(people: int, ties: list[tuple[int, int]]) -> Draft:
    skills = [{u} for u in range(people)]
    for u, v in ties:
        skills[u].add(v)
        skills[v].add(u)
    return Draft(skills, _all_of(skills), ties)


def domatic(people: int, dice: Dice) -> Draft:
    """A random graph, each node holding itself and its neighbours; OPT is its domatic number."""
    chance = 2 * isqrt(people) / (people + 2)
    return _dominating(
        people, [p for p in combinations(range(people), 2) if dice.fraction() < chance]
    )


def queens(people: int, dice: Dice) -> Draft:
    """The same on a chessboard, where a queen's moves are the ties."""
    squares = list(product(range(isqrt(people)), repeat=2))
    ties = [
        (u, v)
        for (u, (a, b)), (v, (c, d)) in combinations(enumerate(squares), 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]
    return _dominating(len(squares), ties)


def trees(people: int, dice: Dice) -> Draft:
    """Edge-disjoint spanning trees: an edge is a person who holds its two ends."""
    count = min(4, isqrt(people))
    nodes, ends = people // count + 1, list[set[int]]()
    for _ in range(count):
        order = dice.shuffled(range(nodes))
        ends += ({order[at], order[dice.between(max(0, at - 3), at - 1)]} for at in range(1, nodes))
    places = dice.shuffled(range(len(ends)))
    skills = [ends[at] for at in places]
    at_node = [[u for u, own in enumerate(skills) if node in own] for node in range(nodes)]
    ties = sorted({pair for edges in at_node for pair in combinations(edges, 2)})
    planted = [[u for u, at in enumerate(places) if at // (nodes - 1) == k] for k in range(count)]
    return Draft(skills, _all_of(skills), ties, [(0, team) for team in planted])


def auction(people: int, dice: Dice) -> Draft:
    """Bids for large bundles of items, of which few can win; an item is a person."""
    worth, most = (
        [dice.between(50, 250) for _ in range(people)],
        1 + 3 * isqrt(people) * people // (people + 12),
    )
    jobs = []
    for _ in range(people + 1):
        bundle = distinct(dice.between(1 + most // 4, most), lambda: dice.between(0, people - 1))
        jobs.append(Job(bundle, sum(worth[u] for u in bundle) * dice.between(80, 120) // 100, 1))
    return Draft([[u] for u in range(people)], jobs)


def design(people: int, dice: Dice) -> Draft:
    """Blocks of four points, no two of which share a pair; a pair is a person."""
    points = (1 + isqrt(1 + 8 * people)) // 2
    pairs = {pair: u for u, pair in enumerate(combinations(range(points), 2))}
    blocks = combinations(range(points), 4)
    jobs = [Job([pairs[pair] for pair in combinations(block, 2)], 1, 1) for block in blocks]
    return Draft([[u] for u in pairs.values()], jobs)


def projects(people: int, dice: Dice) -> Draft:
    """Co-authors, and projects that each need dozens of their topics."""
    draft = research(people, dice)
    held = [topic for own in draft.skills for topic in sorted(own)]
    sizes = [min(dice.between(15, 40), len(set(held))) for _ in range(3 + people // 100)]
    wants = [distinct(size, lambda: dice.pick(held)) for size in sizes]
    jobs = [Job(w, dice.between(80 * len(w), 160 * len(w)), dice.between(1, 3)) for w in wants]
    return Draft(draft.skills, jobs, draft.ties)
