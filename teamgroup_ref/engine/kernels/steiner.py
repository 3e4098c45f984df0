"""The twin of ``oracles.steiner_dp``: the same states, visited in A* order."""

from teamgroup_ref.engine.kernels.arrays import LARGEST_TEAM, Distances, Market, Scratch
from teamgroup_ref.engine.kernels.cover import row_for
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, whole

# A label is a tree: its weight, root and skills, the labels that it was made from, the next
# label at the same root, its state, and a bound on any team that it is part of.
_COST, _ROOT, _MASK, _LEFT, _RIGHT, _NEXT, _STATE, _BOUND = range(8)
_OPEN, _EXPANDED, _DOMINATED = range(3)
_FEW_SEATS = 12  # up to which halving the size of a tree prunes more than halving its weight
# A search with a reduced effort also gives up after so many steps a label, since labels that pile
# up on one person take quadratic time. More gives a tighter bound, and overruns a limit further.
_STEPS_A_LABEL = 200
_SMALL_REGION = 150  # people; larger saves more searches, and is walked for nothing more often


@helper
def seeds_in_reach(
    market: Market, scratch: Scratch, holders: Ints, rarest: int, weights: Ints, limit: int
) -> int:
    """Moves to the front the holders that the rarest skill's can reach. Returns how many.

    Where people are scarce that is a small region, and the search need not start anywhere else.
    """
    marks, queue, size, done, seeds = scratch.marks, scratch.queue, 0, 0, len(holders)
    for u in holders:
        if scratch.masks[u] >> rarest & 1 and size < _SMALL_REGION:
            queue[size], marks[u] = u, 1
            size += 1
    while done < size < _SMALL_REGION:
        for at in range(market.tie_at[queue[done]], market.tie_at[queue[done] + 1]):
            v = market.ties[at]
            if not marks[v] and weights[v] < limit:
                queue[size], marks[v] = v, 1
                size += 1
        done += 1
    if done == size:
        seeds = 0
        for at in range(len(holders)):
            if marks[holders[at]]:
                holders[at], holders[seeds] = holders[seeds], holders[at]
                seeds += 1
    for at in range(size):
        marks[queue[at]] = 0
    scratch.steps[0] += 4 * size
    return seeds


@helper
def lightest_tree(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    needs: Ints,
    seeds: Ints,
    weights: Ints,
    limit: int,
    grain: int,
    most_labels: int,
) -> tuple[int, int]:
    """The size of a team under ``limit`` (0 for none), and a lower bound under every team's weight.

    What a tree still needs costs at least its root's distance to any missing skill, and at least
    their lightest cover. The search is exact down to ``grain``, unless it runs out of labels.
    Where the size is limited, a tree must be within reach of each missing skill in people too.
    """
    tie_at, ties, table, row_of = market.tie_at, market.ties, distances.table, distances.row_of
    masks, heads, labels, heap = scratch.masks, scratch.heads, scratch.labels, scratch.heap
    covers, everything = scratch.covers, (1 << len(needs)) - 1
    largest, sizes, members = market.largest, scratch.sizes, 0
    most_labels = min(most_labels + len(seeds), len(labels) - 2)
    most_steps = _STEPS_A_LABEL * most_labels if most_labels < len(labels) - 2 else NEVER
    most_steps = min(most_steps, scratch.last_step[0] - scratch.steps[0])
    made, size, best, steps, lower_bound = 0, whole(0), whole(0), 0, limit

    current, cost, root, mask = 0, 0, 0, 0  # label 0 is the empty tree, next to every seed
    at, end, partner, targets = 0, len(seeds), 0, seeds
    while True:
        while at < end or partner:
            steps += 1
            if at < end:
                v, other = targets[at], 0
                at += 1
                new_cost, new_mask = cost + weights[v], mask | masks[v]
            else:
                v, other = root, partner
                partner = labels[other, _NEXT]
                new_cost = cost + labels[other, _COST] - weights[v]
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
                    rest = max(rest, whole(table[row_of[needs[bit]], v]))
                    if largest and new_size + distances.strangers[row_of[needs[bit]], v] > largest:
                        rest = limit
            steps += 2
            if new_cost + rest >= limit:
                continue

            rival = heads[v]
            while rival:
                steps += 1
                dearer, has = labels[rival, _COST] - new_cost, labels[rival, _MASK]
                larger = sizes[rival] - new_size if largest else 0
                if dearer <= 0 and new_mask & ~has == 0 and larger <= 0:
                    break
                if dearer >= 0 and has & ~new_mask == 0 and larger >= 0:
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
                best, limit = made, new_cost // grain * grain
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
        at, end, partner, targets = tie_at[root], tie_at[root + 1], heads[root], ties
        members = sizes[current] if largest else 0
        # A tree has a centre whose branches each weigh at most half, and one by their sizes.
        if 2 * members > largest if 0 < largest <= _FEW_SEATS else 2 * cost > limit:
            end = at

    for entry in range(size):
        lower_bound = min(lower_bound, labels[heap[entry, 1], _BOUND])
    for label in range(1, made + 1):
        heads[labels[label, _ROOT]] = 0
    scratch.steps[0] += steps
    return _members(scratch, best), min(lower_bound, limit)


@helper
def _members(scratch: Scratch, best: int) -> int:
    """Lists those of a label's tree. Returns how many, or 0 for too many."""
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
