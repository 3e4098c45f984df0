"""The Hypothesis strategy ``instances``, which draws the instances that ``verify`` uses."""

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
from teamgroup_ref.rules.renaming import restricted_to

_T = TypeVar("_T")
_EVERYTHING = Variants()
# Most planted families have a few more people than their size, so leave room for those.
_SPARE_PEOPLE = 3
# Larger instances are not simplified. A simplified instance has no known optimum, so it must be
# quick to solve, and with more choices it is likelier that one removes a part by chance.
_MOST_PEOPLE_TO_SIMPLIFY, _MOST_CHOICES = 16, 400
# The fraction of instances that are planted, when ``max_people`` is small and when it is large.
_SHARE_PLANTED, _SHARE_PLANTED_IF_LARGE = 0.06, 0.6
# The fraction of samples that come from the later, more random part of ``sample``'s sequence.
_SHARE_LATER = 0.1
_PLANTED_SIZES = (10, 36, 70, 270, 1100)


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
    """Return a Hypothesis strategy for instances, from the distribution that ``verify`` uses.

    Most are built so that one constraint decides the answer, as when two teams need the same
    go-between, and ``hypothesis.event`` reports which. The others are hard, random, or planted with
    a known optimum.

    ``load``, ``capacity``, ``profit`` and ``compatibility`` each take a value or a strategy. If any
    of them is given, only small instances are drawn.

    Args:
        variants: The parts of the model that the instances may use.
        max_people: The most people. 2,500 reaches every size that ``verify`` tests by default.
        max_tasks: The most tasks. If it is given, there is also at least one task.
        max_skills: The most distinct skills.
        load: Each person's load.
        capacity: Each task's capacity.
        profit: Each task's profit.
        compatibility: The rule. The people are then named ``p0``, ``p1`` and so on, and pairs in
            ``apart`` that name anyone else are left out.

    Returns:
        A strategy for valid instances, which shrink by losing people, tasks, edges and skills.
    """
    small = random_size(max_people)
    fixed = any(option is not None for option in (load, capacity, profit, compatibility))
    share_planted = (
        0 if fixed else _SHARE_PLANTED_IF_LARGE if small < max_people else _SHARE_PLANTED
    )

    def made(number: int, most: int, allowed: Variants) -> Instance:
        rng = Random(number)
        planted = _random_planted(allowed, most, rng) if rng.random() < share_planted else None
        fits = planted and planted.tasks and len(planted.people) <= max_people
        if planted and fits and _trimmed(planted, max_tasks, max_skills) == planted:
            return planted
        while True:
            place = rng.randrange(FIRST_NUMBERS) + FIRST_NUMBERS * (rng.random() < _SHARE_LATER)
            one = sample_within(place, rng.getrandbits(32), small, allowed, max_tasks, max_skills)
            if one.tasks or not max_tasks:
                return _trimmed(one, max_tasks, max_skills)

    @st.composite
    def drawn(draw: st.DrawFn) -> Instance:
        rule = None if compatibility is None else draw(_as_strategy(compatibility))
        allowed = variants if rule is None else replace(variants, kinds=(rule.kind,))
        limits = [*(size for size in _PLANTED_SIZES if size < max_people), max_people]
        most = draw(st.sampled_from(limits)) if small < max_people else max_people
        # Hypothesis spends most examples on near copies of one, if two of its draws are alike. So
        # one number chooses the instance, and one string of bytes holds all that shrinks it.
        instance = made(draw(st.integers(0, 2**32)), most, allowed)
        _report(instance)
        if len(instance.people) <= _MOST_PEOPLE_TO_SIMPLIFY:
            instance = _shrinkable(instance, allowed, draw)
        if load is not None:
            people = tuple(replace(p, load=draw(_as_strategy(load))) for p in instance.people)
            instance = replace(instance, people=people)
        for key, option in (("capacity", capacity), ("profit", profit)):
            if option is not None:
                choices: st.SearchStrategy[Any] = _as_strategy(option)
                tasks = tuple(replace(task, **{key: draw(choices)}) for task in instance.tasks)
                instance = replace(instance, tasks=tasks)
        return instance if rule is None else _with_rule(rule, instance, variants)

    return drawn()


def _as_strategy(given: _T | st.SearchStrategy[_T]) -> st.SearchStrategy[_T]:
    return given if isinstance(given, st.SearchStrategy) else st.just(given)


def _report(instance: Instance) -> None:
    """Tell Hypothesis what the instance tests, for ``--hypothesis-show-statistics``."""
    if (name := instance.name.rsplit("-", 2)[0]) in SITUATIONS:
        event("situation", name)
    if any(mark in person.id for person in instance.people for mark in " ,-"):
        event("ids hold a space, a comma or a hyphen")


def _shrinkable(instance: Instance, variants: Variants, draw: st.DrawFn) -> Instance:
    """Draw a byte for each part of the instance, and remove the parts whose byte is 0.

    A random byte is seldom 0, so this usually changes nothing until Hypothesis shrinks the bytes.
    """
    counter = count(1)
    simplified(instance, variants, lambda: bool(next(counter)))
    if (size := next(counter) - 1) > _MOST_CHOICES:
        return instance
    choices = draw(st.binary(min_size=size, max_size=size))
    return instance if all(choices) else simplified(instance, variants, map(bool, choices).__next__)


def _random_planted(variants: Variants, max_people: int, rng: Random) -> Instance:
    fitting = (one for one in PLANTED_FAMILIES if one.smallest == PlantedFamily.smallest)
    family = rng.choice([one for one in fitting if allowed_kinds(one, variants)])
    if family.shape.__module__ == values.__name__:
        size = rng.choice(family.sizes)
    else:  # the others grow in people, tasks or skills
        size = min(family.sizes[-1], max_people - _SPARE_PEOPLE * (family.dimension != "people"))
    kind = rng.choice(allowed_kinds(family, variants))
    return plant(PlantedCase(family, max(family.smallest, size), kind, rng.randrange(10))).instance


def _trimmed(instance: Instance, max_tasks: int | None, max_skills: int | None) -> Instance:
    """Keep only the most profitable tasks, and merge skills until there are few enough."""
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


def _with_rule(rule: Compatibility, instance: Instance, variants: Variants) -> Instance:
    """Apply the user's rule, shifting the weights so that the same edges miss the threshold."""
    instance = with_plain_names(instance)
    shift = rule.threshold - instance.compatibility.threshold if variants.thresholds else 0
    return replace(
        instance,
        edges=tuple(Edge(a, b, weight + shift) for a, b, weight in instance.edges),
        compatibility=restricted_to(rule, {person.id for person in instance.people}),
        meta=None,
    )
