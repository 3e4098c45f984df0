"""Small random moves of the search, which reach instances that no answer points to."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from teamgroup_generators.quotas import sometimes_restricted
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Edge, Instance, Person, Task
from teamgroup_verify.search.draft import Draft

LOADS = (2, 2, 3, 5, 8, 20)
"""The loads above 1 that the search draws from."""


def _person(draft: Draft) -> Person:
    return draft.rng.choice(list(draft.people.values()))


def _task(draft: Draft) -> Task:
    return draft.rng.choice(list(draft.tasks.values()))


def _add_person(draft: Draft) -> None:
    """Add a neighbour to someone: with the same skills, none, or a new one that a task needs."""
    model, roll = _person(draft), draft.rng.random()
    skills = model.skills if roll < 0.4 else [draft.new_name("s")] if roll > 0.6 else []
    draft.add_edges([(draft.add_person(skills, model.load), model.id)])
    if roll > 0.6:
        draft.require(_task(draft).id, skills)


def _add_idlers(draft: Draft) -> None:
    """Add people with no skills and no edges."""
    for _ in range(draft.rng.randint(1, 2 * len(draft.people))):
        draft.add_person(load=_person(draft).load)


def _drop_person(draft: Draft) -> None:
    """Remove a person, and usually make the tasks do without the skills that only they had."""
    if len(draft.people) > 1:
        gone = draft.people.pop(_person(draft).id)
        lost = gone.skills - draft.skills_of(draft.people)
        for task in list(draft.tasks.values()) if draft.rng.random() < 0.7 else ():
            if task.skills - lost:
                draft.tasks[task.id] = replace(task, skills=task.skills - lost)


def _add_task(draft: Draft) -> None:
    """Add a task that needs all the skills of a few people, with the profit of another task."""
    team = [_person(draft).id for _ in range(draft.rng.choice([1, 1, 2, 2, 3]))]
    if skills := draft.skills_of(team):
        model = _task(draft)
        draft.add_task(skills, int(model.profit), model.capacity)


def _drop_task(draft: Draft) -> None:
    if len(draft.tasks) > 1:
        del draft.tasks[_task(draft).id]


def _flip_held_skill(draft: Draft) -> None:
    person, skill = _person(draft), draft.rng.choice(draft.skills())
    draft.set_skills(person.id, person.skills ^ {skill})


def _flip_needed_skill(draft: Draft) -> None:
    task = _task(draft)
    skill = draft.rng.choice(draft.rng.choice([draft.skills(), sorted(task.skills)]))
    if skills := task.skills ^ {skill}:
        draft.tasks[task.id] = replace(task, skills=skills)


def _change_profit(draft: Draft) -> None:
    task, other, rng = _task(draft), int(_task(draft).profit), draft.rng
    scaled = int(task.profit) * rng.lognormvariate(0, 0.4)
    draft.set_profit(task.id, rng.choice([other - 1, other + 1, other, scaled]))


def _change_loads(draft: Draft) -> None:
    load, everyone = draft.rng.choice([1, *LOADS]), draft.rng.random() < 0.6
    for person in list(draft.people.values()) if everyone else [_person(draft)]:
        draft.people[person.id] = replace(person, load=load)


def _change_capacity(draft: Draft) -> None:
    task = _task(draft)
    draft.tasks[task.id] = replace(task, capacity=draft.rng.choice([None, 1, 1, 2]))


def _flip_edge(draft: Draft) -> None:
    a = _person(draft).id
    b = draft.rng.choice([_person(draft).id, *draft.neighbours(a)[:1]])
    draft.flip_edge(a, b)


def _weaken_edge(draft: Draft) -> None:
    """Set a threshold, and put one edge's weight on it or just below it."""
    if draft.edges:
        ends = draft.rng.choice(list(draft.edges))
        draft.edges[ends] = Edge(*draft.edges[ends][:2], Decimal(draft.rng.choice(["0.4", "0.5"])))
        draft.rule = replace(draft.rule, threshold=Decimal("0.5"))


def _change_rule(draft: Draft) -> None:
    hops = draft.rng.choice([None, None, None, 1, 2, 3])
    kind = "diameter" if hops else draft.rng.choice(["none", "connected"])
    draft.rule = replace(draft.rule, kind=kind, max_diameter=hops, max_size=None, apart=())  # type: ignore[arg-type]


def _reorder(draft: Draft) -> None:
    draft.people = dict(draft.rng.sample(list(draft.people.items()), len(draft.people)))
    draft.tasks = dict(draft.rng.sample(list(draft.tasks.items()), len(draft.tasks)))


_MOVES: dict[Callable[[Draft], None], int] = {
    _add_person: 3,
    _add_idlers: 2,
    _drop_person: 3,
    _add_task: 3,
    _drop_task: 2,
    _flip_held_skill: 3,
    _flip_needed_skill: 3,
    _change_profit: 3,
    _change_loads: 2,
    _change_capacity: 1,
    _flip_edge: 2,
    _weaken_edge: 1,
    _change_rule: 1,
    _reorder: 1,
}


def mutated(draft: Draft, variants: Variants) -> Instance:
    """Make one to three random moves, and return the instance, restricted to ``variants``."""
    rng = draft.rng
    for move in rng.choices(list(_MOVES), list(_MOVES.values()), k=rng.choice([1, 1, 2, 2, 3])):
        move(draft)
    return sometimes_restricted(variants.restrict(draft.instance()), variants, rng)
