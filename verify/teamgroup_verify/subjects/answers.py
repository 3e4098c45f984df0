"""Judging one answer: its teams, all that it states, and the guarantee that it is held to."""

from dataclasses import replace
from fractions import Fraction

from teamgroup_ref.model import Solution
from teamgroup_verify.claims.claim import Claim, Verdict
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.judging import judged_with
from teamgroup_verify.claims.ledger import ANY_PROFIT
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.judge.checking.feasibility import (
    beaten_statements,
    broken_rules,
    misstated_profit,
    profit_of,
    rounding_allowance,
    shown,
)
from teamgroup_verify.subjects.observation import ClaimRow, Finding, Observation
from teamgroup_verify.subjects.subject import Case


def judge_answer(claim: Claim, case: Case, *, ratio: bool | None = None) -> Observation:
    """Call the claim's algorithm, which is a ``Caller``, and find every fault in its answer.

    Args:
        claim: A solver's guarantee, or a user's claim. With no feasible answer it is refuted.
        case: The instance, which must meet the claim's premises.
        ratio: Whether to work out ALG/OPT. By default that is done unless nothing is promised.
            Without it, OPT is looked for only if the answer states something about it.
    """
    caller, evidence = claim.algorithm, case.evidence
    assert isinstance(caller, Caller)
    ratio = claim.bound != ANY_PROFIT if ratio is None else ratio
    seen = Observation(name=case.instance.name, people=len(case.instance.people), earned=False)
    try:
        solution = case.answer or caller(case.instance)
    except SolverError as error:
        findings = (Finding(error.kind, str(error)),)
        seen = replace(
            seen, findings=findings, stopped=error.skip_reason, traceback=error.traceback
        )
        return _with_verdict(seen, claim, "refuted", ratio)
    run = evidence.checked(solution)
    seen = replace(seen, findings=findings_in(solution, evidence), solution=solution)
    if not run.feasible:
        return _with_verdict(seen, claim, "refuted", ratio)
    seen = replace(seen, earned=run.profit > 0, unsettled=_is_unsettled(solution, evidence))
    if not ratio or not (found := judged_with(claim, evidence, claim.oracle or "exact", run)):
        return _with_verdict(seen, claim, "holds", False)
    if found.verdict == "refuted" and caller.ran_out and not seen.findings and not case.answer:
        seen = replace(seen, stopped="timed out")
    if found.verdict == "refuted" and claim.expected == "holds":
        message = (
            f"{caller.noun} earns {shown(run.profit)} where {shown(evidence.optimum.low)} is "
            f"possible, which is less than the guaranteed share of {found.bound:.4g}"
        )
        seen = replace(seen, findings=(*seen.findings, Finding(claim.id, message)))
    row = ClaimRow(found.verdict, found.ratio, found.bound, found.oracle, found.ratio)
    return replace(seen, claims={claim.id: row})


def _with_verdict(seen: Observation, claim: Claim, verdict: Verdict, ratio: bool) -> Observation:
    """Add a verdict that needed no OPT. If a ``ratio`` is wanted all the same, it is 0."""
    if ratio:
        return replace(seen, claims={claim.id: ClaimRow(verdict, 0.0, 0.0, "exact", 0.0)})
    return replace(seen, verdicts={claim.id: verdict})


def findings_in(solution: Solution, evidence: Evidence) -> tuple[Finding, ...]:
    """The rules that a solution breaks and the false things that it states: one of each kind."""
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
    return tuple(Finding(kind, message) for kind, message in sorted(first.items()))


def _is_unsettled(solution: Solution, evidence: Evidence) -> bool:
    """Whether it states a bound on OPT that lies inside the interval that the judge has for OPT."""
    stated = [profit_of(evidence.rules, solution.teams)] if solution.status == "optimal" else []
    if (bound := solution.upper_bound) is not None:
        stated.append(Fraction(bound) + rounding_allowance(bound, solution))
    return any(evidence.optimum.low <= value < evidence.optimum.high for value in stated)
