"""The cheapest cover of a task's skills, by dynamic programming over subsets of them."""

from collections.abc import Sequence
from heapq import heappop, heappush

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem


def subset_dp(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """The lightest cover under ``limit``, whatever the network. O(2^k m) for k skills."""
    cheapest: dict[int, int] = {}
    for u, mask in sorted(problem.skill_masks(task).items()):
        if mask not in cheapest or weights[u] < weights[cheapest[mask]]:
            cheapest[mask] = u

    everything = (1 << len(problem.needs[task])) - 1
    best = {0: 0}
    queue: list[tuple[int, int, Members]] = [(0, 0, ())]
    while queue:
        cost, covered, team = heappop(queue)
        if covered == everything:
            return tuple(sorted(team))
        if cost > best[covered]:
            continue
        budget.check()
        rarest_missing = ~covered & (covered + 1)
        for mask, u in cheapest.items():
            if mask & rarest_missing and cost + weights[u] < best.get(covered | mask, limit):
                best[covered | mask] = cost + weights[u]
                heappush(queue, (cost + weights[u], covered | mask, (*team, u)))
    return None
