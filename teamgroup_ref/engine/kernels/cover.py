"""Finds a lightest set cover by dynamic programming, as ``paper.oracles.subset_dp`` does.

With no network that is the lightest team. On a network, the same table gives lower bounds.
"""

from teamgroup_ref.engine.kernels.arrays import ZERO_MEMBERS, FlatProblem, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper


@helper
def fill_covers(scratch: Scratch, skills: int, people: Ints) -> int:
    """Find the lightest cover of every subset of the skills by these people, and one member of it.

    Lists the lightest person with each set of skills in ``scratch.candidates``, and returns how
    many such kinds of people there are.
    """
    masks, weights, candidates = scratch.masks, scratch.weights, scratch.candidates
    cost, member, subsets = scratch.covers[0], scratch.covers[1], 1 << skills
    for subset in range(subsets):
        cost[subset] = NEVER
    kinds = 0
    for u in people:
        mask = masks[u]
        if weights[u] < cost[mask]:
            candidates[0, kinds] = mask
            kinds += cost[mask] == NEVER
            cost[mask], member[mask] = weights[u], u
    for kind in range(kinds):
        candidates[1, kind] = member[candidates[0, kind]]

    cost[0], steps = 0, len(people)
    for bit in range(skills - 1, -1, -1):  # the subsets whose rarest skill is this one
        for subset in range(1 << bit, subsets, 2 << bit):
            cost[subset] = NEVER
        for kind in range(kinds):
            mask, u = candidates[0, kind], candidates[1, kind]
            if mask >> bit & 1:
                steps += subsets >> bit + 2
                for subset in range(1 << bit, subsets, 2 << bit):
                    if cost[subset & ~mask] + weights[u] < cost[subset]:
                        cost[subset], member[subset] = cost[subset & ~mask] + weights[u], u
    scratch.steps[0] += steps + kinds * skills
    return kinds


@helper
def row_for(largest: int, members: int, skills: int) -> int:
    """Return the row of ``covers`` that applies to a team that already has so many members."""
    if not largest or largest - members >= skills:
        return 0
    return ZERO_MEMBERS + max(largest - members, -1)


@helper
def fill_small_covers(scratch: Scratch, skills: int, kinds: int, most: int) -> None:
    """After ``fill_covers``, find the lightest covers by at most 0, 1, ... ``most`` people.

    The row before those is for a team that is already too large, and so can cover nothing.
    """
    covers, subsets = scratch.covers, 1 << skills
    for row in range(ZERO_MEMBERS - 1, ZERO_MEMBERS + min(most + 1, skills)):
        for subset in range(subsets):
            covers[row, subset] = NEVER if subset or row < ZERO_MEMBERS else 0
        for kind in range(kinds if row > ZERO_MEMBERS else 0):
            mask, weight = scratch.candidates[0, kind], scratch.weights[scratch.candidates[1, kind]]
            for bit in range(skills):
                for subset in range(1 << bit, subsets if mask >> bit & 1 else 0, 2 << bit):
                    cost = covers[row - 1, subset & ~mask] + weight
                    covers[row, subset] = min(covers[row, subset], cost)
            scratch.steps[0] += skills + (subsets >> 3)


@helper
def list_holders(flat: FlatProblem, scratch: Scratch, needs: Ints, limit: int) -> tuple[int, bool]:
    """List the holders who weigh less than the limit, and note their skills in ``scratch.masks``.

    Returns how many there are, and whether every skill has such a holder.
    """
    masks, holders, count, usable = scratch.masks, scratch.candidates[2], 0, True
    for bit in range(len(needs)):
        usable = False
        for at in range(flat.holder_at[needs[bit]], flat.holder_at[needs[bit] + 1]):
            u = flat.holders[at]
            if scratch.weights[u] < limit:
                holders[count] = u  # kept only if new; a branch here is mispredicted half the time
                count += masks[u] == 0
                masks[u] |= 1 << bit
                usable = True
        if not usable:
            break
    scratch.steps[0] += 30 + count
    return count, usable


@helper
def lightest_cover(
    flat: FlatProblem, scratch: Scratch, task: int, skills: int, kinds: int, limit: int
) -> tuple[int, int]:
    """Read the team off the table of ``fill_covers``, and add the task's forced members.

    Returns its size and its weight, or 0 and the limit if no team is under the limit.
    """
    weights = scratch.weights
    covers, missing, size = scratch.covers, (1 << skills) - 1, 0
    forced, weight = flat.forced_at[task + 1] - flat.forced_at[task], covers[0, missing]
    while missing:
        scratch.team[size] = covers[1, missing]
        missing &= ~scratch.masks[scratch.team[size]]
        size += 1
    if 0 < flat.largest < size + forced:
        if forced >= flat.largest:
            return 0, limit
        fill_small_covers(scratch, skills, kinds, flat.largest - forced)
        missing, size, row = (1 << skills) - 1, 0, ZERO_MEMBERS + flat.largest - forced
        weight = covers[row, missing]
        while missing and weight < limit:
            for kind in range(kinds):
                u, rest = scratch.candidates[1, kind], missing & ~scratch.candidates[0, kind]
                if rest != missing and covers[row - 1, rest] + weights[u] == covers[row, missing]:
                    scratch.team[size], missing = u, rest
                    break
            size, row = size + 1, row - 1
    for at in range(flat.forced_at[task], flat.forced_at[task + 1]):
        scratch.team[size] = flat.forced[at]
        weight = min(weight + weights[flat.forced[at]], limit)
        size += 1
    return size if weight < limit else 0, min(weight, limit)
