from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import Variants, generate, instances
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Task,
    copy_construction,
    solve,
    undone_tasks,
)
from teamgroup_ref.solving import ALGORITHMS, BASELINES
from teamgroup_verify import check
from teamgroup_verify.claims.evidence import Evidence
from tests.support import EVERY_RULE, effort, optimum, witness


@given(instances(variants=EVERY_RULE, load=st.integers(0, 2)), st.sampled_from(list(BASELINES)))
def test_baselines_go_on_until_no_team_is_left(instance, algorithm):
    reasons = {undone.reason for undone in undone_tasks(instance, solve(instance, algorithm))}
    assert reasons <= {"closed", "unknown-skill", "no-team", "busy"}


@pytest.mark.parametrize(
    ("name", "best", "approx"),
    [
        ("corollary-4-two-skills", 200, 101),
        ("theorem-6-headcount", 800, 101),
        ("theorem-6-five-people", 250, 55),
        ("lemma-3-tight", 300, 101),
        ("fano-integrality-gap", 3, 3),
        ("diameter-not-monotone", 1, 1),
        ("cube-covers", 4, 4),
    ],
)
def test_the_corpus(name, best, approx):
    assert (optimum(witness(name)), solve(witness(name), "approx-tg").profit) == (best, approx)


def test_greedy_ranks_by_profit_and_greedy_plus_by_profit_a_skill():
    instance = witness("lemma-3-tight")
    assert [solve(instance, name).profit for name in ("greedy", "greedy-plus")] == [101, 300]


@given(instances(variants=EVERY_RULE, max_people=9))
def test_minimal_greedy_takes_only_minimal_teams(instance):
    minimal = Evidence(instance).teams
    assert all(set(t.members) in minimal[t.task] for t in solve(instance, "minimal-greedy").teams)


def test_minimal_greedy_drops_the_member_whom_greedy_did_not_need():
    people = [
        Person("wide", list("bcde")),
        Person("left", list("abc")),
        Person("right", list("def")),
    ]
    instance = Instance(people, [Task("all", list("abcdef"), 10), Task("rest", list("cd"), 9)])
    assert [solve(instance, name).profit for name in ("greedy", "minimal-greedy")] == [10, 19]


def test_random_follows_its_seed():
    instance = generate("labour-market")
    assert solve(instance, "random", seed=1) == solve(instance, "random", seed=1)
    assert len({solve(instance, "random", seed=seed).profit for seed in range(5)}) > 1


@effort(0.67)
@given(instances(variants=EVERY_RULE, max_people=4, load=st.integers(0, 3)))
def test_the_copy_construction_keeps_the_optimum(instance):
    copied = copy_construction(instance)
    assert all(person.load == 1 for person in copied.people)
    assert optimum(copied) == optimum(instance)


def three_at_most_and_no_rivals(team):
    return len(team) <= 3 and not {"p0", "p1"} <= team


def exactly_three(team):
    return len(team) == 3


@effort(0.5)
@given(
    instances(variants=Variants(decimals=False), max_people=6),
    st.sampled_from([three_at_most_and_no_rivals, exactly_three]),
)
def test_a_predicate_works_with_every_algorithm(instance, predicate):
    ruled = replace(instance, compatibility=replace(instance.compatibility, predicate=predicate))
    for algorithm in ALGORITHMS:
        solution = solve(ruled, algorithm)
        assert check(ruled, solution).violations == ()
        assert all(len(t.members) == 1 or predicate(frozenset(t.members)) for t in solution.teams)
    assert solve(ruled).profit == optimum(ruled)


def test_a_predicate_is_refused_on_too_many_people():
    large = replace(
        generate("sparse", people=30), compatibility=Compatibility(predicate=exactly_three)
    )
    with pytest.raises(InputError, match="at most 18 people"):
        solve(large)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_empty_instances_earn_nothing(algorithm):
    for instance in (
        Instance([], []),
        Instance([Person("p")], []),
        Instance([], [Task("t", ["a"], 1)]),
    ):
        assert solve(instance, algorithm).profit == 0


def test_each_reason_for_leaving_a_task_undone():
    people = [Person("a", ["python"]), Person("b", ["sql"])]
    tasks = [
        Task("done", ["python"], 9),
        Task("typo", ["pyhton"], 8),
        Task("apart", ["python", "sql"], 7),
        Task("worse", ["python"], 6),
        Task("shut", ["sql"], 5, capacity=0),
    ]
    instance = Instance(people, tasks, edges=[])
    undone = list(undone_tasks(instance, solve(instance)))
    assert [u.reason for u in undone] == ["unknown-skill", "no-team", "busy", "closed"]
    assert "did you mean 'python'" in undone[0].message
