"""Test a solver with pytest, reporting each property that it must have as an item of its own."""

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from teamgroup_verify.assertions import ConformanceError, assert_conforms, gaps_in
from teamgroup_verify.campaign.report import Report
from teamgroup_verify.harness.solver import CALL_FAULTS, SolverFunction
from teamgroup_verify.reports.failures import account
from teamgroup_verify.subjects.metamorphic import METAMORPHIC, RELATIONS

if TYPE_CHECKING:  # only a test run needs it, and whoever runs tests has it
    import pytest

_OF_THE_ANSWER = (
    *("unknown-id", "duplicate-member", "coverage", "compatibility", "load", "capacity"),
    *("profit", "upper-bound", "optimal", "certificate", "state"),
)
_COMPLETE = "complete"


def _check(
    run: Callable[..., Report | Exception], properties: list[str], name: str, **overrides: Any
) -> None:
    """Fail the current test if the run shows that the property ``name`` does not hold."""
    import pytest

    __tracebackhide__ = True
    if isinstance(report := run(**overrides), Exception):
        raise report
    problems = gaps_in(report) if name == _COMPLETE else []
    for failure in report.failures:
        if name == (failure.property if failure.property in properties else _COMPLETE):
            problems += account(failure)
    if not problems and name == "guarantee" and report.claims[0].verdict != "holds":
        problems = [f"the guarantee is {report.claims[0].verdict}; see the other items"]
    if problems:
        pytest.fail("\n".join(problems), pytrace=False)
    unanswered = sum(one.count for one in report.failures if one.property in CALL_FAULTS)
    if name not in (*CALL_FAULTS, _COMPLETE) and unanswered >= report.instances:
        pytest.skip("the solver gave no answer that could be checked")


def parametrize_with_checks(
    function: SolverFunction | str | None = None, **options: Any
) -> "pytest.MarkDecorator":
    """Turn a test into one item for each property, such as ``load`` or ``crash``.

    The test must take the fixture ``teamgroup_check``, and call it. All the items share one run of
    ``assert_conforms``. The item ``complete`` fails if some instance could not be judged.

    Args:
        function: The solver, or its ``module:name``.
        **options: The other arguments of ``assert_conforms``.

    Returns:
        A decorator for the test.
    """
    import pytest

    @cache  # it runs with the first item and not before, so that collecting tests stays quick
    def run(**overrides: Any) -> Report | Exception:
        try:
            return assert_conforms(function, **options | overrides)
        except ConformanceError as error:
            return error.report
        except Exception as error:  # such as a solver that cannot be loaded
            return error

    guarantee = options.get("guarantee", "feasible")
    properties = [*CALL_FAULTS, *_OF_THE_ANSWER, *["guarantee"] * (guarantee != "feasible")]
    properties += [METAMORPHIC + name for name in RELATIONS if guarantee == "exact"]
    names = [*properties, _COMPLETE]
    checks = [partial(_check, run, properties, name) for name in names]
    return pytest.mark.parametrize("teamgroup_check", checks, indirect=True, ids=names)
