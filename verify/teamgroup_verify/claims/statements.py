"""A solution held against the evidence: its teams, and all that it states."""

from fractions import Fraction
from typing import NamedTuple

from teamgroup_ref.model import Solution
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.checking.feasibility import (
    beaten_statements,
    broken_rules,
    misstated_profit,
    profit_of,
    rounding_allowance,
)


class Finding(NamedTuple):
    """A property that failed, and a sentence on how."""

    property: str
    message: str


def findings_in(solution: Solution, evidence: Evidence) -> list[Finding]:
    """The first violation of each kind."""
    rules = evidence.rules
    violations = broken_rules(rules, solution.teams)
    feasible = not violations
    violations += misstated_profit(rules, solution)
    if solution.upper_bound is not None or solution.status == "optimal":
        earned = profit_of(rules, solution.teams)
        reachable = max(evidence.optimum.low, earned if feasible else Fraction(0))
        violations += beaten_statements(solution, earned, reachable)
    if solution.prices is not None:
        violations += evidence.audit(solution.prices).violations
        violations += evidence.audit_branching(solution.prices).violations
    first = {violation.kind: violation.message for violation in reversed(violations)}
    return [Finding(kind, message) for kind, message in sorted(first.items())]


def unsettled(solution: Solution, evidence: Evidence) -> bool:
    """Whether it states a bound on OPT that lies inside what the judge knows of OPT."""
    stated = [profit_of(evidence.rules, solution.teams)] if solution.status == "optimal" else []
    if (bound := solution.upper_bound) is not None:
        stated.append(Fraction(bound) + rounding_allowance(bound, solution))
    return any(evidence.optimum.low <= value < evidence.optimum.high for value in stated)
