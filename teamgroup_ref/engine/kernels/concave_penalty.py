"""The inner loop of the concave penalty: it linearises the penalty, and solves the LP again."""

from typing import NamedTuple

from teamgroup_ref.engine.kernels.augmented_lagrangian import Lp, ascend_in_kernel
from teamgroup_ref.engine.kernels.jit import Floats, Ints, int64, kernel, random_uniform

FORGETTING = 0.3  # the share of past use that fades in a step; more reacts sooner, and swings more
_NOISE = 0.13  # as a share of an assignment's weight; more explores further from the LP
_NOISE_RENEWAL = 0.55  # the share that is drawn anew in a step; less pushes one way for longer
_STEPS = 25  # between two rounds of pricing; more steps find fewer new teams
_UPDATES, _SWEEPS = 6, 3  # of the LP in each step; more follow the bonuses better, but slowly


class Assignments(NamedTuple):
    """The variables on which the penalty acts; ``heuristics.assignments`` explains them."""

    of: Ints
    """The assignment that belongs to each entry of the LP's ``rows``."""
    weights: Floats
    use: Floats
    """A moving average of how much the LP uses each assignment."""
    noise: Floats
    bonus: Floats


@kernel("lp")
def iterate(
    lp: Lp, profits: Floats, assignments: Assignments, concavity: float, draws: Floats, state: Ints
) -> int:
    """Repeatedly add the bonuses to the teams' true ``profits`` and optimise. Return the steps.

    ``draws`` are standard normal numbers, and there must be more of them than assignments.
    """
    row_at, primal = lp.row_at, lp.primal
    of, weights, use, noise, bonus = assignments
    lasting, entries = (1 - _NOISE_RENEWAL**2) ** 0.5, 0
    for _ in range(_STEPS):
        for team in range(len(primal)):
            if primal[team] > 0:
                for at in range(row_at[team], row_at[team + 1]):
                    use[of[at]] += FORGETTING * primal[team]
        fresh = draws[int(random_uniform(state) * (len(draws) - len(use))) :]
        for at in range(len(use)):
            noise[at] = lasting * noise[at] + _NOISE_RENEWAL * fresh[at]
            # This is the slope of use² - use, which is 0 at both ends and so favours neither.
            pull = concavity * (min(use[at], 1.0) - 1 / 2)
            bonus[at] = weights[at] * (pull + _NOISE * noise[at])
            use[at] *= 1 - FORGETTING
        for team in range(len(primal)):
            profit = profits[team]
            for at in range(row_at[team], row_at[team + 1]):
                profit += bonus[of[at]]
            lp.profits[team] = profit
        entries += len(of) + ascend_in_kernel(lp, int64(_UPDATES), int64(_SWEEPS))
    return entries
