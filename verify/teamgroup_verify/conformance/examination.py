"""One solver on one instance: every way in which its answer is wrong."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.claims.claim import Claim, Judgement, Share, judgements, limits_of
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.ledger import CLAIMS
from teamgroup_verify.claims.statements import Finding, findings_in, unsettled
from teamgroup_verify.conformance.metamorphic import RELATIONS
from teamgroup_verify.harness.solver import SolverError, share
from teamgroup_verify.judge.checking.feasibility import broken_rules, profit_of, shown
from teamgroup_verify.judge.rules import Rules

Call = Callable[[Instance], Solution]
FEASIBLE = "the solver is feasible"
METAMORPHIC = "metamorphic-"


@dataclass(frozen=True)
class Examination:
    findings: list[Finding]
    solution: Solution | None = None
    judgement: Judgement | None = None
    unsettled: bool = False
    """It states something about OPT that could be neither confirmed nor disproved."""
    excuse: str | None = None
    """The solver timed out, or refused the instance."""
    traceback: str | None = None


def promised(guarantee: Number, mu: Number) -> Claim:
    """The guarantee as a claim; its algorithm is filled in once the solver has answered."""
    if guarantee == "approx-tg":
        return Claim(
            id="guarantee",
            statement=f"solver ≥ the corrected bound of Approx-TG, with μ = {mu}",
            bound=lambda facts: limits_of(
                CLAIMS["theorem-7" if facts.capped else "theorem-6-corrected"],
                replace(facts, mu=share(mu)),
            ),
        )
    if guarantee == "feasible":
        return Claim(id="guarantee", statement=FEASIBLE, bound=Share(Fraction(0)))
    least = Fraction(1) if guarantee == "exact" else share(guarantee)
    statement = "the solver is exact" if least == 1 else f"solver ≥ {guarantee} × OPT"
    return Claim(id="guarantee", statement=statement, bound=Share(least))


def binding(guarantee: Claim) -> Claim | None:
    """``None`` if it asks only for feasibility, so that ``examine`` need not look for OPT."""
    return None if guarantee.bound == Share(Fraction(0)) else guarantee


def examine(call: Call, evidence: Evidence, guarantee: Claim | None) -> Examination:
    """With no ``guarantee``, OPT is looked for only if the solution says something about it."""
    try:
        solution = call(evidence.instance)
    except SolverError as error:
        return Examination(
            [Finding(error.kind, str(error))], excuse=error.excuse, traceback=error.traceback
        )
    findings = findings_in(solution, evidence)
    run = evidence.checked(solution)
    if not run.feasible:
        return Examination(findings, solution)
    if guarantee is None:
        return Examination(findings, solution, unsettled=unsettled(solution, evidence))
    judgement = judgements(replace(guarantee, algorithm=lambda _: solution), evidence)[0]
    if judgement.verdict == "refuted":
        message = (
            f"the solver earns {shown(run.profit)} where {shown(evidence.optimum.low)} is possible,"
            f" which is less than the guaranteed share of {judgement.bound:.4g}"
        )
        findings.append(Finding("guarantee", message))
    return Examination(findings, solution, judgement, unsettled(solution, evidence))


def metamorphic_findings(
    call: Call, instance: Instance, relations: Iterable[str], variants: Variants, seed: int
) -> list[Finding]:
    profits: dict[Instance, Fraction] = {}

    def profit(case: Instance) -> Fraction:
        if case not in profits:
            rules, solution = Rules(case), call(case)
            if broken := broken_rules(rules, solution.teams):
                raise SolverError(broken[0].kind, broken[0].message)
            profits[case] = profit_of(rules, solution.teams)
        return profits[case]

    findings = []
    for name in relations:
        comparison = RELATIONS[name](instance, Random(seed))
        if comparison is not None and variants.admits(comparison.changed):
            try:
                fault = comparison.fault(profit)
            except SolverError as error:
                fault = f"{comparison.change}, {error}"
            if fault:
                findings.append(Finding(METAMORPHIC + name, fault))
    return findings
