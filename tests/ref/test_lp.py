from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import Variants, generate, instances, sample
from teamgroup_generators.planted.shapes import one_hop_short, relay
from teamgroup_ref import Compatibility, InputError, read_instance, solve
from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Problem
from teamgroup_ref.solving import relax
from teamgroup_verify import check
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.judge.baselines.pulp_model import solve_with_cbc
from tests.support import EVERY_RULE, FIXTURES, effort, optimum, shared, witness


def lp_value(instance, oracle="exact", lp="column-generation"):
    problem = Problem(instance)
    return relax(problem, oracle, lp, Budget()).value * problem.unit


@given(instances(variants=Variants(decimals=False)))
def test_column_generation_equals_the_lp_written_out_in_full(instance):
    evidence = Evidence(instance)
    amounts, _ = solve_with_cbc(evidence.rules, evidence.teams, relaxed=True)
    full = sum(Fraction(evidence.rules.tasks[id].profit) * x for (id, _), x in amounts.items())
    assert float(lp_value(instance)) == pytest.approx(float(full), rel=1e-6)


@given(instances(variants=EVERY_RULE), st.sampled_from([0, 1e-5, 3e-4, 1e-3]))
def test_the_bound_is_true_and_certified_when_the_lp_is_cut_short(instance, work):
    solution = solve(instance, "approx-tg", work_limit=work)
    assert solution.upper_bound >= optimum(instance)
    result = check(instance, solution)
    assert (result.violations, result.certificate) == ((), "valid")


@pytest.mark.parametrize("number", range(25))
def test_the_ellipsoid_method_matches_column_generation(number):
    instance = sample(number, seed=3, max_people=12, variants=EVERY_RULE)
    assert float(lp_value(instance, lp="ellipsoid")) == pytest.approx(
        float(lp_value(instance)), rel=1e-6
    )


@effort(0.33)
@given(instances(variants=Variants(kinds=("none",)), max_people=5))
def test_the_ellipsoid_method_keeps_mu_with_approximate_separation(instance):
    mu = relax(Problem(instance), "greedy-cover", "column-generation", Budget()).mu
    assert lp_value(instance, "greedy-cover", "ellipsoid") >= mu * lp_value(instance) * Fraction(
        999_999, 10**6
    )


def test_the_ellipsoid_method_refuses_large_instances(variants=EVERY_RULE):
    with pytest.raises(InputError, match="at most 24 people"):
        solve(generate("erdos-renyi", people=25), lp="ellipsoid")


def test_the_lp_value_is_not_the_optimum():
    fano = witness("fano-integrality-gap")
    assert (lp_value(fano), optimum(fano)) == (7, 3)
    assert lp_value(generate("projective-plane", people=13)) == 13


def test_the_lagrangian_lp_agrees_with_the_simplex_method():
    market = generate("labour-market", people=900, tasks=30, max_capacity=4)
    padded = replace(
        market,
        people=market.people
        + tuple(replace(market.people[0], id=f"x{n}", skills=()) for n in range(200)),
    )
    problem = Problem(padded)
    lagrangian, exact = relax(problem, "exact", "column-generation", Budget()), lp_value(market)
    assert 0.99 * exact <= lagrangian.value * problem.unit <= exact * Fraction(1_000_001, 10**6)
    assert lagrangian.certificate.value * problem.unit >= exact * Fraction(999_999, 10**6)


@pytest.mark.parametrize(("name", "value"), [("upwork", 59_798), ("dblp-icdt", 6163)])
def test_the_lp_of_real_markets(name, value):
    assert round(lp_value(read_instance(shared(f"markets/{name}.json")))) == value


def test_highs_and_cp_sat_can_be_imported_together():
    import highspy
    from ortools.sat.python import cp_model

    assert cp_model.CpSolver().solve(cp_model.CpModel()) == cp_model.OPTIMAL
    assert highspy.Highs().getNumRow() == 0


@pytest.mark.slow
@pytest.mark.parametrize("rule", [Compatibility("connected"), Compatibility("diameter", 0, 3)])
def test_past_1000_rows_the_pool_is_minimal_and_mu_is_true(rule):
    market = replace(generate("labour-market", people=1100, tasks=25), compatibility=rule)
    problem = Problem(market)
    found = relax(problem, "exact", "column-generation", Budget())
    assert 0.98 <= found.mu <= found.value / found.certificate.value < 1
    for task, team in found.pool:
        parts = (part for size in range(len(team)) for part in combinations(team, size))
        assert problem.qualified(task, team)
        assert len(team) > 8 or not any(problem.qualified(task, part) for part in parts)


@pytest.mark.parametrize(("shape", "kind"), [(relay, "connected"), (one_hop_short, "diameter")])
def test_a_team_too_large_for_the_kernels_is_found_all_the_same(shape, kind):
    instance = shape(1100, kind, Random(0)).instance
    for algorithm in ("approx-tg", "price-and-dive"):
        solution = solve(instance, algorithm, work_limit=20)
        assert (solution.status, solution.profit) == ("optimal", 1000)


def test_the_ellipsoid_method_ends_when_its_body_is_flat():
    instance = read_instance(FIXTURES / "hard" / "flat-ellipsoid.json")
    assert 4 <= lp_value(instance, "shortest-path", "ellipsoid") <= lp_value(instance)
