"""Hardening the LP: whatever it uses earns a bonus, which is steered so that it slowly turns whole.

A dive fixes a team for good. Here every choice stays open to the end, and noise keeps it moving.
With time to spare, a part of the grouping is softened and hardened again, over and over.
"""

from collections.abc import Iterator
from math import exp, log
from statistics import median

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.heuristics.penalty_chain import PenaltyChain
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.settings import DIVING, PENALTY
from teamgroup_ref.engine.threads import chains_for, spread
from teamgroup_ref.problem import Picks, Stock


def _within_one(value: float) -> float:
    return max(-1.0, min(1.0, value))


def _turned(concavity: float, by: float) -> float:
    return max(PENALTY.least_concavity, min(PENALTY.most_concavity, concavity * exp(by)))


class _Course:
    """Sets one chain's concavity, and yields whenever it is to be iterated."""

    def __init__(
        self, lp: LagrangianLp, chain: PenaltyChain, best: Incumbent, budget: Budget
    ) -> None:
        self._lp, self._chain, self._best, self._budget = lp, chain, best, budget
        self._turn = PENALTY.least_turn

    def _cool(self, passed: list[float]) -> Iterator[None]:
        """The fractionality is made to fall evenly, since the concavity that it takes is not known."""
        plan, chain, progress = PENALTY, self._chain, 0.0
        first = chain.fractionality * plan.first_fractionality
        while progress < 1:
            push = _within_one(plan.gain * (chain.fractionality - first * (1 - progress)))
            chain.concavity = _turned(chain.concavity, push * self._turn)
            passed.append(chain.concavity)
            yield
            now = max(len(passed) / plan.most_rounds, self._budget.used / plan.cooling_share)
            self._turn, progress = max(plan.least_turn, plan.turn * (now - progress)), now

    def _quench(self) -> Iterator[None]:
        plan, chain = PENALTY, self._chain
        while chain.fractionality > plan.whole_enough and chain.concavity < plan.most_concavity:
            chain.concavity = _turned(chain.concavity, max(plan.quench, self._turn))
            yield

    def _result(self) -> Picks:
        self._chain.show()
        self._best.offer(picks := self._lp.rounded(Stock(self._lp.problem)))
        return picks

    def __iter__(self) -> Iterator[None]:
        plan, chain, best, passed = PENALTY, self._chain, self._best, list[float]()
        yield from self._cool(passed)
        yield from self._quench()
        picks, restart = self._result(), plan.restart_share * median(passed)
        while True:
            behind = best.profit - self._lp.problem.profit(picks)
            if behind > plan.most_behind * (best.bound - best.profit):
                chain.move_to(picks := best.picks)
            chain.concavity = restart
            yield from [None] * plan.restart_rounds
            yield from self._quench()
            before, picks = picks, self._result()
            changed = max(1, len(picks.keys() - before.keys())) / max(1, len(picks))
            aim = plan.first_change * (plan.last_change / plan.first_change) ** self._budget.used
            restart = _turned(restart, plan.learning * _within_one(log(changed / aim)))


def penalise_fractions(lp: LagrangianLp, best: Incumbent, budget: Budget) -> None:
    """The chains share the pool, and take turns to be priced."""
    plan, part, table = PENALTY, budget.part(1 - PENALTY.dive_share), AssignmentTable(lp)
    chains = [PenaltyChain(lp, table) for _ in range(min(plan.most_chains, chains_for(budget)))]
    rounds = zip(*(_Course(lp, chain, best, part) for chain in chains), strict=True)
    with lp.excursion():
        for number, _ in enumerate(rounds):
            if part.spent:
                break
            chains[number % len(chains)].show()
            lp.explore(DIVING.step_size, part, measure=number % plan.rounds_to_measure == 0)
            table.catch_up()
            part.charge(max(spread(lambda at: chains[at].iterate(plan.steps), len(chains))))
        for done, chain in enumerate(chains):
            chain.show()
            best.offer(lp.dive(budget.part(1 / (len(chains) - done))))
