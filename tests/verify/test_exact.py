from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from teamgroup_generators import Variants, generate, instances, sample
from teamgroup_ref import Instance, Person, Task
from teamgroup_verify import check, export_program, solve_exact
from teamgroup_verify.judge.cheap_teams import CheapTeams
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.exact import try_catalogue
from teamgroup_verify.judge.pulp_model import solve_with_cbc
from teamgroup_verify.judge.rules import Rules
from teamgroup_verify.judge.set_covers import most_disjoint_covers
from tests.support import EVERY_RULE, minimal_teams_by_brute_force, optimum, witness

FEW_LOADS = st.integers(0, 2)


def brute_force(instance):
    rules = Rules(instance)
    options = [
        (t, team)
        for t, task in enumerate(instance.tasks)
        for team in minimal_teams_by_brute_force(rules, task)
    ]

    @cache
    def best(loads, room):
        profits = [0]
        for t, team in options:
            left = tuple(
                load - (p.id in team) for load, p in zip(loads, instance.people, strict=True)
            )
            if room[t] != 0 and min(left) >= 0:
                less = (*room[:t], room[t] and room[t] - 1, *room[t + 1 :])
                profits.append(Fraction(instance.tasks[t].profit) + best(left, less))
        return max(profits)

    return best(tuple(p.load for p in instance.people), tuple(t.capacity for t in instance.tasks))


@given(instances(variants=EVERY_RULE))
def test_the_enumerator_finds_exactly_the_minimal_teams(instance):
    rules = Rules(instance)
    for id, teams in try_catalogue(rules).items():
        assert sorted(teams, key=sorted) == sorted(
            minimal_teams_by_brute_force(rules, rules.tasks[id]), key=sorted
        )


@settings(max_examples=150)
@given(instances(variants=EVERY_RULE, max_people=6, load=FEW_LOADS))
def test_cp_sat_equals_brute_force(instance):
    assert optimum(instance) == brute_force(instance)


@settings(max_examples=100)
@given(
    instances(
        max_people=5, load=FEW_LOADS, profit=st.integers(0, 9).map(lambda n: 10**22 + n * 7**n)
    )
)
def test_cp_sat_equals_brute_force_on_profits_that_no_double_tells_apart(instance):
    assert optimum(instance) == brute_force(instance)


@given(instances(variants=Variants(decimals=False), max_people=8))
def test_cp_sat_equals_cbc(instance):
    rules = Rules(instance)
    amounts, _ = solve_with_cbc(rules, try_catalogue(rules), relaxed=False)
    assert optimum(instance) == sum(
        rules.tasks[id].profit * round(x) for (id, _), x in amounts.items()
    )


@given(instances(variants=EVERY_RULE, max_people=6, load=FEW_LOADS))
def test_the_compact_model_equals_the_model_over_teams(instance):
    compact = solve_exact(instance, model="compact")
    assert (compact.status, compact.profit) == ("optimal", optimum(instance))


def test_a_compact_model_with_too_few_slots_is_not_called_optimal():
    solution = solve_exact(
        Instance([Person("p", ["a"], 10**6)], [Task("t", ["a"], 1)]), model="compact"
    )
    assert (solution.status, solution.upper_bound) == ("feasible", 10**6)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"work_limit": 1e-4}])
def test_a_search_that_is_cut_short_is_not_called_optimal(limit):
    instance = generate("planted", people=30)
    solution = solve_exact(instance, model="compact", **limit)
    assert solution.status == "feasible"
    assert solution.upper_bound >= instance.meta["optimum"]
    assert check(instance, solution, time_limit=0).feasible


def test_the_search_for_cheap_teams_agrees_with_enumeration():
    for number in range(150):
        rules = Rules(sample(number, seed=2, max_people=10, variants=EVERY_RULE))
        prices = {id: (at * 7 + number) % 5 for at, id in enumerate(rules.people)}
        search = CheapTeams(rules, prices, 100, Effort())
        for id, teams in try_catalogue(rules).items():
            cheapest = min((sum(map(prices.get, team)) for team in teams), default=99)
            assert search.below(rules.tasks[id], cheapest) is None
            found = search.below(rules.tasks[id], cheapest + 1)
            assert (found and sum(map(prices.get, found))) == (cheapest if teams else None)


@given(st.lists(st.frozensets(st.sampled_from("abc")), max_size=5))
def test_disjoint_covers_equal_brute_force(subsets):
    def covers(piles):
        return sum(
            len(set().union(*(s for s, p in zip(subsets, piles, strict=True) if p == pile))) == 3
            for pile in set(piles)
        )

    deals = product(range(len(subsets)), repeat=len(subsets))
    assert most_disjoint_covers(frozenset("abc"), subsets) == max(map(covers, deals))


@pytest.mark.parametrize(("relaxed", "value"), [(False, 3), (True, 7)])
@pytest.mark.parametrize(("suffix", "sign"), [("lp", 1), ("mps", -1)])
def test_exported_programs_are_solved_by_another_solver(suffix, sign, relaxed, value, tmp_path):
    import highspy

    fano = witness("fano-integrality-gap")
    hostile = replace(
        fano, tasks=[replace(t, id=f"{t.id}\nEnd *\\", capacity=1) for t in fano.tasks]
    )
    export_program(hostile, tmp_path / f"p.{suffix}", relaxed=relaxed)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / f"p.{suffix}"))
    highs.run()
    assert sign * highs.getObjectiveValue() == pytest.approx(value)
