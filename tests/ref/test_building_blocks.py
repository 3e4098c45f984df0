"""The public building blocks, held against the judge, which shares no code with them."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, islice

import pytest

from teamgroup_generators import generate, sample
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Solution,
    Task,
    Team,
    cheapest_team,
    is_qualified,
    minimal_teams,
    round_teams,
    solve,
    solve_lp,
)
from teamgroup_verify import check
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE, minimal_teams_by_brute_force, witness

SMALL = [sample(number, max_people=7, variants=EVERY_RULE) for number in range(80)]
PAIR = Instance([Person("a", ["x"], cost=2), Person("b", ["x"], cost=3)], [Task("t", ["x"], 5)])


def test_minimal_teams_are_those_of_brute_force_and_come_smallest_first():
    two_at_most = Compatibility(predicate=lambda team: len(team) != 2)
    for instance in (*SMALL, replace(SMALL[1], compatibility=two_at_most)):
        for task in instance.tasks:
            found = list(minimal_teams(instance, task.id))
            expected = minimal_teams_by_brute_force(Rules(instance), task)
            assert (set(map(frozenset, found)), len(found)) == (expected, len(expected))
            assert found == sorted(found, key=len)


def test_the_first_minimal_teams_come_without_the_rest():
    instance = generate("erdos-renyi", people=300, skills_per_task=3)
    teams = list(islice(minimal_teams(instance, instance.tasks[0]), 5))
    assert [is_qualified(instance, "t0", team) for team in teams] == [True] * 5


def test_a_team_is_qualified_if_the_judge_says_so():
    for instance in SMALL[:40]:
        rules, ids = Rules(instance), [person.id for person in instance.people]
        for task in instance.tasks[:2]:
            for team in (team for size in range(4) for team in combinations(ids, size)):
                feasible = check(instance, Solution([Team(task.id, team)])).feasible
                expected = rules.qualified(task, frozenset(team)) and rules.available >= set(team)
                assert is_qualified(instance, task.id, team) == expected >= feasible


def test_the_lp_is_feasible_and_its_prices_prove_its_bound():
    for instance in SMALL:
        lp, profit = solve_lp(instance), {task.id: Fraction(task.profit) for task in instance.tasks}
        for person in instance.people:
            assert sum(one.amount for one in lp.teams if person.id in one.members) <= person.load
        value = sum(one.amount * profit[one.task] for one in lp.teams)
        assert (
            float(lp.value) == pytest.approx(float(value)) == pytest.approx(float(lp.upper_bound))
        )
        assert lp.value <= value <= lp.upper_bound
        assert {(one.task, one.members) for one in lp.teams} <= {
            (t.task, t.members) for t in lp.pool
        }
        bound = Solution(upper_bound=lp.upper_bound, prices=lp.prices)
        assert (check(instance, bound).method, lp.mu) == ("prices", 1)


def test_the_lp_of_the_fano_plane_is_fractional():
    lp = solve_lp(instance := witness("fano-integrality-gap"))
    assert [one.amount for one in lp.teams] == [Fraction(1, 3)] * 7
    assert solve_lp(instance, oracle="greedy-cover").mu < 1


def test_a_users_oracle_proves_no_mu_and_the_bound_is_ours():
    lp = solve_lp(PAIR, oracle=lambda instance, task, prices: ["a"])
    assert (lp.value, lp.upper_bound, lp.mu) == (5, 10, 0)


@pytest.mark.parametrize("algorithm", ["approx-tg", "candidate-1", "candidate-2"])
def test_rounding_the_pool_is_the_papers_algorithm(algorithm):
    for instance in SMALL[:40]:
        rounded = round_teams(instance, solve_lp(instance).pool, algorithm)
        assert rounded.teams == solve(instance, algorithm).teams


def test_in_order_keeps_the_order_and_no_rounding_takes_an_unqualified_team():
    instance = replace(PAIR, tasks=(*PAIR.tasks, Task("poor", ["x"], 1)))
    teams = [Team("poor", ["a"]), Team("t", ["a"])]
    assert [round_teams(instance, teams, how).profit for how in ("in-order", "approx-tg")] == [1, 5]
    with pytest.raises(InputError, match="not qualified"):
        round_teams(instance, [Team("t", [])])
    with pytest.raises(InputError, match="unknown person 'c'"):
        is_qualified(instance, "t", ["c"])


def test_costs_replace_peoples_own():
    assert cheapest_team(PAIR, "t", costs={"a": 0.5, "b": Decimal("0.25")}).members == ("b",)
    assert cheapest_team(PAIR, "t", costs={"a": 4}).cost == 3
    assert cheapest_team(PAIR, "t", costs={"b": Fraction(1, 3)}).members == ("b",)
    for costs, cause in (({"a": -1}, "negative"), ({"c": 1}, "unknown"), ({"a": "nan"}, "finite")):
        with pytest.raises(InputError, match=cause):
            cheapest_team(PAIR, "t", costs=costs)


def test_no_team_undercuts_the_lps_prices():
    instance = generate("sparse", people=14, capacity=2)
    prices = solve_lp(instance).prices
    for task in instance.tasks:
        if team := cheapest_team(instance, task, costs=prices.people):
            assert team.cost + prices.tasks[task.id] >= task.profit


def test_random_colouring_is_feasible_varies_with_the_seed_and_refuses_a_network():
    instance = generate("set-covers", people=40, skills=6)
    found = [solve(instance, "random-colouring", seed=seed) for seed in range(20)]
    assert all(check(instance, one).ok for one in found)
    assert len({one.profit for one in found}) > 1
    with pytest.raises(InputError, match="exactly one task"):
        solve(generate("sparse"), "random-colouring")
