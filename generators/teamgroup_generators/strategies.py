"""The Hypothesis strategy. It draws from the distribution that campaigns use, and shrinks."""

from dataclasses import replace
from decimal import Decimal
from itertools import count
from random import Random
from typing import Any, TypeVar

from hypothesis import event
from hypothesis import strategies as st

from teamgroup_generators.names import with_plain_names
from teamgroup_generators.planted import values
from teamgroup_generators.planted.families import (
    PLANTED_FAMILIES,
    PlantedCase,
    PlantedFamily,
    allowed_kinds,
    plant,
)
from teamgroup_generators.sampling import FIRST_NUMBERS, random_size, sample_within
from teamgroup_generators.simplifying import simplified
from teamgroup_generators.situations import SITUATIONS
from teamgroup_generators.variants import Variants
from teamgroup_ref.model import Compatibility, Edge, Instance
from teamgroup_ref.rules.renaming import among

_T = TypeVar("_T")
_EVERYTHING = Variants()
_SPARE_PEOPLE = 3  # most shapes have a few beside those that are counted
# A simplified instance has no known optimum, so it must be quick to solve. More parts would also
# be more likely to lose one by chance.
_MOST_PEOPLE_TO_SIMPLIFY, _MOST_SWITCHES = 16, 400
# The shares of grown instances, under a small limit on people and under one that asks for them.
_SHARE_GROWN, _SHARE_GROWN_IF_LARGE = 0.06, 0.6
_SHARE_LATER = 0.1  # of the samples; the others are like the first instances of a campaign
_GROWN_SIZES = (10, 36, 70, 270, 1100)


def instances(
    *,
    variants: Variants = _EVERYTHING,
    max_people: int = 7,
    max_tasks: int | None = None,
    max_skills: int | None = None,
    load: int | st.SearchStrategy[int] | None = None,
    capacity: int | st.SearchStrategy[int | None] | None = None,
    profit: int | Decimal | st.SearchStrategy[int | Decimal] | None = None,
    compatibility: Compatibility | st.SearchStrategy[Compatibility] | None = None,
) -> st.SearchStrategy[Instance]:
    """A strategy of valid instances within ``variants``, from the distribution of a campaign.

    Most are built so that one constraint decides, as when two teams need the same go-between.
    ``hypothesis.event`` reports which. The others are hard, random, or grown with a known
    optimum as far as ``max_people``; 2,500 reaches all that a default campaign does.

    With ``max_tasks``, there is also at least one task. The last four options take a value or a
    strategy, and leave only small instances. With ``compatibility``, people are ``p0``, ``p1``...,
    and pairs ``apart`` that name anyone else are left out.
    """
    small = random_size(max_people)
    fixed = any(option is not None for option in (load, capacity, profit, compatibility))
    share_grown = 0 if fixed else _SHARE_GROWN_IF_LARGE if small < max_people else _SHARE_GROWN

    def made(number: int, most: int, allowed: Variants) -> Instance:
        rng = Random(number)
        grown = _grown(allowed, most, rng) if rng.random() < share_grown else None
        fits = grown and grown.tasks and len(grown.people) <= max_people
        if grown and fits and _trimmed(grown, max_tasks, max_skills) == grown:
            return grown
        while True:
            place = rng.randrange(FIRST_NUMBERS) + FIRST_NUMBERS * (rng.random() < _SHARE_LATER)
            one = sample_within(place, rng.getrandbits(32), small, allowed, max_tasks, max_skills)
            if one.tasks or not max_tasks:
                return _trimmed(one, max_tasks, max_skills)

    @st.composite
    def drawn(draw: st.DrawFn) -> Instance:
        rule = None if compatibility is None else draw(_either(compatibility))
        allowed = variants if rule is None else replace(variants, kinds=(rule.kind,))
        limits = [*(size for size in _GROWN_SIZES if size < max_people), max_people]
        most = draw(st.sampled_from(limits)) if small < max_people else max_people
        # Hypothesis spends most examples on near copies of one, if two of its draws are alike. So
        # one number chooses the instance, and one string of bytes holds all that shrinks it.
        instance = made(draw(st.integers(0, 2**32)), most, allowed)
        _report(instance)
        if len(instance.people) <= _MOST_PEOPLE_TO_SIMPLIFY:
            instance = _shrinkable(instance, allowed, draw)
        if load is not None:
            people = tuple(replace(p, load=draw(_either(load))) for p in instance.people)
            instance = replace(instance, people=people)
        if capacity is not None:
            capacities: st.SearchStrategy[Any] = _either(capacity)
            tasks = tuple(replace(task, capacity=draw(capacities)) for task in instance.tasks)
            instance = replace(instance, tasks=tasks)
        if profit is not None:
            profits: st.SearchStrategy[Any] = _either(profit)
            tasks = tuple(replace(task, profit=draw(profits)) for task in instance.tasks)
            instance = replace(instance, tasks=tasks)
        return instance if rule is None else _under(rule, instance, variants)

    return drawn()


