"""Made-up social networks. Their numbers define the instances, and are not for tuning."""

from collections import defaultdict
from functools import partial
from itertools import accumulate, combinations, product
from math import isqrt, sqrt

from teamgroup_generators.standard.dice import Dice, distinct
from teamgroup_generators.standard.draft import Draft, Job


def _heavy_tailed(least: int, dice: Dice) -> int:
    return round(least / sqrt(1 - 0.999 * dice.fraction()))


def market(people: int, dice: Dice) -> Draft:
    """Freelancers around a few hubs, with Zipf skills and Pareto profits."""
    popularity = list(accumulate(1 / (rank + 3) for rank in range(3 * isqrt(people))))

    def some(count: int) -> list[int]:
        return distinct(count, lambda: dice.weighted(popularity))

    skills = [some(dice.pick((1, 1, 2, 2, 3, 5))) for _ in range(people)]
    wants = [some(dice.between(2, 7)) for _ in range(10 + people // 8)]
    jobs = [Job(want, _heavy_tailed(20 * len(want), dice), dice.between(1, 4)) for want in wants]
    ties, ends = [(0, 1), (0, 2), (1, 2)], [0, 1, 2]
    for u in range(3, people):
        for v in distinct(3, partial(dice.pick, ends)):
            ties.append((v, u))
            ends += u, v
    return Draft(skills, jobs, ties)


def research(people: int, dice: Dice) -> Draft:
    """Co-authors in groups of ten, who learn their papers' topics. Teams need go-betweens."""
    topics = 4 * isqrt(people)
    themes = [distinct(3, lambda: dice.between(0, topics - 1)) for _ in range(people // 10 + 1)]
    skills: list[set[int]] = [set() for _ in range(people)]
    ties: set[tuple[int, int]] = set()
    prolific: list[int] = []
    for first in [*range(people), *(dice.between(0, people - 1) for _ in range(people // 8))]:
        prolific.append(first)
        group, authors = first // 10, {first}
        for _ in range(dice.between(1, 3)):
            near = min(people - 1, 10 * group + dice.between(0, 9))
            authors.add(near if dice.fraction() < 0.85 else dice.pick(prolific))
        prolific += sorted(authors)
        ties.update(combinations(sorted(authors), 2))
        topic = dice.pick(themes[group])
        for u in sorted(authors):
            if dice.fraction() < 0.5:
                skills[u].add(topic)
    held = [topic for own in skills for topic in sorted(own)]
    wants = [
        distinct(dice.between(2, 5), lambda: dice.pick(held)) for _ in range(12 + people // 15)
    ]
    jobs = [Job(w, dice.between(15 * len(w), 45 * len(w)), dice.between(1, 3)) for w in wants]
    return Draft(skills, jobs, sorted(ties))


def field(people: int, dice: Dice) -> Draft:
    """People on a plain, tied to about eight nearby, and a few tasks that never run out."""
    side, kinds = sqrt(people * 3.14 / 8), 16 + isqrt(people) // 4
    places = [(dice.fraction() * side, dice.fraction() * side) for _ in range(people)]
    cells = defaultdict(list)
    for u, (x, y) in enumerate(places):
        cells[int(x), int(y)].append(u)
    ties = []
    for u, (x, y) in enumerate(places):
        for right, up in product((-1, 0, 1), repeat=2):
            for v in cells[int(x) + right, int(y) + up]:
                across, along = places[v][0] - x, places[v][1] - y
                if u < v and across * across + along * along < 1:
                    ties.append((u, v))

    def some(least: int, most: int) -> list[int]:
        return distinct(dice.between(least, most), lambda: dice.between(0, kinds - 1))

    skills = [some(1, 2) for _ in range(people)]
    wants = [some(3, 6) for _ in range(kinds)]
    return Draft(
        skills, [Job(w, dice.between(20 * len(w), 30 * len(w)), None) for w in wants], ties
    )


def hidden(people: int, dice: Dice) -> Draft:
    """A perfect grouping among decoys: no task pays more than its skills are worth."""
    worth = [dice.between(5, 30) for _ in range(2 * isqrt(people))]

    def some(least: int, most: int) -> list[int]:
        return distinct(dice.between(least, most), lambda: dice.between(0, len(worth) - 1))

    skills: list[list[int]] = [[] for _ in range(people)]
    jobs, ties, planted = list[Job](), list[tuple[int, int]](), []
    waiting = dice.shuffled(range(people))
    while waiting:
        want = some(4, 7)
        team = [waiting.pop() for _ in range(min(len(waiting), dice.between(3, 4)))]
        for at, u in enumerate(team):
            skills[u] = want[at :: len(team)]
            ties += [(dice.pick(team[:at]), u)] if at else []
        planted.append((len(jobs), team))
        jobs.append(Job(want, sum(worth[skill] for skill in want), 1))
    for want in [some(2, 8) for _ in range(people // 4)]:
        jobs.append(Job(want, sum(worth[skill] for skill in want) - dice.between(1, 4), 2))
    for _ in range(2 * people):
        u, v = distinct(2, lambda: dice.between(0, people - 1))
        ties.append((u, v))
    return Draft(skills, jobs, sorted({(min(tie), max(tie)) for tie in ties}), planted)
