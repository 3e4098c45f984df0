"""A light connected team, quickly: grown from a holder of the rarest skill, most promising first.

It looks only at the people beside the team, so its time hardly depends on the network's size.
"""

from teamgroup_ref.engine.kernels.arrays import LARGEST_TEAM, Distances, Market, Scratch
from teamgroup_ref.engine.kernels.cases import back_up, seat
from teamgroup_ref.engine.kernels.heap import drop_top, push
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, whole
from teamgroup_ref.engine.kernels.pruning import place_in, prune

# A label is a team: its weight, its newest member, the skills that it lacks, the label that it grew
# from, the next label with that newest member, and where its distances to the skills are kept,
# in weight and in people; then a guess at the weight of the whole team, and a bound on it.
_COST, _NEWEST, _MISSING, _PARENT, _NEXT, _GAPS, _PROMISE, _BOUND = range(8)
_CHILDREN = 8  # kept of one team; more find their way round more dead ends
# A share of the limit for each seat that may be lacking, with so many spare for go-betweens. More
# of either finds smaller teams, and dearer ones.
_CROWDING, _SPARE_SEATS = 0.6, 2
_FIRST_MEMBERS = 300  # tried; more find lighter teams for common skills


@helper
def _gap(market: Market, distances: Distances, skill: int, u: int) -> int:
    """0 only for a holder."""
    if distances.row_of[skill]:
        return int(distances.table[distances.row_of[skill], u])
    return place_in(market.holders, market.holder_at[skill], market.holder_at[skill + 1], u) < 0


@helper
def _crowding(
    distances: Distances,
    scratch: Scratch,
    needs: Ints,
    own: int,
    v: int,
    missing: int,
    seats: int,
    limit: int,
) -> int:
    """What to add to a team's promise for having only so many seats left; ``NEVER`` for too few."""
    furthest, count = 1, 0
    for bit in range(len(needs)):
        if missing >> bit & 1:
            away = max(1, whole(distances.strangers[distances.row_of[needs[bit]], v]))
            away = min(away, scratch.spare[own + len(needs) + bit])
            furthest, count = max(furthest, away), count + 1
    if missing and furthest > seats:
        return NEVER
    lacking = count + (furthest - 1) / 2 + _SPARE_SEATS - seats if missing else 0
    return whole(min(NEVER / 2, limit * _CROWDING * max(0, lacking)))


@helper
def _weigh(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    needs: Ints,
    people: Ints,
    first: int,
    last: int,
    weights: Ints,
    limit: int,
    greed: float,
    parent: int,
    made: int,
    kept: int,
) -> int:
    """Keeps the most promising newcomers, in order, after label ``made``. Returns how many."""
    labels, gaps, heads = scratch.labels, scratch.spare, scratch.heads
    spent, lacking, own = labels[parent, _COST], labels[parent, _MISSING], labels[parent, _GAPS]
    bar = labels[made + kept, _PROMISE] if kept == _CHILDREN else NEVER
    seats = market.largest - scratch.sizes[parent] - 1 if market.largest else 0
    scratch.steps[0] += 2 + (last - first) // 4
    for at in range(first, last):
        v = people[at]
        cost = spent + weights[v]
        if cost >= limit or cost >= bar or scratch.marks[v]:
            continue
        missing, nearest, furthest, total = lacking, NEVER, 0, 0.0
        for bit in range(len(needs)):
            if lacking >> bit & 1:
                gap = _gap(market, distances, needs[bit], v)
                missing &= ~(whole(gap == 0) << bit)
                nearest, gap = min(nearest, gap), min(gap, gaps[own + bit])
                furthest, total = max(furthest, gap), total + gap
                if cost + gap >= limit or cost + gap >= bar:
                    break
        scratch.steps[0] += 1
        promise = cost + furthest + whole(min(greed * total, NEVER / 2))
        if cost + max(nearest, furthest) >= limit or promise >= bar:
            continue
        if market.largest:
            promise += _crowding(distances, scratch, needs, own, v, missing, seats, limit)
            if promise >= bar:
                continue
        if not parent:
            kept += 1
            labels[kept, _COST], labels[kept, _NEWEST] = cost, v
            labels[kept, _MISSING], labels[kept, _PROMISE] = missing, promise
            labels[kept, _BOUND] = cost + furthest
            if not missing:
                limit = cost
            continue
        rival = heads[v]
        while rival and (
            labels[rival, _COST] > cost
            or labels[rival, _MISSING] & ~missing
            or (market.largest and scratch.sizes[rival] + seats > market.largest)
        ):
            rival = labels[rival, _NEXT]
        for other in range(made + 1, made + kept + 1):
            rival |= labels[other, _NEWEST] == v
        if rival:
            continue
        kept = min(kept + 1, _CHILDREN)
        to = made + kept
        while to > made + 1 and labels[to - 1, _PROMISE] > promise:
            for field in (_COST, _NEWEST, _MISSING, _PROMISE, _BOUND):
                labels[to, field] = labels[to - 1, field]
            to -= 1
        labels[to, _COST], labels[to, _NEWEST] = cost, v
        labels[to, _MISSING], labels[to, _PROMISE] = missing, promise
        labels[to, _BOUND] = cost + max(furthest, nearest)
        bar = labels[made + kept, _PROMISE] if kept == _CHILDREN else NEVER
        scratch.steps[0] += 2
    return kept


