"""Hardening the LP: whatever it uses earns a bonus, which is steered so that it slowly turns whole.

A dive fixes a team for good. Here every choice stays open to the end, and noise keeps it moving.
With time to spare, a part of the grouping is softened and hardened again, over and over.
"""

from collections.abc import Iterator
from math import exp, log
from statistics import median

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.assignments import BondTable
from teamgroup_ref.engine.heuristics.penalty_chain import Chain
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.column_generation import SmoothLp
from teamgroup_ref.engine.settings import DIVING, HARDENING
from teamgroup_ref.engine.threads import chains_for, spread
from teamgroup_ref.problem import Picks, Stock


def _within_one(value: float) -> float:
    return max(-1.0, min(1.0, value))


def _turned(hardness: float, by: float) -> float:
    return max(HARDENING.softest, min(HARDENING.hardest, hardness * exp(by)))


class _Course:
    """Sets one chain's hardness, and yields whenever it is to be stirred."""

    def __init__(self, lp: SmoothLp, chain: Chain, best: Incumbent, budget: Budget) -> None:
        self._lp, self._chain, self._best, self._budget = lp, chain, best, budget
        self._turn = HARDENING.least_turn

    def _cool(self, passed: list[float]) -> Iterator[None]:
        """The softness is made to fall evenly, since the hardness that it takes is not known."""
        plan, chain, progress = HARDENING, self._chain, 0.0
        first = chain.softness * plan.first_softness
        while progress < 1:
            push = _within_one(plan.gain * (chain.softness - first * (1 - progress)))
            chain.hardness = _turned(chain.hardness, push * self._turn)
            passed.append(chain.hardness)
            yield
            now = max(len(passed) / plan.most_rounds, self._budget.used / plan.cooling_share)
            self._turn, progress = max(plan.least_turn, plan.turn * (now - progress)), now

    def _quench(self) -> Iterator[None]:
        plan, chain = HARDENING, self._chain
        while chain.softness > plan.whole_enough and chain.hardness < plan.hardest:
            chain.hardness = _turned(chain.hardness, max(plan.quench, self._turn))
            yield

    def _result(self) -> Picks:
        self._chain.show()
        self._best.offer(picks := self._lp.rounded(Stock(self._lp.problem)))
        return picks

    def __iter__(self) -> Iterator[None]:
        plan, chain, best, passed = HARDENING, self._chain, self._best, list[float]()
        yield from self._cool(passed)
        yield from self._quench()
        picks, soft = self._result(), plan.softening * median(passed)
        while True:
            behind = best.profit - self._lp.problem.profit(picks)
            if behind > plan.most_behind * (best.bound - best.profit):
                chain.move_to(picks := best.picks)
            chain.hardness = soft
            yield from [None] * plan.soft_rounds
            yield from self._quench()
            before, picks = picks, self._result()
            changed = max(1, len(picks.keys() - before.keys())) / max(1, len(picks))
            aim = plan.first_change * (plan.last_change / plan.first_change) ** self._budget.used
            soft = _turned(soft, plan.learning * _within_one(log(changed / aim)))


def harden(lp: SmoothLp, best: Incumbent, budget: Budget) -> None:
    """The chains share the pool, and take turns to be priced."""
    plan, part, table = HARDENING, budget.part(1 - HARDENING.dive_share), BondTable(lp)
    chains = [Chain(lp, table) for _ in range(min(plan.most_chains, chains_for(budget)))]
    rounds = zip(*(_Course(lp, chain, best, part) for chain in chains), strict=True)
    with lp.excursion():
        for number, _ in enumerate(rounds):
            if part.spent:
                break
            chains[number % len(chains)].show()
            lp.explore(DIVING.stride, part, measure=number % plan.rounds_to_measure == 0)
            table.catch_up()
            part.charge(max(spread(lambda at: chains[at].stir(plan.steps), len(chains))))
        for done, chain in enumerate(chains):
            chain.show()
            best.offer(lp.dive(budget.part(1 / (len(chains) - done))))
