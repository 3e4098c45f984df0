"""``solve --keep``: its statements are about the groupings that keep the teams, and no others."""

import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import instances
from teamgroup_ref import (
    InputError,
    Kept,
    Prices,
    Solution,
    Team,
    solution_from_json,
    solution_to_json,
    solve,
    write_instance,
)
from teamgroup_verify import check
from tests.ref.test_quotas import office
from tests.support import EVERY_RULE, optimum, teamgroup

PAIR = Team("xy", ["a", "b"])


@given(instances(variants=EVERY_RULE), st.integers(0, 3))
def test_kept_teams_stay_and_the_rest_is_proven(instance, count):
    fixed = solve(instance, "random").teams[:count]
    solution = solve(instance, keep=fixed)
    assert solution_from_json(solution_to_json(solution)) == solution
    result = check(instance, solution)
    assert (result.violations, solution.teams[: len(fixed)]) == ((), fixed)
    assert (result.kept if fixed else result).optimal == "valid"
    assert solve(instance, keep=solve(instance)).profit == optimum(instance) >= solution.profit


def test_the_best_beside_a_poor_team_is_not_called_optimal():
    heard = []
    solution = solve(office(), keep=[PAIR], progress=lambda *amounts: heard.append(amounts))
    assert (solution.profit, solution.status, solution.upper_bound) == (11, "feasible", None)
    assert (solution.kept.status, solution.kept.upper_bound, heard[-1]) == ("optimal", 11, (11, 11))
    result = check(office(), solution)
    assert (result.optimal, result.certificate, result.kept.optimal) == (
        "not stated",
        "not stated",
        "valid",
    )


@pytest.mark.parametrize(
    ("solution", "kind"),
    [
        (Solution([PAIR], kept=Kept([PAIR], "optimal")), "optimal"),
        (Solution([PAIR], kept=Kept([PAIR], upper_bound=10)), "upper-bound"),
        (Solution([PAIR], kept=Kept([PAIR], upper_bound=3)), "upper-bound"),
        (Solution([PAIR], kept=Kept([PAIR], upper_bound=11, prices=Prices())), "certificate"),
        (Solution([PAIR], kept=Kept([replace(PAIR, count=2)], "optimal")), "kept"),
        (Solution([PAIR], kept=Kept([Team("z", ["c"])], "optimal")), "kept"),
        (
            Solution([PAIR, Team("z", ["c"])], status="optimal", kept=Kept([PAIR], "optimal")),
            "optimal",
        ),
    ],
)
def test_a_false_statement_is_caught(solution, kind):
    assert [violation.kind for violation in check(office(), solution).violations] == [kind]


@pytest.mark.parametrize(
    ("teams", "fault"),
    [
        ([Team("nope", ["a"])], "no such task"),
        ([Team("xy", ["a", "zed"])], "nobody has the id 'zed'"),
        ([Team("xy", ["a", "b", "a"])], "a member twice"),
        ([Team("xy", ["a"])], "lacks the skill 'y'"),
        ([Team("xy", [])], "lacks the skill 'x'"),
        ([Team("z", ["a", "c"])], "not compatible"),
        ([Team("xy", ["a", "=d"])], "apart allows at most 1 of 'a', '=d'"),
        ([Team("xyz", ["a", "b", "c"])], "max_size allows at most 2"),
        ([PAIR, PAIR], r"teams\[1\].*'a' past their load of 1"),
        ([Team("z", ["c"])], "capacity of 0"),
    ],
)
def test_a_team_that_cannot_be_kept_is_refused(teams, fault):
    instance = office(max_size=2, apart=[("a", "=d")])
    closed = replace(instance.tasks[2], capacity=0)
    instance = replace(instance, tasks=(*instance.tasks[:2], closed))
    assert not check(instance, Solution(teams)).feasible
    with pytest.raises(InputError, match=fault):
        solve(instance, keep=teams)


@pytest.mark.parametrize("algorithm", ["price-and-dive", "cp-sat"])
def test_on_the_command_line(algorithm, tmp_path):
    write_instance(office(), tmp_path / "i.json")
    (tmp_path / "fixed.csv").write_text("task,members\nxy,a;b\n")
    options = ("--keep", "fixed.csv", "--algorithm", algorithm, "-o", "s.json")
    lines = teamgroup("solve", "i.json", *options, cwd=tmp_path).stdout.splitlines()
    assert lines[-2] == f"{algorithm}: feasible; profit 11"
    assert lines[-1].startswith("Of the groupings that keep those teams, this is the best.")
    result = json.loads(teamgroup("check", "i.json", "s.json", "--json", cwd=tmp_path).stdout)
    assert (result["ok"], result["optimal"], result["kept"]["optimal"]) == (
        True,
        "not stated",
        "valid",
    )
    refused = teamgroup("solve", "i.json", "--max-size", 1, *options, cwd=tmp_path)
    assert (refused.returncode, "fixed.csv: teams[0]" in refused.stderr) == (2, True)