@helper
def _members(scratch: Scratch, label: int) -> int:
    """Lists and marks them, up to the largest size. Returns how many."""
    size = 0
    while label and size < LARGEST_TEAM:
        u = scratch.labels[label, _NEWEST]
        scratch.team[size] = u
        size += not scratch.marks[u]
        scratch.marks[u], label = 1, scratch.labels[label, _PARENT]
    return size


@helper
def _first_members(market: Market, scratch: Scratch, skill: int, weights: Ints, limit: int) -> int:
    """Lists some usable holders in the queue, from a place that moves on with the work done."""
    first, count = market.holder_at[skill], market.holder_at[skill + 1] - market.holder_at[skill]
    at, usable = scratch.steps[0] * 7919 % max(count, 1), 0
    for _ in range(count):
        at = at + 1 if at + 1 < count else 0
        scratch.queue[usable] = market.holders[first + at]
        usable += weights[market.holders[first + at]] < limit
        if usable == _FIRST_MEMBERS:
            break
    return usable


@helper
def grow_team(
    market: Market,
    distances: Distances,
    scratch: Scratch,
    needs: Ints,
    weights: Ints,
    limit: int,
    greed: float,
    enough_tries: int,
    centres: int,
) -> int:
    """The size of a minimal team under ``limit``, or 0. What is lacking counts ``greed`` times."""
    labels, gaps, heads, heap = scratch.labels, scratch.spare, scratch.heads, scratch.heap
    most_tries = min(
        4 * enough_tries,
        (len(labels) - _FIRST_MEMBERS - centres) // _CHILDREN - 2,
        len(gaps) // (2 * len(needs)) - 2,
    )
    labels[0, _COST], labels[0, _MISSING], labels[0, _GAPS] = 0, (1 << len(needs)) - 1, 0
    for bit in range(2 * len(needs)):
        gaps[bit] = NEVER
    current, made, waiting, best = whole(0), whole(0), whole(0), whole(0)
    for tries in range(1, most_tries + 1):
        # A member who brought no skill is of use only if the team goes on from there.
        size, kept = 1, whole(0)
        scratch.team[0] = labels[current, _NEWEST]
        if current and labels[current, _MISSING] != labels[labels[current, _PARENT], _MISSING]:
            size = _members(scratch, current)
        label = current if len(market.quotas) else 0
        while label:
            seat(market, scratch, weights, labels[label, _NEWEST])
            label = labels[label, _PARENT]
        for member in range(size):
            people, u = market.ties, scratch.team[member]
            if current:
                first, last = market.tie_at[u], market.tie_at[u + 1]
            else:
                people, first = scratch.queue, 0
                last = _first_members(market, scratch, needs[0], weights, limit)
                for centre in range(centres):
                    people[last] = scratch.centres[centre]
                    last += (
                        _gap(market, distances, needs[0], people[last]) > 0
                        or last >= _FIRST_MEMBERS
                    )
            kept = _weigh(
                market,
                distances,
                scratch,
                needs,
                people,
                first,
                last,
                weights,
                limit,
                greed,
                current,
                made,
                kept,
            )
        if len(market.quotas):
            back_up(market, scratch, weights, to_the_next_case=False)
        for member in range(size if current else 0):
            scratch.marks[scratch.team[member]] = 0
        for label in range(made + 1, made + kept + 1):
            v = labels[label, _NEWEST]
            labels[label, _PARENT], labels[label, _NEXT], heads[v] = current, heads[v], label
            if market.largest:
                scratch.sizes[label] = scratch.sizes[current] + 1
            if labels[label, _MISSING]:
                waiting = push(heap, waiting, labels[label, _PROMISE], label)
            elif labels[label, _COST] < limit:
                best, limit = label, labels[label, _COST]
        made += kept
        scratch.steps[0] += 4 + 2 * kept
        current = whole(0)
        while waiting and not current:
            current = heap[0, 1] if labels[heap[0, 1], _BOUND] < limit else 0
            waiting = drop_top(heap, waiting)
        if not current or (best and tries >= enough_tries):
            break
        own, inherited = 2 * tries * len(needs), labels[labels[current, _PARENT], _GAPS]
        labels[current, _GAPS] = own
        for bit in range(len(needs)):
            gap = _gap(market, distances, needs[bit], labels[current, _NEWEST])
            gaps[own + bit] = min(gap, gaps[inherited + bit])
            if market.largest:
                away = distances.strangers[distances.row_of[needs[bit]], labels[current, _NEWEST]]
                at = len(needs) + bit
                gaps[own + at] = min(max(1, whole(away)), gaps[inherited + at])

    for label in range(1, made + 1):
        heads[labels[label, _NEWEST]] = 0
    found = _members(scratch, best)
    for u in scratch.team[:found]:
        scratch.marks[u] = 0
        for bit in range(len(needs)):
            scratch.masks[u] |= whole(_gap(market, distances, needs[bit], u) == 0) << bit
    size = prune(market, scratch, found, weights) if found < LARGEST_TEAM else 0
    for u in scratch.team[:found]:
        scratch.masks[u] = 0
    return size
