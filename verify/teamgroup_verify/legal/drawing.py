"""Draw a random legal run, with a bias towards the choices that are worst for the algorithm."""

from copy import copy
from fractions import Fraction
from random import Random

from teamgroup_ref.model import Instance
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.problem import Problem
from teamgroup_verify.judge.checking.legality import LegalRun, Round, TaskTeam
from teamgroup_verify.judge.checking.possible_answers import METHODS, possible_answers
from teamgroup_verify.judge.enumeration import TeamsByTask
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.legal.replaying import simplex_over

# Higher limits test more instances, but a run's time is cubic in the people and linear in the
# teams.
MOST_PEOPLE, _MOST_TEAMS = 16, 400
_MUS = tuple(map(Fraction, ("1", "9/10", "3/4", "1/2", "1/3", "1/5", "1/10", "1/20")))
# Loads and capacities are multiplied by the first number, and then raised by up to the second. No
# basis of a 0-1 matrix of this size can magnify so small a change, so it only chooses among the
# duals that were already optimal.
_SCALE, _MOST_PERTURBATION = 10**30, 9


def drawn_oracle(instance: Instance, rng: Random, named: str | None = None) -> str | Fraction:
    """Choose the oracle for a run: a μ, or the name of a method that supports the instance.

    If an oracle is ``named``, the result is that one, where ``exact`` becomes a μ of 1.
    """
    if named is not None:
        return named if named in METHODS else Fraction(1)
    fitting = [name for name in oracles_for(instance) if name in METHODS]
    choices: list[str | Fraction] = [*_MUS, *fitting, *fitting]
    return rng.choice(choices)


def drawn_run(
    rules: Rules, problem: Problem, teams: TeamsByTask | None, oracle: str | Fraction, rng: Random
) -> LegalRun | None:
    """Draw a legal run with this oracle, or return ``None`` if there are too many ``teams``.

    Two runs in three are adversarial: the oracle returns the most expensive team that it may, and
    the rounding takes the largest first among teams of equal profit.
    """
    if teams is None or sum(map(len, teams.values())) > _MOST_TEAMS:
        return None
    adversarial, most_per_round = rng.randrange(3) > 0, rng.choice([len(teams), 1, 2])
    tasks = [id for id in rules.tasks if teams[id]]
    rng.shuffle(tasks)
    rounds, pool = list[Round](), list[TaskTeam]()
    while not rounds or rounds[-1].added:
        one = _random_optimal_duals(problem, pool, rng)
        prices, added = one.whole_prices(rules), list[TaskTeam]()
        for task in tasks:
            options = possible_answers(rules, oracle, rules.tasks[task], teams[task], prices)
            options.sort(key=sorted)
            if adversarial:
                costs = [sum(prices[id] for id in team) for team in options]
                most = max(costs)
                options = [team for team, cost in zip(options, costs, strict=True) if cost == most]
            if one.margin(rules, task, team := rng.choice(options)) > 0:
                added.append((task, team))
            if len(added) == most_per_round:
                break
        rounds.append(one._replace(added=added))
        pool += added

    order = list(range(len(pool)))
    rng.shuffle(order)
    ranks = [(rules.tasks[task].profit, len(team) * adversarial) for task, team in pool]
    order.sort(key=ranks.__getitem__, reverse=True)
    return LegalRun(oracle, rounds, order)


def _random_optimal_duals(problem: Problem, pool: list[TaskTeam], rng: Random) -> Round:
    """Draw a vertex of the set of optimal duals for the pool, or the midpoint of two vertices."""
    instance, vertices = problem.instance, rng.choice([1, 1, 2]) if pool else 0
    people, tasks = dict[str, Fraction](), dict[str, Fraction]()

    def perturbed(limit: int) -> int:
        return limit * _SCALE + rng.randint(0, _MOST_PERTURBATION)

    for _ in range(vertices):
        near = copy(problem)
        near.loads = list(map(perturbed, problem.loads))
        near.capacities = [None if most is None else perturbed(most) for most in problem.capacities]
        simplex = simplex_over(near, pool)
        (ys, zs), unit = simplex.prices(), problem.unit / simplex.denominator / vertices
        for prices, id, price in (
            *((people, person.id, y) for person, y in zip(instance.people, ys, strict=True)),
            *((tasks, instance.tasks[t].id, z) for t, z in zs.items()),
        ):
            if price:
                prices[id] = prices.get(id, Fraction(0)) + price * unit
    return Round(people, tasks)
