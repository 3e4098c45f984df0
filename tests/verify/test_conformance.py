import json
import re
import shlex
import signal
import subprocess
import sys
import time
from dataclasses import replace
from xml.etree import ElementTree

import psutil
import pytest
import yaml
from hypothesis import given

from teamgroup_generators import Variants, generate, instances
from teamgroup_ref import InputError, Solution, Team, read_instance, solve
from teamgroup_verify import Solver, assert_conforms, assert_metamorphic, assert_solution, verify
from teamgroup_verify.harness.session import Session
from teamgroup_verify.subjects.metamorphic import metamorphic_findings
from tests.support import ROOT, effort, hear_ctrl_c, teamgroup, witness

EXAMPLES = ROOT / "examples"
IGNORES_THE_NETWORK = """
from dataclasses import replace
from teamgroup_ref import Compatibility, Solution, solve as reference

def solve(instance):
    print("chatter" * 1000)
    return Solution(reference(replace(instance, compatibility=Compatibility()), "greedy").teams)
"""


def python(code):
    return [sys.executable, "-S", "-c", code]


def running(mark):
    return [
        p for p in psutil.process_iter(["cmdline"]) if mark in " ".join(p.info["cmdline"] or ())
    ]


def test_the_example_function_conforms(conforms):
    report = conforms(f"{EXAMPLES / 'python_solver.py'}:solve", instances=60, jobs=1)
    assert (report.algorithms[0].name, report.algorithms[0].feasible) == ("solver", 60)
    assert report.algorithms[0].mean_seconds > 0


def test_the_example_command_conforms():
    report = assert_conforms(
        command=[sys.executable, EXAMPLES / "command_solver.py"], instances=40, jobs=1
    )
    assert 0 < report.algorithms[0].mean_ratio < 1


def test_the_workflows_are_yaml_that_runs_something():
    for path in [*EXAMPLES.rglob("*.yml"), *(ROOT / ".github" / "workflows").iterdir()]:
        assert not re.search(r"\bvars\.|base\.sha", path.read_text())  # empty in forks; stale
        jobs = yaml.safe_load(path.read_text())["jobs"].values()
        assert all(any("run" in step for step in job["steps"]) for job in jobs)


def local_greedy(instance):
    return {
        "teams": [
            {"task": t.task, "members": t.members, "count": t.count}
            for t in solve(instance, "greedy").teams
        ]
    }


def test_a_function_in_a_test_module_is_held_to_its_guarantee():
    with pytest.raises(AssertionError, match="less than the guaranteed share"):
        assert_conforms(local_greedy, guarantee="exact", instances=6, jobs=1)


def test_a_failure_is_shrunk_saved_explained_and_replayed(tmp_path):
    (tmp_path / "mine.py").write_text(IGNORES_THE_NETWORK)
    arguments = ["verify", "--solver", "mine:solve", "--out", "out", "--jobs", 1, "--json"]
    first = teamgroup(*arguments, "--instances", 30, cwd=tmp_path)
    (failure,) = json.loads(first.stdout)["failures"]
    assert (first.returncode, failure["property"]) == (1, "compatibility")
    assert len(read_instance(tmp_path / failure["instance_file"]).people) == 2
    assert ElementTree.parse(tmp_path / "out" / "junit.xml").find("*").get("failures") == "2"
    assert "is not connected" in (tmp_path / "out" / "summary.md").read_text("utf-8")
    assert teamgroup(*shlex.split(failure["replay"])[1:], cwd=tmp_path).returncode == 1

    arguments += ["--max-people", 1]  # so that only the saved instance can fail
    again = json.loads(teamgroup(*arguments, "--instances", 1, cwd=tmp_path).stdout)
    assert (again["replayed"], again["failures"][0]["count"]) == (1, 0)
    (tmp_path / "mine.py").write_text("from teamgroup_ref import solve")
    mended = teamgroup(*arguments, "--instances", 1, cwd=tmp_path)
    assert (mended.returncode, json.loads(mended.stdout)["replayed"]) == (0, 1)
    assert "moved to" in mended.stderr


@pytest.mark.slow
def test_a_failure_in_a_users_file_is_shrunk_too(tmp_path):
    (tmp_path / "mine.py").write_text(IGNORES_THE_NETWORK)
    report = verify(
        [generate("sparse", people=45)], solver=Solver(f"{tmp_path / 'mine.py'}:solve"), jobs=1
    )
    assert len(report.failures[0].instance.people) == 2


def test_variants_keep_a_solver_to_what_it_supports(tmp_path):
    (tmp_path / "mine.py").write_text(IGNORES_THE_NETWORK)
    run = teamgroup(
        "verify",
        "--solver",
        "mine:solve",
        "--compatibility",
        "none",
        "--instances",
        30,
        cwd=tmp_path,
    )
    assert (run.returncode, "chatter" in run.stdout + run.stderr) == (0, False)


