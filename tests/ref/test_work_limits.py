"""A work limit also stops the steps that run outside Python: HiGHS and the exact kernels."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import generate, instances
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import Compatibility
from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.engine.heuristics.pool_mip import pool_mip
from teamgroup_ref.engine.kernels.jit import WORK_PER_STEP
from teamgroup_ref.engine.relaxation.listing import ListedOracle, list_teams
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import Problem
from tests.support import EVERY_RULE


def listed(people):
    problem = Problem(Recipe("packing", "none", people).make()[0])
    return problem, ListedOracle(list_teams(problem, Budget()))


def test_the_simplex_method_stops_without_a_warning_and_can_go_on():
    problem, oracle = listed(300)
    lp, budget = NodeLp(problem, oracle), Budget(work=0.005)
    lp.add(oracle.columns)
    with warnings.catch_warnings(action="error"), pytest.raises(OutOfBudgetError):
        lp.estimate(budget)
    assert 0.005 <= budget.work_done < 0.01
    fresh = NodeLp(problem, oracle)
    fresh.add(oracle.columns)
    assert lp.estimate(Budget()) == pytest.approx(fresh.estimate(Budget()))


def test_the_mip_over_a_pool_stops():
    (problem, oracle), budget = listed(100), Budget(work=0.02)
    pool_mip(problem, oracle.columns, {}, budget)
    assert 0.02 <= budget.work_done < 0.06


@pytest.mark.parametrize("rule", [Compatibility("connected"), Compatibility("diameter", 0, 4)])
def test_one_hard_task_is_cut_short_with_a_true_lower_bound(rule):
    market = generate("labour-market", people=1500, tasks=60)
    skills = sorted({skill for task in market.tasks for skill in task.skills})[:9]
    tasks = [replace(market.tasks[0], skills=skills)]
    problem = Problem(replace(market, tasks=tasks, compatibility=rule))
    pricer, weights, limits = Pricer(problem), np.ones(1500, np.int64), {0: 1500}
    pricer.update_distances(weights, limits, Budget())
    whole = Budget()
    lightest = pricer.exactly(weights, limits, 1, whole).lower_bounds[0]
    tenth = Budget(work=whole.work_done / 10)
    assert pricer.exactly(weights, limits, 1, tenth).lower_bounds[0] < lightest
    assert tenth.work_done < whole.work_done / 4


@given(instances(max_people=12, variants=EVERY_RULE), st.integers(1, 300), st.randoms())
def test_a_search_cut_at_any_step_never_overstates_the_lightest_team(instance, steps, rng):
    problem = Problem(instance)
    weights = np.array([rng.randint(1, 9) if load else 200 for load in problem.loads], np.int64)
    pricer, limits = Pricer(problem), dict.fromkeys(problem.open_tasks, 200)
    pricer.update_distances(weights, limits, Budget())
    results = ExactOracle(problem).price_tasks(weights.tolist(), limits, Budget())
    for task, (_, lightest) in results.items():
        found = pricer.exactly(weights, {task: 200}, 1, Budget(work=steps * WORK_PER_STEP / 2))
        assert found.lower_bounds[task] <= lightest
