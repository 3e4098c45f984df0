"""Tasks of dozens of skills, cover decompositions and dense packings."""

import json
from dataclasses import replace
from decimal import Decimal
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import generate, instances
from teamgroup_generators.quotas import rivals
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import (
    Compatibility,
    Instance,
    Person,
    Prices,
    Solution,
    Task,
    read_instance,
    solve,
)
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.choice import CODE_PATHS
from teamgroup_ref.engine.exact.conflict_graph import ConflictGraph
from teamgroup_ref.engine.heuristics.constraint_weighting import CoverSearch
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.counting import count_people, smallest_team
from teamgroup_ref.engine.relaxation.listing import ListedOracle, list_teams
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.problem import Problem
from teamgroup_verify import check
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE, minimal_teams_by_brute_force, optimum, shared


def blank(instance, work=1):
    problem, budget = Problem(instance), Budget(work=work)
    return problem, Incumbent(problem, budget, lambda *_: None), budget


@pytest.mark.parametrize("quotas", [False, True])
@pytest.mark.parametrize("kind, hops", [("none", None), ("connected", None), ("diameter", 4)])
def test_greedy_teams_of_any_width_are_qualified_and_have_nobody_to_spare(kind, hops, quotas):
    graph = generate("connected-domatic", people=90)
    rule = Compatibility(kind, max_diameter=hops)
    if quotas:
        rule = replace(rule, max_size=11, apart=rivals(graph, 150, Random(0)))
    people = [replace(graph.people[0], skills=graph.people[0].skills | {"sole"}), *graph.people[1:]]
    tasks = [*graph.tasks, Task("more", graph.tasks[0].skills | {"sole"}, 2)]
    problem = Problem(Instance(people, tasks, graph.edges, rule))
    weights, requests = np.arange(100, 190), [(0, 10**4, 8), (1, 10**4, 8)]
    teams = Pricer(problem).heuristically(weights, requests, 50, 20, Budget())
    assert {team.task for team in teams} == {0, 1} and len(set(teams)) > 4
    for task, members in teams:
        assert problem.qualified(task, members) and len(set(members)) == len(members)
        assert hops or not any(problem.qualified(task, set(members) - {u}) for u in members)
    assert Pricer(problem).heuristically(weights, [(0, 300, 1)], 0, 20, Budget()) == []


@pytest.mark.parametrize("load, covers", [(1, 11), (3, 33)])
def test_constraint_weighting_finds_the_domatic_number_of_the_queens_graph(load, covers):
    board = Recipe("queens", "none", 49).make()[0]
    board = replace(board, people=[replace(person, load=load) for person in board.people])
    problem, best, budget = blank(board, work=0.3)
    CoverSearch(problem, 0).search(best, budget)
    assert check(board, to_solution(problem, best.picks, "")).ok
    assert best.profit >= covers


@given(st.integers(0, 10**6), st.integers(2, 60))
def test_the_heaviest_clique_is_the_optimum(seed, items):
    auction = generate("auction", people=items, seed=seed)
    problem, best, budget = blank(auction)
    graph = ConflictGraph(problem, ListedOracle(list_teams(problem, budget)).columns, seed)
    graph._tabu = lambda tabu=graph._tabu: tabu()._replace(profits=np.zeros(items + 1, np.int32))
    graph.search(best, budget, branching=True)
    assert best.profit == best.bound == optimum(auction) / problem.unit.numerator


@pytest.mark.parametrize("teams", [1, 2])
def test_the_tabu_search_spends_its_work_though_no_move_is_left(teams):
    names = "ab"[:teams]
    instance = Instance([Person(n, [n]) for n in names], [Task(n, [n], 1) for n in names])
    problem, _, budget = blank(instance, work=0.001)
    graph = ConflictGraph(problem, ListedOracle(list_teams(problem, budget)).columns, 0)
    graph.search(best := blank(instance)[1], budget, branching=False)
    assert (best.profit, budget.spent) == (teams, True)


@given(instances(max_people=6, variants=EVERY_RULE), st.sampled_from(sorted(CODE_PATHS)))
def test_each_code_path_for_large_instances_ends_on_a_tiny_one(instance, path):
    found = price_and_dive(Problem(instance), 0, Budget(work=0.01), plan=CODE_PATHS[path])
    assert check(instance, found).ok


def test_a_load_that_three_teams_want_is_no_conflict_graph():
    people = [Person("hub", ["h"], 2), *(Person(name, [name]) for name in "abc")]
    problem = Problem(Instance(people, [Task(name, ["h", name], 1) for name in "abc"]))
    teams = ListedOracle(list_teams(problem, Budget())).columns
    assert ConflictGraph(problem, teams, 0).teams == []
    assert ConflictGraph(problem, teams[:2], 0).teams == teams[:2]


@given(instances(max_people=7, variants=EVERY_RULE))
def test_counting_never_overstates_the_smallest_team_and_the_judge_confirms_its_bound(instance):
    (problem, best, budget), rules = blank(instance), Rules(instance)
    for task in problem.open_tasks:
        teams = minimal_teams_by_brute_force(rules, instance.tasks[task])
        size = smallest_team(problem, task, len(problem.loads), budget)
        assert all(size <= len(team) for team in teams)
    count_people(problem, [], best, budget)
    assert check(instance, to_solution(problem, {}, "", best.certificate)).certificate == "valid"


@pytest.mark.parametrize(
    "recipe, bound",
    [(Recipe("queens", "none", 49), 49 // 4), (Recipe("trees", "connected", 200), 4)],
)
def test_the_bound_is_the_people_over_the_smallest_team_and_no_lower_price_passes(recipe, bound):
    instance = recipe.make()[0]
    solution = solve(instance, work_limit=0.5)
    assert (solution.upper_bound, check(instance, solution).certificate) == (bound, "valid")
    lower = {id: price * Decimal("0.7") for id, price in solution.prices.people.items()}
    assert (
        check(instance, Solution(prices=Prices(lower), upper_bound=2), time_limit=1).certificate
        != "valid"
    )


def test_the_bound_counts_holders_though_presolve_merges_them():
    people = [Person(f"a{u}", ["x"]) for u in range(9)] + [
        Person(f"b{u}", ["y", f"s{u}"]) for u in range(4)
    ]
    tasks = [Task("t", ["x", "y"], 10), Task("dull", [f"s{u}" for u in range(4)], 1, 1)]
    assert solve(Instance(people, tasks), time_limit=0).upper_bound == 41


@pytest.mark.slow
@pytest.mark.parametrize(
    "name, target",
    [
        ("sensors-targets1000", None),
        ("sensors-area1000", None),
        ("domatic-queen9", 14),
        ("connected-ring60", None),
        ("packing-in601", None),
        ("wide-dblp-vldb", 21_500),
    ],
)
def test_published_cover_problems(name, target):
    answers = json.loads(shared("covers/answers.json").read_text(), parse_float=Decimal)
    instance = read_instance(shared(f"covers/{name}.json.gz"))
    solution = solve(instance, work_limit=3)
    assert check(instance, solution, time_limit=1).ok
    if target is None:
        assert solution.profit == solution.upper_bound == answers[name]["optimum"]
    else:
        assert solution.profit >= target
