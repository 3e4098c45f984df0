"""Hardening the LP: each team earns a bonus for being used, and it rises until the LP is whole.

A dive fixes a team for good. Here every choice stays open to the end.
"""

import numpy as np

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.settings import DIVING, HARDENING
from teamgroup_ref.engine.smoothed import SmoothLp
from teamgroup_ref.problem import Picks


def harden(lp: SmoothLp, budget: Budget) -> Picks:
    """Nothing, if the budget has room for too few rounds."""
    plan, memory, part = HARDENING, np.zeros(0), budget.part(1 - HARDENING.dive_share)
    if part.left < plan.fewest_rounds * lp.work_a_round:
        return {}
    with lp.excursion():
        for number in range(plan.most_rounds):
            if part.spent:
                break
            progress = max(number / plan.most_rounds, part.used)
            lp.explore(DIVING.stride, part)
            memory = np.append(memory, np.zeros(len(lp.pool) - len(memory)))
            bonus = plan.first_bonus * (plan.last_bonus / plan.first_bonus) ** progress
            for _ in range(plan.steps_a_round):
                noise = plan.noise * lp.rng.standard_normal(len(memory)) * (lp.amounts > 0)
                memory += plan.forgetting * (lp.amounts + noise - memory)
                lp.bonus = bonus * (np.minimum(memory, 1) - plan.neutral)
                lp.settle(plan.stride, plan.moves, part)
        lp.bonus = None
        return lp.dive(budget)