def _either(given: _T | st.SearchStrategy[_T]) -> st.SearchStrategy[_T]:
    return given if isinstance(given, st.SearchStrategy) else st.just(given)


def _report(instance: Instance) -> None:
    if (name := instance.name.rsplit("-", 2)[0]) in SITUATIONS:
        event("situation", name)
    if any(mark in person.id for person in instance.people for mark in " ,-"):
        event("ids hold a space, a comma or a hyphen")


def _shrinkable(instance: Instance, variants: Variants, draw: st.DrawFn) -> Instance:
    """Nearly always the instance itself. A byte that is shrunk to 0 takes one part away."""
    counter = count(1)
    simplified(instance, variants, lambda: bool(next(counter)))
    if (size := next(counter) - 1) > _MOST_SWITCHES:
        return instance
    switches = draw(st.binary(min_size=size, max_size=size))
    return (
        instance if all(switches) else simplified(instance, variants, map(bool, switches).__next__)
    )


def _grown(variants: Variants, max_people: int, rng: Random) -> Instance:
    fitting = (one for one in PLANTED_FAMILIES if one.smallest == PlantedFamily.smallest)
    ladder = rng.choice([one for one in fitting if allowed_kinds(one, variants)])
    if ladder.shape.__module__ == values.__name__:
        size = rng.choice(ladder.sizes)
    else:  # the others grow in people, tasks or skills
        size = min(ladder.sizes[-1], max_people - _SPARE_PEOPLE * (ladder.dimension != "people"))
    kind = rng.choice(allowed_kinds(ladder, variants))
    return plant(PlantedCase(ladder, max(ladder.smallest, size), kind, rng.randrange(10))).instance


def _trimmed(instance: Instance, max_tasks: int | None, max_skills: int | None) -> Instance:
    """With only its best-paid tasks, and with skills merged until they are few enough."""
    if max_tasks is not None and len(instance.tasks) > max_tasks:
        best = sorted(instance.tasks, key=lambda task: -task.profit)[:max_tasks]
        instance = replace(instance, tasks=tuple(t for t in instance.tasks if t in best), meta=None)
    held = (person.skills for person in instance.people)
    skills = sorted(frozenset[str]().union(*held, *(task.skills for task in instance.tasks)))
    if max_skills is None or len(skills) <= max_skills:
        return instance
    merged = {skill: skills[at % max_skills] for at, skill in enumerate(skills)}.__getitem__
    people = tuple(replace(p, skills=frozenset(map(merged, p.skills))) for p in instance.people)
    tasks = tuple(replace(t, skills=frozenset(map(merged, t.skills))) for t in instance.tasks)
    return replace(instance, people=people, tasks=tasks, meta=None)


def _under(rule: Compatibility, instance: Instance, variants: Variants) -> Instance:
    """With the user's rule. Weights move with the threshold, so that light edges stay light."""
    instance = with_plain_names(instance)
    shift = rule.threshold - instance.compatibility.threshold if variants.thresholds else 0
    return replace(
        instance,
        edges=tuple(Edge(a, b, weight + shift) for a, b, weight in instance.edges),
        compatibility=among(rule, {person.id for person in instance.people}),
        meta=None,
    )
