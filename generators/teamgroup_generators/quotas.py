"""Add ``max_size`` and ``apart`` to instances, in places where they are likely to matter."""

from dataclasses import replace
from itertools import pairwise
from random import Random

from teamgroup_generators.variants import Variants
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Edge, Instance

# The fraction of small instances that get each rule. More tests these rules harder, but leaves
# fewer instances for the claims about approximate oracles, which do not support them.
_SHARE = 0.2
# The fraction of those in which the best task is rebuilt to test the rule. In the others, the rule
# affects whichever teams it happens to.
_TEMPTING_SHARE = 0.6
# The fraction of that task's go-betweens who lose their skills. The others can also do other tasks.
_UNSKILLED_SHARE = 0.8
# Draws per pair among people who might work together, before any two people are accepted. More find
# more pairs that matter, and take longer where there are few.
_DRAWS_PER_PAIR = 20


def rivals(instance: Instance, count: int, rng: Random) -> tuple[tuple[str, str], ...]:
    """Draw ``count`` different pairs to keep apart, preferring people who might work together.

    Those are the ends of an edge, or the holders of two skills that one task needs.

    Raises:
        InputError: If there are too few people for so many pairs.
    """
    ids = [person.id for person in instance.people]
    if 2 * count > len(ids) * (len(ids) - 1):
        raise InputError(f"{len(ids):,} people do not make {count:,} pairs to keep apart")
    holders: dict[str, list[str]] = {}
    for person in instance.people:
        for skill in person.skills:
            holders.setdefault(skill, []).append(person.id)
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    draws = 0
    while len(pairs) < count:
        draws += 1
        if draws > _DRAWS_PER_PAIR * count or not instance.tasks:
            a, b = rng.sample(ids, 2)
        elif instance.edges and rng.random() < 1 / 3:
            a, b, _ = rng.choice(instance.edges)
        else:
            skills = rng.choices(sorted(rng.choice(instance.tasks).skills), k=2)
            a, b = (rng.choice(holders.get(skill, ids)) for skill in skills)
        if a != b:
            pairs.setdefault(frozenset((a, b)), (a, b))
    return tuple(pairs.values())


def sometimes_restricted(instance: Instance, variants: Variants, rng: Random) -> Instance:
    """With some probability, add a ``max_size`` or pairs ``apart``, if ``variants`` asks for them.

    A pair may be listed twice, the second time in reverse order.
    """
    rule, people = instance.compatibility, len(instance.people)
    if variants.max_size and rng.random() < _SHARE:
        rule = replace(rule, max_size=rng.choice([1, 2, 2, 2, 3, 3, 3, 4, 5, people]))
    if variants.apart and people > 1 and rng.random() < _SHARE:
        count = min(rng.choice([1, 2, 3, people, 2 * people]), people * (people - 1) // 2)
        pairs = rivals(instance, count, rng)
        rule = replace(rule, apart=(*pairs, *(pair[::-1] for pair in pairs if rng.random() < 0.1)))
    if rule == instance.compatibility:
        return instance
    return replace(instance, compatibility=rule, meta=None)


def sometimes_tempting(instance: Instance, rng: Random) -> Instance:
    """With some probability, make the best task need a team that only just obeys or breaks a quota.

    A quota drawn at random seldom affects a team that a solver wants, and hardly ever does so
    through a go-between or through two people who share no edge.
    """
    rule, people = instance.compatibility, len(instance.people)
    restricted = rule.max_size is not None or rule.apart
    if not restricted or people < 2 or rng.random() >= _TEMPTING_SHARE:
        return instance
    chain = rng.sample([p.id for p in instance.people], min(people, rng.choice([2, 3, 3, 3, 4])))
    if rule.max_size is not None:
        rule = replace(rule, max_size=len(chain) - rng.choice([0, 1, 1, 1]))
    if rule.apart:
        a, b = rng.sample(rng.choice([chain, [chain[0], chain[-1]]]), 2)
        elsewhere = (pair for pair in rule.apart if not set(pair) <= set(chain))
        rule = replace(rule, apart=(*elsewhere, (a, b)))
    return replace(_with_best_task_on_chain(instance, chain, rng), compatibility=rule)


def _with_best_task_on_chain(instance: Instance, chain: list[str], rng: Random) -> Instance:
    """Make the most profitable task need both ends of the chain, and make the chain a path."""
    own = {end: frozenset([f"end {end}"]) for end in (chain[0], chain[-1])}
    unskilled = {id for id in chain[1:-1] if rng.random() < _UNSKILLED_SHARE}
    people = (
        replace(p, skills=frozenset() if p.id in unskilled else p.skills | own.get(p.id, set()))
        for p in instance.people
    )
    best = max(instance.tasks, key=lambda task: task.profit)
    wanted = replace(best, skills=frozenset().union(*own.values()))
    tasks = (wanted if task is best else task for task in instance.tasks)
    rule, edges = instance.compatibility, instance.edges
    if rule.kind != "none":
        edges = (
            *(edge for edge in edges if not {edge[0], edge[1]} <= set(chain)),
            *(Edge(a, b, rule.threshold + 1) for a, b in pairwise(chain)),
        )
    return Instance(people, tasks, edges, rule)
