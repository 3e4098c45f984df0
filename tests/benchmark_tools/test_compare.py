from random import Random

import pytest

from benchmarks.compare import compare
from benchmarks.figures import BROKEN, REGRESSED
from teamgroup_verify.benchmarking.significance import chance

NAMES = [f"a.B.time_solve({number})" for number in range(60)]


def machine(seed, slowed=(), asked=None):
    """Every figure wavers by 8%, and one in twenty is hit by something else on the machine."""
    rng = Random(seed)

    def figures_of(side, pattern):
        if asked is not None:
            asked.append(side)
        return {
            name: rng.lognormvariate(0, 0.08)
            * (rng.uniform(1.3, 3) if side and rng.random() < 0.05 else 1)
            * (2.2 if side and name in slowed else 1)
            for name in NAMES
        }

    return figures_of


def test_noise_is_no_regression():
    assert {compare(machine(seed), ".") for seed in range(50)} == {0}


@pytest.mark.parametrize("seed", range(5))
def test_only_what_was_slowed_is_named_and_the_commits_take_turns(seed, capsys):
    asked = []
    assert compare(machine(seed, NAMES[7:8], asked), ".") == REGRESSED
    lines = capsys.readouterr().out.splitlines()
    assert [line.split(":")[0] for line in lines if "REGR" in line] == [f"REGRESSION {NAMES[7]}"]
    assert asked[:8] == [0, 1, 1, 0, 0, 1, 1, 0]


def test_a_suspect_that_then_fails_is_broken():
    def figures_of(side, pattern):
        return {NAMES[0]: 1.0 + side if pattern == "." else None}

    assert compare(figures_of, ".") == BROKEN


def test_the_chance_is_students():
    assert chance([1, 2, 3]) == pytest.approx(0.03709, abs=1e-5)  # t = √12, 2 degrees of freedom
    assert chance([1, 2, 3], stored=1) == pytest.approx(0.11270, abs=1e-5)  # t = √3
    assert (chance([2, 2]), chance([-1, -2]), chance([5])) == (0, 1, 1)
