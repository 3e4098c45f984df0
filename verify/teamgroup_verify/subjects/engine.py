"""Our compiled engine as a subject, beside the paper's algorithms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.choice import CODE_PATHS
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.model import Prices, Solution
from teamgroup_ref.warm_up import compile_everything
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.checking.feasibility import shown
from teamgroup_verify.subjects.answers import findings_in
from teamgroup_verify.subjects.observation import Finding
from teamgroup_verify.subjects.oracle_check import check_built_in
from teamgroup_verify.subjects.reference import Reference
from teamgroup_verify.subjects.subject import Case, Setup

# A code path need not reach the optimum, only say nothing false. More work goes deeper into it.
_WORK_PER_PATH = 0.02
_ONE_INSTANCE_IN = 2  # of the small ones; the code paths take as long as all the other checks
_MOST_PEOPLE = 300  # larger instances take these code paths without being forced to


class Engine(Reference):
    """Does all that ``Reference`` does with the compiled kernels, and checks ``price-and-dive``."""

    def __init__(self, claims: Sequence[Claim], setup: Setup) -> None:
        super().__init__(claims, setup)
        self.conditions = replace(self.conditions, engine=True)
        compile_everything()  # here, so that the workers do not each compile a copy

    def _further_findings(self, case: Case) -> Iterator[Finding]:
        has_its_turn = case.number is None or case.planted or case.number % _ONE_INSTANCE_IN == 0
        is_small = len(case.instance.people) <= _MOST_PEOPLE
        if has_its_turn and is_small and case.instance.compatibility.predicate is None:
            yield from check_code_paths(case.evidence)


def check_code_paths(evidence: Evidence) -> Iterator[Finding]:
    """Force the engine down each path that only large or hard instances take, and check it."""
    problem, seed = evidence.problem, evidence.conditions.seed
    if fault := check_built_in(evidence, "exact", CompiledOracle(problem))[1]:
        yield Finding("oracle", f"the compiled oracle: {fault}")
    for name, plan in CODE_PATHS.items():
        budget = Budget(evidence.seconds(0.05), _WORK_PER_PATH)
        solution = price_and_dive(problem, seed, budget, plan=plan)
        for kind, message in (*findings_in(solution, evidence), *_unproven(solution, evidence)):
            yield Finding(kind, f"price-and-dive, by way of the {name}: {message}")


def _unproven(solution: Solution, evidence: Evidence) -> Iterator[Finding]:
    """Our own tree must prove the bound beside it, even where that bound happens to be true."""
    found, stated = evidence.audit_branching(solution.prices or Prices()), solution.upper_bound or 0
    if found.bound is not None and not found.unchecked and found.bound > Fraction(stated):
        message = f"the stated upper bound is {stated} but its tree proves {shown(found.bound)}"
        yield Finding("certificate", message)
