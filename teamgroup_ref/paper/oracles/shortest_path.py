"""The shortest-path oracle, for connected teams."""

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush

from teamgroup_ref.paper.oracles.protocol import prune
from teamgroup_ref.problem import Members, Problem


def shortest_path(problem: Problem, task: int, prices: Sequence[int]) -> Members | None:
    """The best root, with its cheapest path to each skill.

    Each of the k paths from a root inside the cheapest team costs at most that team, so μ = 1/k.
    """
    groups = [problem.holders[skill] for skill in problem.needs[task]]
    if not all(groups):
        return None
    if problem.rule.kind == "none":  # everyone is one step from everyone
        team = {min(group, key=lambda u: (prices[u], u)) for group in groups}
        return prune(problem, task, team, prices)

    routes = [_routes_to(problem, group, prices) for group in groups]
    roots = set(routes[0]).intersection(*routes)
    if not roots:
        return None
    root = min(roots, key=lambda u: (prices[u] + sum(r[u][0] - prices[u] for r in routes), u))
    team = {root}
    for route in routes:
        u = root
        while route[u][1] != u:
            u = route[u][1]
            team.add(u)
    return prune(problem, task, team, prices)


def _routes_to(
    problem: Problem, group: set[int], prices: Sequence[int]
) -> dict[int, tuple[int, int]]:
    """For each person, the cost of the cheapest path to the group, and its next step."""
    routes: dict[int, tuple[int, int]] = {}
    queue = sorted((prices[u], 0, u, u) for u in group)
    while queue:
        cost, hops, u, step = heappop(queue)
        if u not in routes:
            routes[u] = cost, step
            for v in problem.neighbours[u].difference(routes):
                heappush(queue, (cost + prices[v], hops + 1, v, u))
    return routes


def shortest_path_mu(skills: int) -> Fraction:
    """1/k."""
    return Fraction(1, skills)
