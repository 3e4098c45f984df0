"""Reports get uploaded, so they hold no secret and no private ``meta``."""

import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from teamgroup_ref import read_instance, write_instance
from teamgroup_verify import Solver, verify
from teamgroup_verify.benchmarking.solvers import timed_solvers
from teamgroup_verify.masking import masked, masked_arguments
from tests.support import FIXTURES, teamgroup
from tests.verify.test_bench import PAIR

PYTHON = shlex.quote(sys.executable)


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PAIR, "pair.json")


def holding(text):
    return [str(f) for f in Path("out").rglob("*") if f.is_file() and text in f.read_bytes()]


@pytest.mark.parametrize(
    ("command", "safe"),
    [
        ("s --api-key abc --seed 1", "s --api-key '***' --seed 1"),
        ("s --Token='a b'", "s '--Token=***'"),
        ("s -Ddb.password=abc", "s '-Ddb.password=***'"),
        ("env MY_SECRET=abc s", "env 'MY_SECRET=***' s"),
        ("sh -c 's --token \"a b\" | t'", "sh -c 's --token *** | t'"),
        ("s https://me:abc@example.org", "s 'https://me:***'"),
        ("s 'u?a=1&access_token=abc'", "s 'u?a=1&access_token=***'"),
        ("s -H 'Authorization: Bearer abc'", "s -H 'Authorization: Bearer ***'"),
        ('s \'{"apiKey": "abc"}\'', "s '{\"apiKey\": ***}'"),
        ("s --token abcdef --also abcdef", "s --token '***' --also '***'"),
        ("s --no-key --solver keys.py:solve", "s --no-key --solver keys.py:solve"),
    ],
)
def test_the_value_of_a_telling_name_is_masked(command, safe):
    assert shlex.join(masked_arguments(shlex.split(command))) == safe


def test_an_ordinary_error_is_left_alone():
    assert masked("KeyError: 'unknown key x'") == "KeyError: 'unknown key x'"


def test_a_command_is_labelled_by_its_program_and_script():
    Path("s.py").touch()
    assert Solver(command="env A=1 sh -e s.py --token x pair.json").name == "sh s.py"
    assert Solver(command="python -u -m pack.main 7").name == "python -m pack.main"
    commands = ["sh s.py -n --fast", "sh s.py -n --key a", "sh s.py -n --key b"]
    assert [one.name for one in timed_solvers([Solver(command=line) for line in commands])] == [
        "sh s.py --fast",
        "sh s.py --key ***",
        "sh s.py --key *** (2)",
    ]


ECHOES = """
import json, os, sys
said = " ".join([*sys.argv[2:], os.environ["SERVICE_TOKEN"]])
if sys.argv[1] == "crash":
    sys.exit(said)
print(json.dumps({"algorithm": said, "teams": []}))
"""


@pytest.mark.parametrize(
    ("arguments", "how"),
    [
        ("verify pair.json --junit out/j.xml", "crash"),
        ("bench pair.json --markdown out/s.md", "crash"),
        ("falsify --instances 5 --plot out/p.svg", "answer"),
    ],
)
@pytest.mark.draws
def test_no_secret_reaches_a_file(arguments, how, monkeypatch):
    monkeypatch.setenv("SERVICE_TOKEN", "hunter2-in-the-environment")
    Path("s.py").write_text(ECHOES)
    command = f"{PYTHON} -S s.py {how} --api-key hunter2-as-an-argument"
    run = teamgroup(*arguments.split(), "--solver-cmd", command, "--out=out", "--json")
    assert (holding(b"hunter2"), "hunter2" in run.stdout) == ([], False)
    assert "--api-key *** ***" in run.stdout and holding(b"s.py")


def test_nor_does_one_that_an_earlier_release_stored():
    shutil.copytree(FIXTURES / "releases" / "745a81c" / "bench-of-a-command", "out")
    assert teamgroup("report", "out").returncode == 0
    assert sorted(holding(b"made-up-token")) == ["out/results.jsonl", "out/run.json"]


def roster():
    people = [replace(p, meta={"salary": "hush", "remote": True}) for p in PAIR.people]
    tasks = [replace(task, meta="hush") for task in PAIR.tasks]
    write_instance(replace(PAIR, people=people, tasks=tasks, meta={"client": "hush"}), "pair.json")


@pytest.mark.parametrize(
    ("option", "code"),
    [
        ("--solver", "def mine(instance): raise KeyError"),
        ("--oracle", "def mine(instance, task, prices): return None"),
        ("--claim", "from teamgroup_verify import Claim; mine = Claim(id='c', bound=lambda f: 2)"),
    ],
)
def test_meta_stays_out_of_reports(option, code):
    roster()
    Path("unsound.py").write_text(code)
    run = teamgroup("verify", "pair.json", option, "unsound.py:mine", "--out=out", "--json")
    assert (run.returncode, holding(b"hush"), "hush" in run.stdout) == (1, [], False)


def test_a_failure_keeps_only_the_meta_that_it_needs():
    def solver(instance):
        assert not any("remote" in (person.meta or ()) for person in instance.people)
        return {"teams": []}

    roster()
    report = verify([read_instance("pair.json")], solver=Solver(solver), failures_in="out")
    (saved,) = Path("out").iterdir()
    assert read_instance(saved) == report.failures[0].instance
    assert [person.meta for person in read_instance(saved).people] == [{"remote": True}]
    assert holding(b"hush") == []
