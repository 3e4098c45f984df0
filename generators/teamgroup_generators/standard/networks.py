"""Synthetic social networks. The constants define the instances, and must not change."""

from collections import defaultdict
from functools import partial
from itertools import accumulate, combinations, product
from math import isqrt, sqrt

from teamgroup_generators.standard.raw import RawInstance, RawTask
from teamgroup_generators.standard.stable_random import StableRandom, distinct


def _heavy_tailed(least: int, rng: StableRandom) -> int:
    return round(least / sqrt(1 - 0.999 * rng.fraction()))


def market(people: int, rng: StableRandom) -> RawInstance:
    """Freelancers around a few hubs, with Zipf skills and Pareto profits."""
    popularity = list(accumulate(1 / (rank + 3) for rank in range(3 * isqrt(people))))

    def some(count: int) -> list[int]:
        return distinct(count, lambda: rng.weighted(popularity))

    skills = [some(rng.pick((1, 1, 2, 2, 3, 5))) for _ in range(people)]
    wants = [some(rng.between(2, 7)) for _ in range(10 + people // 8)]
    tasks = [RawTask(want, _heavy_tailed(20 * len(want), rng), rng.between(1, 4)) for want in wants]
    edges, ends = [(0, 1), (0, 2), (1, 2)], [0, 1, 2]
    for u in range(3, people):
        for v in distinct(3, partial(rng.pick, ends)):
            edges.append((v, u))
            ends += u, v
    return RawInstance(skills, tasks, edges)


def research(people: int, rng: StableRandom) -> RawInstance:
    """Co-authors in groups of ten, who learn their papers' topics. Teams need go-betweens."""
    topics = 4 * isqrt(people)
    themes = [distinct(3, lambda: rng.between(0, topics - 1)) for _ in range(people // 10 + 1)]
    skills: list[set[int]] = [set() for _ in range(people)]
    edges: set[tuple[int, int]] = set()
    prolific: list[int] = []
    for first in [*range(people), *(rng.between(0, people - 1) for _ in range(people // 8))]:
        prolific.append(first)
        group, authors = first // 10, {first}
        for _ in range(rng.between(1, 3)):
            near = min(people - 1, 10 * group + rng.between(0, 9))
            authors.add(near if rng.fraction() < 0.85 else rng.pick(prolific))
        prolific += sorted(authors)
        edges.update(combinations(sorted(authors), 2))
        topic = rng.pick(themes[group])
        for u in sorted(authors):
            if rng.fraction() < 0.5:
                skills[u].add(topic)
    held = [topic for own in skills for topic in sorted(own)]
    wants = [distinct(rng.between(2, 5), lambda: rng.pick(held)) for _ in range(12 + people // 15)]
    tasks = [RawTask(w, rng.between(15 * len(w), 45 * len(w)), rng.between(1, 3)) for w in wants]
    return RawInstance(skills, tasks, sorted(edges))


def field(people: int, rng: StableRandom) -> RawInstance:
    """People in a plane, each linked to about eight nearby, and a few tasks with no capacity."""
    side, kinds = sqrt(people * 3.14 / 8), 16 + isqrt(people) // 4
    places = [(rng.fraction() * side, rng.fraction() * side) for _ in range(people)]
    cells = defaultdict(list)
    for u, (x, y) in enumerate(places):
        cells[int(x), int(y)].append(u)
    edges = []
    for u, (x, y) in enumerate(places):
        for right, up in product((-1, 0, 1), repeat=2):
            for v in cells[int(x) + right, int(y) + up]:
                across, along = places[v][0] - x, places[v][1] - y
                if u < v and across * across + along * along < 1:
                    edges.append((u, v))
    skills = [rng.subset(1, 2, kinds) for _ in range(people)]
    wants = [rng.subset(3, 6, kinds) for _ in range(kinds)]
    return RawInstance(
        skills, [RawTask(w, rng.between(20 * len(w), 30 * len(w)), None) for w in wants], edges
    )


def hidden(people: int, rng: StableRandom) -> RawInstance:
    """A planted optimal grouping among decoys. No task's profit exceeds the value of its skills."""
    value = [rng.between(5, 30) for _ in range(2 * isqrt(people))]
    skills: list[list[int]] = [[] for _ in range(people)]
    tasks, edges, planted = list[RawTask](), list[tuple[int, int]](), []
    waiting = rng.shuffled(range(people))
    while waiting:
        want = rng.subset(4, 7, len(value))
        team = [waiting.pop() for _ in range(min(len(waiting), rng.between(3, 4)))]
        for at, u in enumerate(team):
            skills[u] = want[at :: len(team)]
            edges += [(rng.pick(team[:at]), u)] if at else []
        planted.append((len(tasks), team))
        tasks.append(RawTask(want, sum(value[skill] for skill in want), 1))
    for want in [rng.subset(2, 8, len(value)) for _ in range(people // 4)]:
        tasks.append(RawTask(want, sum(value[skill] for skill in want) - rng.between(1, 4), 2))
    for _ in range(2 * people):
        u, v = distinct(2, lambda: rng.between(0, people - 1))
        edges.append((u, v))
    return RawInstance(skills, tasks, sorted({(min(edge), max(edge)) for edge in edges}), planted)
