"""Assertions for test suites. All but ``assert_conforms`` run in the caller's own process."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from teamgroup_generators.variants import Variants
from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import StrPath
from teamgroup_ref.io.files import read_instance
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.campaign.report import Report
from teamgroup_verify.claims.claim import Claim
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.claims.ledger import find_claim, promised
from teamgroup_verify.claims.one_instance import judge_claim
from teamgroup_verify.claims.private import without_meta
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.harness.solver import Answer, Solver, SolverFunction, validate_promise
from teamgroup_verify.reports.failures import accounts, stated_in
from teamgroup_verify.reports.tables import conclusion
from teamgroup_verify.subjects.answers import judge_answer
from teamgroup_verify.subjects.metamorphic import RELATIONS, metamorphic_findings
from teamgroup_verify.subjects.observation import Finding
from teamgroup_verify.subjects.subject import Case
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


def assert_solution(
    instance: Instance, solution: Answer, *, guarantee: Number = "feasible", mu: Number = 1
) -> None:
    """Assert that a solution is feasible, states nothing false, and keeps a guarantee.

    Args:
        instance: The instance that was solved.
        solution: A ``Solution``, or a dict in the solution format.
        guarantee: As for ``Solver``.
        mu: As for ``Solver``.

    Raises:
        AssertionError: It does not, or OPT is not known closely enough to tell.
    """
    __tracebackhide__ = True
    validate_promise(guarantee, mu)
    claim = replace(promised(guarantee, mu), algorithm=Caller(lambda _: solution))
    seen = judge_answer(claim, Case(Evidence(instance)))
    _raise_for(seen.findings, instance, seen.solution)
    if any(row.verdict != "holds" for row in seen.claims.values()):
        raise AssertionError("undecided: OPT is not known closely enough to judge the guarantee")
    if seen.unsettled:
        raise AssertionError("undecided: OPT is not known closely enough to judge the stated bound")


def assert_claim(claim: Claim | str, instance: Instance) -> None:
    """Assert that a claim holds on an instance. It passes if the premises are not met.

    Args:
        claim: A ``Claim``, the id of a built-in one, or ``module:name``.
        instance: The instance to judge it on.

    Raises:
        AssertionError: The claim is refuted or undecided there.
    """
    __tracebackhide__ = True
    claim = find_claim(claim)
    if (found := judge_claim(claim, instance)) and found.verdict != "holds":
        ratio = f"mean ratio {found.mean}" if found.mean else f"ratio {found.ratio:.6g}"
        message = f"{found.verdict}: {ratio}, bound {found.bound:.6g}"
        _raise_for([Finding(claim.id, message)], instance)


def assert_metamorphic(
    solve: SolverFunction, instance: Instance, *, variants: Variants = _EVERYTHING, seed: int = 0
) -> None:
    """Assert that an exact solver's profit responds rightly when the instance is changed.

    It must not change with renaming, must scale with the profits, and so on. No optimum is needed,
    so this works at any size.

    Args:
        solve: The solver function.
        instance: The instance to change.
        variants: The parts of the model that the solver supports.
        seed: Seeds the changes.

    Raises:
        AssertionError: Some relation is broken.
    """
    __tracebackhide__ = True
    _raise_for(metamorphic_findings(Caller(solve), instance, RELATIONS, variants, seed), instance)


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
    in_expectation: bool = False,
    given: Sequence[Instance | StrPath] | None = None,
    variants: Variants = _EVERYTHING,
    instances: int = 650,
    max_people: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
    out: StrPath | None = None,
) -> Report:
    """Run a whole campaign against a solver, as one assertion.

    Args:
        function: As for ``Solver``; so are ``command``, ``guarantee``, ``mu`` and
            ``in_expectation``.
        given: Instances, or files of them, in place of generated ones.
        max_people: The most people in an instance. By default the random instances have up to 8,
            and the planted ones thousands.
        variants: As for ``verify``; so are the remaining arguments.

    Returns:
        The campaign's report.

    Raises:
        AssertionError: Some property failed, or could not be checked. The message shows the shrunk
            instance of each failure.
    """
    __tracebackhide__ = True
    if given is not None and not given:
        raise InputError("given holds no instance; leave it out to generate some")
    report = verify(
        [one if isinstance(one, Instance) else read_instance(one) for one in given or ()],
        solver=Solver(function, command, guarantee, mu, in_expectation),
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
    """List what a solver's campaign was asked to check, and could not."""
    gaps, (guarantee,) = [f"no result: {case}" for case in report.lost], report.claims
    if report.unconfirmed:
        gaps.append(report.unconfirmed)
    elif guarantee.verdict == "undecided" and not gaps:
        gaps.append(f"the guarantee is undecided on {guarantee.undecided} instance(s)")
    return gaps
