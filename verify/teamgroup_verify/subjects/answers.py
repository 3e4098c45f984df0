"""Judging one answer: its teams, all that it states, and the guarantee that it is held to."""

from dataclasses import replace
from fractions import Fraction

from teamgroup_ref.model import Solution
from teamgroup_verify.claims.claim import Claim, Verdict
from teamgroup_verify.claims.evidence import AlgorithmRun, Evidence
from teamgroup_verify.claims.judging import judged_in_expectation, judged_with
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
from teamgroup_verify.subjects.observation import ClaimRow, Finding, Observation, SlackRow
from teamgroup_verify.subjects.subject import Case


class _WrongDrawError(Exception):
    """Ends a test of the mean, with the observation of the draw that was wrong."""


def judge_answer(claim: Claim, case: Case, *, ratio: bool | None = None) -> Observation:
    """Call the claim's algorithm, which is a ``Caller``, and find every fault in its answer.

    For a claim in expectation it is called many more times, and each answer is checked alike.

    Args:
        claim: A solver's guarantee, or a user's claim. With no feasible answer it is refuted.
        case: The instance, which must meet the claim's premises.
        ratio: Whether to work out ALG/OPT. By default that is done unless nothing is promised.
            Without it, OPT is looked for only if the answer states something about it.
    """
    caller, evidence = claim.algorithm, case.evidence
    assert isinstance(caller, Caller)
    ratio = claim.bound != ANY_PROFIT if ratio is None else ratio
    seen, run = _one_call(caller, case)
    if run is None or not run.feasible:
        return _with_verdict(seen, claim, "refuted", ratio)
    if not ratio:
        return _with_verdict(seen, claim, "holds", ratio)
    ran_out = caller.ran_out and not case.answer

    def draw(seed: int) -> AlgorithmRun:
        drawn, run = _one_call(caller, replace(case, seed=seed, answer=None))
        if run is None or drawn.findings:
            raise _WrongDrawError(drawn, "undecided" if run and run.feasible else "refuted")
        return run

    if not claim.in_expectation:
        found = judged_with(claim, evidence, claim.oracle or "exact", run)
    elif seen.findings:
        return _with_verdict(seen, claim, "undecided", ratio)
    else:
        try:
            found = judged_in_expectation(claim, evidence, draw, case.seed, caller.seconds_to_draw)
        except _WrongDrawError as error:
            return _with_verdict(error.args[0], claim, error.args[1], ratio)
    assert found is not None
    if found.verdict == "refuted" and ran_out and not seen.findings:
        seen = replace(seen, stopped="timed out")
    if found.verdict == "refuted" and claim.expected == "holds":
        earned = evidence.checked(found.solution or Solution()).profit
        message = (
            f"{caller.noun} earns {shown(earned)} where {shown(evidence.optimum.low)} is "
            f"possible, which is less than the guaranteed share of {found.bound:.4g}"
        )
        finding = Finding(claim.id, found.shortfall if found.mean else message)
        seen = replace(seen, findings=(*seen.findings, finding))
    return replace(
        seen, claims={claim.id: ClaimRow.of(found)}, slack=(SlackRow.of(claim.id, found),)
    )


def _one_call(caller: Caller, case: Case) -> tuple[Observation, AlgorithmRun | None]:
    """Call once and check the answer. There is no run if the call gave none."""
    instance, evidence = case.instance, case.evidence
    seed = case.seed if caller.takes_seed else None
    seen = Observation(name=instance.name, people=len(instance.people), earned=False, seed=seed)
    try:
        solution = case.answer or caller(instance, case.seed)
    except SolverError as error:
        seen = replace(seen, stopped=error.skip_reason, traceback=error.traceback)
        return replace(seen, findings=(Finding(error.kind, str(error)),)), None
    run, findings = evidence.checked(solution), findings_in(solution, evidence)
    unsettled = run.feasible and _is_unsettled(solution, evidence)
    earned = run.profit > 0
    seen = replace(seen, findings=findings, solution=solution, earned=earned, unsettled=unsettled)
    return seen, run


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
