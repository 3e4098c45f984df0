"""The paper's method, read in one function, is the one that ``solve`` runs."""

from functools import partial

import pytest

from teamgroup_generators import sample
from teamgroup_ref import solve
from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.end_to_end import ROUNDINGS, run_approx_tg
from teamgroup_ref.paper.lp.column_generation import column_generation
from teamgroup_ref.paper.lp.ellipsoid import ellipsoid
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.registry import plain_oracle
from teamgroup_ref.problem import Problem
from teamgroup_verify import check
from tests.support import EVERY_RULE, witness


def test_the_defaults_give_the_solution_of_approx_tg():
    for number in range(80, 160):
        instance = sample(number, max_people=9, variants=EVERY_RULE)
        assert run_approx_tg(instance) == solve(instance, "approx-tg"), instance.name


@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_the_oracle_the_lp_method_and_the_rounding_can_be_chosen(rounding):
    instance, greedy = witness("corollary-4-three-skills"), partial(plain_oracle, "greedy-cover")
    found = run_approx_tg(instance, make_oracle=greedy, solve_lp=ellipsoid, rounding=rounding)
    assert found == solve(instance, rounding, oracle="greedy-cover", lp="ellipsoid")


def test_a_run_that_is_cut_short_has_a_true_bound_or_the_one_it_was_given():
    instance = witness("fano-integrality-gap")
    problem = Problem(instance)
    certificate = column_generation(problem, ExactOracle(problem), Budget()).certificate
    own = run_approx_tg(instance, budget=Budget(work=0))
    given = run_approx_tg(instance, budget=Budget(work=0), certificate=certificate)
    assert own.profit == 0
    assert own.upper_bound > given.upper_bound == 6  # the LP is 7, and every profit is 3
    assert check(instance, own).certificate == check(instance, given).certificate == "valid"
