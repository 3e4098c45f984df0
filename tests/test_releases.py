"""Files that an earlier release wrote still open whole."""

import pytest

from teamgroup_ref import instance_to_json, read_instance, read_solution, solution_to_json
from teamgroup_verify import check
from tests.support import FIXTURES

RELEASES = sorted((FIXTURES / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@each_release
def test_an_instance_and_its_solution_are_read_and_written_back_unchanged(release):
    instance = read_instance(release / "instance.json")
    solution = read_solution(release / "solution.json")
    assert instance_to_json(instance) == (release / "instance.json").read_text("utf-8")
    assert solution_to_json(solution) == (release / "solution.json").read_text("utf-8")
    assert check(instance, solution).optimal == "valid"
