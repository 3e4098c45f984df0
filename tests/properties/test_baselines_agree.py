"""The exact baselines agree: CP-SAT's two models, CBC, brute force and the default solver."""

from hypothesis import example, given
from hypothesis import strategies as st

from teamgroup_generators import Variants, instances
from teamgroup_ref import Solution, solve
from teamgroup_verify import check, solve_exact
from teamgroup_verify.judge.baselines.exhaustive import try_every_grouping
from teamgroup_verify.judge.baselines.pulp_model import solve_with_cbc
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules
from tests.support import (
    EVERY_RULE,
    brute_force,
    effort,
    minimal_teams_by_brute_force,
    optimum,
    witness,
)

FEW_LOADS = st.integers(0, 2)


@given(instances(variants=EVERY_RULE))
@example(witness("diameter-not-monotone"))
def test_the_enumerator_finds_exactly_the_minimal_teams(instance):
    rules = Rules(instance)
    for id, teams in try_listing_teams(rules).items():
        assert sorted(teams, key=sorted) == sorted(
            minimal_teams_by_brute_force(rules, rules.tasks[id]), key=sorted
        )


@given(instances(variants=EVERY_RULE, max_people=6, load=FEW_LOADS))
@example(witness("fano-integrality-gap"))
def test_cp_sat_equals_brute_force(instance):
    assert optimum(instance) == brute_force(instance)


def test_trying_every_grouping_equals_cp_sat():
    solved = []

    @effort(3)
    @given(instances(variants=EVERY_RULE))
    def agrees(instance):
        rules = Rules(instance)
        if (found := try_every_grouping(rules, try_listing_teams(rules))) is not None:
            result = check(instance, Solution(found.teams))
            assert (result.ok, result.profit) == (True, found.profit)
            assert found.profit == optimum(instance)
        solved.append(found is not None)

    agrees()
    assert sum(solved) > len(solved) / 2


@given(
    instances(
        max_people=5, load=FEW_LOADS, profit=st.integers(0, 9).map(lambda n: 10**22 + n * 7**n)
    )
)
def test_cp_sat_equals_brute_force_on_profits_that_no_double_tells_apart(instance):
    assert optimum(instance) == brute_force(instance)


@given(instances(variants=Variants(decimals=False), max_people=8))
@example(witness("cube-covers"))
def test_cp_sat_equals_cbc(instance):
    rules = Rules(instance)
    amounts, _ = solve_with_cbc(rules, try_listing_teams(rules), relaxed=False)
    assert optimum(instance) == sum(
        rules.tasks[id].profit * round(x) for (id, _), x in amounts.items()
    )


@given(instances(variants=EVERY_RULE, max_people=6, load=FEW_LOADS))
@example(witness("fano-integrality-gap"))
def test_the_compact_model_equals_the_model_over_teams(instance):
    compact = solve_exact(instance, model="compact")
    assert (compact.status, compact.profit) == ("optimal", optimum(instance))


@given(instances(variants=EVERY_RULE, max_people=8))
@example(witness("fano-integrality-gap"))
def test_price_and_dive_proves_the_same_optimum(instance):
    solution = solve(instance, work_limit=20)
    assert (solution.status, solution.profit) == ("optimal", optimum(instance))
