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
    tree covers; a tree grows by a step to a new root, or by joining another at the same root.
    """
    masks = problem.skill_masks(task)
    everything = (1 << len(problem.needs[task])) - 1
    best: dict[tuple[int, int], int] = {}
    settled: dict[int, list[tuple[int, int, Members]]] = defaultdict(list)
    queue: list[tuple[int, int, int, Members]] = []

    def offer(cost: int, root: int, covered: int, tree: Members) -> None:
        if cost < best.get((root, covered), limit):
            best[root, covered] = cost
            heappush(queue, (cost, root, covered, tree))

    for u, mask in masks.items():
        offer(weights[u], u, mask, (u,))
    while queue:
        cost, root, covered, tree = heappop(queue)
        if covered == everything:
            return tuple(sorted(set(tree)))
        if any(covered & ~other == 0 for _, other, _ in settled[root]):
            continue  # a tree that is no heavier covers as much
        budget.check()
        for v in problem.neighbours[root]:
            offer(cost + weights[v], v, covered | masks.get(v, 0), (*tree, v))
        for other_cost, other, other_tree in settled[root]:
            offer(cost + other_cost - weights[root], root, covered | other, tree + other_tree)
        settled[root].append((cost, covered, tree))
    return None
