"""Uses the distances alone to bound a connected team's weight, and to guess where its centre is.

A *star* is one person with a lightest path to each of some skills.
"""

import numpy as np

from teamgroup_ref.engine.kernels.arrays import CENTRES, Scratch
from teamgroup_ref.engine.kernels.jit import NEVER, Ints, helper, int64, lowest

_RAREST = 6  # triples among so many skills are tried; more is tighter, at a quadratic cost
_DOWN = 1 - 2.0**-21  # outweighs the four rounding errors of a sum
_PEOPLE_PER_STEP = 60  # to count the work of a vectorised pass


@helper
def find_centres(scratch: Scratch, needs: Ints) -> int:
    """List the centre of the lightest star in each slice of the people, and return how many."""
    distances, weights32 = scratch.distances, scratch.weights32
    count, width = 0, -(-len(weights32) // CENTRES)
    for first in range(0, len(weights32), width):
        own = weights32[first : first + width]
        sums = scratch.sums[: len(own)]
        for u in range(len(own)):
            sums[u] = own[u]
        for skill in needs:
            lengths = distances.table[distances.row_of[skill]][first : first + width]
            for u in range(len(own)):
                sums[u] += lengths[u]
        least, at = lowest(sums), 0
        while sums[at] > least:
            at += 1
        scratch.centres[count] = first + at
        count += least < NEVER
    scratch.steps[0] += len(weights32) * (2 + len(needs)) // _PEOPLE_PER_STEP
    return count


@helper
def star_bound(scratch: Scratch, needs: Ints, limit: int) -> int:
    """Return a lower bound on the weight of any connected team for these skills.

    The lightest tree for three skills is a star, and a team contains a tree for any three of its
    skills.
    """
    table = scratch.distances.table
    row_of = scratch.distances.row_of
    lower_bound = 0
    sums = scratch.sums[: len(scratch.weights32)]
    rarest, skills = table[row_of[needs[0]]], min(len(needs), _RAREST)
    for second in range(1, max(skills - 1, 2)):
        for third in range(second + 1, max(skills, 3)):
            # With fewer than three skills, row 0 stands in: it is all 0.
            one = table[row_of[needs[second]] if second < skills else 0]
            other = table[row_of[needs[third]] if third < skills else 0]
            for u in range(len(sums)):
                sums[u] = scratch.weights32[u] + rarest[u] + one[u] + other[u]
            scratch.steps[0] += 4 * len(sums) // _PEOPLE_PER_STEP
            lower_bound = max(lower_bound, int64(np.float64(lowest(sums)) * _DOWN))
            if lower_bound >= limit:
                return limit
    return lower_bound
