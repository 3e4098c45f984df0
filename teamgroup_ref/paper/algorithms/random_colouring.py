"""Random colouring, for one task and no network, which the paper names after Theorem 1."""

from collections import defaultdict
from math import floor, log
from random import Random

from teamgroup_ref.errors import InputError
from teamgroup_ref.paper.oracles.trimming import made_minimal
from teamgroup_ref.problem import Column, Grouping, PartialGrouping, Problem

FEWEST_SKILLS = 3
"""With fewer, ln n is below 1 and the guarantee says nothing."""


def colour_count(skills: int, fewest_holders: int) -> int:
    """The number of colours, ⌊F / ln(n ln n)⌋ and at least 1.

    The task needs n ``skills``, and the rarest of them has F holders. A colour then lacks a given
    skill with a chance of at most 1/(n ln n). With fewer than three skills, n counts as three.
    """
    n = max(skills, FEWEST_SKILLS)
    return max(1, floor(fewest_holders / log(n * log(n))))


def random_colouring(problem: Problem, seed: int) -> Grouping:
    """Give each person a colour at random, and make a team of each colour that covers the task.

    In expectation at least a share 1 − 1/ln n of the colours do, and no grouping has more than F
    teams. So the expected ratio is about 1/ln n.

    Raises:
        InputError: Unless the instance has one task, no rule for teams, and loads of at most 1.
    """
    has_rule = problem.rule.kind != "none" or problem.quotas or problem.rule.predicate
    if len(problem.profits) != 1 or has_rule or max(problem.loads, default=0) > 1:
        raise InputError(
            "random-colouring needs exactly one task, loads of at most 1, and no rule on who may "
            "work together"
        )
    rng, skills = Random(seed), problem.skills[0]
    colours = colour_count(len(skills), min(len(problem.holders[skill]) for skill in skills))
    classes = defaultdict[int, set[int]](set)
    for u in sorted(set().union(*(problem.holders[skill] for skill in skills))):
        classes[rng.randrange(colours)].add(u)
    so_far, no_prices = PartialGrouping(problem), [0] * len(problem.loads)
    for people in classes.values():
        if problem.covers(0, people):
            team = Column(0, made_minimal(problem, 0, people, no_prices))
            so_far.take(team, so_far.room(team))
    return so_far.picks
