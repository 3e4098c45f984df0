"""Assertions for test suites. All but ``assert_conforms`` run in the caller's own process."""

from collections.abc import Iterable, Sequence

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.campaign.report import Report
from teamgroup_verify.claims.claim import Claim, judge_claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.ledger import find_claim
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.claims.statements import Finding
from teamgroup_verify.conformance.examination import (
    binding,
    examine,
    metamorphic_findings,
    promised,
)
from teamgroup_verify.conformance.metamorphic import RELATIONS
from teamgroup_verify.harness.calling import parse_answer
from teamgroup_verify.harness.replies import written
from teamgroup_verify.harness.solver import (
    Answer,
    Solver,
    SolverError,
    SolverFunction,
    validate_promise,
)
from teamgroup_verify.reports.failures import accounts, stated_in
from teamgroup_verify.reports.tables import conclusion
from teamgroup_verify.workflows.verify import verify

_EVERYTHING = Variants()
_RANDOM_PEOPLE = 8


def _raise_for(
    findings: Iterable[Finding], instance: Instance, answer: Solution | None = None
) -> None:
    __tracebackhide__ = True
    if lines := [f"{name}: {message}" for name, message in findings]:
        stored = instance.compatibility.predicate is None
        shown = instance_to_json(without_meta(instance)) if stored else ""
        if answer is not None:
            shown += f"The answer was:\n{stated_in(answer)}"
        raise AssertionError("\n".join([*lines, shown]))


def _as_solution(answer: object) -> Solution:
    if isinstance(answer, Solution):
        return answer
    if "solution" not in (reply := written(answer, 0)):
        raise SolverError.of(reply)
    return parse_answer(reply["solution"])


def assert_solution(
    instance: Instance, solution: Answer, *, guarantee: Number = "feasible", mu: Number = 1
) -> None:
    """The solution is feasible, says nothing false, and is shown to keep the guarantee.

    It is a ``Solution``, or a dict in the solution format.
    """
    __tracebackhide__ = True
    validate_promise(guarantee, mu)
    claim = binding(promised(guarantee, mu))
    found = examine(lambda _: _as_solution(solution), Evidence(instance), claim)
    _raise_for(found.findings, instance, found.solution)
    if found.judgement is not None and found.judgement.verdict != "holds":
        raise AssertionError("undecided: OPT is not known closely enough to judge the guarantee")
    if found.unsettled:
        raise AssertionError("undecided: OPT is not known closely enough to judge the stated bound")


def assert_claim(claim: Claim | str, instance: Instance) -> None:
    """The claim is shown to hold on the instance, if the instance meets its premises."""
    __tracebackhide__ = True
    claim = find_claim(claim) if isinstance(claim, str) else claim
    if (found := judge_claim(claim, instance)) and found.verdict != "holds":
        message = f"{found.verdict}: ratio {found.ratio:.6g}, bound {found.bound:.6g}"
        _raise_for([Finding(claim.id, message)], instance)


def assert_metamorphic(
    solve: SolverFunction, instance: Instance, *, variants: Variants = _EVERYTHING, seed: int = 0
) -> None:
    """An exact solver's profit answers rightly to every change of the instance, at any size."""
    __tracebackhide__ = True

    def call(case: Instance) -> Solution:
        return _as_solution(solve(case))

    _raise_for(metamorphic_findings(call, instance, RELATIONS, variants, seed), instance)


class ConformanceError(AssertionError):
    """What ``assert_conforms`` raises. It holds the campaign's ``report``."""

    def __init__(self, message: str, report: Report) -> None:
        super().__init__(message)
        self.report = report

    def __reduce__(self) -> tuple[type, tuple[str, Report]]:
        return ConformanceError, (str(self), self.report)


def assert_conforms(
    function: SolverFunction | str | None = None,
    *,
    command: str | Sequence[str] | None = None,
    guarantee: Number = "feasible",
    mu: Number = 1,
    given: Sequence[Instance | StrPath] | None = None,
    variants: Variants = _EVERYTHING,
    instances: int = 650,
    max_people: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    out: StrPath | None = None,
) -> Report:
    """Run a campaign against a solver, and fail with the shrunk instance of each finding.

    The ``given`` instances, or files of them, take the place of generated ones. With no
    ``max_people``, random instances have up to 8 people, and grown ones thousands.
    """
    __tracebackhide__ = True
    if given is not None and not given:
        raise InputError("given holds no instance; leave it out to generate some")
    report = verify(
        [one if isinstance(one, Instance) else read_instance(one) for one in given or ()],
        solver=Solver(function, command, guarantee, mu),
        variants=variants,
        instances=instances,
        max_people=max_people,
        random_people=_RANDOM_PEOPLE if max_people is None else None,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        out=out,
    )
    if report.interrupted:
        raise KeyboardInterrupt
    if report.failures:
        lines = (line for one in accounts(report.failures) for line in ("", *one))
        raise ConformanceError("\n".join([conclusion(report), *lines]), report)
    if gaps := gaps_in(report):
        raise ConformanceError("\n".join(gaps), report)
    return report


def gaps_in(report: Report) -> list[str]:
    """What a solver's campaign was asked to check, and could not."""
    gaps, (guarantee,) = [f"no result: {case}" for case in report.lost], report.claims
    if report.unconfirmed:
        gaps.append(report.unconfirmed)
    elif guarantee.verdict == "undecided" and not gaps:
        gaps.append(f"the guarantee is undecided on {guarantee.undecided} instance(s)")
    return gaps
