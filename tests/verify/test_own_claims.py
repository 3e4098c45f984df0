"""A user's claim is tested as a solver is, and a fault in its bound is bad input."""

import json
from itertools import count
from pathlib import Path

import pytest

from teamgroup_generators import Variants
from teamgroup_ref import InputError, read_instance, solution_to_json, solve
from teamgroup_verify import Claim, judge_claim, verify
from teamgroup_verify.stored.campaign import read_campaign
from teamgroup_verify.stored.run import StoredRun
from tests.support import FIXTURES, ROOT, in_new_process, teamgroup, witness

TINY = FIXTURES / "releases" / "9297bac" / "instance.json"
COMMANDS = {
    "verify": ["verify", "--instances", 4, "--max-people", 4, "--time-limit", 1, "--claim"],
    "falsify": ["falsify", "--instances", 20, "--call-limit", 1],
}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
PRINTS = "import ctypes; ctypes.CDLL(None).puts(b'from C'); print('from Python')"
_MODULES = count()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def claim_with(algorithm="return {'teams': []}", bound="return 0", requires="None", first="pass"):
    """Write a claim to a new file, with the body of its bound on line 6."""
    path = Path(f"claim{next(_MODULES)}.py")
    path.write_text(
        f"import ctypes, os, time; from teamgroup_verify import Bound, Claim; {first}\n"
        f"def algorithm(instance):\n    {algorithm}\n\n"
        f"def bound(facts):\n    {bound}\n"
        f"CLAIM = Claim(id='mine', algorithm=algorithm, bound=bound, requires={requires})\n"
    )
    return f"{path}:CLAIM"


@each_command
@pytest.mark.parametrize(("bound", "status"), [("return 0", 0), ("return 0.5", 1)])
def test_its_algorithm_may_answer_with_a_dict(command, bound, status):
    done = teamgroup(*command, claim_with(bound=bound))
    assert (done.returncode, "the reference" in done.stdout) == (status, False)


def test_a_campaign_reports_only_on_what_its_algorithm_was_given():
    claim = Claim(
        id="mine",
        algorithm=lambda instance: {"teams": []},
        bound=lambda facts: 0,
        premises=Variants(loads=False),
        requires=lambda instance: len(instance.people) <= 12,
    )
    report = verify(claims=[claim], instances=120, max_people=40, random_people=6, jobs=1)
    reached = {one.dimension: one for one in report.reach}
    assert (report.ok, report.algorithms, report.oracles) == (True, (), ())
    assert "loads" not in reached
    assert reached["people"].reached <= 12 < reached["people"].aim


def test_a_stored_run_still_knows_whose_ratios_it_holds():
    teamgroup(*COMMANDS["verify"], claim_with(), "--out", "out")
    sizes = read_campaign(StoredRun.at(Path("out"))).sizes
    assert (sizes.subject, {ratio for *_, ratio in sizes.points}) == ("mine", {0})


@pytest.mark.parametrize("jobs", [1, 2])
def test_claims_in_files_of_the_same_name_are_not_confused(jobs):
    for folder, bound in (("low", 0), ("high", 1)):
        Path(folder).mkdir()
        Path(folder, "same.py").write_text(
            "from teamgroup_verify import Claim\n"
            f"def bound(facts): return {bound}\n"
            f"CLAIM = Claim(id='{folder}', algorithm=lambda _: {{'teams': []}}, bound=bound)"
        )
    report = verify(
        [read_instance(TINY)], claims=["low/same.py:CLAIM", "high/same.py:CLAIM"], jobs=jobs
    )
    assert [(c.id, c.verdict) for c in report.claims] == [("low", "holds"), ("high", "refuted")]


def test_a_name_that_is_taken_is_refused():
    Path("own").mkdir()
    Path("own", "json.py").touch()
    with pytest.raises(InputError, match="a module called json is already in use"):
        verify(claims=["own/json.py:CLAIM"])
    with pytest.raises(InputError, match="two different claims have the id 'mine'"):
        verify(claims=[claim_with(), claim_with()])


