"""Rounds the LP by a growing concave penalty on x(1 − x) (Raghavachari 1969).

The penalty is linearised, so whatever the LP uses earns a bonus. The penalty's weight is called the
*concavity*. A dive fixes a team for good, but here every choice stays open to the end, and noise
keeps it moving. With time to spare, the concavity is lowered and raised again in cycles.
"""

from collections.abc import Iterator
from math import exp, log
from statistics import median

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.heuristics.penalty_chain import PenaltyChain
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.pool_lp import DIVE_STEP_SIZE, PoolLp
from teamgroup_ref.engine.threads import chains_for, in_parallel
from teamgroup_ref.problem import Grouping, PartialGrouping

_FEWEST_ROUNDS = 2  # that the budget must allow; with fewer, the penalty would only overrun it
_MOST_TEAMS = 500_000  # in the LP's solution; with more, rounding it loses next to nothing
# A wider range of concavity suits more instances, and takes longer to cross.
_LEAST_CONCAVITY, _MOST_CONCAVITY = 0.01, 1.5
_ROUNDS_PER_DISTANCES = (
    5  # between updates of the distances; more is quicker, and finds fewer teams
)
# The first pass lowers the fractionality evenly, from this share of the LP's to 0. It takes at most
# this share of the budget and this many rounds. More of any leaves less time for the cycles.
_FIRST_FRACTIONALITY, _COOLING_SHARE, _MOST_COOLING_ROUNDS = 0.7, 0.9, 250
# A proportional controller with this gain keeps the fractionality on schedule. It may change the
# logarithm of the concavity by the total over the whole pass, and by the least change in any round.
# Larger values keep to the schedule better, and less smoothly.
_GAIN, _TOTAL_CHANGE, _LEAST_CHANGE = 10.0, 4.0, 0.015
# To end a pass, the concavity rises at this rate until the fractionality is this low. A slower rise
# ends better, and later.
_QUENCH, _WHOLE_ENOUGH = 0.07, 0.02
# A cycle starts at this share of the first pass's median concavity, and stays there for this many
# rounds. A lower or longer start undoes more of the grouping.
_RESTART_SHARE, _RESTART_ROUNDS = 0.9, 10
# The start is adjusted at the learning rate, so that a cycle replaces a share of the teams that
# falls from the first to the last. Larger shares explore further, and lose more.
_FIRST_REPLACED, _LAST_REPLACED, _LEARNING = 0.3, 0.1, 0.08
# A chain that is behind by this share of the gap returns to the best grouping. Less explores less.
_MOST_BEHIND = 0.15
_MOST_CHAINS = 4  # more chains try more at once, but each is priced less often
_DIVE_SHARE = 0.03  # of the budget, for rounding whatever is still fractional at the end


def _clipped(value: float) -> float:
    return max(-1.0, min(1.0, value))


def _scaled(concavity: float, by: float) -> float:
    return max(_LEAST_CONCAVITY, min(_MOST_CONCAVITY, concavity * exp(by)))


class _Schedule:
    """Sets one chain's concavity over time, and yields whenever the chain should be iterated."""

    def __init__(self, lp: PoolLp, chain: PenaltyChain, best: Incumbent, budget: Budget) -> None:
        self._lp, self._chain, self._best, self._budget = lp, chain, best, budget
        self._change = _LEAST_CHANGE

    def _cool(self, passed: list[float]) -> Iterator[None]:
        """Steer the fractionality evenly down to 0, since the right concavity is not known."""
        chain, progress = self._chain, 0.0
        first = chain.fractionality * _FIRST_FRACTIONALITY
        while progress < 1:
            push = _clipped(_GAIN * (chain.fractionality - first * (1 - progress)))
            chain.concavity = _scaled(chain.concavity, push * self._change)
            passed.append(chain.concavity)
            yield
            now = max(len(passed) / _MOST_COOLING_ROUNDS, self._budget.used / _COOLING_SHARE)
            self._change, progress = max(_LEAST_CHANGE, _TOTAL_CHANGE * (now - progress)), now

    def _quench(self) -> Iterator[None]:
        """Raise the concavity quickly, until the solution is nearly whole."""
        chain = self._chain
        while chain.fractionality > _WHOLE_ENOUGH and chain.concavity < _MOST_CONCAVITY:
            chain.concavity = _scaled(chain.concavity, max(_QUENCH, self._change))
            yield

    def _result(self) -> Grouping:
        self._chain.copy_to_lp()
        self._best.offer(picks := self._lp.rounded(PartialGrouping(self._lp.problem)))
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
            aim = _FIRST_REPLACED * (_LAST_REPLACED / _FIRST_REPLACED) ** self._budget.used
            restart = _scaled(restart, _LEARNING * _clipped(log(changed / aim)))


def penalise_fractions(lp: PoolLp, best: Incumbent, budget: Budget) -> None:
    """Improve ``best``, starting from the LP's solution, and leave the LP as it was.

    Several chains run in parallel. They share the pool, and take turns to have new teams priced. It
    returns at once if the budget is too short or the loads are too large for the method.
    """
    if not 0 < lp.primal.sum() <= _MOST_TEAMS or budget.left < _FEWEST_ROUNDS * lp.work_per_round:
        return
    part, table = budget.part(1 - _DIVE_SHARE), AssignmentTable(lp)
    chains = [PenaltyChain(lp, table) for _ in range(min(_MOST_CHAINS, chains_for(budget)))]
    rounds = zip(*(_Schedule(lp, chain, best, part) for chain in chains), strict=True)
    with lp.restored_afterwards():
        for number, _ in enumerate(rounds):
            if part.spent:
                break
            chains[number % len(chains)].copy_to_lp()
            lp.price_heuristically(
                DIVE_STEP_SIZE, part, new_distances=number % _ROUNDS_PER_DISTANCES == 0
            )
            table.catch_up()
            part.charge(max(in_parallel(lambda at: chains[at].iterate(), len(chains))))
        for done, chain in enumerate(chains):
            chain.copy_to_lp()
            best.offer(lp.dive(budget.part(1 / (len(chains) - done))))
