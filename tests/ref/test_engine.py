"""The engine's parts, each against plain code or a known answer."""

from dataclasses import replace
from random import Random

import networkx as nx
import numpy as np
import pytest

from teamgroup_generators import generate
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import Compatibility, Instance, Person, Task, solve
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.heuristics.assignments import AssignmentTable
from teamgroup_ref.engine.heuristics.concave_penalty import penalise_fractions
from teamgroup_ref.engine.heuristics.negotiated_congestion import Negotiation
from teamgroup_ref.engine.heuristics.penalty_chain import PenaltyChain
from teamgroup_ref.engine.incumbent import Incumbent
from teamgroup_ref.engine.relaxation.column_generation import LagrangianLp
from teamgroup_ref.engine.relaxation.listing import ListedOracle, list_teams
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.engine.relaxation.pool_lp import PoolLp
from teamgroup_ref.engine.relaxation.pricer import Pricer
from teamgroup_ref.paper.algorithms.results import to_solution
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.problem import Column, Problem
from teamgroup_verify import check
from tests.support import optimum


def wavering(problem, top, seed=0):
    rng = Random(seed)
    return np.array([rng.choice([1, rng.randrange(1, top)]) for _ in problem.loads])


@pytest.mark.parametrize("top", [50, 10**15])
@pytest.mark.parametrize(
    ("family", "tasks"), [("labour-market", 60), ("sparse", 60), ("sparse", 2)]
)
def test_distances_are_true_bounds_and_all_but_exact(family, tasks, top):
    problem = Problem(generate(family, people=300, tasks=tasks))
    pricer, weights, far = Pricer(problem), wavering(problem, top), 6 * top
    pricer.update_distances(weights, dict.fromkeys(problem.open_tasks, far), Budget())
    graph = nx.Graph(dict(enumerate(problem.neighbours)))
    for skill in np.flatnonzero(pricer.distances.row_of).tolist():
        true = nx.multi_source_dijkstra_path_length(
            graph, problem.holders[skill], weight=lambda u, v, _: int(weights[u])
        )
        for u, gap in enumerate(pricer.distances.table[pricer.distances.row_of[skill]].tolist()):
            exact = min(true.get(u, far), far)
            assert exact * (1 - 1e-4) <= gap <= exact


@pytest.mark.parametrize("family", ["labour-market", "sparse", "communities"])
def test_quick_teams_are_minimal_and_stars_bound_the_lightest(family):
    problem = Problem(generate(family, people=150, tasks=25))
    pricer, weights, budget = Pricer(problem), wavering(problem, 1000), Budget()
    limits = dict.fromkeys(problem.open_tasks, 10**6)
    pricer.update_distances(weights, limits, budget)
    lightest = ExactOracle(problem).price_tasks(weights.tolist(), limits, budget)
    teams = pricer.heuristically(weights, [(t, 10**6, 1) for t in limits], 0, 200, budget)
    assert {team.task for team in teams} == {t for t in limits if lightest[t].members}
    teams += pricer.heuristically(weights, [(t, 10**6, 3) for t in limits], 300, 200, budget)
    for task, members in teams:
        assert problem.qualified(task, members)
        assert not any(problem.qualified(task, set(members) - {u}) for u in members)
    for task, lower_bound in pricer.exactly(
        weights, limits, 1, budget, effort=0
    ).lower_bounds.items():
        assert lower_bound <= lightest[task].lower_bound
        assert lower_bound >= lightest[task].lower_bound - 2 or len(problem.needs[task]) > 3


def test_sole_holders_keep_a_long_task_on_the_kernels():
    people = [Person(f"p{u}", [f"own{u}"]) for u in range(40)]
    people += [Person("dear", ["x", "y"]), Person("x", ["x"]), Person("y", ["y"])]
    problem = Problem(Instance(people, [Task("t", set().union(*(p.skills for p in people)), 1)]))
    oracle = CompiledOracle(problem)
    oracle._plain = None
    assert oracle.price_tasks([1] * 40 + [9, 3, 4], {0: 99}, Budget())[0] == (
        (*range(40), 41, 42),
        47,
    )
    assert oracle.price_tasks([1] * 40 + [9, 3, 4], {0: 47}, Budget())[0] == (None, 47)


@pytest.mark.parametrize("seed", range(4))
def test_packing_keeps_to_loads_and_capacities_and_finds_the_optimum(seed):
    rng = Random(seed)
    people = [Person(f"p{u}", [f"s{u % 26}"], rng.choice([1, 1, 2, 12])) for u in range(30)]
    skills = [f"s{number}" for number in range(26)]
    tasks = [
        Task(
            f"t{t}",
            rng.sample(skills, rng.randint(2, 5)),
            rng.randint(5, 20),
            rng.choice([1, 2, None]),
        )
        for t in range(40)
    ]
    problem = Problem(Instance(people, tasks))
    lp = PoolLp(problem, seed)
    lp.add(ListedOracle(list_teams(problem, Budget())).columns)
    best = Incumbent(problem, budget := Budget(work=0.3), lambda *_: None)
    lp.solve_complete_pool(budget, 0.002)
    best.certify(lp.certificate)
    penalise_fractions(lp, best, budget)
    assert check(problem.instance, to_solution(problem, best.picks, "")).ok
    assert best.profit == optimum(problem.instance)


