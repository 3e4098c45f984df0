"""The cheapest connected team: a node-weighted group Steiner tree."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem


def steiner_dp(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """The lightest connected cover under ``limit``. O(3^k m + 2^k |E| log m) for k skills.

    After Dreyfus and Wagner (1971), lightest first. A state is a root and the skills that its
    tree covers; a tree grows by a step to a new root, or by joining another at the same root. Where
    the size is limited, that is part of the state too.
    """
    masks, largest = problem.skill_masks(task), problem.quotas.largest
    everything = (1 << len(problem.needs[task])) - 1
    best: dict[tuple[int, int, int], int] = {}
    settled: dict[int, list[tuple[int, int, int, Members]]] = defaultdict(list)
    queue: list[tuple[int, int, int, int, Members]] = []
    seat, seats = (1, largest) if largest else (0, 0)

    def offer(cost: int, root: int, covered: int, size: int, tree: Members) -> None:
        if size <= seats and cost < best.get((root, covered, size), limit):
            best[root, covered, size] = cost
            heappush(queue, (cost, root, covered, size, tree))

    for u, mask in masks.items():
        offer(weights[u], u, mask, seat, (u,))
    while queue:
        cost, root, covered, size, tree = heappop(queue)
        if covered == everything:
            return tuple(sorted(set(tree)))
        if any(covered & ~other == 0 and own <= size for _, other, own, _ in settled[root]):
            continue  # a tree that is no heavier and no larger covers as much
        budget.check()
        for v in problem.neighbours[root]:
            offer(cost + weights[v], v, covered | masks.get(v, 0), size + seat, (*tree, v))
        for other_cost, other, own, other_tree in settled[root]:
            joint_cost = cost + other_cost - weights[root]
            offer(joint_cost, root, covered | other, size + own - seat, tree + other_tree)
        settled[root].append((cost, covered, size, tree))
    return None
