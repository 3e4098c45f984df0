"""The pytest fixtures and options for testing a solver.

pytest loads this module in every run, so it imports the rest of teamgroup only when a fixture is
used.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    """Add the options that set the seed and the number of instances of all conformance tests."""
    group = parser.getgroup("teamgroup")
    group.addoption("--teamgroup-seed", type=int, help="The seed of every conformance test.")
    group.addoption("--teamgroup-instances", type=int, help="How many instances each one tries.")


def _overrides(request: pytest.FixtureRequest) -> dict[str, Any]:
    asked = {name: request.config.getoption(f"teamgroup_{name}") for name in ("seed", "instances")}
    return {name: value for name, value in asked.items() if value is not None}


@pytest.fixture
def conforms(request: pytest.FixtureRequest) -> Callable[..., Any]:
    """Provide ``assert_conforms``, with the seed and number of instances from the command line."""
    from teamgroup_verify.assertions import assert_conforms

    def run(*arguments: Any, **options: Any) -> Any:
        __tracebackhide__ = True
        return assert_conforms(*arguments, **(options | _overrides(request)))

    return run


@pytest.fixture
def teamgroup_check(request: pytest.FixtureRequest) -> Callable[[], None]:
    """Provide a function that checks one property, for a test with ``parametrize_with_checks``."""
    return partial(request.param, **_overrides(request))
