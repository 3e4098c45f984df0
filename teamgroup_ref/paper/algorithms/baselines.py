"""Random, Greedy and Greedy+, the baselines of the paper's evaluation. None has a guarantee.

They share one signature: ``exact`` is the oracle that ``TeamBuilder`` falls back on, only Random
uses ``seed``, and each returns the teams that it has so far if the ``budget`` runs out.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from math import lcm
from random import Random

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.algorithms.team_builder import TeamBuilder
from teamgroup_ref.paper.oracles.protocol import Oracle
from teamgroup_ref.problem import Grouping, Problem

# Random uses a team for 1/this of the times that it could. A larger number is closer to the paper's
# one use for each draw, and slower when loads are large.
_DRAWS_PER_HUGE_LOAD = 16


def random_grouping(problem: Problem, exact: Oracle, seed: int, budget: Budget) -> Grouping:
    """Random: draw a task, cover it with randomly drawn people, and repeat while any can be done.

    A team that could be used 32 times or more is used for a sixteenth of them at once, so that a
    load of a million does not take a million draws.
    """
    rng = Random(seed)
    builder = TeamBuilder(
        problem, lambda holders: rng.choice(sorted(set().union(*holders))), exact, budget
    )
    tasks = list(problem.open_tasks)
    while tasks and not budget.spent:
        drawn = rng.randrange(len(tasks))
        if (team := builder.build(tasks[drawn])) is None:
            tasks.pop(drawn)
        else:
            builder.take(team, turns_at_once(builder.so_far.room(team)))
    return builder.so_far.picks


def turns_at_once(room: int) -> int:
    """Return how many times Random uses a team that could be used ``room`` times."""
    return max(1, room // _DRAWS_PER_HUGE_LOAD)


def greedy(problem: Problem, exact: Oracle, seed: int, budget: Budget) -> Grouping:
    """Greedy: take the tasks in falling order of profit, and staff each by greedy set cover."""
    return _in_order(problem, by_profit(problem), exact, budget)


def greedy_plus(problem: Problem, exact: Oracle | None, seed: int, budget: Budget) -> Grouping:
    """Greedy+: like Greedy, but in falling order of profit per skill needed."""
    return _in_order(problem, by_profit_per_skill(problem), exact, budget)


def by_profit(problem: Problem) -> list[int]:
    """Return the open tasks, the most profitable first."""
    return sorted(problem.open_tasks, key=lambda task: -problem.profits[task])


def by_profit_per_skill(problem: Problem) -> list[int]:
    """Return the open tasks in falling order of profit per skill needed."""
    scale = lcm(*map(len, problem.skills))  # whole numbers sort far quicker than fractions
    return sorted(
        problem.open_tasks, key=lambda t: -problem.profits[t] * scale // len(problem.skills[t])
    )


def _in_order(problem: Problem, tasks: list[int], exact: Oracle | None, budget: Budget) -> Grouping:
    builder = TeamBuilder(problem, holds_most, exact, budget)
    for task in tasks:
        while not budget.spent and (team := builder.build(task)) is not None:
            builder.take(team, builder.so_far.room(team))
    return builder.so_far.picks


def holds_most(holders: Iterable[set[int]]) -> int:
    """Return the person who is in the most of these sets. Ties go to the lowest number."""
    held = Counter(chain.from_iterable(holders))
    return max(sorted(held), key=held.__getitem__)