@pytest.mark.parametrize(
    ("code", "property", "message"),
    [
        ("import sys; sys.exit('out of cheese')", "crash", "status 1: out of cheese"),
        ("import os; os.abort()", "crash", "signal 6"),
        ("while True: print('x' * 100000)", "flood", "more than 16 MiB"),
        ("print('hello')", "nonsense", "not JSON"),
        ("print('{\"teams\": 3}')", "nonsense", "must be a list"),
        ("print('{\"team\": []}')", "nonsense", "teams"),
        ('print(\'v1.0 {"teams": []} {"teams": [}\')', "nonsense", "not JSON"),
    ],
)
def test_a_misbehaving_command_is_a_finding_and_the_campaign_goes_on(code, property, message):
    report = verify(solver=Solver(command=python(code)), instances=3, max_people=3, jobs=1)
    (failure,) = report.failures
    assert (failure.property, failure.count, report.claims[0].verdict) == (property, 3, "refuted")
    assert message in failure.message


@pytest.mark.parametrize(
    "chatter",
    ["Solver 1.0", "[info] 3 {threads}", "42", '{"level": "info"}', '{"seed": x}', "{'a': 1}"],
)
def test_what_a_command_prints_around_its_answer_does_no_harm(chatter):
    answer = json.dumps({"teams": [{"task": "t", "members": ["p"]}]}, indent=1)
    printed = f"{chatter}\n...{answer}\n{chatter}"
    session = Session(Solver(command=python(f"print({printed!r})")), 10)
    assert session(witness("lemma-3-tight")).teams == (Team("t", ["p"]),)


@pytest.mark.parametrize(
    ("body", "property"),
    [
        ("1 / 0", "crash"),
        ("__import__('os')._exit(0)", "crash"),
        ("None", "nonsense"),
        ("__import__('time').sleep(99)", "hang"),
    ],
)
def test_a_misbehaving_function_is_a_finding(body, property, tmp_path):
    (tmp_path / "bad.py").write_text(f"def solve(instance): return {body}")
    limit = 0.2 if property == "hang" else None
    report = verify(
        solver=Solver(f"{tmp_path / 'bad.py'}:solve"),
        instances=2,
        max_people=1,
        jobs=1,
        time_limit=limit,
    )
    assert [(failure.property, failure.count) for failure in report.failures] == [(property, 2)]


def test_a_hang_leaves_no_process_behind(tmp_path):
    sleeper = python(f"import time; time.sleep(99) # {tmp_path}")
    code = f"import subprocess; subprocess.run({sleeper!r}, start_new_session=True)"
    report = verify(
        solver=Solver(command=python(code)), instances=2, max_people=1, jobs=2, time_limit=0.3
    )
    assert (report.failures[0].property, running(str(tmp_path))) == ("hang", [])


def test_ctrl_c_keeps_what_was_found(tmp_path):
    code = f"import time; time.sleep(0.1); print(0) # {tmp_path}"
    command = [
        sys.executable,
        "-m",
        "teamgroup_verify",
        "verify",
        "--solver-cmd",
        shlex.join(python(code)),
        "--out",
        tmp_path,
        "--json",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c
    ) as process:
        while not list(tmp_path.glob("failures/*.json")) and process.poll() is None:
            time.sleep(0.05)
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=120)
    report = json.loads(output)
    assert (process.returncode, report["interrupted"], "Traceback" in errors) == (130, True, False)
    assert read_instance(report["failures"][0]["instance_file"]).people
    assert running(str(tmp_path)) == []


@pytest.mark.parametrize(
    ("solver", "cause"),
    [
        ({"function": "no_such_module:f"}, "cannot load"),
        ({"command": "no-such-program"}, "no such program"),
        ({"function": "a:b", "guarantee": 2}, "at most 1"),
    ],
)
def test_a_solver_that_cannot_be_run_is_bad_input(solver, cause):
    with pytest.raises(InputError, match=cause):
        verify(solver=Solver(**solver))


@effort(0.25)
@given(instances())
def test_an_exact_solver_keeps_every_relation(instance):
    assert_metamorphic(solve, instance)


def only_if(condition):
    return lambda instance, seed: solve(instance) if condition(instance) else Solution()


@pytest.mark.parametrize(
    ("relation", "condition"),
    [
        ("renaming", lambda i: i.people[0].id == "a"),
        ("reordering", lambda i: i.people[0].id == "a"),
        ("scaling", lambda i: i.tasks[0].profit == 1),
        ("disjoint-union", lambda i: len(i.tasks) == 1),
        ("added-person", lambda i: len(i.people) < 6),
        ("added-edge", lambda i: len(i.edges) < 5),
        ("added-load", lambda i: sum(p.load for p in i.people) < 6),
        ("added-capacity", lambda i: i.tasks[0].capacity),
    ],
)
def test_each_relation_can_fail(relation, condition):
    base = witness("diameter-not-monotone")
    twins = [replace(base.people[0], id=id, skills=["x", "y"]) for id in ("a", "f")]
    instance = replace(base, people=[twins[0], *base.people[1:], twins[1]])
    assert metamorphic_findings(only_if(bool), instance, [relation], Variants(), 0) == ()
    (finding,) = metamorphic_findings(only_if(condition), instance, [relation], Variants(), 0)
    assert finding.property == f"metamorphic-{relation}"


def test_assert_solution():
    instance = witness("lemma-3-tight")
    assert_solution(instance, solve(instance, "approx-tg"), guarantee="approx-tg")
    with pytest.raises(AssertionError, match="earns 101 where 300 is possible"):
        assert_solution(instance, solve(instance, "approx-tg"), guarantee=0.34)


def test_the_plugin_imports_nothing_heavy():
    code = "import sys, teamgroup_verify.pytest_plugin;"
    code += "print({'numpy', 'networkx', 'teamgroup_ref'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
