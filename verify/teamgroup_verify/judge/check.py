"""``check``: a grouping, and everything that its solution states."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.judge.certificate import Audit, audit
from teamgroup_verify.judge.checker import (
    Violation,
    beaten_statements,
    broken_rules,
    misstated_profit,
    profit_of,
    shown,
)
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Rules

Standing = Literal["valid", "invalid", "not checked", "not stated"]

_MOST_PEOPLE_TO_SOLVE = 60
_WORK_TO_SOLVE = 2.0


@dataclass(frozen=True)
class CheckResult:
    """``feasible`` is about the teams alone; ``violations`` also lists false statements."""

    feasible: bool
    profit: Decimal
    violations: tuple[Violation, ...]
    certificate: Standing
    """Of the stated upper bound: valid only if the solution's prices were seen to prove it."""
    optimal: Standing
    """Of the status ``optimal``, in the same way."""
    note: str
    """Why a statement was not checked."""

    @property
    def ok(self) -> bool:
        return not self.violations


def check(instance: Instance, solution: Solution, *, time_limit: float | None = 60) -> CheckResult:
    """Name every violation. ``time_limit`` caps only the search that confirms a certificate."""
    rules, effort = Rules(instance), Effort(seconds=time_limit)
    broken = broken_rules(rules, solution.teams)
    earned = profit_of(rules, solution.teams)
    shown_by = None if solution.prices is None else audit(rules, solution.prices, effort)
    proven = (
        None if shown_by is None or shown_by.bound is None else rules.round_down(shown_by.bound)
    )

    stated = {
        "upper-bound": None if solution.upper_bound is None else Fraction(solution.upper_bound),
        "optimal": earned if solution.status == "optimal" else None,
    }
    unproven = [k for k, v in stated.items() if v is not None and (proven is None or proven > v)]
    reachable = Fraction(0) if broken else earned
    if unproven and len(instance.people) <= _MOST_PEOPLE_TO_SOLVE:
        reachable = max(reachable, _found_by_search(instance, effort))

    violations = broken + misstated_profit(rules, solution)
    violations += beaten_statements(solution, earned, reachable)
    violations += shown_by.violations if shown_by else []
    kinds = {violation.kind for violation in violations}

    def standing(statement: str, spoilt: bool) -> Standing:
        if statement in kinds or spoilt:
            return "invalid"
        if stated[statement] is None:
            return "not stated"
        return "not checked" if statement in unproven else "valid"

    certificate = standing("upper-bound", "certificate" in kinds)
    optimal = standing("optimal", bool(broken) and solution.status == "optimal")
    note = _why_not(shown_by, proven) if "not checked" in (certificate, optimal) else ""
    return CheckResult(
        not broken, to_decimal(earned), tuple(violations), certificate, optimal, note
    )


def _found_by_search(instance: Instance, effort: Effort) -> Fraction:
    """A short exact search, only ever used to disprove a statement."""
    from teamgroup_verify.judge.exact import solve_exact  # ortools is slow to import

    try:
        seconds = min(10, effort.seconds_left)
        return Fraction(
            solve_exact(instance, time_limit=seconds, work_limit=_WORK_TO_SOLVE).profit or 0
        )
    except InputError:  # too many teams to list under a predicate
        return Fraction(0)


def _why_not(shown_by: Audit | None, proven: Fraction | None) -> str:
    if shown_by is None or proven is None:
        return "the solution carries no usable prices"
    if shown_by.unchecked:
        return f"the cheapest teams of {shown_by.unchecked} task(s) were out of reach in the time"
    return (
        f"the prices prove an upper bound of {shown(proven)}; the rest is the solver's own search"
    )
