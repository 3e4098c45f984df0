"""An approximate oracle for connected teams, which joins shortest paths at a common root."""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush

from teamgroup_ref.paper.oracles.protocol import prune
from teamgroup_ref.problem import Members, Problem


def shortest_path(problem: Problem, task: int, prices: Sequence[int]) -> Members | None:
    """Join the best root to a holder of each skill by a cheapest path, and make the team minimal.

    From a root inside the cheapest team, each of the k paths costs no more than that team does, so
    μ = 1/k. The result is ``None`` if the task has no qualified team.
    """
    groups = [problem.holders[skill] for skill in problem.needs[task]]
    if not all(groups):
        return None
    if problem.rule.kind == "none":  # no paths are needed, only a cheapest holder of each skill
        team = {min(group, key=lambda u: (prices[u], u)) for group in groups}
        return prune(problem, task, team, prices)

    paths = [_paths_to(problem, group, prices) for group in groups]
    roots = set(paths[0]).intersection(*paths)
    if not roots:
        return None
    root = min(roots, key=lambda u: (prices[u] + sum(r[u][0] - prices[u] for r in paths), u))
    team = {root}
    for path_from in paths:
        u = root
        while path_from[u][1] != u:
            u = path_from[u][1]
            team.add(u)
    return prune(problem, task, team, prices)


def _paths_to(
    problem: Problem, group: set[int], prices: Sequence[int]
) -> dict[int, tuple[int, int]]:
    """Run Dijkstra's algorithm: map each person to their path's cost to the group, and next
    step.
    """
    paths: dict[int, tuple[int, int]] = {}
    queue = sorted((prices[u], 0, u, u) for u in group)
    while queue:
        cost, hops, u, step = heappop(queue)
        if u not in paths:
            paths[u] = cost, step
            for v in problem.neighbours[u].difference(paths):
                heappush(queue, (cost + prices[v], hops + 1, v, u))
    return paths


def shortest_path_mu(skills: int) -> Fraction:
    """Return the shortest-path oracle's μ for a task of k skills, which is 1/k."""
    return Fraction(1, skills)
