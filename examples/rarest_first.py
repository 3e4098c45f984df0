"""RarestFirst (Lappas, Liu and Terzi, KDD 2009) as an oracle, with prices in place of distances.

teamgroup verify --oracle examples/rarest_first.py:rarest_first --compatibility connected
"""

from collections.abc import Mapping
from functools import lru_cache
from heapq import heappop, heappush

from teamgroup_ref import Instance, Task


def rarest_first(instance: Instance, task: Task, prices: Mapping[str, int]) -> set[str] | None:
    """The holder of the rarest skill whose furthest skill is nearest, with a path to each."""
    neighbours, holders = _indexed(instance)
    rarest, *others = sorted(task.skills, key=lambda skill: (len(holders.get(skill, ())), skill))
    paths = [_paths_to(holders.get(skill, []), neighbours, prices) for skill in others]
    roots = [id for id in holders.get(rarest, []) if all(id in path for path in paths)]
    if not roots:
        return None
    root = min(roots, key=lambda id: max((path[id][0] for path in paths), default=prices[id]))
    team = {root}
    for path in paths:
        id = root
        while (id := path[id][1]) is not None:
            team.add(id)
    return team


@lru_cache(maxsize=1)
def _indexed(instance: Instance) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    neighbours = {person.id: [] for person in instance.people}
    for a, b, weight in instance.edges:
        if weight >= instance.compatibility.threshold:
            neighbours[a].append(b)
            neighbours[b].append(a)
    holders = {}
    for person in instance.people:
        for skill in person.skills:
            holders.setdefault(skill, []).append(person.id)
    return neighbours, holders


def _paths_to(goals, neighbours, prices):
    """By Dijkstra's method: for each person, the price of the cheapest path, and its next step."""
    paths, queue = {}, sorted((prices[id], 0, id, None) for id in goals)
    while queue:
        price, hops, id, step = heappop(queue)
        if id not in paths:
            paths[id] = price, step
            for other in neighbours[id]:
                if other not in paths:
                    heappush(queue, (price + prices[other], hops + 1, other, id))
    return paths
