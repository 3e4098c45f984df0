"""A failure says what went wrong and how to repeat it, and a pass says what was checked."""

import json
import shlex
from xml.etree import ElementTree

import pytest

from teamgroup_ref import InputError, Solution, instance_from_json, solution_from_json
from teamgroup_verify import Solver, assert_conforms, assert_solution, check, verify
from tests.faults.everyday import EVERYDAY, heuristic
from tests.support import ROOT, teamgroup, witness

SOLVERS = """
from tests.faults.everyday import EVERYDAY, heuristic

careless = EVERYDAY["ignores the threshold"]

def idle(instance):
    return {"teams": []}

def raising(instance):
    return halved(len(instance.people))

def halved(number):
    return number / 0
"""


@pytest.fixture
def verified(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(SOLVERS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)

    def run(name, *more):
        options = ["--instances", 12, "--max-people", 7, "--jobs", 1, "--hash-seed", 0]
        return teamgroup("verify", "--solver", f"mine.py:{name}", *options, *more)

    return run


def cases_in(path):
    return {case.get("name"): case for case in ElementTree.parse(path).iter("testcase")}


def test_a_wrong_answer_is_shown_with_its_instance_and_one_command(verified, tmp_path):
    run = verified("careless", "--out", "out")
    (failure,) = json.loads((tmp_path / "out" / "report.json").read_text())["failures"]
    instance = instance_from_json(json.dumps(failure["instance"]))
    (violation,) = check(instance, solution_from_json(json.dumps(failure["solution"]))).violations
    assert (violation.kind, failure["traceback"]) == ("compatibility", None)
    assert run.stdout.startswith("FAILED")
    body = cases_in("out/junit.xml")["compatibility"].find("failure").text
    for text in (run.stdout, body):
        parts = ["  instance:", "  answer:", "  replay:", failure["replay"]]
        assert [text.count(part) for part in parts] == [1] * 4
        assert violation.message in text
    assert teamgroup(*shlex.split(failure["replay"])[1:]).returncode == 1


def test_a_crash_is_shown_with_the_solvers_own_traceback(verified):
    (failure,) = json.loads(verified("raising", "--json", "--junit", "j.xml").stdout)["failures"]
    frames = [line.split()[-1] for line in failure["traceback"].splitlines() if "File " in line]
    assert (frames, failure["solution"]) == (["raising", "halved"], None)
    assert "return number / 0" in cases_in("j.xml")["crash"].find("failure").text


def test_a_broken_guarantee_is_failed_in_junit(verified):
    assert verified("idle", "--guarantee", "1/2", "--junit", "j.xml").returncode == 1
    suite = ElementTree.parse("j.xml")
    assert not list(suite.iter("skipped"))
    assert "  replay:" in cases_in("j.xml")["guarantee"].find("failure").text


@pytest.mark.parametrize(("name", "idle"), [("idle", True), ("heuristic", False)])
def test_a_solver_that_earns_nothing_is_told_so(name, idle, verified):
    run = verified(name)
    verdict, checked = run.stdout.splitlines()[:2]
    assert (run.returncode, "earned nothing" in verdict) == (0, idle)
    assert "checked for feasibility" in checked


def test_all_are_compared_on_the_same_instances():
    report = verify(solver=Solver(heuristic), instances=70, max_people=6, jobs=1, hash_seed=0)
    assert len(report.algorithms) > 3
    assert {one.runs for one in report.algorithms} == {60}
    assert report.claims[0].checked == 70


def test_a_short_campaign_finds_a_fault_of_ids():
    with pytest.raises(AssertionError, match="unknown-id failed"):
        assert_conforms(EVERYDAY["splits ids at commas"], instances=12, max_people=7, jobs=1)


def test_a_capacity_that_is_forgotten_only_among_many_people_is_found():
    def solver(instance):
        large = len(instance.people) > 20
        return heuristic(instance, "gives each component the capacity" if large else None)

    report = verify(solver=Solver(solver), instances=130, max_people=40, jobs=1, hash_seed=0)
    assert [(one.property, len(one.instance.people)) for one in report.failures] == [
        ("capacity", 21)
    ]


def test_given_instances_take_the_place_of_generated_ones():
    given = [witness("lemma-3-tight"), ROOT / "examples" / "agency.json"]
    report = assert_conforms(lambda instance: Solution(), given=given, jobs=1)
    assert (report.instances, report.given[0].name) == (2, "lemma-3-tight")
    with pytest.raises(InputError, match="no instance"):
        assert_conforms(heuristic, given=[])


def test_assert_solution_takes_a_dict():
    instance = witness("lemma-3-tight")
    assert_solution(instance, heuristic(instance))
    with pytest.raises(AssertionError, match="unknown-id"):
        assert_solution(instance, {"teams": [{"task": "no such", "members": ["nobody"]}]})
    with pytest.raises(AssertionError, match="must be a list"):
        assert_solution(instance, {"teams": 3})


def test_each_property_is_a_pytest_item_of_one_campaign(pytester, monkeypatch):
    campaigns = []

    def counted(*arguments, **options):
        campaigns.append(options)
        return assert_conforms(*arguments, **options)

    monkeypatch.setattr("teamgroup_verify.checks.assert_conforms", counted)
    pytester.makepyfile("""
        from teamgroup_verify import parametrize_with_checks
        from tests.faults.everyday import EVERYDAY

        @parametrize_with_checks(EVERYDAY["ignores the threshold"], max_people=7, jobs=1)
        def test_solver(teamgroup_check):
            teamgroup_check()
    """)
    passed, skipped, failed = pytester.inline_run("--teamgroup-instances=12").listoutcomes()
    assert [one.head_line for one in failed] == ["test_solver[compatibility]"]
    assert "  answer:" in failed[0].longreprtext
    assert {"test_solver[load]", "test_solver[complete]"} < {one.head_line for one in passed}
    assert (skipped, [one["instances"] for one in campaigns]) == ([], [12])
