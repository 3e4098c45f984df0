"""Find the cheapest connected team, which is a node-weighted group Steiner tree."""

from collections import defaultdict
from collections.abc import Sequence
from heapq import heappop, heappush

from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Members, Problem


def steiner_dp(
    problem: Problem, task: int, weights: Sequence[int], limit: int, budget: Budget
) -> Members | None:
    """Return the lightest connected cover of the task that weighs less than ``limit``, or ``None``.

    This is the dynamic program of Dreyfus and Wagner (1971), with states settled lightest first. A
    state is a root and the skills that its tree covers. A tree is extended by an edge to a new
    root, or merged with another tree at the same root. Under ``max_size``, the tree's size is part
    of the state too. Other quotas and the diameter are ignored.

    It takes O(3^k m + 2^k |E| log m) time for k skills, m people and the edges E.
    """
    masks, largest = problem.skill_masks(task), problem.quotas.largest
    everything = (1 << len(problem.needs[task])) - 1
    best: dict[tuple[int, int, int], int] = {}
    settled: dict[int, list[tuple[int, int, int, Members]]] = defaultdict(list)
    queue: list[tuple[int, int, int, int, Members]] = []
    # ``one`` is what a member adds to a size. Without a limit it is 0, so that sizes add no states.
    one, max_size = (1, largest) if largest else (0, 0)

    def offer(cost: int, root: int, covered: int, size: int, tree: Members) -> None:
        if size <= max_size and cost < best.get((root, covered, size), limit):
            best[root, covered, size] = cost
            heappush(queue, (cost, root, covered, size, tree))

    for u, mask in masks.items():
        offer(weights[u], u, mask, one, (u,))
    while queue:
        cost, root, covered, size, tree = heappop(queue)
        if covered == everything:
            return tuple(sorted(set(tree)))
        if any(covered & ~other == 0 and n <= size for _, other, n, _ in settled[root]):
            continue  # a tree that is no heavier and no larger covers as much
        budget.check()
        for v in problem.neighbours[root]:
            offer(cost + weights[v], v, covered | masks.get(v, 0), size + one, (*tree, v))
        for other_cost, other, its_size, other_tree in settled[root]:
            joint_cost = cost + other_cost - weights[root]
            offer(joint_cost, root, covered | other, size + its_size - one, tree + other_tree)
        settled[root].append((cost, covered, size, tree))
    return None
