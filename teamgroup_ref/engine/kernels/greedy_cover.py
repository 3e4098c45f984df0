"""Finds a light team for a task with any number of skills, by Chvátal's greedy set cover.

On a network it adds whole paths, as Takahashi and Matsuyama's Steiner tree heuristic does. Under a
diameter, everyone stays within half of it from the first member.
"""

from teamgroup_ref.engine.kernels.arrays import FlatProblem, Scratch
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, helper, int64
from teamgroup_ref.engine.kernels.pruning import connected_without, list_inner_edges
from teamgroup_ref.engine.kernels.quota_branching import backtrack, fix_member

# The rows of ``scratch.paths``. A person's gain is how many of the missing skills they hold. The
# other rows describe the lightest path from the team to them: its weight, the person before, the
# largest gain on it, and its hops from the first member.
_GAIN, _WEIGHT, _BEFORE, _PATH_GAIN, _HOPS = range(5)
_MISSING = 1  # in ``scratch.held``, where 0 is a skill that is not needed and each holder adds 1
_FIRST_MEMBERS = 8  # that are compared; more give lighter teams, which differ less from each other
_ATTEMPTS = 3  # where a team may break the rule; more find an allowed team more often
_SIZE_PENALTY = 8  # grows by this factor with each attempt; more finds smaller and heavier teams
_MOST_OVER_THE_LIMIT = 1.5  # times the limit, until redundant members go; more gives up later


@helper
def _update_gains(flat: FlatProblem, scratch: Scratch, skill: int, change: int) -> None:
    for at in range(flat.holder_at[skill], flat.holder_at[skill + 1]):
        scratch.paths[_GAIN, flat.holders[at]] += change
    scratch.steps[0] += 1 + (flat.holder_at[skill + 1] - flat.holder_at[skill]) // 6


@helper
def _toggle_member(flat: FlatProblem, scratch: Scratch, u: int, change: int) -> int:
    """Count u into the team, or for -1 out of it. Return how many missing skills that covers."""
    found = 0
    for skill in flat.skills[flat.skill_at[u] : flat.skill_at[u + 1]]:
        if scratch.held[skill]:
            if scratch.held[skill] == _MISSING:
                _update_gains(flat, scratch, skill, int64(-1))
                found += 1
            scratch.held[skill] += change
    scratch.marks[u] = change > 0
    return found


@helper
def _first_member(
    flat: FlatProblem, scratch: Scratch, skill: int, limit: int, extra: int, radius: int
) -> int:
    """Return a good holder of the skill, or under a diameter a hub near one, or else -1."""
    weights = scratch.weights
    first, count = flat.holder_at[skill], flat.holder_at[skill + 1] - flat.holder_at[skill]
    start, best, lowest, seen = scratch.steps[0] * 7919 % count, -1, 0.0, 0
    for turn in range(count):
        u = flat.holders[first + (start + turn) % count]
        if weights[u] < limit and seen < _FIRST_MEMBERS:
            ratio, seen = (weights[u] + extra) / scratch.paths[_GAIN, u], seen + 1
            if best < 0 or ratio < lowest:
                best, lowest = u, ratio
    for _ in range(radius if best >= 0 and radius < len(weights) else 0):
        for v in flat.edges[flat.edge_at[best] : flat.edge_at[best + 1]]:
            edges = flat.edge_at[v + 1] - flat.edge_at[v]
            if weights[v] < limit and edges > flat.edge_at[best + 1] - flat.edge_at[best]:
                best = v
    return best


@helper
def _best_person(scratch: Scratch, limit: int, extra: int) -> int:
    """Return the person with the least weight for each missing skill that they hold, or else -1."""
    weights = scratch.weights
    gains, best, lowest = scratch.paths[_GAIN], -1, float(NEVER)
    for u in range(len(weights)):
        if weights[u] + extra < lowest * gains[u] and weights[u] < limit:
            best, lowest = u, (weights[u] + extra) / gains[u]
    scratch.steps[0] += len(weights) // 8
    return best


@helper
def _best_path(
    flat: FlatProblem, scratch: Scratch, size: int, limit: int, extra: int, radius: int
) -> int:
    """Return the end of the path that adds the least weight for each skill gained, or -1."""
    weights = scratch.weights
    paths, heap, reached, waiting = scratch.paths, scratch.heap, 0, int64(0)
    best, lowest, widest = -1, float(NEVER), 1
    for u in range(len(weights)):
        widest = max(widest, paths[_GAIN, u])
    for u in scratch.team[:size]:
        paths[_PATH_GAIN, u] = 0
        waiting = push(heap, waiting, int64(0), u)
    while waiting and heap[0, 0] < lowest * widest:
        weight, u = heap[0, 0], heap[0, 1]
        waiting = drop_top(heap, waiting)
        scratch.steps[0] += 2 + (flat.edge_at[u + 1] - flat.edge_at[u]) // 4
        for at in range(flat.edge_at[u], flat.edge_at[u + 1] if paths[_HOPS, u] < radius else 0):
            v = flat.edges[at]
            further = weight + weights[v] + extra
            if scratch.marks[v] or weights[v] >= limit or (further >= limit and not extra):
                continue
            scratch.marks[v], scratch.queue[reached] = 1, v
            paths[_BEFORE, v], paths[_HOPS, v] = u, paths[_HOPS, u] + 1
            paths[_PATH_GAIN, v] = max(paths[_PATH_GAIN, u], paths[_GAIN, v])
            reached += 1
            if paths[_GAIN, v] and further < lowest * paths[_PATH_GAIN, v]:
                best, lowest = v, further / paths[_PATH_GAIN, v]
            if further < lowest * widest:
                waiting = push(heap, waiting, further, v)
    for v in scratch.queue[:reached]:
        scratch.marks[v] = 0
    scratch.steps[0] += len(weights) // 40 + reached
    return best


