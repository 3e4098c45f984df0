import subprocess
import sys
from random import Random

import pytest

from benchmarks.compare import compare
from benchmarks.figures import BROKEN, REGRESSED
from benchmarks.pairs import measured
from tests.support import ROOT

NAMES = [f"a.B.time_solve({number})" for number in range(60)]


def machine(seed, slowed=()):
    """Every ratio wavers by 2%, and one in twenty is hit by something else on the machine."""
    rng = Random(seed)

    def figures_of(pattern):
        return dict.fromkeys(NAMES, 1.0), {
            name: rng.lognormvariate(0, 0.02)
            * (rng.uniform(1.1, 2) if rng.random() < 0.05 and name not in slowed else 1)
            * (1.2 if name in slowed else 1)
            for name in NAMES
        }

    return figures_of


def test_noise_is_no_regression():
    assert {compare(machine(seed), ".") for seed in range(50)} == {0}


@pytest.mark.parametrize("seed", range(5))
def test_only_what_was_slowed_is_named(seed, capsys):
    assert compare(machine(seed, NAMES[7:8]), ".") == REGRESSED
    lines = capsys.readouterr().out.splitlines()
    assert [line.split(":")[0] for line in lines if "REGR" in line] == [f"REGRESSION {NAMES[7]}"]


def test_a_suspect_that_then_fails_is_broken():
    def figures_of(pattern):
        return {NAMES[0]: 1.0}, {NAMES[0]: 2.0 if pattern == "." else None}

    assert compare(figures_of, ".") == BROKEN


@pytest.mark.slow
def test_each_side_runs_the_suite_on_its_own_code(tmp_path):
    (tmp_path / "teamgroup_generators.py").write_text("raise ImportError('broken')")
    before, after = measured([ROOT, tmp_path], r"Algorithms.*\('minimal-greedy', 20\)")
    assert [name.split(".")[2].split("_")[0] for name in before] == ["peakmem", "track", "time"]
    assert (all(before.values()), set(after.values())) == (True, {None})


def test_a_worker_does_not_count_its_parents_memory():
    code = "from benchmarks.worker import peak_memory; print(peak_memory())"
    ballast = b"x" * (300 << 20)
    peak = int(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))
    assert sys.platform != "linux" or 0 < peak << 10 < len(ballast) / 3
