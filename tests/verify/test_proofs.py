"""Bounds below the LP's: the solver's branching tree, and the judge's own listing."""

from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from random import Random

import pytest
from hypothesis import given

from teamgroup_generators import generate, instances, sample
from teamgroup_generators.hard import either_or
from teamgroup_ref import (
    InputError,
    Instance,
    Person,
    Prices,
    Proof,
    Solution,
    Split,
    Task,
    Team,
    solution_from_json,
    solution_to_json,
    solve,
)
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.choice import CODE_PATHS
from teamgroup_ref.engine.solver import price_and_dive
from teamgroup_ref.problem import Problem
from teamgroup_ref.solving import make_oracle
from teamgroup_verify import check
from teamgroup_verify.judge.baselines import listing
from teamgroup_verify.judge.checking.branching import audit_proof
from teamgroup_verify.judge.checking.compiled_search import CompiledSearch
from teamgroup_verify.judge.effort import Effort
from teamgroup_verify.judge.rules import Rules
from tests.support import EVERY_RULE, optimum

TRIANGLE = Instance(
    [Person(id, [id]) for id in "abc"],
    [*(Task(x + y, [x, y], 2) for x, y in combinations("abc", 2)), Task("abc", list("abc"), 1)],
)
ROOT = Prices(dict.fromkeys("abc", 1))
WITHOUT_AB = Prices({"c": 2})
WITH_AB = Prices({"a": 2, "b": 2}, {"ab": -2})
TREE = (Split("ab", at_most=0), WITHOUT_AB, WITH_AB)


def branched(instance, work=0.5):
    return price_and_dive(
        Problem(instance), 0, Budget(work=work), plan=CODE_PATHS["branch and price"]
    )


def stating(nodes, replaced=None):
    prices = replace(ROOT, proof=Proof(nodes, replaced or {"abc": "ab"}))
    return Solution([Team("ab", ["a", "b"])], status="optimal", upper_bound=2, prices=prices)


@pytest.fixture
def no_listing(monkeypatch):
    monkeypatch.setattr(listing, "ENUMERATION_STEPS", 0)


def test_a_tree_proves_what_prices_cannot(no_listing):
    result = check(TRIANGLE, stating(TREE))
    assert (result.certificate, result.optimal, result.method) == ("valid", "valid", "branching")
    bare = check(TRIANGLE, replace(stating(TREE), prices=ROOT))
    assert (bare.ok, bare.optimal) == (True, "not checked")
    assert "an upper bound of 3 is confirmed" in bare.note


def test_a_split_on_a_person(no_listing):
    nodes = [Split("ab", person="a"), WITHOUT_AB, Prices({"b": 2})]
    assert check(TRIANGLE, stating(nodes)).optimal == "valid"
    assert check(TRIANGLE, stating([nodes[0], nodes[2], nodes[1]])).certificate == "invalid"
    busy = replace(TRIANGLE, people=[replace(p, load=1 + (p.id == "a")) for p in TRIANGLE.people])
    assert "and another as well" in check(busy, stating(nodes)).violations[-1].message


@pytest.mark.parametrize(
    ("nodes", "replaced", "cause"),
    [
        (TREE[:2], None, "leaves 1 case(s)"),
        ((), None, "leaves 1 case(s)"),
        ((*TREE, ROOT), None, "after the tree is complete"),
        ((WITHOUT_AB,), None, "qualified for 'ab'"),
        ((Split("ab", at_most=1), *TREE[1:]), None, "at proof.nodes[1], the team 'a', 'b'"),
        ((*TREE[:2], replace(WITH_AB, tasks={"ab": -3})), None, "less than the 5"),
        ((*TREE[:2], Prices({"a": 2, "b": 2, "c": -1})), None, "negative price"),
        ((Split("zz", at_most=0), *TREE[1:]), None, "unknown task"),
        ((Split("ab", person="z"), *TREE[1:]), None, "unknown person"),
        (TREE, {"ab": "abc"}, "cannot stand in"),
        (TREE, {"ab": "ac"}, "cannot stand in"),
        (TREE, {"ab": "ab"}, "cannot stand in"),
        (TREE, {"abc": "zz"}, "cannot stand in"),
    ],
)
def test_a_tampered_tree_is_caught(nodes, replaced, cause):
    result = check(TRIANGLE, stating(nodes, replaced))
    assert result.certificate == "invalid"
    assert cause in result.violations[0].message


