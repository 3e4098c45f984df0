"""Loads and profits at which the solver libraries crawl or give errors."""

from dataclasses import replace
from random import Random

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.sat.python import cp_model

from teamgroup_generators import instances, sample
from teamgroup_ref import read_instance, solve
from teamgroup_verify import check, solve_exact
from teamgroup_verify.judge.baselines import maximise, team_model
from tests.support import FIXTURES, brute_force, effort, optimum, witness

FANO = witness("fano-integrality-gap")


@pytest.mark.parametrize("solver", [solve, solve_exact])
@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("huge-loads", 7_489_795_582_326_408_862_351),
        ("slow-baseline", 204_500_409_100_000_003_000_005),
    ],
)
def test_the_optimum_is_proven_with_little_work(solver, name, best):
    solution = solver(read_instance(FIXTURES / "hard" / f"{name}.json"), work_limit=1)
    assert (solution.status, solution.profit) == ("optimal", best)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_both_solvers_agree_on_huge_loads_and_profits():
    rng = Random(0)
    for number in range(60):
        small, load, pay = sample(number, max_people=9), 10 ** rng.choice([6, 12]), 10**17
        instance = replace(
            small,
            people=[replace(p, load=load - rng.randrange(4)) for p in small.people],
            tasks=[replace(t, profit=len(t.skills) * pay + rng.randrange(9)) for t in small.tasks],
        )
        assert solve(instance, work_limit=5).profit == optimum(instance)


@effort(1.7)
@given(instances(max_people=6, load=st.integers(0, 3)) | st.just(FANO))
def test_the_model_for_wide_ranges_equals_brute_force(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(team_model, "_WIDE", 0)
        assert optimum(instance) == brute_force(instance)


def test_an_lp_gap_is_closed_under_huge_loads():
    load = 10**12 - 2
    loaded = replace(FANO, people=[replace(person, load=load) for person in FANO.people])
    heard = []
    solution = solve_exact(loaded, work_limit=5, on_profit=heard.append)
    assert (solution.status, heard[-1]) == ("optimal", solution.profit)
    assert solution.profit == solve(loaded, work_limit=5).profit < 7 * load


def test_an_error_of_highs_is_reported_and_the_search_goes_on(monkeypatch):
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kUnbounded
    )
    with pytest.warns(RuntimeWarning, match="HiGHS failed with the status Unbounded"):
        solution = solve(FANO)
    assert (solution.status, solution.profit) == ("optimal", 3)


@pytest.mark.parametrize("solver", [solve, solve_exact])
def test_an_error_of_cp_sat_is_reported_and_proves_nothing(solver, monkeypatch):
    honest = cp_model.CpSolver.solve

    def overflowing(self, model, *listener):
        model.new_int_var(1, 0, "")
        return honest(self, model, *listener)

    with monkeypatch.context() as patch:
        patch.setattr(cp_model.CpSolver, "solve", overflowing)
        with pytest.warns(RuntimeWarning, match="CP-SAT failed .*MODEL_INVALID"):
            solution = solver(FANO, work_limit=1)
    assert check(FANO, solution).ok


def test_a_work_limit_has_a_clock_behind_it(monkeypatch):
    monkeypatch.setattr(maximise, "_SECONDS_TO_START", 0)
    monkeypatch.setattr(maximise, "_SECONDS_PER_WORK_UNIT", 0)
    assert solve_exact(FANO, work_limit=100).status == "feasible"
    assert solve_exact(FANO).status == "optimal"
