"""When column generation prices exactly: for as much work as the heuristic, and at the end."""

from collections.abc import Callable
from typing import Protocol

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.settings import CONVERGENCE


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
        budget, plan = self._budget, CONVERGENCE
        used, work = budget.used, budget.work_done
        whole = self.ending or self._prover.proofs_fit
        done = self._prover.prove(budget, 1.0 if whole else plan.most_for_a_proof)
        self._proof_share = budget.used - used
        if self._proof_share < done * plan.most_for_a_last_proof:
            self._proof_share /= done
        self._work_owed, self._rounds_since_proof = budget.work_done - work, 0

    @property
    def _reserve(self) -> float:
        guess = CONVERGENCE.proof_in_rounds * self._round_share
        return self._proof_share or min(guess, CONVERGENCE.most_for_a_proof)

    @property
    def ending(self) -> bool:
        """One more round would leave no time for a proof."""
        return self._budget.used + self._round_share + self._reserve > 1

    @property
    def proof_is_due(self) -> bool:
        fit = self._prover.proofs_fit
        waited = self._rounds_since_proof >= CONVERGENCE.rounds_a_proof or (fit and self._eager)
        affordable = fit or self._reserve < CONVERGENCE.most_for_a_proof
        return waited and affordable and self._work_owed <= 0

    @property
    def room_for_a_proof(self) -> bool:
        return self._budget.used + self._proof_share <= 1
