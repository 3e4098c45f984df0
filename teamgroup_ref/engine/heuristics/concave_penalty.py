"""Rounding by a concave penalty (Raghavachari 1969): x(1 − x) costs ever more, until x is whole.

The penalty is linearised, so whatever the LP uses earns a bonus; its weight is the *concavity*. A
dive fixes a team for good, but here every choice stays open to the end, and noise keeps it moving.
With time to spare, the penalty is lowered and raised again in cycles.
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

# A wider range suits more instances, and takes longer to cross.
_LEAST_CONCAVITY, _MOST_CONCAVITY = 0.01, 1.5
_ROUNDS_TO_MEASURE = 5  # between new distances; more is quicker, and finds fewer teams
_FIRST_FRACTIONALITY = 0.7  # a share of the LP's; more spends time where little is decided
# A proportional controller keeps the fractionality on schedule. It changes the concavity by at most
# a factor of e to the turn in all, or to the least turn a round. More keeps to the schedule, less
# smoothly.
_GAIN, _TURN, _LEAST_TURN = 10.0, 4.0, 0.015
_COOLING_SHARE = 0.9  # of the budget, for the first pass; less leaves more for cycles
# The concavity rises so fast until the fractionality is so low. Slower ends better, and later.
_QUENCH, _WHOLE_ENOUGH = 0.07, 0.02
# A cycle starts at this share of the first pass's usual concavity, and stays there so long. Lower
# or longer undoes more.
_RESTART_SHARE, _RESTART_ROUNDS = 0.9, 10
# Cycles are steered, at this rate, to change a falling share of the teams. More gets further, and
# loses more.
_FIRST_CHANGE, _LAST_CHANGE, _LEARNING = 0.3, 0.1, 0.08
_MOST_BEHIND = 0.15  # of the gap, before a chain goes back to the best grouping; less explores less
_MOST_CHAINS = 4  # more try more at once, but each is priced less often
_DIVE_SHARE = 0.03  # of the budget, for what is still fractional at the end


def _within_one(value: float) -> float:
    return max(-1.0, min(1.0, value))


def _turned(concavity: float, by: float) -> float:
    return max(_LEAST_CONCAVITY, min(_MOST_CONCAVITY, concavity * exp(by)))


class _Course:
    """Sets one chain's concavity, and yields whenever it is to be iterated."""

    def __init__(
        self, lp: LagrangianLp, chain: PenaltyChain, best: Incumbent, budget: Budget
    ) -> None:
        self._lp, self._chain, self._best, self._budget = lp, chain, best, budget
        self._turn = _LEAST_TURN

    def _cool(self, passed: list[float]) -> Iterator[None]:
        """The fractionality is made to fall evenly, since the right concavity is not known."""
        chain, progress = self._chain, 0.0
        first = chain.fractionality * _FIRST_FRACTIONALITY
        while progress < 1:
            push = _within_one(_GAIN * (chain.fractionality - first * (1 - progress)))
            chain.concavity = _turned(chain.concavity, push * self._turn)
            passed.append(chain.concavity)
            yield
            now = max(len(passed) / PENALTY.most_rounds, self._budget.used / _COOLING_SHARE)
            self._turn, progress = max(_LEAST_TURN, _TURN * (now - progress)), now

    def _quench(self) -> Iterator[None]:
        chain = self._chain
        while chain.fractionality > _WHOLE_ENOUGH and chain.concavity < _MOST_CONCAVITY:
            chain.concavity = _turned(chain.concavity, max(_QUENCH, self._turn))
            yield

    def _result(self) -> Picks:
        self._chain.show()
        self._best.offer(picks := self._lp.rounded(Stock(self._lp.problem)))
        return picks

    def __iter__(self) -> Iterator[None]:
        chain, best, passed = self._chain, self._best, list[float]()
        yield from self._cool(passed)
        yield from self._quench()
        picks, restart = self._result(), _RESTART_SHARE * median(passed)
        while True:
            behind = best.profit - self._lp.problem.profit(picks)
            if behind > _MOST_BEHIND * (best.bound - best.profit):
                chain.move_to(picks := best.picks)
            chain.concavity = restart
            yield from [None] * _RESTART_ROUNDS
            yield from self._quench()
            before, picks = picks, self._result()
            changed = max(1, len(picks.keys() - before.keys())) / max(1, len(picks))
            aim = _FIRST_CHANGE * (_LAST_CHANGE / _FIRST_CHANGE) ** self._budget.used
            restart = _turned(restart, _LEARNING * _within_one(log(changed / aim)))


def penalise_fractions(lp: LagrangianLp, best: Incumbent, budget: Budget) -> None:
    """The chains share the pool, and take turns to be priced."""
    part, table = budget.part(1 - _DIVE_SHARE), AssignmentTable(lp)
    chains = [PenaltyChain(lp, table) for _ in range(min(_MOST_CHAINS, chains_for(budget)))]
    rounds = zip(*(_Course(lp, chain, best, part) for chain in chains), strict=True)
    with lp.excursion():
        for number, _ in enumerate(rounds):
            if part.spent:
                break
            chains[number % len(chains)].show()
            lp.explore(DIVING.step_size, part, measure=number % _ROUNDS_TO_MEASURE == 0)
            table.catch_up()
            part.charge(max(spread(lambda at: chains[at].iterate(PENALTY.steps), len(chains))))
        for done, chain in enumerate(chains):
            chain.show()
            best.offer(lp.dive(budget.part(1 / (len(chains) - done))))
