import json
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import Variants, generate, instances, sample
from teamgroup_ref import Compatibility, InputError, cheapest_team, read_instance
from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.relaxation.oracle import CompiledOracle
from teamgroup_ref.paper.oracles import trimming
from teamgroup_ref.paper.oracles.branching import branching, teams_under
from teamgroup_ref.paper.oracles.exact import ExactOracle
from teamgroup_ref.paper.oracles.registry import oracles_for
from teamgroup_ref.paper.oracles.solver_model import solver_model
from teamgroup_ref.problem import Column, Problem
from teamgroup_ref.solving import make_oracle
from teamgroup_verify.claims.bounds import harmonic
from teamgroup_verify.claims.evidence import Conditions, Evidence
from teamgroup_verify.subjects.oracle_check import check_built_in
from tests.support import EVERY_RULE, effort, shared, witness

RULES = [
    Compatibility(),
    Compatibility("connected"),
    *(Compatibility("diameter", 0, d) for d in (1, 2, 3)),
]


@given(instances(variants=EVERY_RULE), st.integers(0, 99))
def test_every_oracle_is_minimal_complete_and_within_its_mu(instance, seed):
    evidence = Evidence(instance, Conditions(seed))
    for name in oracles_for(instance):
        measured, fault = check_built_in(evidence, name, make_oracle(name, evidence.problem))
        assert fault is None
        assert measured >= evidence.relaxation(name).mu


@pytest.mark.parametrize("top", [9, 10**25])
@pytest.mark.parametrize("method", [solver_model, lambda *given: branching(*given, 10**7)])
def test_each_method_alone_finds_the_lightest_team(method, top):
    for number in range(40):
        evidence, rng = Evidence(sample(number, max_people=8, variants=EVERY_RULE)), Random(number)
        ids = [person.id for person in evidence.instance.people]
        weights = [
            top // 2 + rng.randint(1, 9) if rng.random() < 0.5 else rng.randint(1, top) for _ in ids
        ]
        for task, teams in enumerate(evidence.teams.values()):
            found = method(evidence.problem, task, weights, sum(weights) + 1, Budget())
            lightest = min(
                (sum(weights[ids.index(id)] for id in team) for team in teams), default=None
            )
            assert (found and sum(weights[u] for u in found)) == lightest


@given(instances(variants=EVERY_RULE))
def test_teams_under_a_limit_are_all_the_minimal_teams(instance):
    evidence = Evidence(instance)
    for task, teams in enumerate(evidence.teams.values()):
        found = teams_under(evidence.problem, task, [1] * len(instance.people), 4, Budget(), 10**7)
        named = {evidence.named(Column(task, members))[1] for members in found}
        assert named == {team for team in teams if len(team) < 4}


def assert_compiled_equals_plain(instance, prices, limit):
    problem = Problem(instance)
    limits = dict.fromkeys(range(len(instance.tasks)), limit)
    compiled = CompiledOracle(problem)
    compiled._plain = None  # the kernels must settle these by themselves
    fast = compiled.price_tasks(prices, limits, Budget())
    for task, plain in ExactOracle(problem).price_tasks(prices, limits, Budget()).items():
        team = fast[task].members
        assert (fast[task].lower_bound, team is None) == (plain.lower_bound, plain.members is None)
        if team is not None:
            assert sum(prices[u] for u in team) == plain.lower_bound
            assert problem.qualified(task, team)
            assert all(
                problem.loads[u] and not problem.qualified(task, set(team) - {u}) for u in team
            )


@effort(5)
@given(instances(variants=EVERY_RULE, max_people=9, max_skills=5), st.data())
def test_the_kernels_equal_their_plain_versions(instance, data):
    size = len(instance.people)
    prices = data.draw(st.lists(st.integers(0, 5), min_size=size, max_size=size))
    assert_compiled_equals_plain(instance, prices, data.draw(st.integers(1, 30)))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("family", ["labour-market", "sparse", "communities"])
def test_the_kernels_equal_their_plain_versions_on_larger_networks(family, rule):
    for seed in range(4):
        instance = replace(
            generate(family, people=60 + 70 * seed, tasks=12, seed=seed), compatibility=rule
        )
        rng = Random(seed)
        assert_compiled_equals_plain(
            instance, [rng.choice([0, rng.randrange(1000)]) for _ in instance.people], 2500
        )


def test_dropping_one_person_at_a_time_is_not_enough_under_a_diameter():
    instance = witness("diameter-not-monotone")
    free = replace(instance, people=tuple(replace(p, cost=0) for p in instance.people))
    assert cheapest_team(free, "t").members == ("a", "b", "c")


def test_greedy_cover_reaches_its_logarithmic_worst_case():
    instance = generate("tight-greedy-cover", people=13)
    exact, greedy = (
        cheapest_team(instance, "t0", oracle=name) for name in ("exact", "greedy-cover")
    )
    assert 0.99 * harmonic(12) < Fraction(greedy.cost) / Fraction(exact.cost) <= harmonic(12)


def test_an_oracle_is_refused_where_its_mu_is_not_proven():
    instance = sample(0, variants=Variants(kinds=("diameter",)))
    with pytest.raises(InputError, match="use exact"):
        cheapest_team(instance, instance.tasks[0].id, oracle="shortest-path")


@pytest.mark.parametrize(
    "name",
    [
        "cover-scp41",
        "cover-scp42",
        *(f"steiner-{n}" for n in ("wrp3-11", "lin01", "lin03", "b02", "b03")),
    ],
)
def test_published_cheapest_teams(name):
    published = json.loads(shared("known/answers.json").read_text())[name]["cheapest_team"]
    assert cheapest_team(read_instance(shared(f"known/{name}.json")), "t0").cost == published


@pytest.mark.parametrize("most_spare", [0, 8])
@given(instance=instances(variants=EVERY_RULE))
def test_trimming_leaves_a_minimal_team(most_spare, instance):
    evidence = Evidence(instance)
    problem = evidence.problem
    everyone = tuple(u for u, load in enumerate(problem.loads) if load)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trimming, "_MOST_SPARE_TO_TRY", most_spare)
        for task in (task for task in problem.open_tasks if problem.qualified(task, everyone)):
            id, team = evidence.named(trimming.trimmed(problem, Column(task, everyone)))
            assert team in evidence.teams[id]
