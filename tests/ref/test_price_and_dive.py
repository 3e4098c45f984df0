import json
import signal
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest

from teamgroup_generators import generate, sample
from teamgroup_ref import (
    Compatibility,
    Instance,
    Person,
    Task,
    read_instance,
    solution_from_json,
    solve,
    write_instance,
)
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.choice import CODE_PATHS
from teamgroup_ref.engine.exact.branch_and_price import branch_and_price
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.node_lp import NodeLp
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import Problem
from teamgroup_verify import check
from tests.support import EVERY_RULE, hear_ctrl_c, optimum, shared


@pytest.mark.parametrize("start", range(0, 120, 30))
def test_the_compiled_search_is_sound_where_the_optimum_is_known(start):
    for number in range(start, start + 30):
        instance, path = (
            sample(number, seed=5, variants=EVERY_RULE),
            CODE_PATHS["Lagrangian LP" if number % 2 else "kernels"],
        )
        solution = price_and_dive(Problem(instance), 0, Budget(work=0.15), plan=path)
        assert check(instance, solution).violations == ()
        assert solution.profit <= optimum(instance) <= solution.upper_bound


def test_branch_and_price_alone_never_cuts_off_the_optimum():
    branched = 0
    for number in range(800):
        instance = sample(number, seed=11, max_people=12, variants=EVERY_RULE)
        problem = Problem(instance)
        if problem.open_tasks:
            budget = Budget(work=0.5)
            best = Incumbent(problem, budget, lambda *_: None)
            branch_and_price(NodeLp(problem, ExactOracle(problem)), best, False, 0, budget)
            assert (
                best.profit * problem.unit
                <= Fraction(optimum(instance))
                <= best.bound * problem.unit
            )
            branched += best.bound * problem.unit < Fraction(
                solve(instance, "approx-tg").upper_bound
            )
    assert branched >= 5


@pytest.mark.parametrize(
    "rule", [Compatibility(), Compatibility("connected", 0.3), Compatibility("diameter", 0, 2)]
)
def test_a_work_limit_repeats_whatever_the_number_of_threads(rule):
    market = replace(
        generate("labour-market", people=1200, max_load=2, max_capacity=6), compatibility=rule
    )
    one, two = (solve(market, work_limit=1, jobs=jobs) for jobs in (1, 2))
    assert one == two
    assert check(market, one, time_limit=0).violations == ()
    assert one.profit > solve(market, "greedy-plus").profit


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_any_time_limit_gives_a_feasible_grouping_and_a_certified_bound(seconds):
    market = generate("planted", people=300)
    solution = solve(market, time_limit=seconds)
    assert solution.upper_bound >= market.meta["optimum"]
    assert check(market, solution).violations == ()


def test_ctrl_c_returns_the_best_grouping_so_far(tmp_path):
    market = generate("labour-market", people=6000, tasks=900)
    write_instance(market, tmp_path / "market.json")
    command = [
        sys.executable,
        "-m",
        "teamgroup_verify",
        "solve",
        tmp_path / "market.json",
        "--json",
        "--time-limit",
        "600",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c
    ) as process:
        assert "gap" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=120)
    solution = solution_from_json(output)
    assert (process.returncode, "Traceback" in errors) == (0, False)
    assert 0 < solution.profit <= solution.upper_bound
    assert check(market, solution, time_limit=0).violations == ()


def test_small_instances_never_load_numba():
    code = "import sys, teamgroup_ref as r, teamgroup_generators as g;"
    code += "r.solve(g.generate('sparse')); print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


@pytest.mark.parametrize(
    "name", ["domatic-cube-3", "domatic-cube-4", "clique-johnson8-2-4", "clique-mann_a9"]
)
def test_published_optima(name):
    published = json.loads(shared("known/answers.json").read_text())[name]["optimum"]
    instance = read_instance(shared(f"known/{name}.json"))
    solution = solve(instance, work_limit=60)
    assert check(instance, solution).optimal == "valid"
    assert (solution.status, solution.profit) == ("optimal", published)


@pytest.mark.parametrize(("name", "best"), [("upwork", 59_798), ("dblp-icdt", 6039)])
@pytest.mark.slow
def test_real_markets_are_solved_to_a_proven_optimum(name, best):
    instance = read_instance(shared(f"markets/{name}.json"))
    solution = solve(instance, work_limit=60)
    assert check(instance, solution).optimal == "valid"
    assert (solution.status, solution.profit) == ("optimal", best)


@pytest.mark.slow
def test_branching_runs_once_the_heuristics_have_narrowed_the_gap():
    """The first grouping of this market is too far from the LP for branching to look worthwhile."""
    solution = solve(read_instance(shared("markets/dblp-pods.json")), work_limit=40)
    assert solution.profit >= solution.upper_bound * Decimal("0.99")


def test_a_limit_too_short_for_pricing_gets_the_greedy_teams():
    market = generate("labour-market", people=3000, tasks=2000)
    greedy = solve(market, "greedy-plus", work_limit=0.05)
    assert solve(market, work_limit=0.1).profit >= greedy.profit > 0


@pytest.mark.parametrize("path", CODE_PATHS)
def test_any_work_limit_gives_an_answer(path):
    market = generate("labour-market", people=100, tasks=200, max_capacity=1)
    for work in (0.001 * 1.5**step for step in range(12)):
        solution = price_and_dive(Problem(market), 0, Budget(work=work), plan=CODE_PATHS[path])
        assert check(market, solution, time_limit=0).ok


def test_a_task_of_many_skills_that_has_no_team_does_not_stay_in_the_bound():
    """Its holders are all present, but the last of them is cut off from the others."""
    people = [Person(f"p{u}", [f"s{u}"]) for u in range(1100)]
    tasks = [Task("all", [f"s{u}" for u in range(1100)], 1000), Task("one", ["s0"], 1)]
    found = solve(Instance(people, tasks, [("p0", f"p{u}") for u in range(1, 1099)]), work_limit=60)
    assert (found.profit, found.upper_bound) == (1, 1)
