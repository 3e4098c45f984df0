"""What the distances alone tell of a connected team: a lower bound, and where its centre may be."""

import numpy as np

from teamgroup_ref.engine.kernels.arrays import CENTRES, Distances, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, Singles, helper, lowest, whole

_RAREST = 6  # skills whose triples are tried; more is tighter, at a square cost
_DOWN = 1 - 2.0**-21  # more than undoes the four roundings of a sum
_PEOPLE_A_STEP = 60


@helper
def find_centres(distances: Distances, scratch: Scratch, needs: Ints, weights: Singles) -> int:
    """From each stretch of people, the one whose paths to all skills are lightest in sum."""
    count, stretch = 0, -(-len(weights) // CENTRES)
    for first in range(0, len(weights), stretch):
        own = weights[first : first + stretch]
        sums = scratch.sums[: len(own)]
        for u in range(len(own)):
            sums[u] = own[u]
        for skill in needs:
            gaps = distances.table[distances.row_of[skill]][first : first + stretch]
            for u in range(len(own)):
                sums[u] += gaps[u]
        least, at = lowest(sums), 0
        while sums[at] > least:
            at += 1
        scratch.centres[count] = first + at
        count += least < NEVER
    scratch.steps[0] += len(weights) * (2 + len(needs)) // _PEOPLE_A_STEP
    return count


@helper
def star_bound(
    distances: Distances, scratch: Scratch, needs: Ints, weights: Singles, limit: int
) -> int:
    """The lightest tree for three skills is three paths from one centre; a team holds every one."""
    table, row_of, lower_bound, sums = (
        distances.table,
        distances.row_of,
        0,
        scratch.sums[: len(weights)],
    )
    rarest, skills = table[row_of[needs[0]]], min(len(needs), _RAREST)
    for second in range(1, max(skills - 1, 2)):
        for third in range(second + 1, max(skills, 3)):
            # With fewer than three skills, row 0 stands in: it is all 0.
            one = table[row_of[needs[second]] if second < skills else 0]
            other = table[row_of[needs[third]] if third < skills else 0]
            for u in range(len(sums)):
                sums[u] = weights[u] + rarest[u] + one[u] + other[u]
            scratch.steps[0] += 4 * len(sums) // _PEOPLE_A_STEP
            lower_bound = max(lower_bound, whole(np.float64(lowest(sums)) * _DOWN))
            if lower_bound >= limit:
                return limit
    return lower_bound
