"""The twin of ``oracles.subset_dp``."""

from teamgroup_ref.engine.kernels.arrays import Market, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper


@helper
def fill_covers(
    skills: int, people: Ints, masks: Ints, weights: Ints, covers: Ints, offers: Ints
) -> int:
    """For every subset of the skills: its lightest cover, and one member. Returns the steps."""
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
    return steps + kinds * skills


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
    market: Market, scratch: Scratch, task: int, missing: int, weights: Ints, limit: int
) -> tuple[int, int]:
    """Reads the team off ``fill_covers``, and adds the task's forced members."""
    size, weight = 0, scratch.covers[0, missing]
    while missing:
        scratch.team[size] = scratch.covers[1, missing]
        missing &= ~scratch.masks[scratch.team[size]]
        size += 1
    for at in range(market.forced_at[task], market.forced_at[task + 1]):
        scratch.team[size] = market.forced[at]
        weight = min(weight + weights[market.forced[at]], limit)
        size += 1
    return size if weight < limit else 0, weight
