"""The baselines inside the default solver, and their compiled twins."""

import sys
from dataclasses import replace
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import generate, instances
from teamgroup_generators.quotas import rivals
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import Compatibility, Instance, Person, Task, solve
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine import choice
from teamgroup_ref.engine.heuristics import baselines
from teamgroup_ref.engine.heuristics.compiled_baselines import CompiledBaselines
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.presolve import Presolved
from teamgroup_ref.engine.relaxation.oracle import exact_oracle
from teamgroup_ref.engine.search import SearchState
from teamgroup_ref.problem import Problem, Stock
from teamgroup_ref.solving import BASELINES, relax
from tests.support import EVERY_RULE


def plain_steps(problem, name, seed=0):
    return list(BASELINES[name](problem, exact_oracle(problem), seed, Budget()).items())


def assert_twins_agree(instance, seed):
    problem = Problem(instance)
    twins = CompiledBaselines(problem, seed)
    for name in BASELINES:
        steps = list(twins.run(name, stock := Stock(problem), Budget()))
        assert list(stock.picks.items()) == plain_steps(problem, name, seed), name
        assert sum(count for _, count in steps) == sum(stock.picks.values())


@given(instances(max_people=12, variants=EVERY_RULE), st.integers(-9, 2**70))
def test_the_twins_take_the_same_teams_in_the_same_order(instance, seed):
    assert_twins_agree(instance, seed)


@pytest.mark.parametrize(
    "recipe",
    [
        Recipe("market", "none", 400, loads=True),
        Recipe("market", "connected", 500),
        Recipe("research", "connected", 600, loads=True),
        Recipe("field", "connected", 400),
        Recipe("field", "diameter3", 200),
        Recipe("routing", "connected", 800),
        Recipe("bundles", "none", 600),
        Recipe("sensors", "none", 200),
        Recipe("trees", "connected", 80),
    ],
    ids=lambda recipe: recipe.name,
)
def test_the_twins_agree_where_networks_fall_apart_and_many_tasks_fail(recipe):
    assert_twins_agree(recipe.make()[0], 7)


def test_the_twins_agree_where_quotas_send_them_to_the_compiled_oracle():
    market = generate("labour-market", people=200)
    rule = replace(market.compatibility, max_size=5, apart=rivals(market, 300, Random(0)))
    assert_twins_agree(replace(market, compatibility=rule), 0)


def test_a_task_that_thousands_of_failures_hide_is_still_done():
    tasks = [Task(f"t{n}", ["x", f"s{n}"], 2000 - n) for n in range(1000)]
    people = [Person("all", ["x", *(f"s{n}" for n in range(1000))]), Person("last", ["y"])]
    assert_twins_agree(
        Instance(people, [*tasks, Task("y", ["y"], 1)], [], Compatibility("none")), 0
    )


def searching(instance, work):
    presolved, budget = Presolved(Problem(instance)), Budget(work=work)
    return SearchState(presolved, Incumbent(presolved.problem, budget, lambda *_: None), 0, budget)


def earned(search):
    return search.best.profit * search.problem.unit


def test_the_first_turn_strikes_off_only_the_twins_that_finished():
    instance = generate("labour-market", people=300)
    ample = searching(instance, 100)
    baselines.run_first(ample, ample.limit, 1, 100)
    search = searching(instance, 100)
    baselines.run_first(search, search.limit, 1, 0.4 * ample.limit.work_done)
    assert (ample.baselines_left, len(search.baselines_left)) == ((), 3)
    baselines.run_rest(search, search.limit)
    assert min(earned(search), earned(ample)) >= max(solve(instance, n).profit for n in BASELINES)


def test_reduced_costs_stop_a_twin_early_but_not_one_that_would_win():
    instance = generate("labour-market", people=150)

    def work_and_profit(certified, start):
        search = searching(instance, 100)
        search.best.offer(search.presolved.reduced(dict(start)))
        if certified:
            search.best.certify(
                relax(search.problem, "exact", "column-generation", Budget()).certificate
            )
        baselines.run_rest(search, search.limit)
        return search.limit.work_done, earned(search)

    problem = Problem(instance)
    best = max(
        (plain_steps(problem, name) for name in BASELINES), key=lambda s: problem.profit(dict(s))
    )
    assert work_and_profit(True, best[:-1])[1] >= problem.profit(dict(best)) * problem.unit
    assert work_and_profit(True, best)[0] < work_and_profit(False, best)[0]


def test_a_twin_is_stopped_only_if_its_pace_cannot_reach_the_target():
    problem, enough = Problem(generate("labour-market", people=300)), Budget()
    twins = CompiledBaselines(problem, 0)
    list(twins.run("greedy-plus", whole := Stock(problem), enough))

    def reached(target):
        limit, stock = Budget(work=4 * enough.work_done), Stock(problem)
        budget = baselines._WhilePromising(limit, 0.3, limit, target)
        budget.earned = max(problem.profits)
        for team, count in twins.run("greedy-plus", stock, budget):
            budget.earned += count * problem.profits[team.task]
        return problem.profit(stock.picks)

    total = problem.profit(whole.picks)
    assert reached(10 * total) < total / 2 < reached(total) == total


def test_a_limit_too_short_to_load_the_kernels_goes_to_the_plain_baselines(monkeypatch):
    instance = generate("labour-market", people=600)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    monkeypatch.setattr(choice, "_SECONDS_TO_LOAD", 1000)
    monkeypatch.setattr(choice, "list_teams", lambda _, budget: budget._whole.stop())
    best = max(solve(instance, name).profit for name in BASELINES)
    assert solve(instance, time_limit=600).profit >= best
