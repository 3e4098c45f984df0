"""Finds a light connected team quickly, by a best-first search that adds one neighbour at a time.

It looks only at the people next to the team, so its time hardly depends on the network's size.
"""

from teamgroup_ref.engine.kernels.arrays import LARGEST_TEAM, Distances, FlatProblem, Scratch
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, int64
from teamgroup_ref.engine.kernels.pruning import place_in, prune
from teamgroup_ref.engine.kernels.quota_branching import backtrack, fix_member

# A label is a partial team. It keeps its weight, its newest member, the skills that it lacks,
# the label that it grew from, the next label with the same newest member, where its distances to
# the skills are kept, an estimate of the finished team's weight, and a lower bound on that weight.
_COST, _NEWEST, _MISSING, _PARENT, _NEXT, _LENGTHS, _ESTIMATE, _BOUND = range(8)
# The distances to the missing skills count this many times in a team's estimate. Above 1 the search
# heads straight for them, and below 1 it finds lighter teams.
_GREEDINESS = 1.1
_CHILDREN = 8  # kept of each partial team; more find their way round more dead ends
# Under a size limit, a team's estimate rises by this share of the limit for each place that it may
# lack, counting so many places for go-betweens. More of either finds smaller and heavier teams.
_SIZE_PENALTY, _SPARE_PLACES = 0.6, 2
_FIRST_MEMBERS = 300  # that are tried; more find lighter teams where the skills are common


@helper
def _distance(flat: FlatProblem, distances: Distances, skill: int, u: int) -> int:
    """Return a lower bound on the way from u to the skill, which is 0 only for a holder."""
    if distances.row_of[skill]:
        return int(distances.table[distances.row_of[skill], u])
    return place_in(flat.holders, flat.holder_at[skill], flat.holder_at[skill + 1], u) < 0


@helper
def _best_children(
    flat: FlatProblem,
    scratch: Scratch,
    needs: Ints,
    people: Ints,
    first: int,
    last: int,
    limit: int,
    parent: int,
    made: int,
    kept: int,
) -> int:
    """Try ``people[first:last]`` as the next member of the label ``parent``.

    The best of them join the ``kept`` labels that follow label ``made``, in order of their
    estimates. Returns how many are kept now.
    """
    labels, lengths, heads = scratch.labels, scratch.buffer, scratch.heads
    spent, lacking, own = labels[parent, _COST], labels[parent, _MISSING], labels[parent, _LENGTHS]
    cutoff = labels[made + kept, _ESTIMATE] if kept == _CHILDREN else NEVER
    places = flat.largest - scratch.sizes[parent] - 1 if flat.largest else 0
    scratch.steps[0] += 2 + (last - first) // 4
    for at in range(first, last):
        v = people[at]
        cost = spent + scratch.weights[v]
        if cost >= limit or cost >= cutoff or scratch.marks[v]:
            continue
        missing, nearest, furthest, total = lacking, NEVER, 0, 0.0
        for bit in range(len(needs)):
            if lacking >> bit & 1:
                length = _distance(flat, scratch.distances, needs[bit], v)
                missing &= ~(int64(length == 0) << bit)
                nearest, length = min(nearest, length), min(length, lengths[own + bit])
                furthest, total = max(furthest, length), total + length
                if cost + length >= limit or cost + length >= cutoff:
                    break
        scratch.steps[0] += 1
        estimate = cost + furthest + int64(min(_GREEDINESS * total, NEVER / 2))
        if cost + max(nearest, furthest) >= limit or estimate >= cutoff:
            continue
        if flat.largest:
            count = 0
            for bit in range(len(needs)):
                count += missing >> bit & 1
            crowding = max(0, count + _SPARE_PLACES - places) if missing else 0
            estimate += int64(min(NEVER / 2, limit * _SIZE_PENALTY * crowding))
            if estimate >= cutoff or (missing and places < 1):
                continue
        if not parent:
            kept += 1
            labels[kept, _COST], labels[kept, _NEWEST] = cost, v
            labels[kept, _MISSING], labels[kept, _ESTIMATE] = missing, estimate
            labels[kept, _BOUND] = cost + furthest
            if not missing:
                limit = cost
            continue
        better = heads[v]
        while better and (
            labels[better, _COST] > cost
            or labels[better, _MISSING] & ~missing
            or (flat.largest and scratch.sizes[better] + places > flat.largest)
        ):
            better = labels[better, _NEXT]
        for other in range(made + 1, made + kept + 1):
            better |= labels[other, _NEWEST] == v
        if better:
            continue
        kept = min(kept + 1, _CHILDREN)
        to = made + kept
        while to > made + 1 and labels[to - 1, _ESTIMATE] > estimate:
            for field in (_COST, _NEWEST, _MISSING, _ESTIMATE, _BOUND):
                labels[to, field] = labels[to - 1, field]
            to -= 1
        labels[to, _COST], labels[to, _NEWEST] = cost, v
        labels[to, _MISSING], labels[to, _ESTIMATE] = missing, estimate
        labels[to, _BOUND] = cost + max(furthest, nearest)
        cutoff = labels[made + kept, _ESTIMATE] if kept == _CHILDREN else NEVER
        scratch.steps[0] += 2
    return kept


