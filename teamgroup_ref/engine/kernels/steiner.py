"""Finds a lightest connected team, which is a group Steiner tree.

It has the states of the dynamic program in ``paper.oracles.steiner_dp``, and visits them in A*
order.
"""

from teamgroup_ref.engine.kernels.arrays import LARGEST_TEAM, FlatProblem, Scratch
from teamgroup_ref.engine.kernels.cover import row_for
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, int64

# A label is a tree: its weight, root and skills, the labels that it was made from, the next
# label at the same root, its state, and a bound on any team that it is part of.
_COST, _ROOT, _MASK, _LEFT, _RIGHT, _NEXT, _STATE, _BOUND = range(8)
_OPEN, _EXPANDED, _DOMINATED = range(3)
_FEW_MEMBERS = 12  # up to this size limit, halving a tree's size prunes more than its weight does
# A search with a reduced effort also gives up after so many steps a label, since labels that pile
# up on one person take quadratic time. More gives a tighter bound, and overruns a limit further.
_STEPS_PER_LABEL = 200


@helper
def lightest_tree(
    flat: FlatProblem,
    scratch: Scratch,
    needs: Ints,
    seeds: Ints,
    limit: int,
    scale: int,
    most_labels: int,
) -> tuple[int, int]:
    """Find the lightest team under ``limit``. Return its size or 0, and a bound on its weight.

    What a tree still needs costs at least its root's distance to any missing skill, and at least
    the lightest cover of those skills. Weights count as equal if dividing them by ``scale`` gives
    the same whole number. The search is exact unless it runs out of labels or steps.
    """
    distances = scratch.distances
    edge_at, edges, table, row_of = flat.edge_at, flat.edges, distances.table, distances.row_of
    masks, heads, labels, heap = scratch.masks, scratch.heads, scratch.labels, scratch.heap
    covers, everything = scratch.covers, (1 << len(needs)) - 1
    largest, sizes, members = flat.largest, scratch.sizes, 0
    most_labels = min(most_labels + len(seeds), len(labels) - 2)
    most_steps = _STEPS_PER_LABEL * most_labels if most_labels < len(labels) - 2 else NEVER
    most_steps = min(most_steps, scratch.last_step[0] - scratch.steps[0])
    made, size, best, steps, lower_bound = 0, int64(0), int64(0), 0, limit

    current, cost, root, mask = 0, 0, 0, 0  # label 0 is the empty tree, next to every seed
    at, end, partner, targets = 0, len(seeds), 0, seeds
    while True:
        while at < end or partner:
            steps += 1
            if at < end:
                v, other = targets[at], 0
                at += 1
                new_cost, new_mask = cost + scratch.weights[v], mask | masks[v]
            else:
                v, other = root, partner
                partner = labels[other, _NEXT]
                new_cost = cost + labels[other, _COST] - scratch.weights[v]
                new_mask = mask | labels[other, _MASK]
                if labels[other, _STATE] != _EXPANDED or new_mask == mask:
                    continue
            missing = everything & ~new_mask
            rest, new_size = covers[0, missing], 0
            if largest:
                new_size = members + (sizes[other] - 1 if other else 1)
                rest = covers[row_for(largest, new_size, len(needs)), missing]
            if new_cost + rest >= limit:
                continue
            for bit in range(len(needs)):
                if missing >> bit & 1:
                    rest = max(rest, int64(table[row_of[needs[bit]], v]))
            steps += 2
            if new_cost + rest >= limit:
                continue

            rival = heads[v]
            while rival:
                steps += 1
                heavier, has = labels[rival, _COST] - new_cost, labels[rival, _MASK]
                larger = sizes[rival] - new_size if largest else 0
                if heavier <= 0 and new_mask & ~has == 0 and larger <= 0:
                    break
                if heavier >= 0 and has & ~new_mask == 0 and larger >= 0:
                    labels[rival, _STATE] = _DOMINATED
                rival = labels[rival, _NEXT]
            if rival:
                continue
            if made >= most_labels and (missing or made > most_labels):
                lower_bound = min(lower_bound, new_cost + rest)
                continue

            made += 1
            steps += 10
            labels[made, _COST], labels[made, _ROOT], labels[made, _MASK] = new_cost, v, new_mask
            labels[made, _LEFT], labels[made, _RIGHT] = current, other
            labels[made, _NEXT], labels[made, _STATE] = heads[v], _OPEN
            labels[made, _BOUND], heads[v] = new_cost + rest, made
            if largest:
                sizes[made] = new_size
            if not missing:
                best, limit = made, new_cost // scale * scale
            else:
                size = push(heap, size, new_cost + rest, made)

        current = 0
        while size and not current and made < most_labels and steps < most_steps:
            current = heap[0, 1]
            size = drop_top(heap, size)
            if labels[current, _STATE] == _DOMINATED or labels[current, _BOUND] >= limit:
                current = 0
        if not current:
            break
        labels[current, _STATE] = _EXPANDED
        cost, root, mask = labels[current, _COST], labels[current, _ROOT], labels[current, _MASK]
        at, end, partner, targets = edge_at[root], edge_at[root + 1], heads[root], edges
        members = sizes[current] if largest else 0
        # Every tree has a centre whose branches each hold at most half of its weight, and likewise
        # of its members. So a larger branch need only be merged, and never extended.
        if 2 * members > largest if 0 < largest <= _FEW_MEMBERS else 2 * cost > limit:
            end = at

    for entry in range(size):
        lower_bound = min(lower_bound, labels[heap[entry, 1], _BOUND])
    for label in range(1, made + 1):
        heads[labels[label, _ROOT]] = 0
    scratch.steps[0] += steps
    return _members(scratch, best), min(lower_bound, limit)


@helper
def _members(scratch: Scratch, best: int) -> int:
    """List the members of a label's tree, and return how many, or 0 if they are too many."""
    labels, heads, heap = scratch.labels, scratch.heads, scratch.heap
    members, pending = 0, int(best > 0)
    heap[0, 0] = best
    while pending:
        pending -= 1
        label = heap[pending, 0]
        if not heads[labels[label, _ROOT]]:
            heads[labels[label, _ROOT]] = 1
            scratch.queue[members] = labels[label, _ROOT]
            members += 1
        for side in (_LEFT, _RIGHT):
            if labels[label, side]:
                heap[pending, 0] = labels[label, side]
                pending += 1
    for member in range(members):
        heads[scratch.queue[member]] = 0
        scratch.team[min(member, LARGEST_TEAM - 1)] = scratch.queue[member]
    return members if members <= LARGEST_TEAM else 0
