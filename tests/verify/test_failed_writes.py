"""A full disk is a clear error, and is not taken for a failed check."""

import os
import resource
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from teamgroup_generators import generate
from teamgroup_ref import read_instance, write_instance
from tests.support import ROOT, in_new_process

AGENCY = ROOT / "examples" / "agency.json"


def with_small_files(*arguments, cwd):
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2048, 2048))
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}  # Python would cut them short
    return in_new_process(*arguments, cwd=cwd, env=variables, preexec_fn=limit)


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
    run = with_small_files(*arguments, cwd=tmp_path)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert run.stderr.endswith(f"error: {file}: cannot write: File too large\n")


def test_a_folder_of_tables_is_never_left_half_replaced(tmp_path):
    dense = generate("erdos-renyi", people=30)
    write_instance(replace(dense, edges=dense.edges * 20), tmp_path / "dense.json")
    write_instance(before := read_instance(AGENCY), tmp_path / "tables")
    run = with_small_files("convert", "dense.json", "tables", "--force", cwd=tmp_path)
    assert (run.returncode, read_instance(tmp_path / "tables")) == (2, before)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_so_is_a_full_standard_output():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "teamgroup_verify", "convert", AGENCY]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
