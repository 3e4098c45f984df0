"""Old results of a user's code are reused only on request."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from teamgroup_ref import write_instance
from teamgroup_verify import Claim, sweep, verify
from tests.support import teamgroup
from tests.verify.test_bench import PAIR

pytestmark = pytest.mark.filterwarnings("ignore:the earlier run's files were moved")


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PAIR, "pair.json")


def killed():
    Path("out", "report.json").unlink()


@pytest.mark.parametrize("command", ["verify", "bench"])
def test_a_change_in_what_a_command_imports_is_not_hidden_by_old_results(command):
    def run(members, *more):
        Path("lib", "choice.py").write_text(f"MEMBERS = {members}")
        solver = shlex.join([sys.executable, "-B", "-S", "main.py"])
        done = teamgroup(command, "pair.json", "--solver-cmd", solver, "--out=out", "--json", *more)
        return done.returncode, json.loads(done.stdout)["reused"] > 0

    Path("lib").mkdir()
    Path("main.py").write_text(
        "import json; from lib.choice import MEMBERS\n"
        "print(json.dumps({'teams': [{'task': 'large', 'members': MEMBERS}]}))"
    )
    assert run(["a", "b"]) == (0, False)
    killed()
    assert run(["a", "b"], "--resume") == (0, True)
    killed()
    assert run(["a"]) == (1, False)


def test_a_finished_run_of_a_users_claim_is_never_reused():
    claim = Claim(id="mine", bound=lambda facts: 0.01)
    for resume in (False, False, True):
        assert verify([PAIR], claims=[claim], jobs=1, out="out", resume=resume).reused == 0


def test_a_finished_run_that_decided_nothing_is_not_reused():
    claim = Claim(id="mine", bound=lambda facts: 0.01, requires=lambda instance: False)
    for resume in (False, True):
        report = verify([PAIR], claims=[claim], jobs=1, out="out", resume=resume)
        assert (report.incomplete, report.reused) == ("no claim was decided", 0)


def test_a_finished_sweep_of_a_users_solver_is_never_reused():
    for members, status in ((["a", "b"], "ok"), (["a"], "coverage")):
        answer = {"teams": [{"task": "large", "members": members}]}
        Path("mine.py").write_text(f"solve = lambda instance: {answer}")
        found = sweep(["mine.py:solve"], [PAIR], seeds=1, jobs=1, out="out", resume=True)
        assert [row.status for row in found.rows] == [status]


@pytest.mark.parametrize("command", ["verify", "bench", "experiment"])
def test_resume_needs_a_folder(command):
    run = teamgroup(command, "pair.json", "--resume")
    assert (run.returncode, "--resume needs the --out" in run.stderr) == (2, True)
