"""One pytest item for each property of a solver, all from a single campaign."""

from dataclasses import dataclass, field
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


@dataclass
class _Campaign:
    """It runs when the first of its items does, so that collecting tests stays quick."""

    function: SolverFunction | str | None
    options: dict[str, Any]
    properties: list[str]
    _outcomes: list[Report | Exception] = field(default_factory=list)

    def report(self, overrides: dict[str, Any]) -> Report:
        if not self._outcomes:
            try:
                self._outcomes.append(assert_conforms(self.function, **self.options | overrides))
            except ConformanceError as error:
                self._outcomes.append(error.report)
            except Exception as error:  # such as a solver that cannot be loaded
                self._outcomes.append(error)
        if isinstance(outcome := self._outcomes[0], Exception):
            raise outcome
        return outcome


@dataclass(frozen=True)
class _Check:
    campaign: _Campaign
    property: str

    def __call__(self, **overrides: Any) -> None:
        import pytest

        __tracebackhide__ = True
        report = self.campaign.report(overrides)
        problems = gaps_in(report) if self.property == _COMPLETE else []
        for failure in report.failures:
            listed = failure.property in self.campaign.properties
            if self.property == (failure.property if listed else _COMPLETE):
                problems += account(failure)
        if not problems and self.property == "guarantee" and report.claims[0].verdict != "holds":
            problems = [f"the guarantee is {report.claims[0].verdict}; see the other items"]
        if problems:
            pytest.fail("\n".join(problems), pytrace=False)
        unanswered = sum(one.count for one in report.failures if one.property in CALL_FAULTS)
        if self.property not in (*CALL_FAULTS, _COMPLETE) and unanswered >= report.instances:
            pytest.skip("the solver gave no answer that could be checked")


def parametrize_with_checks(
    function: SolverFunction | str | None = None, **options: Any
) -> "pytest.MarkDecorator":
    """Turn a test into one item for each property, such as ``load`` or ``crash``.

    The arguments are those of ``assert_conforms``. The test takes the fixture ``teamgroup_check``
    and calls it. The item ``complete`` fails if some instance could not be judged.
    """
    import pytest

    guarantee = options.get("guarantee", "feasible")
    properties = [*CALL_FAULTS, *_OF_THE_ANSWER, *["guarantee"] * (guarantee != "feasible")]
    properties += [METAMORPHIC + name for name in RELATIONS if guarantee == "exact"]
    campaign = _Campaign(function, options, properties)
    checks = [pytest.param(_Check(campaign, name), id=name) for name in (*properties, _COMPLETE)]
    return pytest.mark.parametrize("teamgroup_check", checks, indirect=True)
