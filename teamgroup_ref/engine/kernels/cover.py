"""The twin of ``oracles.subset_dp``."""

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
