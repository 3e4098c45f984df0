"""The twin of ``oracles.subset_dp``."""

from teamgroup_ref.engine.kernels.arrays import BY_NOBODY, Market, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper


@helper
def fill_covers(
    skills: int, people: Ints, masks: Ints, weights: Ints, covers: Ints, offers: Ints
) -> tuple[int, int]:
    """For every subset of the skills: its lightest cover, and one member.

    Returns the steps, and how many kinds of people it has listed in ``offers``.
    """
    cost, member, subsets = covers[0], covers[1], 1 << skills
    for subset in range(subsets):
        cost[subset] = NEVER
    kinds = 0
    for u in people:
        mask = masks[u]
        if weights[u] < cost[mask]:
            offers[0, kinds] = mask
            kinds += cost[mask] == NEVER
            cost[mask], member[mask] = weights[u], u
    for kind in range(kinds):
        offers[1, kind] = member[offers[0, kind]]

    cost[0], steps = 0, len(people)
    for bit in range(skills - 1, -1, -1):  # the subsets whose rarest skill is this one
        for subset in range(1 << bit, subsets, 2 << bit):
            cost[subset] = NEVER
        for kind in range(kinds):
            mask, u = offers[0, kind], offers[1, kind]
            if mask >> bit & 1:
                steps += subsets >> bit + 2
                for subset in range(1 << bit, subsets, 2 << bit):
                    if cost[subset & ~mask] + weights[u] < cost[subset]:
                        cost[subset], member[subset] = cost[subset & ~mask] + weights[u], u
    return steps + kinds * skills, kinds


@helper
def row_for(largest: int, members: int, skills: int) -> int:
    """Of ``covers``: what a team that has so many members must still pay for each subset."""
    if not largest or largest - members >= skills:
        return 0
    return BY_NOBODY + max(largest - members, -1)


@helper
def fill_small_covers(scratch: Scratch, skills: int, kinds: int, weights: Ints, most: int) -> None:
    """After ``fill_covers``: the same by at most 0, 1 ... ``most`` people, and by too many."""
    covers, subsets = scratch.covers, 1 << skills
    for row in range(BY_NOBODY - 1, BY_NOBODY + min(most + 1, skills)):
        for subset in range(subsets):
            covers[row, subset] = NEVER if subset or row < BY_NOBODY else 0
        for kind in range(kinds if row > BY_NOBODY else 0):
            mask, weight = scratch.offers[0, kind], weights[scratch.offers[1, kind]]
            for bit in range(skills):
                for subset in range(1 << bit, subsets if mask >> bit & 1 else 0, 2 << bit):
                    cost = covers[row - 1, subset & ~mask] + weight
                    covers[row, subset] = min(covers[row, subset], cost)
            scratch.steps[0] += skills + (subsets >> 3)


@helper
def list_holders(
    market: Market, scratch: Scratch, needs: Ints, weights: Ints, limit: int
) -> tuple[int, int]:
    """Lists and masks those under the limit. Returns how many, and the rarest skill's bit.

    That is -1 if some skill has no such holder.
    """
    masks, holders, count, rarest, fewest = scratch.masks, scratch.offers[2], 0, 0, len(weights) + 1
    for bit in range(len(needs)):
        usable = 0
        for at in range(market.holder_at[needs[bit]], market.holder_at[needs[bit] + 1]):
            u = market.holders[at]
            if weights[u] < limit:
                holders[count] = u  # kept only if new; a branch here is mispredicted half the time
                count += masks[u] == 0
                masks[u] |= 1 << bit
                usable += 1
        if usable < fewest:
            rarest, fewest = bit if usable else -1, usable
        if not usable:
            break
    scratch.steps[0] += 30 + count
    return count, rarest


@helper
def lightest_cover(
    market: Market, scratch: Scratch, task: int, skills: int, kinds: int, weights: Ints, limit: int
) -> tuple[int, int]:
    """Reads the team off ``fill_covers``, and adds the task's forced members."""
    covers, missing, size = scratch.covers, (1 << skills) - 1, 0
    forced, weight = market.forced_at[task + 1] - market.forced_at[task], covers[0, missing]
    while missing:
        scratch.team[size] = covers[1, missing]
        missing &= ~scratch.masks[scratch.team[size]]
        size += 1
    if 0 < market.largest < size + forced:
        if forced >= market.largest:
            return 0, limit
        fill_small_covers(scratch, skills, kinds, weights, market.largest - forced)
        missing, size, row = (1 << skills) - 1, 0, BY_NOBODY + market.largest - forced
        weight = covers[row, missing]
        while missing and weight < limit:
            for kind in range(kinds):
                u, rest = scratch.offers[1, kind], missing & ~scratch.offers[0, kind]
                if rest != missing and covers[row - 1, rest] + weights[u] == covers[row, missing]:
                    scratch.team[size], missing = u, rest
                    break
            size, row = size + 1, row - 1
    for at in range(market.forced_at[task], market.forced_at[task + 1]):
        scratch.team[size] = market.forced[at]
        weight = min(weight + weights[market.forced[at]], limit)
        size += 1
    return size if weight < limit else 0, min(weight, limit)
