"""Where a search begins: random members of a few kinds of overlap, with no corpus."""

from itertools import combinations, pairwise
from math import isqrt
from random import Random

from teamgroup_generators.size import Size
from teamgroup_generators.tight import projective_plane
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Instance, Team
from teamgroup_verify.search.bisection import Dial
from teamgroup_verify.search.draft import USUAL_PAY, Draft
from teamgroup_verify.search.random_moves import LOADS

_MOST_TANGLED = 20  # people in a start whose optimum is not planted; more are slow to judge
_SMALLEST_PLANE = 7


def start(variants: Variants, max_people: int, rng: Random) -> tuple[Draft, Dial | None]:
    kind = rng.choice([*variants.kinds, variants.kinds[0]])
    hops = rng.choice([1, 2, 2, 3, 4]) if kind == "diameter" else None
    draft = Draft(Instance([], [], [], Compatibility(kind, 0, hops)), rng)
    people = min(max_people, round(2 * (max_people / 2) ** rng.random() ** 0.6))
    load = rng.choice(LOADS) if variants.loads and rng.random() < 0.25 else 1
    capacity = rng.choice([1, load]) if variants.capacities and rng.random() < 0.35 else None
    shape = rng.choice(
        [*[_crossed] * 4, _conflicting, _collinear, _chained, _overlapping, _skilled, _crews]
    )
    return draft, shape(draft, people, load, capacity)


def _crossed(draft: Draft, people: int, load: int, capacity: int | None) -> Dial | None:
    """Teams that could all work, and tasks that cut across them. The others are idle."""
    rng = draft.rng
    size = min(people, rng.choice([1, 1, 2, 2, 3, 3, 4, isqrt(people)]))
    count = rng.choice([people // size, rng.randint(1, people // size), isqrt(people // size)])
    teams = [draft.recruits(size, load) for _ in range(count)]
    planted = [Team(draft.offer(team, USUAL_PAY, capacity), team) for team in teams]
    layers = rng.choice([1, size, rng.randint(1, size)])
    seats = [team[layer] for layer in range(layers) for team in rng.sample(teams, count)]
    width = min(count, rng.choice([2, 3, size, size + 1, count, count]))
    across = [seats[at : at + width] for at in range(0, len(seats), width)]
    tasks = [draft.offer(team, USUAL_PAY, capacity) for team in across]
    for _ in range(rng.choice([0, people - len(draft.people)])):
        draft.hire(load=load)
    return Dial(tasks, across[0], planted, done=rng.choice([1, len(tasks)]))


def _crews(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """One task, and separate teams that can each do it. Each shares out the skills in its way."""
    rng = draft.rng
    size = max(2, min(isqrt(people), rng.randint(2, 5)))
    skills = [draft.fresh("s") for _ in range(rng.choice([2, size, size, 2 * size, size**2]))]
    for _ in range(max(1, min(people // size, rng.randint(2, size + 1)))):
        rng.shuffle(skills)
        team = [draft.hire(skills[seat::size], load) for seat in range(size)]
        draft.unite([team[0], *reversed(team[1:])])  # whoever has no skill stands between two
    draft.post(skills, USUAL_PAY)


def _conflicting(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """Equally paid tasks on a graph of conflicts, each of which is one person whom both need."""
    rng, people = draft.rng, min(people, _MOST_TANGLED)
    fewest = (1 + isqrt(1 + 8 * people)) // 2  # so few that any two can conflict
    pairs = list(combinations(range(rng.choice([fewest, rng.randint(fewest, people + 1)])), 2))
    conflicts = rng.sample(pairs, min(people, len(pairs)))
    staff = list(zip(draft.recruits(len(conflicts), load), conflicts, strict=True))
    for task in sorted({task for pair in conflicts for task in pair}):
        draft.offer([id for id, pair in staff if task in pair], USUAL_PAY, capacity)


def _collinear(draft: Draft, people: int, load: int, capacity: int | None) -> Dial | None:
    """The lines of a finite plane, less some points: teams that all meet, which suits an LP."""
    rng, rows = draft.rng, min(max(people, _SMALLEST_PLANE), _MOST_TANGLED)
    lines = [sorted(task.skills) for task in projective_plane(Size(rows, 0, 0), rng).tasks]
    gone = rng.choice([[], lines[0][:1], lines[0]])
    points = sorted({point for line in lines for point in line}.difference(gone))
    staff = dict(zip(points, draft.recruits(len(points), load), strict=True))
    teams = [team for line in lines if (team := [staff[point] for point in line if point in staff])]
    posted = [Team(draft.offer(team, USUAL_PAY, capacity), team) for team in teams]
    short = [team for team in posted if len(team.members) < max(map(len, teams))]
    if not short:
        return None
    return Dial([team.task for team in short], short[0].members, posted, 1.5 * USUAL_PAY * load)


def _chained(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """A row in which each task wants one neighbour, or both: a long alternating path."""
    rng, row = draft.rng, draft.recruits(min(people, _MOST_TANGLED), load)
    either, slope = rng.random() < 0.6, rng.choice([-1, 0, 1])
    for at, pair in enumerate([row[:1], *pairwise(row)][:: rng.choice([1, -1])]):
        if either:
            skill = draft.fresh("s")
            for id in pair:
                draft.teach(id, [skill])
            draft.post([skill], USUAL_PAY + slope * at, capacity)
        else:
            draft.offer(pair, USUAL_PAY + slope * at + at % 2 * len(row), capacity)


def _overlapping(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """Small teams drawn at random, which pay about the same, in all or by the head."""
    rng = draft.rng
    staff = draft.recruits(min(people, _MOST_TANGLED), load)
    sizes = rng.choice([(2,), (3,), (2, 3), (1, 2, 3), (2, 3, 4)])
    power, spread = rng.choice([0, 0, 0.5, 1]), rng.choice([0, 0.02, 0.3])
    for _ in range(rng.randint(len(staff) // 2 + 1, 2 * len(staff))):
        team = rng.sample(staff, min(len(staff), rng.choice(sizes)))
        pay = USUAL_PAY * len(team) ** power * rng.lognormvariate(0, spread)
        draft.offer(team, round(pay), capacity)


def _skilled(draft: Draft, people: int, load: int, capacity: int | None) -> None:
    """A few skills that several people hold, on a random network."""
    rng, people = draft.rng, min(people, _MOST_TANGLED // 2)
    skills = [draft.fresh("s") for _ in range(rng.randint(2, 2 + people // 2))]
    for _ in range(people):
        draft.hire(rng.sample(skills, rng.choice([0, 1, 1, 1, 2, 2])), rng.choice([1, load]))
    spread = rng.choice([0, 0.3])
    for _ in range(rng.randint(1, 4)):
        needs = rng.sample(skills, rng.randint(1, min(4, len(skills))))
        draft.post(needs, round(USUAL_PAY * rng.lognormvariate(0, spread)), capacity)
    draft.tie(pair for pair in combinations(draft.people, 2) if rng.random() < 3 / people)