@pytest.mark.parametrize(
    "rule", [Compatibility(), Compatibility("connected"), Compatibility("diameter", 0, 2)]
)
def test_the_concave_penalty_alone_gives_a_feasible_grouping_near_the_bound(rule):
    market = generate("labour-market", people=200, tasks=40, max_load=2, max_capacity=4)
    lp, best = converged(replace(market, compatibility=rule))
    penalise_fractions(lp, best, Budget(work=0.5))
    assert check(lp.problem.instance, to_solution(lp.problem, best.picks, "")).ok
    assert best.profit >= 0.95 * lp.certificate.bound


@pytest.mark.parametrize("people", [392, 1250, 3200])
def test_every_net_is_routed(people):
    instance, planted = Recipe("routing", "connected", people).make()
    solution = solve(instance, work_limit=20)
    assert check(instance, solution).optimal == "valid"
    assert len(solution.teams) == len(planted.teams)


def test_negotiation_gives_way_where_few_teams_fit():
    problem = Problem(Recipe("research", "connected", 1500).make()[0])
    lp, budget, found = LagrangianLp(problem, Pricer(problem), 0), Budget(work=2), []
    lp.estimate_team_sizes(Budget())
    Negotiation(lp).search(found.append, budget)
    assert 0 < max(map(problem.profit, found)) < 0.4 * lp.certificate.bound
    assert budget.used < 0.4


@pytest.mark.parametrize("people, work, above", [(600, 3, 0), (4000, 9, 0.001)])
@pytest.mark.slow
def test_time_goes_to_the_bound_once_the_grouping_meets_the_lp(people, work, above):
    instance, planted = Recipe("hidden", "connected", people).make()
    solution = solve(instance, work_limit=work, seed=2)
    assert solution.profit == check(instance, planted).profit
    assert 0 <= solution.upper_bound / solution.profit - 1 <= above


def test_each_better_grouping_is_handed_over():
    market, heard = generate("labour-market", people=600, max_capacity=3), []
    last = solve(market, work_limit=1, on_solution=heard.append)
    profits = [check(market, one).profit for one in heard if check(market, one).ok]
    assert profits == sorted({one.profit for one in heard}) and 0 < profits[-1] <= last.profit


def converged(instance):
    problem = Problem(instance)
    lp = LagrangianLp(problem, Pricer(problem), 0)
    lp.converge(Budget(work=1), 0.003)
    best = Incumbent(problem, Budget(), lambda *_: None)
    best.certify(lp.certificate)
    return lp, best


def test_teams_share_an_assignment_for_each_place_that_they_share():
    people = [Person(name, ["x", "y"]) for name in "abcdefg"]
    tasks = [Task("rare", ["x", "y"], 1, capacity=2), Task("often", ["x"], 1)]
    lp = PoolLp(Problem(Instance(people, tasks)), 0)
    lp.prices[:3] = 1, 2, 3
    table = AssignmentTable(lp)
    for teams in ([(0, (0, 1))], [], [(0, (0, 2)), (1, (0, 1)), (1, (0, 2)), (1, (1, 2))]):
        lp.add(Column(*team) for team in teams)
        table.catch_up()
    assignments = [set(own.tolist()) for own in np.split(table.of, lp.row_at[1:-1])]
    shared = {(i, j): len(assignments[i] & assignments[j]) for j in range(5) for i in range(j)}
    assert {pair: count for pair, count in shared.items() if count} == {(0, 1): 1, (3, 4): 1}
    assert table.use(np.array([0.5, 0.25, 0, 0, 0]))[table.of[:3]].tolist() == [0.75, 0.5, 0.5]


def test_the_concave_penalty_makes_an_odd_cycle_whole():
    people = [Person(str(u), [f"s{u}"]) for u in range(5)]
    tasks = [Task(str(u), [f"s{u}", f"s{(u + 1) % 5}"], 10) for u in range(5)]
    lp, _ = converged(Instance(people, tasks))
    (table := AssignmentTable(lp)).catch_up()
    chain = PenaltyChain(lp, table)
    assert chain.fractionality == pytest.approx(0.5, abs=0.02)
    chain.concavity = 0.8
    for _ in range(8):
        chain.iterate()
    chain.copy_to_lp()
    assert sorted(lp.primal) == pytest.approx([0, 0, 0, 1, 1], abs=0.05)


@pytest.mark.parametrize("most", [1, 3])
@pytest.mark.slow
def test_the_concave_penalty_beats_a_dive_repeats_and_leaves_the_lp_as_it_was(most):
    market = generate(
        "labour-market", people=600, tasks=150 * most, max_capacity=3, max_load=most, seed=1
    )
    (lp, best), (other, again) = converged(market), converged(market)
    before = lp.value(), lp.prices.tolist()
    penalise_fractions(lp, best, Budget(work=1))
    penalise_fractions(other, again, Budget(work=1))
    assert check(market, to_solution(lp.problem, best.picks, "")).ok
    assert best.picks == again.picks
    assert best.profit > lp.problem.profit(converged(market)[0].dive(Budget()))
    assert (lp.value(), lp.prices.tolist()) == (pytest.approx(before[0]), before[1])
