"""Compiled kernels on disk. Each test uses a cache of its own, in a process of its own."""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import cache_folder
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.compilation.trust import open_to_others
from tests.support import ROOT, one_in

USE = """
import logging, os, sys
logging.basicConfig(level="INFO")
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation import cache
from teamgroup_ref.engine.compilation import compiling
if sys.argv[1:]:
    os.access = lambda *_: False  # root could write even where the modes forbid it
whole = cache.is_compiled("none", "packing")
assert compiling.ensure_compiled("none", Budget(), "packing")
from teamgroup_ref.engine.compilation import first_calls
from teamgroup_ref.engine.kernels.simulated_annealing import pack
first_calls.call("none", "packing")
print(whole, len(pack.stats.cache_hits), os.environ["TEAMGROUP_CACHE"] in str(cache.cache_folder()))
"""


def use(cache, *read_only, **environment):
    run = subprocess.run(
        [sys.executable, "-c", USE, *read_only],
        env=os.environ | {"TEAMGROUP_CACHE": str(cache)} | environment,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.strip(), run.stderr


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Copied from the user's own cache, since compiling takes many seconds."""
    assert ensure_compiled("none", Budget(), "packing")
    folder = tmp_path_factory.mktemp("cache")
    shutil.copytree(cache_folder() / "packing", folder / cache_folder().name / "packing")
    return folder


@pytest.fixture
def warmed(original, tmp_path):
    return shutil.copytree(original, tmp_path / "cache")


@pytest.mark.parametrize("pattern", one_in(3, ["*.pack-*.nbc", "*.pack-*.nbi", "manifest.json"]))
def test_a_damaged_file_is_rebuilt(warmed, pattern):
    (file,) = warmed.rglob(pattern)
    file.write_bytes(file.read_bytes()[:100])
    assert [use(warmed)[0], use(warmed)[0]] == ["False 1 True", "True 1 True"]


def test_a_read_only_cache_is_used(warmed):
    assert use(warmed, "read-only") == ("True 1 False", "")


@pytest.mark.slow
def test_a_cache_that_others_can_write_is_never_loaded(warmed):
    next(warmed.rglob("*.nbc")).chmod(0o666)
    result, said = use(warmed)
    assert (result, "another user can write here" in said) == ("False 1 False", True)


def test_it_says_once_that_it_is_compiling(tmp_path):
    code = """
import logging
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
logging.basicConfig(level="INFO")
for part in ("penalty", "packing"):
    assert not ensure_compiled("none", Budget(0.2), part)
import psutil
for compiler in psutil.Process().children():
    compiler.kill()
"""
    environment = os.environ | {"TEAMGROUP_CACHE": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert (run.returncode, run.stderr.count(b"compiling kernels")) == (0, 1), run.stderr


def test_who_else_can_write(tmp_path):
    (folder := tmp_path / "above" / "cache").mkdir(0o755, parents=True)
    for above, own, culprit in (
        (0o755, 0o755, None),
        (0o1777, 0o755, None),
        (0o777, 0o755, folder.parent),
        (0o755, 0o1777, folder),
    ):
        folder.parent.chmod(above)
        folder.chmod(own)
        assert open_to_others(folder) == culprit
    if os.geteuid() == 0:
        folder.chmod(0o755)
        os.chown(folder, 54321, -1)
        assert open_to_others(folder) == folder


def test_it_survives_a_move_and_new_dates_of_the_source(warmed, tmp_path):
    shutil.copytree(ROOT / "teamgroup_ref", tmp_path / "teamgroup_ref", copy_function=shutil.copy)
    assert use(warmed, PYTHONPATH=str(tmp_path), PYTHONSAFEPATH="1") == ("True 1 True", "")


@pytest.mark.slow
def test_other_features_of_the_processor_get_kernels_of_their_own_and_a_word_on_why(warmed):
    result, said = use(warmed, NUMBA_CPU_FEATURES="")
    assert (result, "another version or processor" in said) == ("False 1 True", True)


@pytest.mark.slow
def test_a_run_that_is_too_short_to_compile_leaves_the_kernels_for_the_next(tmp_path):
    code = """
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation import cache
from teamgroup_ref.engine.compilation import compiling
assert not compiling.ensure_compiled("none", Budget(0.2), "packing")
print(cache.lock_of("packing"))
"""
    environment = os.environ | {"TEAMGROUP_CACHE": str(tmp_path)}
    lock = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    with Path(lock.strip()).open() as file:
        fcntl.flock(file, fcntl.LOCK_EX)
    assert use(tmp_path)[0] == "True 1 True"
