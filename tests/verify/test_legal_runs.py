"""Runs that the paper allows: the judge's word on them, and what they refute."""

import json
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import Variants, instances
from teamgroup_ref import InputError, instance_from_json, instance_to_json, read_instance
from teamgroup_ref.budget import Budget
from teamgroup_ref.paper.oracles.registry import plain_oracle
from teamgroup_ref.problem import Column
from teamgroup_verify import CLAIMS, falsify, judge_claim, legal_runs, verify
from teamgroup_verify.claims.evidence import LEGAL, Evidence
from teamgroup_verify.judge.checking.possible_answers import possible_answers
from teamgroup_verify.legal.replaying import objection_to
from teamgroup_verify.legal.storing import stored_run, with_run
from teamgroup_verify.legal.tight import tight_runs
from tests.faults.stronger_bounds import STRONGER
from tests.support import EVERY_RULE, optimum, teamgroup, witness

THREE_SKILLS = witness("corollary-4-three-skills")


def test_a_legal_run_breaks_corollary_4_at_three_skills_and_ours_does_not():
    found = judge_claim(CLAIMS["corollary-4"], THREE_SKILLS)
    assert (found.verdict, found.oracle, found.ratio) == ("refuted", LEGAL, 100 / 344)
    assert judge_claim(CLAIMS["corollary-4"], replace(THREE_SKILLS, meta=None)).verdict == "holds"
    assert judge_claim(CLAIMS["corollary-4-corrected"], THREE_SKILLS).verdict == "holds"


def team(*members, task="xyz"):
    return {"task": task, "members": list(members)}


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        (("rounds", 0, "added"), [team("a", "b", "not-x")], "is no minimal team"),
        (("rounds", 0, "added"), [team("a", "b", "c"), team("a", "not-x")], "answers twice"),
        (("rounds", 0, "added"), [team("a", task="none such")], "is no minimal team"),
        (("rounds", 1, "added"), [team("b", "not-y")], "may not answer"),
        (("rounds", 1, "people"), {"b": 50}, "violated"),
        (("rounds", 1, "people"), {"b": 50, "c": 51}, "sum to 101"),
        (("rounds", 1, "people"), {"b": 101, "c": -1}, "cannot have the price -1"),
        (("rounds", 1, "tasks"), {"xyz": 0}, "cannot have the price 0"),
        (("rounds", 4, "added"), [team("a", task="x")], "must end with"),
        (("rounds", 4, "people"), {"a": 100, "b": 100, "c": 100}, "still violated"),
        (("oracle",), "exact", "unknown oracle"),
        (("order",), [0, 1, 2, 2], "each of the 4 teams once"),
        (("rounds",), 5, "not in the form of a run"),
        (("rounds", 1, "people"), {"b": "1/0"}, "not in the form of a run"),
    ],
)
def test_the_judge_objects_to_a_run_that_is_not_legal(place, value, cause):
    meta = deepcopy(THREE_SKILLS.meta)
    *path, key = ("legal_run", *place)
    inner = meta
    for step in path:
        inner = inner[step]
    inner[key] = value
    with pytest.raises(InputError, match=cause):
        judge_claim(CLAIMS["theorem-3"], replace(THREE_SKILLS, meta=meta))


def test_the_judge_objects_to_a_rising_order_a_higher_mu_and_a_team_that_is_not_violated():
    instance = next(one for one in tight_runs() if one.name == "decoys-1-in-2-2-1-1000")
    evidence, run = Evidence(instance), stored_run(instance)
    first, last = run.rounds
    needless = last._replace(added=first.added[:1])
    for wrong, cause in (
        (run._replace(order=run.order[::-1]), "falling profit"),
        (run._replace(oracle=Fraction(51, 100)), "still violated"),
        (run._replace(rounds=[first, needless, last]), "costs no less"),
    ):
        assert cause in objection_to(evidence.rules, evidence.problem, evidence.teams, wrong)


@given(legal_runs(instances(variants=EVERY_RULE)))
def test_a_drawn_run_is_legal_and_survives_its_file(instance):
    read = instance_from_json(instance_to_json(instance))
    evidence = Evidence(read)
    assert with_run(read, evidence.legal_run) == instance
    assert (
        objection_to(evidence.rules, evidence.problem, evidence.teams, evidence.legal_run) is None
    )