def test_judge_claim_takes_a_dict_too_and_refuses_nonsense():
    def claim(algorithm):
        return Claim(id="mine", algorithm=algorithm, bound=lambda facts: 1)

    instance = witness("lemma-3-tight")
    as_dict = claim(lambda one: json.loads(solution_to_json(solve(one))))
    assert judge_claim(as_dict, instance).verdict == "holds"
    with pytest.raises(InputError, match=r"claim mine.*no solution"):
        judge_claim(claim(lambda one: 7), instance)


@pytest.mark.parametrize(
    ("body", "property"),
    [
        ("ctypes.string_at(0)", "crash"),
        ("return 1 / 0", "crash"),
        ("time.sleep(60)", "hang"),
        ("return 7", "nonsense"),
        ("return {'teams': [], 'profit': 5}", "profit"),
    ],
)
def test_a_fault_of_its_algorithm_is_a_finding(body, property, monkeypatch):
    monkeypatch.setattr("teamgroup_verify.shrinking.minimise.PASSES", ())
    done = teamgroup("verify", TINY, "--claim", claim_with(body), "--time-limit", 0.3, "--json")
    report = json.loads(done.stdout)
    (failure,) = report["failures"]
    assert (done.returncode, failure["property"], report["lost"]) == (1, property, [])
    assert property == "profit" or "the algorithm of mine" in failure["message"]


def test_a_hard_crash_refutes_it_in_a_search(monkeypatch):
    monkeypatch.setattr("teamgroup_verify.shrinking.minimise.PASSES", ())
    done = teamgroup(*COMMANDS["falsify"], claim_with("os._exit(3)"), "--json")
    assert (done.returncode, json.loads(done.stdout)["failure"][:5]) == (1, "crash")


@each_command
@pytest.mark.parametrize(
    ("parts", "line", "cause"),
    [
        ({"bound": "return 1 / 0"}, 6, "ZeroDivisionError"),
        ({"bound": "return Bound(1, root=0)"}, 6, "ValueError"),
        ({"bound": "pass"}, 5, "returned None"),
        ({"bound": "return float('nan')"}, 5, "returned nan"),
        ({"bound": "return [0.5, Bound(float('inf'))]"}, 5, "returned [0.5"),
        ({"bound": "return []"}, 5, "returned []"),
        ({"requires": "lambda instance: instance.size"}, 7, "AttributeError"),
    ],
)
def test_a_bound_that_gives_no_number_is_bad_input(command, parts, line, cause):
    done = teamgroup(*command, name := claim_with(**parts))
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    for part in (f"{name.partition(':')[0]}, line {line}", "claim mine", cause):
        assert part in done.stderr


def test_a_bound_that_is_undefined_on_one_person_does_not_cost_a_refutation():
    claim = claim_with(bound="return 0.5 + 0 / (facts.m - 1)")
    report = json.loads(teamgroup("verify", TINY, "--claim", claim, "--json").stdout)
    assert [len(failure["instance"]["people"]) for failure in report["failures"]] == [2]


@each_command
def test_what_its_module_prints_stays_out_of_the_result(command):
    done = in_new_process(*command, claim_with(first=PRINTS), "--json")
    assert (done.returncode, bool(json.loads(done.stdout))) == (0, True)
    assert "from C" in done.stderr


@pytest.mark.parametrize("command", [["solve"], ["team", "--task", "web-shop"]])
def test_what_an_oracle_prints_stays_out_of_the_result(command):
    Path("loud.py").write_text(
        f"{PRINTS}\ndef oracle(instance, task, prices):\n    {PRINTS}\n    return None\n"
    )
    instance = ROOT / "examples" / "agency.json"
    done = in_new_process(*command, instance, "--oracle", "loud.py:oracle", "--json")
    assert (done.returncode, bool(json.loads(done.stdout))) == (0, True)
    assert "from Python" in done.stderr


@pytest.mark.parametrize(("bound", "name"), [("return 0", "worst"), ("return 0.5", "falsified")])
def test_only_a_counterexample_is_called_falsified(bound, name):
    teamgroup(*COMMANDS["falsify"], claim_with(bound=bound), "--out", "out")
    assert [path.name.partition("-")[0] for path in Path("out").iterdir()] == [name, name]
    assert json.loads(next(Path("out").glob("*.json")).read_text())["name"] == f"mine-{name}"
