"""Instances of one task, and changes that make the oracle's team dearer than the cheapest."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from random import Random

from teamgroup_generators.quotas import sometimes_restricted
from teamgroup_generators.sampling import from_a_family
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Edge, Instance, Person, Task
from teamgroup_ref.rules.renaming import carried_over
from teamgroup_verify.search.candidate import Candidate
from teamgroup_verify.search.draft import Draft

_USUAL_COST, _MOST_COST = 10_000, 10**9
_FIRST_PEOPLE = 6


class _Scene:
    def __init__(self, found: Candidate, rng: Random) -> None:
        self.rng, self.draft, self.task = rng, Draft(found.instance, rng), found.instance.tasks[0]
        self.theirs = [id for team in found.answer.teams for id in team.members]
        self.cheapest = [id for team in found.best.teams for id in team.members]
        self.best_cost = sum(int(self.draft.people[id].cost) for id in self.cheapest) or _USUAL_COST

    def among(self, ids: list[str]) -> str:
        return self.rng.choice(ids or list(self.draft.people))

    def set_cost(self, id: str, cost: float) -> None:
        whole = Decimal(min(_MOST_COST, max(0, round(cost))))
        self.draft.people[id] = replace(self.draft.people[id], cost=whole)

    def cost(self, id: str) -> float:
        return float(self.draft.people[id].cost)

    def factor(self) -> float:
        """From a ten-thousandth more to twice as much."""
        return float(1 + 10 ** self.rng.uniform(-4, 0))

    def newcomer(self, skills: list[str], beside: str) -> str:
        """At about what the whole cheapest team costs, or a simple share of that."""
        id, share = self.draft.hire(skills), self.rng.choice([1, 1, self.rng.randint(1, 6)])
        self.set_cost(id, self.best_cost / share / self.factor())
        self.draft.tie([(id, beside)])
        return id


def _raise_theirs(scene: _Scene) -> None:
    only = [id for id in scene.theirs if id not in scene.cheapest]
    factor = scene.factor()
    for id in only if scene.rng.random() < 0.3 else [scene.among(only)]:
        scene.set_cost(id, (scene.cost(id) or scene.best_cost / 100) * factor + 1)


def _lower_the_cheapest(scene: _Scene) -> None:
    id = scene.among(scene.cheapest)
    scene.set_cost(id, scene.cost(id) / scene.factor() - 1 if scene.rng.random() < 0.8 else 0)


def _reprice(scene: _Scene) -> None:
    id, other = scene.among([]), scene.cost(scene.among([]))
    scene.set_cost(id, scene.rng.choice([0, other, other + 1, other - 1, scene.cost(id) * 2]))


def _shift_cost(scene: _Scene) -> None:
    """Within a team, which keeps its cost."""
    team = scene.rng.choice([scene.cheapest, scene.theirs])
    giver, taker = scene.among(team), scene.among(team)
    part = scene.cost(giver) * min(1, scene.rng.uniform(0, 1.5))
    scene.set_cost(giver, scene.cost(giver) - part)
    scene.set_cost(taker, scene.cost(taker) + part)


def _add_a_skill_with_a_decoy(scene: _Scene) -> None:
    """The cheapest team gets it for nothing, and a newcomer sells it alone."""
    skill = scene.draft.fresh("s")
    scene.draft.require(scene.task.id, [skill])
    scene.draft.teach(scene.among(scene.cheapest), [skill])
    scene.newcomer([skill], scene.among(scene.theirs))


def _add_a_decoy(scene: _Scene) -> None:
    skills = sorted(scene.task.skills)
    count = scene.rng.choice([0, 1, 1, scene.rng.randint(1, len(skills))])
    id = scene.newcomer(scene.rng.sample(skills, count), scene.among(scene.theirs))
    if scene.rng.random() < 0.5:
        scene.draft.tie([(id, scene.among([]))])


def _add_an_all_rounder(scene: _Scene) -> None:
    """With the skills of one of the oracle's members, or else with all."""
    member = scene.among(scene.theirs)
    rest = sorted(scene.task.skills - scene.draft.people[member].skills)
    scene.newcomer(scene.rng.choice([rest, sorted(scene.task.skills)]), member)


def _change_a_skill(scene: _Scene) -> None:
    person = scene.draft.people[scene.among([])]
    changed = person.skills ^ {scene.rng.choice(sorted(scene.task.skills))}
    scene.draft.people[person.id] = replace(person, skills=changed)


def _change_a_tie(scene: _Scene) -> None:
    a, b = scene.among([]), scene.among([])
    if scene.draft.edges.pop(frozenset((a, b)), None) is None:
        scene.draft.tie([(a, b)])


def _drop_someone(scene: _Scene) -> None:
    idle = [id for id in scene.draft.people if id not in (*scene.theirs, *scene.cheapest)]
    del scene.draft.people[scene.among(idle if scene.rng.random() < 0.8 else [])]


_MOVES: dict[Callable[[_Scene], None], int] = {
    _raise_theirs: 6,
    _lower_the_cheapest: 3,
    _reprice: 2,
    _shift_cost: 2,
    _add_a_skill_with_a_decoy: 2,
    _add_a_decoy: 3,
    _add_an_all_rounder: 1,
    _change_a_skill: 2,
    _change_a_tie: 2,
    _drop_someone: 3,
}


def moved(found: Candidate, rng: Random) -> Instance:
    """The candidate's instance after one random change."""
    scene = _Scene(found, rng)
    rng.choices(list(_MOVES), list(_MOVES.values()))[0](scene)
    return scene.draft.instance()


def start(skills: int, max_people: int, variants: Variants, rng: Random) -> Instance:
    """A random network and rule of the campaign's, with skills and costs dealt anew."""
    plain = replace(variants, loads=False, capacities=False, decimals=False)
    most = min(max_people, _FIRST_PEOPLE + skills)
    drawn = sometimes_restricted(plain.restrict(from_a_family(most, plain, rng)[1]), plain, rng)
    names = {person.id: f"p{500_000 + u}" for u, person in enumerate(drawn.people)}
    needed = [f"s{500_000 + at}" for at in range(skills)]
    share, holder = rng.uniform(0, 0.6), {skill: rng.choice(list(names)) for skill in needed}
    people = (
        Person(
            name,
            (skill for skill in needed if holder[skill] == id or rng.random() < share),
            cost=rng.choice([0, _USUAL_COST, *(rng.randrange(2 * _USUAL_COST) for _ in "ab")]),
        )
        for id, name in names.items()
    )
    edges = (Edge(names[a], names[b], weight) for a, b, weight in drawn.edges)
    rule = carried_over(drawn.compatibility, lambda id: [names[id]])
    return Instance(people, [Task("t500000", needed, 1)], edges, rule)