@pytest.mark.parametrize("change", [{"capacity": 5}, {"profit": Decimal("0.5")}])
def test_a_stand_in_is_unlimited_and_pays_as_much(change):
    tasks = [replace(TRIANGLE.tasks[0], **change), *TRIANGLE.tasks[1:]]
    found = audit_proof(Rules(replace(TRIANGLE, tasks=tasks)), stating(TREE).prices.proof, Effort())
    assert "cannot stand in" in found.violations[0].message


def test_a_tree_that_is_out_of_reach_proves_nothing():
    assert check(TRIANGLE, stating(TREE), time_limit=0).optimal == "not checked"


def test_a_proof_is_written_and_read():
    assert solution_from_json(solution_to_json(stating(TREE))) == stating(TREE)
    with pytest.raises(InputError, match=r"proof: nodes\[0\]: a split has either"):
        solution_from_json('{"teams": [], "prices": {}, "proof": {"nodes": [{"task": "t"}]}}')


def packing(seed):
    rng = Random(seed)
    if seed % 2:
        return either_or(8, rng)
    people = [Person(f"p{u}", rng.sample("abcdefg", 2), rng.choice([1, 1, 2])) for u in range(9)]
    tasks = [
        Task(f"t{t}", rng.sample("abcdefg", 4), rng.randint(20, 30), rng.choice([None, 1]))
        for t in range(7)
    ]
    return Instance(people, tasks)


@pytest.mark.parametrize("work", [0.01, 0.5])
def test_every_bound_of_branch_and_price_is_confirmed_by_its_tree(work, no_listing):
    splits = set()
    for instance in [*map(packing, range(60)), *(sample(n, max_people=10) for n in range(60))]:
        solution = branched(instance, work)
        assert check(instance, solution).certificate == "valid"
        assert solution.upper_bound >= optimum(instance)
        nodes = solution.prices.proof.nodes if solution.prices.proof else ()
        splits |= {node.person is None for node in nodes if isinstance(node, Split)}
    assert splits == {True, False}


def test_no_change_to_a_tree_proves_less_than_the_optimum():
    rng, accepted = Random(0), []
    for instance in map(packing, range(25)):
        proof, best = branched(instance).prices.proof, optimum(instance)
        for _ in range(20 if proof else 0):
            nodes = list(proof.nodes)
            at, other = rng.randrange(len(nodes)), rng.choice(nodes)
            if isinstance(other, Prices) and other.tasks and rng.random() < 0.5:
                id = rng.choice(sorted(other.tasks))
                other = replace(other, tasks={**other.tasks, id: other.tasks[id] - 3})
            nodes[at] = other
            bound = audit_proof(Rules(instance), replace(proof, nodes=nodes), Effort()).bound
            assert bound is None or bound >= best
            accepted.append(bound is not None)
    assert min(accepted.count(True), accepted.count(False)) >= 20


@given(instances(variants=EVERY_RULE))
def test_the_listing_confirms_the_optimum_and_nothing_less(instance):
    best, weak = solve(instance, work_limit=20), solve(instance, "approx-tg")
    for prices in (None, weak.prices):
        assert check(instance, replace(best, prices=prices)).optimal == "valid"
        boast = check(instance, replace(weak, status="optimal", prices=prices))
        assert boast.optimal == ("valid" if weak.profit == best.profit else "invalid")


@pytest.mark.parametrize(
    "quotas", [{}, {"max_size": 3}, {"apart": 1500}, {"max_size": 4, "apart": 3000}]
)
def test_the_compiled_search_agrees_with_the_solvers_oracle_on_a_market(quotas):
    market, rng = generate("labour-market", people=600, **quotas), Random(0)
    prices = {person.id: rng.choice([0, 1, 1, 1]) * rng.randrange(1000) for person in market.people}
    problem, rules = Problem(market), Rules(market)
    limits, compiled = (
        dict.fromkeys(problem.open_tasks, 10**6),
        CompiledSearch(rules, prices, 10**6, Effort(10**6)),
    )
    results = make_oracle("exact", problem).price_tasks(list(prices.values()), limits, Budget())
    for number, (team, cost) in results.items():
        task = market.tasks[number]
        skills = sorted(task.skills, key=lambda skill: (len(rules.holders[skill]), skill))
        assert compiled.candidate(skills, cost) is None
        if team is not None and len(task.skills) > 1:
            found = compiled.candidate(skills, cost + 1)
            assert rules.qualified(task, found) and sum(map(prices.get, found)) == cost
