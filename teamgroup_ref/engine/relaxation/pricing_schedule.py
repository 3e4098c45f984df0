"""When column generation prices exactly: for as much work as the heuristic, and at the end."""

from collections.abc import Callable
from typing import Protocol

from teamgroup_ref.budget import Budget

_ROUNDS_A_PROOF = 4  # at least; fewer gives a bound sooner, and takes time from the prices
# Shares of the budget for exact pricing; the larger if that looks enough for every task. More gives
# a tighter bound at poorer prices.
_MOST_FOR_A_PROOF, _MOST_FOR_A_LAST_PROOF = 0.12, 0.35
_PROOF_IN_ROUNDS = 4.0  # what the first proof is guessed to cost; more ends the rounds sooner


class Prover(Protocol):
    proofs_fit: bool

    def prove(self, budget: Budget, share: float) -> float:
        """Takes a share of the budget, and says how much of its job it did."""


class PricingSchedule:
    """Shares are of the whole budget. An ``eager`` proof waits for no number of rounds."""

    def __init__(self, prover: Prover, budget: Budget, *, eager: bool) -> None:
        self._prover, self._budget, self._eager = prover, budget, eager
        self._round_share = self._proof_share = self._work_owed = 0.0
        self._rounds_since_proof = 0

    def heuristic(self, step: Callable[[], None]) -> None:
        budget = self._budget
        used, work = budget.used, budget.work_done
        step()
        self._round_share = budget.used - used
        self._work_owed -= budget.work_done - work
        self._rounds_since_proof += 1

    def proof(self) -> None:
        budget = self._budget
        used, work = budget.used, budget.work_done
        whole = self.ending or self._prover.proofs_fit
        done = self._prover.prove(budget, 1.0 if whole else _MOST_FOR_A_PROOF)
        self._proof_share = budget.used - used
        if self._proof_share < done * _MOST_FOR_A_LAST_PROOF:
            self._proof_share /= done
        self._work_owed, self._rounds_since_proof = budget.work_done - work, 0

    @property
    def _reserve(self) -> float:
        guess = _PROOF_IN_ROUNDS * self._round_share
        return self._proof_share or min(guess, _MOST_FOR_A_PROOF)

    @property
    def ending(self) -> bool:
        """One more round would leave no time for a proof."""
        return self._budget.used + self._round_share + self._reserve > 1

    @property
    def proof_is_due(self) -> bool:
        fit = self._prover.proofs_fit
        waited = self._rounds_since_proof >= _ROUNDS_A_PROOF or (fit and self._eager)
        affordable = fit or self._reserve < _MOST_FOR_A_PROOF
        return waited and affordable and self._work_owed <= 0

    @property
    def room_for_a_proof(self) -> bool:
        return self._budget.used + self._proof_share <= 1
