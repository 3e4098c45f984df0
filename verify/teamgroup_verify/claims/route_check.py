"""The ways through ``price-and-dive`` that only large or hard instances take, tried on any."""

from collections.abc import Iterator
from fractions import Fraction

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.choice import CODE_PATHS
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.model import Prices, Solution
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.oracle_check import check_oracle
from teamgroup_verify.claims.statements import Finding, findings_in
from teamgroup_verify.judge.checking.feasibility import shown

# A route need not reach the optimum, only say nothing false. More work goes deeper into it.
_WORK_A_ROUTE = 0.02


def check_routes(evidence: Evidence) -> Iterator[Finding]:
    problem, seed = evidence.problem, evidence.conditions.seed
    for fault in check_oracle(evidence, "exact", CompiledOracle(problem))[1][:1]:
        yield Finding("oracle", f"the compiled oracle: {fault}")
    for name, plan in CODE_PATHS.items():
        budget = Budget(evidence.seconds(0.05), _WORK_A_ROUTE)
        solution = price_and_dive(problem, seed, budget, plan=plan)
        for kind, message in (*findings_in(solution, evidence), *_unproven(solution, evidence)):
            yield Finding(kind, f"price-and-dive, by way of the {name}: {message}")


def _unproven(solution: Solution, evidence: Evidence) -> Iterator[Finding]:
    """Our own tree must prove the bound beside it, even where that happens to be true."""
    found, stated = evidence.audit_branching(solution.prices or Prices()), solution.upper_bound or 0
    if found.bound is not None and not found.unchecked and found.bound > Fraction(stated):
        message = f"the stated upper bound is {stated} but its tree proves {shown(found.bound)}"
        yield Finding("certificate", message)
