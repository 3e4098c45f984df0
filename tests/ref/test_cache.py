"""Compiling the kernels and keeping them on disk. Each test has its own cache and process."""

import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import psutil
import pytest

from teamgroup_generators import generate
from teamgroup_ref import Compatibility, solution_from_json, solve, write_instance
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation.cache import cache_folder
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.compilation.trust import open_to_others
from teamgroup_ref.warm_up import compile_everything
from teamgroup_verify import check
from tests.support import hear_ctrl_c, one_in

PART = "distances"  # the quickest to compile
USE = """
import os, numba
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine import first_calls
from teamgroup_ref.engine.compilation import cache, compiling
{before}
was_intact = cache.is_compiled("distances")
assert compiling.ensure_compiled(["distances"], Budget())
with numba.core.event.install_recorder("numba:compile") as compiled:
    first_calls.call("distances")
in_place = os.environ["TEAMGROUP_CACHE"] in str(cache.cache_folder())
print(was_intact, not compiled.buffer, in_place, numba.config.CACHE_DIR)
"""


def start(cache, *arguments, **environment):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"TEAMGROUP_CACHE": str(cache)} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=hear_ctrl_c,
    )


def use(cache, before="", **environment):
    """Say whether the part was intact, came from the disk and is in ``cache``; and the errors."""
    process = start(cache, "-c", USE.format(before=before), **environment)
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return output.strip(), errors


@pytest.fixture
def warmed(tmp_path):
    """Copied from the user's own cache, since compiling takes seconds."""
    assert ensure_compiled([PART], Budget())
    shutil.copytree(cache_folder() / PART, tmp_path / "cache" / cache_folder().name / PART)
    return tmp_path / "cache"


def test_a_cached_part_is_loaded_in_silence_and_numbas_own_folder_stays(warmed, tmp_path):
    own = tmp_path / "own"
    assert use(warmed, NUMBA_CACHE_DIR=str(own)) == (f"True True True {own}", "")
    assert not own.exists()


@pytest.mark.parametrize("pattern", one_in(3, ["*.fill*.nbc", "*.fill*.nbi", "checksum"]))
def test_a_damaged_file_is_rebuilt_with_a_progress_bar(warmed, pattern):
    (file,) = warmed.rglob(pattern)
    file.write_bytes(file.read_bytes()[:-9] + bytes(9))
    result, errors = use(warmed)
    assert (result, "compiling" in errors and "1/1" in errors) == ("False True True", True)
    assert use(warmed) == ("True True True", "")


def test_a_read_only_cache_is_used(warmed):
    # Root could write even where the modes forbid it.
    assert use(warmed, "os.access = lambda *_: False") == ("True True False", "")


@pytest.mark.slow
def test_a_cache_that_cannot_be_made_is_replaced_for_the_run(tmp_path):
    (tmp_path / "file").touch()
    assert use(tmp_path / "file" / "cache")[0] == "False True False"


@pytest.mark.slow
def test_a_part_that_cannot_be_stored_is_compiled_in_memory(tmp_path):
    twice = "compiling._COMMAND = ['false']; compiling.ensure_compiled(['distances'], Budget())"
    result, errors = use(tmp_path, twice)
    assert (result, errors.count("compiling")) == ("False False True", 1)
    assert not list(tmp_path.rglob("*.nb?"))


@pytest.mark.slow
def test_a_cache_that_others_can_write_is_never_loaded(warmed):
    next(warmed.rglob("*.nbc")).chmod(0o666)
    result, errors = use(warmed)
    assert (result, "another user can write here" in errors) == ("False True False", True)


@pytest.mark.slow
def test_other_features_of_the_processor_get_kernels_of_their_own(warmed):
    assert use(warmed, NUMBA_CPU_FEATURES="")[0] == "False True True"
    assert use(warmed) == ("True True True", "")


@pytest.mark.slow
def test_two_runs_can_compile_into_one_cache_at_once(tmp_path):
    runs = [start(tmp_path, "-c", USE.format(before="")) for _ in range(2)]
    assert [run.communicate()[0].split()[1:] for run in runs] == [["True", "True"]] * 2
    assert [path.name for path in tmp_path.glob("*/*")] == [PART]


def test_solving_compiles_nothing_that_the_first_calls_missed():
    """A kernel that is called with other types would be compiled again, and on the clock."""
    assert compile_everything()
    market = generate("labour-market", people=200, tasks=40, max_capacity=3)
    rules = Compatibility(), Compatibility("connected"), Compatibility("diameter", 0, 2)
    cases = [replace(market, compatibility=rule) for rule in rules]
    for instance in (*cases, generate("domatic", people=80), generate("auction", people=200)):
        solve(instance, work_limit=0.3)
    assert not list(cache_folder().rglob("*.2.nbc"))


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


def test_a_pause_stops_the_clock_of_a_whole_budget(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    whole = Budget(10)
    part = whole.part(0.5)
    with part.paused():
        now[0] += 60
        assert not whole.spent
    now[0] += 1
    assert (whole.seconds_left, part.seconds_left) == (9, 4)


def solving(tmp_path, seconds):
    market = generate("labour-market", people=600, max_capacity=3)
    write_instance(market, path := tmp_path / "market.json")
    command = "-m", "teamgroup_verify", "solve", path, "--json", "--time-limit", seconds
    return market, start(tmp_path / "cache", *command)


def assert_no_process_is_left(process):
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@pytest.mark.slow
def test_a_first_run_compiles_outside_its_time_limit(tmp_path):
    market, process = solving(tmp_path, 8)
    solution = solution_from_json(process.communicate()[0])
    assert check(market, solution, time_limit=0).ok
    assert 10 * solution.profit > 9 * solution.upper_bound
    assert_no_process_is_left(process)


@pytest.mark.parametrize("send", [os.kill, os.killpg])
def test_ctrl_c_while_compiling_gives_the_greedy_teams_and_leaves_nothing_behind(tmp_path, send):
    market, process = solving(tmp_path, 600)
    while process.poll() is None and not psutil.Process(process.pid).children():
        time.sleep(0.05)
    send(process.pid, signal.SIGINT)
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, "Traceback" in errors) == (0, False)
    assert check(market, solution_from_json(output), time_limit=0).profit > 0
    assert_no_process_is_left(process)
    assert not list(tmp_path.glob("cache/*/*"))