@helper
def _members(scratch: Scratch, label: int) -> int:
    """List and mark the members of a label, up to the largest size, and return how many."""
    size = 0
    while label and size < LARGEST_TEAM:
        u = scratch.labels[label, _NEWEST]
        scratch.team[size] = u
        size += not scratch.marks[u]
        scratch.marks[u], label = 1, scratch.labels[label, _PARENT]
    return size


@helper
def _first_members(flat: FlatProblem, scratch: Scratch, skill: int, limit: int) -> int:
    """List some usable holders in the queue, and return how many. Each call starts elsewhere."""
    first, count = flat.holder_at[skill], flat.holder_at[skill + 1] - flat.holder_at[skill]
    at, usable = scratch.steps[0] * 7919 % max(count, 1), 0
    for _ in range(count):
        at = at + 1 if at + 1 < count else 0
        scratch.queue[usable] = flat.holders[first + at]
        usable += scratch.weights[flat.holders[first + at]] < limit
        if usable == _FIRST_MEMBERS:
            break
    return usable


@helper
def grow_team(
    flat: FlatProblem, scratch: Scratch, needs: Ints, limit: int, enough_tries: int, centres: int
) -> int:
    """Put a minimal team under ``limit`` into ``scratch.team``, and return its size, or 0 for none.

    It starts from holders of the rarest skill, and from the first so many of ``scratch.centres``.
    """
    distances = scratch.distances
    labels, lengths, heads, heap = scratch.labels, scratch.buffer, scratch.heads, scratch.heap
    most_tries = min(
        4 * enough_tries,
        (len(labels) - _FIRST_MEMBERS - centres) // _CHILDREN - 2,
        len(lengths) // len(needs) - 2,
    )
    labels[0, _COST], labels[0, _MISSING], labels[0, _LENGTHS] = 0, (1 << len(needs)) - 1, 0
    for bit in range(len(needs)):
        lengths[bit] = NEVER
    current, made, waiting, best = int64(0), int64(0), int64(0), int64(0)
    for tries in range(1, most_tries + 1):
        # A member who brought no skill is of use only if the team goes on from there.
        size, kept = 1, int64(0)
        scratch.team[0] = labels[current, _NEWEST]
        if current and labels[current, _MISSING] != labels[labels[current, _PARENT], _MISSING]:
            size = _members(scratch, current)
        label = current if len(flat.quotas) else 0
        while label:
            fix_member(flat, scratch, labels[label, _NEWEST])
            label = labels[label, _PARENT]
        for member in range(size):
            people, u = flat.edges, scratch.team[member]
            if current:
                first, last = flat.edge_at[u], flat.edge_at[u + 1]
            else:
                people, first = scratch.queue, 0
                last = _first_members(flat, scratch, needs[0], limit)
                for centre in range(centres):
                    people[last] = scratch.centres[centre]
                    last += (
                        _distance(flat, distances, needs[0], people[last]) > 0
                        or last >= _FIRST_MEMBERS
                    )
            kept = _best_children(
                flat, scratch, needs, people, first, last, limit, current, made, kept
            )
        if len(flat.quotas):
            backtrack(flat, scratch, to_next_branch=False)
        for member in range(size if current else 0):
            scratch.marks[scratch.team[member]] = 0
        for label in range(made + 1, made + kept + 1):
            v = labels[label, _NEWEST]
            labels[label, _PARENT], labels[label, _NEXT], heads[v] = current, heads[v], label
            if flat.largest:
                scratch.sizes[label] = scratch.sizes[current] + 1
            if labels[label, _MISSING]:
                waiting = push(heap, waiting, labels[label, _ESTIMATE], label)
            elif labels[label, _COST] < limit:
                best, limit = label, labels[label, _COST]
        made += kept
        scratch.steps[0] += 4 + 2 * kept
        current = int64(0)
        while waiting and not current:
            current = heap[0, 1] if labels[heap[0, 1], _BOUND] < limit else 0
            waiting = drop_top(heap, waiting)
        if not current or (best and tries >= enough_tries):
            break
        own, inherited = tries * len(needs), labels[labels[current, _PARENT], _LENGTHS]
        labels[current, _LENGTHS] = own
        for bit in range(len(needs)):
            length = _distance(flat, distances, needs[bit], labels[current, _NEWEST])
            lengths[own + bit] = min(length, lengths[inherited + bit])

    for label in range(1, made + 1):
        heads[labels[label, _NEWEST]] = 0
    found = _members(scratch, best)
    for u in scratch.team[:found]:
        scratch.marks[u] = 0
        for bit in range(len(needs)):
            scratch.masks[u] |= int64(_distance(flat, distances, needs[bit], u) == 0) << bit
    size = prune(flat, scratch, found) if found < LARGEST_TEAM else 0
    for u in scratch.team[:found]:
        scratch.masks[u] = 0
    return size
