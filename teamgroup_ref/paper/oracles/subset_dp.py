"""Find the cheapest cover of a task's skills, by dynamic programming over subsets of the skills."""

from collections.abc import Sequence
from heapq import heappop, heappush

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem


def subset_dp(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """Return the lightest cover of the task that weighs less than ``limit``, or ``None``.

    Of the compatibility rule, this obeys only ``max_size``. It takes O(2^k m) time for k skills and
    m people, and k times that if the size is limited.
    """
    cheapest: dict[int, int] = {}
    for u, mask in sorted(problem.skill_masks(task).items()):
        if mask not in cheapest or weights[u] < weights[cheapest[mask]]:
            cheapest[mask] = u

    everything = (1 << len(problem.needs[task])) - 1
    largest, best = problem.quotas.largest, {(0, 0): 0}
    queue: list[tuple[int, int, Members]] = [(0, 0, ())]
    while queue:
        cost, covered, team = heappop(queue)
        if covered == everything:
            return tuple(sorted(team))
        size, next_size = (len(team), len(team) + 1) if largest else (0, 0)
        if cost > best[covered, size] or size == largest:
            continue
        budget.check()
        rarest_missing = ~covered & (covered + 1)
        for mask, u in cheapest.items():
            if mask & rarest_missing and cost + weights[u] < best.get(
                (covered | mask, next_size), limit
            ):
                best[covered | mask, next_size] = cost + weights[u]
                heappush(queue, (cost + weights[u], covered | mask, (*team, u)))
    return None
