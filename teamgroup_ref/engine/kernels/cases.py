"""Quotas on some of the people, kept by any search that knows nothing of them.

Where a team breaks one, there are two cases for one of its members: they keep their seat, and
whoever that leaves no room for is barred; or they are barred themselves. A depth-first walk over
the cases misses no allowed team. Barring only raises weights, so distances stay true bounds.
"""

from teamgroup_ref.engine.kernels.arrays import Market, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper
from teamgroup_ref.engine.kernels.pruning import place_in

# The trail lists each person with the weight that they had, or as seated. Row 0 has its length.
_SEATED = -1
_IN_THE_CASE, _IN_THE_TEAM = range(2)  # the columns of ``seats``


@helper
def offender(market: Market, scratch: Scratch, task: int, size: int) -> int:
    """A member, not yet seated, of a quota that the team breaks; or -1.

    The one with the rarest skill is the hardest to replace, and so leads to the fewest cases.
    """
    starts, quotas, seats, found = market.quota_at, market.quotas, scratch.seats, -1
    rarest = market.need_at[task + 1]
    for change in (1, 0, -1):  # count, look, and clear
        for member in range(size if len(quotas) else 0):
            u = scratch.team[member]
            for at in range(starts[u], starts[u + 1]):
                seats[quotas[at], _IN_THE_TEAM] += change
                over = seats[quotas[at], _IN_THE_TEAM] > quotas[starts[quotas[at]]]
                if over and not change and not seats[u, _IN_THE_CASE]:
                    found = u if found < 0 else found
                    for need in range(market.need_at[task], rarest):
                        skill = market.needs[need]
                        first, end = market.holder_at[skill], market.holder_at[skill + 1]
                        if place_in(market.holders, first, end, u) >= 0:
                            found, rarest = u, need
                            break
    return found


@helper
def seat(market: Market, scratch: Scratch, weights: Ints, person: int) -> None:
    """And bars whoever that leaves no room for."""
    starts, quotas, seats, trail = market.quota_at, market.quotas, scratch.seats, scratch.trail
    if seats[person, _IN_THE_CASE]:
        return
    end = trail[0, 0] + 1
    trail[end, 0], trail[end, 1], seats[person, _IN_THE_CASE] = person, _SEATED, 1
    for at in range(starts[person], starts[person + 1]):
        row = quotas[at]
        seats[row, _IN_THE_CASE] += 1
        for other in range(starts[row] + 1, starts[row + 1]):
            u, full = quotas[other], seats[row, _IN_THE_CASE] == quotas[starts[row]]
            if full and weights[u] < NEVER and not seats[u, _IN_THE_CASE]:
                end += 1
                trail[end, 0], trail[end, 1], weights[u] = u, weights[u], NEVER
    scratch.steps[0] += starts[person + 1] - starts[person]
    trail[0, 0] = end


@helper
def back_up(market: Market, scratch: Scratch, weights: Ints, to_the_next_case: bool) -> bool:
    """Whether there is a next case. If not, or if it is not wanted, all is as it was."""
    starts, quotas, seats, trail = market.quota_at, market.quotas, scratch.seats, scratch.trail
    while trail[0, 0]:
        u, weight = trail[trail[0, 0], 0], trail[trail[0, 0], 1]
        if weight == _SEATED:
            seats[u, _IN_THE_CASE] = 0
            for at in range(starts[u], starts[u + 1]):
                seats[quotas[at], _IN_THE_CASE] -= 1
            if to_the_next_case:
                trail[trail[0, 0], 1], weights[u] = weights[u], NEVER
                return True
        else:
            weights[u] = weight
        trail[0, 0] -= 1
    return False
