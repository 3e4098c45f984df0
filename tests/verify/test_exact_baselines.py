from dataclasses import replace
from itertools import product

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import generate, sample
from teamgroup_ref import Instance, Person, Task
from teamgroup_verify import check, export_program, solve_exact
from teamgroup_verify.judge.baselines.set_covers import most_disjoint_covers
from teamgroup_verify.judge.checking.cheap_teams import CheapTeams
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE, witness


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
        for id, teams in try_listing_teams(rules).items():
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


@pytest.mark.parametrize(("name", "sign"), [("p.lp", 1), ("p.mps", -1)])
def test_an_exported_program_has_every_digit_of_its_profits(name, sign, tmp_path):
    profits = [10**14 + 1, 10**14 + 2]
    tasks = [Task(str(profit), ["x"], profit) for profit in profits]
    export_program(Instance([Person("p", ["x"])], tasks), tmp_path / name)
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / name))
    assert list(highs.getLp().col_cost_) == [sign * profit for profit in profits]
