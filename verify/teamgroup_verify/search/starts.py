"""Random instances for the search to start from, in a few patterns of overlapping teams."""

from itertools import combinations, pairwise
from math import isqrt
from random import Random

from teamgroup_generators.size import Size
from teamgroup_generators.tight import projective_plane
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Instance, Team
from teamgroup_verify.search.bisection import Bisection
from teamgroup_verify.search.draft import USUAL_PROFIT, Draft
from teamgroup_verify.search.random_moves import LOADS

_MOST_UNPLANTED = 20  # people in a start whose optimum is not planted; more are slow to judge
_SMALLEST_PLANE = 7  # points


def start(variants: Variants, max_people: int, rng: Random) -> tuple[Draft, Bisection | None]:
    """Draw a starting instance of about ``max_people`` or fewer, and perhaps a profit to bisect."""
    kind = rng.choice([*variants.kinds, variants.kinds[0]])
    hops = rng.choice([1, 2, 2, 3, 4]) if kind == "diameter" else None
    draft = Draft(Instance([], [], [], Compatibility(kind, 0, hops)), rng)
    people = min(max_people, round(2 * (max_people / 2) ** rng.random() ** 0.6))
    load = rng.choice(LOADS) if variants.loads and rng.random() < 0.25 else 1
    capacity = rng.choice([1, load]) if variants.capacities and rng.random() < 0.35 else None
    others = [_conflicting, _collinear, _chained, _overlapping, _skilled, _one_task]
    shape = rng.choice([_crossed] * 4 + others)
    return draft, shape(draft, people, load, capacity)


def _crossed(draft: Draft, people: int, load: int, capacity: int | None) -> Bisection | None:
    """Disjoint teams that can all work at once, and tasks that take members from several."""
    rng = draft.rng
    size = min(people, rng.choice([1, 1, 2, 2, 3, 3, 4, isqrt(people)]))
    count = rng.choice([people // size, rng.randint(1, people // size), isqrt(people // size)])
    teams = [draft.new_people(size, load) for _ in range(count)]
    planted = [Team(draft.task_for(team, USUAL_PROFIT, capacity), team) for team in teams]
    layers = rng.choice([1, size, rng.randint(1, size)])
    members = [team[layer] for layer in range(layers) for team in rng.sample(teams, count)]
    width = min(count, rng.choice([2, 3, size, size + 1, count, count]))
    across = [members[at : at + width] for at in range(0, len(members), width)]
    tasks = [draft.task_for(team, USUAL_PROFIT, capacity) for team in across]
    for _ in range(rng.choice([0, people - len(draft.people)])):
        draft.add_person(load=load)
    return Bisection(tasks, across[0], planted, done=rng.choice([1, len(tasks)]))


def _one_task(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """One task, and disjoint teams that can each do it, with the skills divided differently."""
    rng = draft.rng
    size = max(2, min(isqrt(people), rng.randint(2, 5)))
    skills = [draft.new_name("s") for _ in range(rng.choice([2, size, size, 2 * size, size**2]))]
    for _ in range(max(1, min(people // size, rng.randint(2, size + 1)))):
        rng.shuffle(skills)
        team = [draft.add_person(skills[at::size], load) for at in range(size)]
        draft.connect([team[0], *reversed(team[1:])])  # whoever has no skill stands between two
    draft.add_task(skills, USUAL_PROFIT)


def _conflicting(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """Tasks of equal profit on a conflict graph, where each edge is a person whom both need."""
    rng, people = draft.rng, min(people, _MOST_UNPLANTED)
    fewest = (1 + isqrt(1 + 8 * people)) // 2  # so few that any two can conflict
    pairs = list(combinations(range(rng.choice([fewest, rng.randint(fewest, people + 1)])), 2))
    conflicts = rng.sample(pairs, min(people, len(pairs)))
    needed_by = list(zip(draft.new_people(len(conflicts), load), conflicts, strict=True))
    for task in sorted({task for pair in conflicts for task in pair}):
        draft.task_for([id for id, pair in needed_by if task in pair], USUAL_PROFIT, capacity)


def _collinear(draft: Draft, people: int, load: int, capacity: int | None) -> Bisection | None:
    """The lines of a projective plane, less some points. Such teams give a large LP gap."""
    rng, rows = draft.rng, min(max(people, _SMALLEST_PLANE), _MOST_UNPLANTED)
    lines = [sorted(task.skills) for task in projective_plane(Size(rows, 0, 0), rng).tasks]
    gone = rng.choice([[], lines[0][:1], lines[0]])
    points = sorted({point for line in lines for point in line}.difference(gone))
    ids = dict(zip(points, draft.new_people(len(points), load), strict=True))
    teams = [team for line in lines if (team := [ids[point] for point in line if point in ids])]
    added = [Team(draft.task_for(team, USUAL_PROFIT, capacity), team) for team in teams]
    short = [team for team in added if len(team.members) < max(map(len, teams))]
    if not short:
        return None
    most_earned = 1.5 * USUAL_PROFIT * load
    return Bisection([team.task for team in short], short[0].members, added, most_earned)


def _chained(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """People in a row, and tasks for one or both of two neighbours: a long alternating path."""
    rng, row = draft.rng, draft.new_people(min(people, _MOST_UNPLANTED), load)
    either, slope = rng.random() < 0.6, rng.choice([-1, 0, 1])
    for at, pair in enumerate([row[:1], *pairwise(row)][:: rng.choice([1, -1])]):
        if either:
            skill = draft.new_name("s")
            for id in pair:
                draft.add_skills(id, [skill])
            draft.add_task([skill], USUAL_PROFIT + slope * at, capacity)
        else:
            draft.task_for(pair, USUAL_PROFIT + slope * at + at % 2 * len(row), capacity)


def _overlapping(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """Small random teams, with profits that are about equal or that grow with their size."""
    rng = draft.rng
    ids = draft.new_people(min(people, _MOST_UNPLANTED), load)
    sizes = rng.choice([(2,), (3,), (2, 3), (1, 2, 3), (2, 3, 4)])
    power, spread = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0.02, 0.3])
    for _ in range(rng.randint(len(ids) // 2 + 1, 2 * len(ids))):
        team = rng.sample(ids, min(len(ids), rng.choice(sizes)))
        profit = USUAL_PROFIT * len(team) ** power * rng.lognormvariate(0, spread)
        draft.task_for(team, round(profit), capacity)


def _skilled(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """A few skills that several people hold, on a random network."""
    rng, people = draft.rng, min(people, _MOST_UNPLANTED // 2)
    skills = [draft.new_name("s") for _ in range(rng.randint(2, 2 + people // 2))]
    for _ in range(people):
        draft.add_person(rng.sample(skills, rng.choice([0, 1, 1, 1, 2, 2])), rng.choice([1, load]))
    spread = rng.choice([0, 0.3])
    for _ in range(rng.randint(1, 4)):
        needs = rng.sample(skills, rng.randint(1, min(4, len(skills))))
        draft.add_task(needs, round(USUAL_PROFIT * rng.lognormvariate(0, spread)), capacity)
    draft.add_edges(pair for pair in combinations(draft.people, 2) if rng.random() < 3 / people)
