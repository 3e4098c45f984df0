"""A full disk is a clear error, and is not taken for a failed check."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from teamgroup_generators import generate
from teamgroup_ref import write_instance
from tests.support import ROOT, teamgroup

AGENCY = ROOT / "examples" / "agency.json"


def small_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048))


@pytest.mark.parametrize(
    ("arguments", "file"),
    [
        (["convert", "big.json", "x.xlsx"], "x.xlsx"),
        (["convert", "big.json", "tables"], "tables"),
        (["verify", "--instances", 9, "--jobs", 1, "--out", "o"], "o/results.jsonl"),
    ],
)
def test_a_write_that_fails_is_an_error(arguments, file, tmp_path):
    write_instance(generate("sparse", people=400), tmp_path / "big.json")
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}  # Python would cut them short
    run = teamgroup(*arguments, cwd=tmp_path, env=variables, preexec_fn=small_files)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert run.stderr.endswith(f"error: {file}: cannot write: File too large\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_so_is_a_full_standard_output():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "teamgroup_verify", "convert", AGENCY]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
