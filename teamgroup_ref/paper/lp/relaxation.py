"""What solving the LP leaves behind."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Column


@dataclass(frozen=True)
class Relaxation:
    """The pool C^H, the LP's solution over it, and a true bound on the full LP."""

    pool: Sequence[Column]
    amounts: Mapping[Column, Fraction]
    prices: Sequence[Fraction]
    """The people's duals in the LP over the pool, in units of profit."""
    value: Fraction
    """The LP over the pool, in units of profit. It is no bound."""
    certificate: Certificate
    mu: Fraction
    exact: bool
    """Solved to the end in rational arithmetic: neither cut short nor left at a tolerance."""
    rounds: int
    oracle_calls: int
