"""Enforces quotas, such as pairs kept apart, around a search that ignores them.

Where a team breaks a quota, we branch on one of its members. Either they are fixed in the team, and
whoever that leaves no room for is barred, or they are barred themselves. A depth-first search over
these branches misses no allowed team. Barring only raises weights, so the distances stay true lower
bounds.
"""

from teamgroup_ref.engine.kernels.arrays import FlatProblem, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, helper
from teamgroup_ref.engine.kernels.pruning import place_in

# The trail is the log for undoing branches. It lists each person with the weight that they had
# before they were barred, or else as fixed. Row 0 holds its length.
_FIXED = -1
_IN_THE_BRANCH, _IN_THE_TEAM = range(2)  # the columns of ``scratch.quota_counts``


@helper
def branching_member(flat: FlatProblem, scratch: Scratch, task: int, size: int) -> int:
    """Return a member of a broken quota who is not yet fixed, or -1 if the team breaks none.

    The one with the rarest skill is chosen. They are the hardest to replace, and so lead to the
    fewest branches.
    """
    starts, quotas, counts, found = flat.quota_at, flat.quotas, scratch.quota_counts, -1
    rarest = flat.need_at[task + 1]
    for change in (1, 0, -1):  # count, look, and clear
        for member in range(size if len(quotas) else 0):
            u = scratch.team[member]
            for at in range(starts[u], starts[u + 1]):
                counts[quotas[at], _IN_THE_TEAM] += change
                over = counts[quotas[at], _IN_THE_TEAM] > quotas[starts[quotas[at]]]
                if over and not change and not counts[u, _IN_THE_BRANCH]:
                    found = u if found < 0 else found
                    for need in range(flat.need_at[task], rarest):
                        skill = flat.needs[need]
                        first, end = flat.holder_at[skill], flat.holder_at[skill + 1]
                        if place_in(flat.holders, first, end, u) >= 0:
                            found, rarest = u, need
                            break
    return found


@helper
def fix_member(flat: FlatProblem, scratch: Scratch, person: int) -> None:
    """Fix a person in the team, and bar everyone for whom that leaves no room in a quota."""
    starts, quotas, counts, trail = flat.quota_at, flat.quotas, scratch.quota_counts, scratch.trail
    if counts[person, _IN_THE_BRANCH]:
        return
    end = trail[0, 0] + 1
    trail[end, 0], trail[end, 1], counts[person, _IN_THE_BRANCH] = person, _FIXED, 1
    for at in range(starts[person], starts[person + 1]):
        row = quotas[at]
        counts[row, _IN_THE_BRANCH] += 1
        for other in range(starts[row] + 1, starts[row + 1]):
            u, full = quotas[other], counts[row, _IN_THE_BRANCH] == quotas[starts[row]]
            if full and scratch.weights[u] < NEVER and not counts[u, _IN_THE_BRANCH]:
                end += 1
                trail[end, 0], trail[end, 1], scratch.weights[u] = u, scratch.weights[u], NEVER
    scratch.steps[0] += starts[person + 1] - starts[person]
    trail[0, 0] = end


@helper
def backtrack(flat: FlatProblem, scratch: Scratch, to_next_branch: bool) -> bool:
    """Undo the latest branch and enter the next one, and return whether there is one.

    If there is none, or ``to_next_branch`` is false, all weights and counts are restored.
    """
    starts, quotas, counts, trail = flat.quota_at, flat.quotas, scratch.quota_counts, scratch.trail
    while trail[0, 0]:
        u, weight = trail[trail[0, 0], 0], trail[trail[0, 0], 1]
        if weight == _FIXED:
            counts[u, _IN_THE_BRANCH] = 0
            for at in range(starts[u], starts[u + 1]):
                counts[quotas[at], _IN_THE_BRANCH] -= 1
            if to_next_branch:
                trail[trail[0, 0], 1], scratch.weights[u] = scratch.weights[u], NEVER
                return True
        else:
            scratch.weights[u] = weight
        trail[0, 0] -= 1
    return False
