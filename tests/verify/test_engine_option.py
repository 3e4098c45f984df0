"""A plain ``verify`` compiles nothing, and ``--engine`` never skips its checks."""

import json
import os
import shlex
import subprocess
import sys
from dataclasses import replace

import pytest

from teamgroup_ref import InputError, write_instance
from teamgroup_verify import Solver, verify
from teamgroup_verify.subjects import engine
from teamgroup_verify.subjects.observation import Finding
from tests.support import teamgroup, witness


def test_a_plain_campaign_does_not_import_numba(tmp_path):
    code = "import sys; from teamgroup_verify import verify\n"
    code += "print(verify(instances=100, max_people=100, jobs=1).ok, 'numba' in sys.modules)"
    environment = os.environ | {"TEAMGROUP_CACHE": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert (printed, list(tmp_path.iterdir())) == ("True False\n", [])


def test_a_failure_of_the_engine_is_recorded_and_replayed_as_one(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "check_code_paths", lambda *_: [Finding("certificate", "planted")])
    write_instance(witness("lemma-3-tight"), file := tmp_path / "given.json")
    arguments = ["verify", file, "--jobs", 1, "--json", "--out", tmp_path / "out"]
    assert teamgroup(*arguments).returncode == 0
    (failure,) = json.loads(teamgroup(*arguments, "--engine", "--fresh").stdout)["failures"]
    assert json.loads((tmp_path / "out" / "run.json").read_text())["engine"] is True
    monkeypatch.chdir(tmp_path)
    assert teamgroup(*shlex.split(failure["replay"])[1:], "--jobs", 1).returncode == 1
    plain = json.loads(teamgroup(*arguments, "--fresh").stdout)
    assert plain["replayed"] == 0  # or it would seem to be mended


@pytest.mark.parametrize("asked", [False, True])
def test_the_default_solver_is_in_the_table_only_with_it(asked):
    report = verify([witness("lemma-3-tight")], engine=asked, jobs=1)
    assert ("price-and-dive" in {one.name for one in report.algorithms}) == asked


def test_it_takes_no_solver():
    with pytest.raises(InputError, match="takes no solver"):
        verify(solver=Solver(replace), engine=True)
