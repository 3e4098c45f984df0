"""What a claim is: its premises, its algorithm and its bound. ``judging`` reaches the verdicts."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from reprlib import repr as brief
from typing import Any, Literal

import numpy as np

from teamgroup_generators.variants import Variants
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance
from teamgroup_ref.paper.end_to_end import ROUNDINGS
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_verify.claims.bounds import Bound, Interval
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.harness.solver import SolverFunction
from teamgroup_verify.masking import masked

Verdict = Literal["holds", "refuted", "undecided", "untestable"]
Limit = Bound | Fraction | Decimal | int | float
SEVERITY: tuple[Verdict, ...] = ("refuted", "undecided", "holds")
"""Of the verdicts on several instances, the first in this order is the claim's."""


_NO_INSTANCE = Instance([], [])
_DIGITS_IF_ROUNDED = 15  # a Decimal that is this long is taken to come from a division


@dataclass(frozen=True)
class Facts:
    """What the bound of a ``Claim`` is given. Counts are at least 1, so that they can divide."""

    mu: Fraction
    """The oracle's proven μ."""
    delta: int
    """Δ, the size of the largest minimal team."""
    tau: int
    """The size of the largest team in the pool."""
    m: int
    """The number of people."""
    total_load: int
    """M, the sum of the loads."""
    n: int
    """The number of skills that are held or needed."""
    k: int
    """The most skills that a task needs."""
    capped: bool
    """Whether any task has a capacity."""
    instance: Instance = field(default=_NO_INSTANCE, compare=False, repr=False)
    """The instance itself, for a bound that depends on its degrees, loads or profits."""


@dataclass(frozen=True)
class Share:
    """A bound that is the same on every instance, so that no facts need be worked out for it."""

    value: Fraction

    def __call__(self, facts: Facts) -> Fraction:
        return self.value


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement to test: on instances that meet the premises, ALG is at least a bound times OPT.

    Args:
        id: The name under which reports list it.
        bound: A function from the ``Facts`` of an instance to the share of OPT that is promised:
            a number, or a ``Bound`` if it has a root or a logarithm. A list stands for its largest.
        statement: The claim in words, for reports.
        algorithm: The name of a built-in algorithm, or a function as for ``Solver``. In ``verify``
            and ``falsify`` a function runs in a process of its own, and is checked as a solver is.
        premises: The parts of the model that the claim covers.
        requires: Any further premise, as a test of the instance.
        oracle: The built-in oracle that the claim is about; ``None`` for every one that fits.
        expected: Whether a refutation is a failure (``holds``) or is known (``refuted``). A claim
            that is ``untestable`` is listed but not judged. This is never reported as the verdict.
        in_expectation: Whether the claim is about the mean of ALG over the algorithm's ``seed``,
            and not about every run. It is then judged by a sequential test.
        note: Shown beside a known refutation.
    """

    id: str
    bound: Callable[[Facts], Limit | Sequence[Limit]]
    statement: str = ""
    algorithm: str | SolverFunction = "approx-tg"
    premises: Variants = field(default_factory=Variants)
    requires: Callable[[Instance], bool] | None = None
    oracle: str | None = None
    expected: Literal["holds", "refuted", "untestable"] = "holds"
    in_expectation: bool = False
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class MeasuredClaim(Claim):
    """A claim about some other ratio than ALG/OPT."""

    measure: Callable[[Evidence, str, Facts], Interval | None]
    """Works out that ratio with the named oracle; ``None`` where the instance says nothing."""


class ClaimError(InputError):
    """The ``bound`` or the ``requires`` of a claim raised, or its bound is no number."""


def applies(claim: Claim, instance: Instance) -> bool:
    """Whether the claim can be tested, and the instance meets its premises."""
    return (
        claim.expected != "untestable"
        and claim.premises.admits(instance)
        and (claim.oracle is None or claim.oracle in oracles_for(instance))
        and (claim.requires is None or bool(_called(claim, "requires", instance)))
    )


def uses_lp(claim: Claim) -> bool:
    """Whether its algorithm is one of the paper's, which round an LP and so depend on an oracle."""
    return isinstance(claim.algorithm, str) and claim.algorithm in ROUNDINGS


def skill_count(instance: Instance) -> int:
    """The paper's n: the number of skills that are held or needed."""
    held = (person.skills for person in instance.people)
    return len(frozenset().union(*held, *(task.skills for task in instance.tasks)))


def limits_of(claim: Claim, facts: Facts) -> list[Bound]:
    """The shares of OPT that the claim promises under these facts. The largest counts.

    Raises:
        ClaimError: The bound raised, or gave something other than finite numbers.
    """
    stated = _called(claim, "bound", facts)
    try:
        limits = list(map(_as_bound, stated if isinstance(stated, list | tuple) else [stated]))
        max(Fraction(float(limit)) for limit in limits)  # raises for none, NaN and infinity
    except (ValueError, TypeError, ArithmeticError):
        raise ClaimError(
            f"{_place(claim.bound)}the bound of the claim {claim.id} returned {brief(stated)} for "
            f"{facts}; it must return a finite number, a Bound, or a list of those"
        ) from None
    return limits


def _as_bound(limit: Any) -> Bound:
    if isinstance(limit, Bound):
        return limit
    if isinstance(limit, Decimal) and len(limit.as_tuple().digits) >= _DIGITS_IF_ROUNDED:
        return Bound(float(limit))
    return Bound(limit if isinstance(limit, float | np.floating) else Fraction(str(limit)))  # type: ignore[arg-type]


def _called(claim: Claim, part: Literal["bound", "requires"], argument: Facts | Instance) -> Any:
    """Call one of the claim's functions. What it raises is bad input, and no verdict."""
    try:
        return getattr(claim, part)(argument)
    except (Exception, SystemExit) as error:
        place = _place(getattr(claim, part), traceback.extract_tb(error.__traceback__))
        given = f"for {argument}" if part == "bound" else "on an instance"
        raise ClaimError(
            f"{place}the {part!r} of the claim {claim.id} raised {type(error).__name__} {given}: "
            f"{masked(str(error))[:300]}"
        ) from None


def _place(function: Any, frames: Sequence[traceback.FrameSummary] = ()) -> str:
    """The function's file, with the last of the frames that is in it, or else its first line."""
    if (code := getattr(function, "__code__", None)) is None:
        return ""
    lines = [frame.lineno for frame in frames if frame.filename == code.co_filename]
    file = function.__globals__.get("__file__", code.co_filename)  # pickling loses the latter
    return f"{file}, line {[code.co_firstlineno, *lines][-1]}: "
