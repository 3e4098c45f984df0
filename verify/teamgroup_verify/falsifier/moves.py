"""Small random changes to an instance. None of them knows any claim."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from random import Random

from teamgroup_generators.quotas import sometimes_restricted
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance, Person, Task
from teamgroup_ref.renaming import among

_MOST_TASKS = 10


class _Draft:
    def __init__(self, instance: Instance, rng: Random) -> None:
        self.rng = rng
        self.people, self.tasks = list(instance.people), list(instance.tasks)
        self.edges, self.rule = list(instance.edges), instance.compatibility

    def person(self) -> int:
        return self.rng.randrange(len(self.people))

    def task(self) -> int:
        return self.rng.randrange(len(self.tasks))

    def skills(self) -> list[str]:
        return sorted(frozenset[str]().union(*(r.skills for r in [*self.people, *self.tasks])))  # type: ignore[attr-defined]

    def fresh(self, prefix: str) -> str:
        taken = {*self.skills(), *(p.id for p in self.people), *(t.id for t in self.tasks)}
        return next(name for n in count() if (name := f"{prefix}{n}") not in taken)


def _add_person(draft: _Draft) -> None:
    """Like someone else: with their skills, with none, or with a new one that a task needs."""
    model, id, roll = draft.people[draft.person()], draft.fresh("p"), draft.rng.random()
    skills = model.skills if roll < 0.2 else frozenset([draft.fresh("s")] if roll > 0.4 else [])
    draft.people.append(Person(id, skills, model.load))
    draft.edges.append(Edge(id, model.id))
    if roll > 0.4:
        at = draft.task()
        draft.tasks[at] = replace(draft.tasks[at], skills=draft.tasks[at].skills | skills)


def _drop_person(draft: _Draft) -> None:
    if len(draft.people) > 1:
        gone = draft.people.pop(draft.person()).id
        draft.edges = [edge for edge in draft.edges if gone not in edge[:2]]


def _add_task(draft: _Draft) -> None:
    """For what one or two people can do, at the pay of another task."""
    team = draft.rng.choices(draft.people, k=draft.rng.choice([1, 1, 1, 2]))
    skills = frozenset[str]().union(*(person.skills for person in team))
    if skills and len(draft.tasks) < _MOST_TASKS:
        draft.tasks.append(replace(draft.tasks[draft.task()], id=draft.fresh("t"), skills=skills))


def _drop_task(draft: _Draft) -> None:
    if len(draft.tasks) > 1:
        draft.tasks.pop(draft.task())


def _flip_held_skill(draft: _Draft) -> None:
    at, skill = draft.person(), draft.rng.choice(draft.skills())
    draft.people[at] = replace(draft.people[at], skills=draft.people[at].skills ^ {skill})


def _flip_needed_skill(draft: _Draft) -> None:
    at, skill = draft.task(), draft.rng.choice(draft.skills())
    if skills := draft.tasks[at].skills ^ {skill}:
        draft.tasks[at] = replace(draft.tasks[at], skills=skills)


def _change_profit(draft: _Draft) -> None:
    at, rng = draft.task(), draft.rng
    other = int(draft.tasks[draft.task()].profit)
    scaled = round(int(draft.tasks[at].profit) * rng.lognormvariate(0, 0.4))
    profit = min(10**4, max(1, rng.choice([other - 1, other + 1, other, scaled])))
    draft.tasks[at] = replace(draft.tasks[at], profit=profit)  # type: ignore[arg-type]


def _change_loads(draft: _Draft) -> None:
    load, everyone, one = (
        draft.rng.choice([1, 2, 3, 5, 8, 20]),
        draft.rng.random() < 0.5,
        draft.person(),
    )
    for at, person in enumerate(draft.people):
        if everyone or at == one:
            draft.people[at] = replace(person, load=load)


def _change_capacity(draft: _Draft) -> None:
    at = draft.task()
    draft.tasks[at] = replace(draft.tasks[at], capacity=draft.rng.choice([None, 1, 1, 2]))


def _flip_edge(draft: _Draft) -> None:
    ends = {draft.people[draft.person()].id, draft.people[draft.person()].id}
    kept = [edge for edge in draft.edges if set(edge[:2]) != ends]
    if len(ends) == 2 and len(kept) == len(draft.edges):
        kept.append(Edge(min(ends), max(ends)))
    draft.edges = kept


def _change_rule(draft: _Draft) -> None:
    hops = draft.rng.choice([None, None, None, 1, 2, 3])
    draft.rule = Compatibility(
        "diameter" if hops else draft.rng.choice(["none", "connected"]), 0, hops
    )


def _reorder(draft: _Draft) -> None:
    """Ties are broken by order."""
    draft.rng.shuffle(draft.people)
    draft.rng.shuffle(draft.tasks)


_MOVES: dict[Callable[[_Draft], None], int] = {
    _add_person: 4,
    _drop_person: 1,
    _add_task: 4,
    _drop_task: 2,
    _flip_held_skill: 2,
    _flip_needed_skill: 3,
    _change_profit: 5,
    _change_loads: 2,
    _change_capacity: 1,
    _flip_edge: 1,
    _change_rule: 1,
    _reorder: 1,
}


def mutate(instance: Instance, variants: Variants, rng: Random) -> Instance:
    draft = _Draft(instance, rng)
    for move in rng.choices(list(_MOVES), list(_MOVES.values()), k=rng.choice([1, 1, 2, 2, 3])):
        move(draft)
    rule = among(draft.rule, {person.id for person in draft.people})
    changed = variants.restrict(Instance(draft.people, draft.tasks, draft.edges, rule))
    return sometimes_restricted(changed, variants, rng)


def random_start(variants: Variants, max_people: int, min_skills: int, rng: Random) -> Instance:
    """A few people and tasks with skills drawn at random."""
    skills = [f"s{number}" for number in range(rng.randint(min_skills, min_skills + 2))]

    def some(most: int) -> list[str]:
        return rng.sample(skills, rng.randint(1, min(most, len(skills))))

    people = [Person(f"p{u}", some(2)) for u in range(rng.randint(1, min(4, max_people)))]
    tasks = [
        Task(f"t{t}", some(len(skills)), rng.randint(50, 150)) for t in range(rng.randint(1, 3))
    ]
    edges = [(a.id, b.id) for a in people for b in people if a.id < b.id]
    return variants.restrict(Instance(people, tasks, edges, Compatibility()))
