"""Algorithm 4 applied to all minimal teams, without listing them. This is not in the paper."""

from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.algorithms.baselines import by_profit, holds_most
from teamgroup_ref.paper.algorithms.team_builder import TeamBuilder
from teamgroup_ref.paper.oracles.protocol import Oracle, prune
from teamgroup_ref.paper.oracles.trimming import trimmed
from teamgroup_ref.problem import Column, Grouping, Problem


def minimal_greedy(problem: Problem, exact: Oracle, seed: int, budget: Budget) -> Grouping:
    """Take any minimal team for the most profitable task that can still be staffed, and repeat.

    This earns at least 1/Δ of the optimum, and 1/(Δ+1) with capacities. The proof is that of Lemma
    3, which needs only this: each minimal team that is not taken is blocked by a load or a capacity
    that was used up by teams with at least its profit.

    Under the rules ``none`` and ``connected``, with no quotas, it takes polynomial time: each team
    uses up a load or a capacity, and can be made minimal by removing one member at a time.
    """
    builder = TeamBuilder(problem, holds_most, exact, budget)
    no_prices = [0] * len(problem.loads)
    one_at_a_time = problem.rule.kind != "diameter" and problem.rule.predicate is None
    for task in by_profit(problem):
        while not budget.spent and (team := builder.build(task)) is not None:
            if one_at_a_time:
                team = Column(task, prune(problem, task, set(team.members), no_prices))
            else:
                team = trimmed(problem, team)
            builder.take(team, builder.so_far.room(team))
    return builder.so_far.picks
