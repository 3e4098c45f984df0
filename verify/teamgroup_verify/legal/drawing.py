"""A legal run whose choices are drawn, and lean towards those that cost the algorithm most."""

from copy import copy
from fractions import Fraction
from random import Random

from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.problem import Problem
from teamgroup_verify.judge.checking.legality import LegalRun, Round, TaskTeam
from teamgroup_verify.judge.checking.possible_answers import METHODS, possible_answers
from teamgroup_verify.judge.enumeration import Catalogue
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.legal.replaying import simplex_over

# A run's time grows with the cube of the first, and in step with the second.
MOST_PEOPLE, _MOST_TEAMS = 16, 400
_MUS = tuple(map(Fraction, ("1", "9/10", "3/4", "1/2", "1/3", "1/5", "1/10", "1/20")))
# The limits are scaled by this before they are nudged, so that the nudge only picks among the
# optimal duals. It exceeds what any basis of a 0-1 matrix of this size can magnify.
_FINE, _NUDGE = 10**30, 9


def drawn_oracle(instance: Instance, rng: Random, named: str | None = None) -> str | Fraction:
    """One of the named methods that fit the instance, or a μ. ``exact`` is a μ of 1."""
    if named is not None:
        return named if named in METHODS else Fraction(1)
    fitting = [name for name in oracles_for(instance) if name in METHODS]
    choices: list[str | Fraction] = [*_MUS, *fitting, *fitting]
    return rng.choice(choices)


def drawn_run(
    rules: Rules, problem: Problem, teams: Catalogue | None, oracle: str | Fraction, rng: Random
) -> LegalRun | None:
    """``None`` where the teams are too many."""
    if teams is None or sum(map(len, teams.values())) > _MOST_TEAMS:
        return None
    spiteful, a_round = rng.randrange(3) > 0, rng.choice([len(teams), 1, 2])
    tasks = [id for id in rules.tasks if teams[id]]
    rng.shuffle(tasks)
    rounds, pool = list[Round](), list[TaskTeam]()
    while not rounds or rounds[-1].added:
        one = _duals(problem, pool, rng)
        prices, added = one.whole_prices(rules), list[TaskTeam]()
        for task in tasks:
            options = possible_answers(rules, oracle, rules.tasks[task], teams[task], prices)
            options.sort(key=sorted)
            if spiteful:
                costs = [sum(prices[id] for id in team) for team in options]
                most = max(costs)
                options = [team for team, cost in zip(options, costs, strict=True) if cost == most]
            if one.margin(rules, task, team := rng.choice(options)) > 0:
                added.append((task, team))
            if len(added) == a_round:
                break
        rounds.append(one._replace(added=added))
        pool += added

    order = list(range(len(pool)))
    rng.shuffle(order)
    ranks = [(rules.tasks[task].profit, len(team) * spiteful) for task, team in pool]
    order.sort(key=ranks.__getitem__, reverse=True)
    return LegalRun(oracle, rounds, order)


def _duals(problem: Problem, pool: list[TaskTeam], rng: Random) -> Round:
    """A vertex of the optimal duals, or the middle of two."""
    instance, corners = problem.instance, rng.choice([1, 1, 2]) if pool else 0
    people, tasks = dict[str, Fraction](), dict[str, Fraction]()

    def nudged(limit: int) -> int:
        return limit * _FINE + rng.randint(0, _NUDGE)

    for _ in range(corners):
        near = copy(problem)
        near.loads = list(map(nudged, problem.loads))
        near.capacities = [None if most is None else nudged(most) for most in problem.capacities]
        simplex = simplex_over(near, pool)
        (ys, zs), unit = simplex.prices(), problem.unit / simplex.denominator / corners
        for prices, id, price in (
            *((people, person.id, y) for person, y in zip(instance.people, ys, strict=True)),
            *((tasks, instance.tasks[t].id, z) for t, z in zs.items()),
        ):
            if price:
                prices[id] = prices.get(id, Fraction(0)) + price * unit
    return Round(people, tasks)
