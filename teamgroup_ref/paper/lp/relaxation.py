"""The result of solving the LP relaxation, by whichever method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_ref.problem import Column


@dataclass(frozen=True)
class Relaxation:
    """The teams that the oracle found, the LP's solution over them, and a bound on the full LP."""

    pool: Sequence[Column]
    """The paper's C^H: the teams that entered the LP. Algorithms 1 and 2 round these."""
    amounts: Mapping[Column, Fraction]
    """The fractional amount of each team that the LP's solution uses."""
    prices: Sequence[Fraction]
    """The people's dual prices in the LP over the pool, in units of profit."""
    value: Fraction
    """The value of the LP over the pool, in units of profit. It is not an upper bound."""
    certificate: Certificate
    """An upper bound on the full LP, which is valid even if the run was cut short."""
    mu: Fraction
    """The oracle's μ. Once the LP is solved, ``value`` is at least μ times the full LP's."""
    exact: bool
    """Whether the LP was solved to the end in exact arithmetic, with no tolerance."""
    rounds: int
    """How many sets of prices the oracle was given."""
    oracle_calls: int
    """How many times it was asked about a task, over all the rounds."""
