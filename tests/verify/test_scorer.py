"""Scoring many candidates in a loop, and the example that tunes a heuristic that way."""

import runpy

import pytest

from teamgroup_generators import generate
from teamgroup_ref import InputError, Solution, Team, solve
from teamgroup_verify import Scorer
from tests.support import ROOT, optimum

INSTANCES = [generate("communities", people=10, seed=seed) for seed in range(4)]


@pytest.fixture(scope="module")
def scorer():
    return Scorer(INSTANCES)


def test_ratios_are_checked_profits_over_proven_optima(scorer):
    score = scorer(lambda instance: solve(instance, "greedy"))
    expected = [float(solve(one, "greedy").profit / optimum(one)) for one in INSTANCES]
    assert (list(score.ratios), score.faults) == (pytest.approx(expected), 0)
    assert (score.mean, all(scorer.proven)) == (pytest.approx(sum(expected) / 4), True)
    assert INSTANCES[expected.index(min(expected))].name in score.feedback


@pytest.mark.parametrize(
    ("solver", "told"),
    [
        (lambda instance: 1 / 0, "ZeroDivisionError"),
        (lambda instance: "teams", "no solution"),
        (lambda instance: Solution([Team("t0", [])]), "coverage"),
        (lambda instance: {"teams": [], "profit": 10**6}, "profit"),
    ],
)
def test_a_fault_scores_nothing_and_is_explained(scorer, solver, told):
    score = scorer(solver)
    assert (score.mean, score.faults, told in score.feedback) == (0, 4, True)


def test_each_instance_has_its_own_seed(scorer):
    seeds = []
    scorer(lambda instance, seed=0: seeds.append(seed) or Solution(), seed=10)
    assert seeds == [10, 11, 12, 13]


def test_it_needs_an_instance():
    with pytest.raises(InputError):
        Scorer([])


def test_the_example_evaluates_a_program_and_ends_with_a_search(tmp_path, capsys):
    example = runpy.run_path(str(ROOT / "examples" / "tune_greedy.py"))
    assert (
        0.9 < example["evaluate"](str(ROOT / "examples" / "lp_rounding.py"))["combined_score"] <= 1
    )
    (tmp_path / "broken.py").write_text("def solve(:")
    assert example["evaluate"](str(tmp_path / "broken.py"))["combined_score"] == 0
    example["main"]()
    assert "worst case found: a ratio of 0." in capsys.readouterr().out
