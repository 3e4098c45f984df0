"""Decides when column generation prices exactly, which is called a *proof* here.

Proofs get about as much work as the heuristic rounds do, and the last share of the budget.
"""

from collections.abc import Callable

from teamgroup_ref.budget import Budget

_ROUNDS_PER_PROOF = 4  # at least; fewer give a bound sooner, and take time from the prices
# A proof may take the first share of the budget, or the second if that looks enough for every task.
# Larger shares give a tighter bound at poorer prices.
_MOST_FOR_A_PROOF, _MOST_FOR_A_LAST_PROOF = 0.12, 0.35
_PROOF_IN_ROUNDS = (
    4.0  # a guess at the cost of the first proof; a higher one ends the rounds sooner
)


class PricingSchedule:
    """Measures the rounds and the proofs, as shares of the whole budget.

    ``proofs_fit`` says that a proof has got through every task before. If so, an ``eager`` schedule
    waits for no set number of rounds between proofs.
    """

    def __init__(self, budget: Budget, *, proofs_fit: bool, eager: bool) -> None:
        self._budget, self._proofs_fit, self._eager = budget, proofs_fit, eager
        self._round_share = self._proof_share = self._work_owed = 0.0
        self._rounds_since_proof = 0

    def heuristic(self, step: Callable[[], None]) -> None:
        """Run a heuristic round, and note what it cost."""
        budget = self._budget
        used, work = budget.used, budget.work_done
        step()
        self._round_share = budget.used - used
        self._work_owed -= budget.work_done - work
        self._rounds_since_proof += 1

    def proof(self, prove: Callable[[Budget, float], float]) -> None:
        """Run ``prove``, which takes a share of the budget and returns how far it got."""
        budget = self._budget
        used, work = budget.used, budget.work_done
        whole = self.ending or self._proofs_fit
        done = prove(budget, 1.0 if whole else _MOST_FOR_A_PROOF)
        self._proofs_fit |= done >= 1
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
        """Whether one more round would leave no time for a proof."""
        return self._budget.used + self._round_share + self._reserve > 1

    @property
    def proof_is_due(self) -> bool:
        """Whether the rounds since the last proof have taken as much work as it did."""
        fit = self._proofs_fit
        waited = self._rounds_since_proof >= _ROUNDS_PER_PROOF or (fit and self._eager)
        affordable = fit or self._reserve < _MOST_FOR_A_PROOF
        return waited and affordable and self._work_owed <= 0

    @property
    def room_for_a_proof(self) -> bool:
        """Whether the budget allows another proof like the last."""
        return self._budget.used + self._proof_share <= 1