def test_the_draws_reach_other_duals_answers_and_orders():
    evidence = Evidence(THREE_SKILLS)
    runs = [evidence.drawn_run("greedy-cover", Random(seed)) for seed in range(30)]
    for choice in (lambda r: r.rounds[1].people, lambda r: r.pool[0], lambda r: r.order[:2]):
        assert len({repr(choice(run)) for run in runs}) > 2


@given(instances(variants=Variants(kinds=("none",))), st.data())
def test_greedy_covers_own_answer_is_possible_and_every_possible_one_keeps_its_mu(instance, data):
    prices = {person.id: data.draw(st.integers(0, 6)) for person in instance.people}
    evidence = Evidence(instance)
    oracle, limits = plain_oracle("greedy-cover", evidence.problem), range(len(instance.tasks))
    results = oracle.price_tasks(list(prices.values()), dict.fromkeys(limits, 999), Budget())
    for number, task in enumerate(instance.tasks):
        terms = task, evidence.teams[task.id], prices
        possible = possible_answers(evidence.rules, "greedy-cover", *terms)
        assert set(possible) <= set(possible_answers(evidence.rules, oracle.mu, *terms))
        if members := results[number].members:
            assert evidence.named(Column(number, members))[1] in possible


@given(instances(variants=Variants(kinds=("none", "connected"))), st.data())
def test_shortest_paths_always_have_an_answer_and_each_keeps_its_mu(instance, data):
    prices = {person.id: data.draw(st.integers(0, 6)) for person in instance.people}
    evidence = Evidence(instance)
    for task in instance.tasks:
        terms = task, evidence.teams[task.id], prices
        possible = set(possible_answers(evidence.rules, "shortest-path", *terms))
        assert bool(possible) == bool(evidence.teams[task.id])
        assert possible <= set(
            possible_answers(evidence.rules, Fraction(1, len(task.skills)), *terms)
        )


@pytest.mark.parametrize("instance", [*tight_runs()][4:], ids=lambda instance: instance.name)
def test_the_tight_runs_all_but_meet_mu_over_delta(instance):
    evidence = Evidence(instance)
    ratio = evidence.run("approx-tg", LEGAL).profit / Fraction(optimum(instance))
    assert 1 <= ratio * evidence.delta / evidence.relaxation(LEGAL).mu < 1.03


@pytest.mark.slow
def test_a_campaign_says_whose_run_refutes_and_the_saved_run_replays(tmp_path):
    claims = [STRONGER["lemma-1: no μ"], STRONGER["lemma-1: Δ - 1"]]
    report = verify(claims=claims, instances=30, max_people=9, jobs=1, out=tmp_path)
    assert [claim.refuted_on for claim in report.claims] == ["a legal run", "our run"]
    legal, ours = (read_instance(failure.instance_file) for failure in report.failures)
    assert (len(legal.people), ours.meta) == (2, None)
    replay = verify([legal], claims=claims[:1], jobs=1)
    assert "a run that the paper allows" in replay.failures[0].message
    assert "which is in the instance" in (tmp_path / "report.html").read_text("utf-8")


def test_the_command_replays_a_run_and_refuses_one_that_is_not_legal(tmp_path):
    text = instance_to_json(THREE_SKILLS)
    (path := tmp_path / "run.json").write_text(text)
    (claim,) = json.loads(teamgroup("verify", path, "--claim=corollary-4", "--json").stdout)[
        "claims"
    ]
    assert (claim["verdict"], claim["refuted_on"]) == ("refuted", "a legal run")
    path.write_text(text.replace('"not-x": 76', '"not-x": 77'))
    run = teamgroup("verify", path)
    assert (run.returncode, "in round 5, the prices sum to 301" in run.stderr) == (2, True)


@pytest.mark.parametrize("name", [name for name in STRONGER if "no μ" in name or "H(n)" in name])
def test_no_bound_can_do_without_mu(name):
    found = falsify(STRONGER[name], time_limit=None, instances=1)
    assert found.verdict == judge_claim(STRONGER[name], found.instance).verdict == "refuted"


def test_the_search_draws_runs_of_its_own(monkeypatch):
    monkeypatch.setattr("teamgroup_verify.search.ratio_search.tight_runs", list)
    monkeypatch.setattr("teamgroup_verify.search.ratio_search.corpus", list)
    found = falsify(STRONGER["lemma-1: no μ"], time_limit=None, instances=600, max_people=8)
    assert (found.verdict, found.legal_run, len(found.instance.people)) == ("refuted", True, 2)