@helper
def _without_redundant(
    flat: FlatProblem, scratch: Scratch, size: int, kept: int, radius: int, linked: bool
) -> int:
    """Drop needless members, heaviest first, but not the first ``kept``. Return the new size."""
    team = scratch.team
    while size > 1:
        leaving = -1
        if linked:
            list_inner_edges(flat, scratch, size)
        for a in range(kept, size):
            u = team[a]
            redundant = leaving < 0 or scratch.weights[u] > scratch.weights[team[leaving]]
            for at in range(flat.skill_at[u], flat.skill_at[u + 1] if redundant else 0):
                if scratch.held[flat.skills[at]] == _MISSING + 1:
                    redundant = False
                    break
            if redundant and (not linked or connected_without(scratch, a, size, radius)):
                leaving = a
        scratch.steps[0] += (2 + 6 * linked) * size
        if leaving < 0:
            break
        _toggle_member(flat, scratch, team[leaving], int64(-1))
        size -= 1
        for a in range(leaving, size):
            team[a] = team[a + 1]
    return size


@helper
def _grow(
    flat: FlatProblem,
    scratch: Scratch,
    task: int,
    limit: int,
    extra: int,
    radius: int,
    linked: bool,
) -> int:
    """Build one team, counting each member as ``extra`` heavier. Return its size, or 0 for none."""
    weights = scratch.weights
    needs = flat.needs[flat.need_at[task] : flat.need_at[task + 1]]
    for skill in needs:
        scratch.held[skill] = _MISSING
        _update_gains(flat, scratch, skill, int64(1))
    team, paths, missing, size, weight = scratch.team, scratch.paths, len(needs), int64(0), 0
    forced, target = flat.forced[flat.forced_at[task] : flat.forced_at[task + 1]], -1
    while (missing or size < len(forced)) and size < len(team) - 1:
        if size < len(forced):
            target = forced[size]
        elif not size:
            target = _first_member(flat, scratch, needs[0], limit, extra, radius)
            paths[_HOPS, max(target, 0)] = 0
        elif target < 0 or scratch.marks[target]:
            room = min(limit, int64(_MOST_OVER_THE_LIMIT * limit) - weight)
            if linked:
                target = _best_path(flat, scratch, size, room, extra, radius)
            else:
                target = _best_person(scratch, room, extra)
        if target < 0 or (size < len(forced) and weights[target] >= limit):
            break
        u = target
        while linked and size and not scratch.marks[paths[_BEFORE, u]]:
            u = paths[_BEFORE, u]
        if weights[u] >= limit:  # someone earlier on the path has filled a quota
            target = -1
            continue
        if len(flat.quotas):
            fix_member(flat, scratch, u)
        team[size], size, weight = u, size + 1, weight + weights[u]
        missing -= _toggle_member(flat, scratch, u, int64(1))
    backtrack(flat, scratch, to_next_branch=False)
    missing += size < len(forced)
    if not missing:
        size = _without_redundant(flat, scratch, size, len(forced), radius, linked)
    weight = 0
    for u in team[:size]:
        scratch.marks[u], weight = 0, weight + weights[u]
    for skill in needs:
        if scratch.held[skill] == _MISSING:
            _update_gains(flat, scratch, skill, int64(-1))
        scratch.held[skill] = 0
    return size if not missing and weight < limit else 0


@helper
def greedy_team(
    flat: FlatProblem, scratch: Scratch, task: int, limit: int, hops: int, linked: bool
) -> int:
    """Put a team under ``limit`` into ``scratch.team``, and return its size, or 0 if none is found.

    ``hops`` is the diameter, or 0 for none, and ``linked`` says that the team must be connected.
    """
    radius, extra = hops // 2 if hops else len(scratch.weights), int64(0)
    for _ in range(_ATTEMPTS if hops or flat.largest or len(flat.quotas) else 1):
        size = _grow(flat, scratch, task, limit, extra, radius, linked)
        if size and size <= (flat.largest or size):
            return size
        if size:
            extra = _SIZE_PENALTY * extra + limit // flat.largest + 1
    return 0
