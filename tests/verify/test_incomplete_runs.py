"""A run says OK only on evidence."""

import os
from copy import deepcopy
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from teamgroup_generators import Variants, generate
from teamgroup_generators.planted.families import PLANTED_FAMILIES, PlantedCase, plant
from teamgroup_ref import Instance, Person, Task, solve
from teamgroup_ref.engine.exact import branch_and_price
from teamgroup_ref.engine.relaxation import pool_lp
from teamgroup_ref.paper.lp.certificate import Certificate
from teamgroup_verify import CLAIMS, Claim, Solver, experiment, falsify, judge_claim, verify
from teamgroup_verify.campaign.generated import Generated
from teamgroup_verify.claims import evidence
from teamgroup_verify.harness.session import Session
from teamgroup_verify.subjects.engine import Engine
from teamgroup_verify.subjects.subject import Setup
from tests.support import teamgroup, witness


def errors_in(path):
    return [e.get("message") for e in ElementTree.parse(path).iter("error")]


@pytest.mark.slow
def test_a_run_that_loses_a_case_is_incomplete(tmp_path):
    def deadly(instance):
        return os._exit(9) if len(instance.people) == 5 else True

    claim = Claim(id="fine", bound=lambda facts: 0, requires=deadly)
    report = verify(claims=[claim], instances=4, max_people=5, jobs=1, out=tmp_path)
    assert (report.ok, report.claims[0].verdict, report.failures) == (False, "undecided", ())
    assert f"{len(report.lost)} case(s) gave no result" in errors_in(tmp_path / "junit.xml")


@pytest.mark.parametrize("instances", [3, 40])
def test_a_run_that_decides_nothing_is_incomplete(instances, tmp_path):
    junit = tmp_path / "junit.xml"
    run = teamgroup("verify", "--instances", instances, "--time-limit", 0, "--junit", junit)
    assert (run.returncode, errors_in(junit)) == (1, ["no claim was decided"])
    assert run.stdout.endswith("INCOMPLETE: no claim was decided\n")


def test_an_empty_pool_is_no_evidence_for_lemma_3():
    hopeless = Instance([Person("p", ["a"])], [Task("t", ["b"], 1)])
    assert judge_claim(CLAIMS["lemma-3"], hopeless) is None
    assert verify([hopeless], jobs=1).ok


def findings(instance):
    subject = Engine([], Setup())
    return dict(subject.observe(subject.case(instance)).findings)


def test_an_invalid_certificate_fails_where_the_teams_cannot_be_listed(monkeypatch):
    honest = Certificate.prices
    monkeypatch.setattr(evidence, "try_listing_teams", lambda *_: None)
    monkeypatch.setattr(Certificate, "prices", lambda *given: replace(honest(*given), people={}))
    assert "less than" in findings(witness("lemma-3-tight"))["certificate"]


def test_the_campaign_enters_the_lagrangian_lp(monkeypatch):
    crew = plant(PlantedCase(PLANTED_FAMILIES[1], 19, "none", 0)).instance
    assert findings(crew) == {}
    honest = pool_lp.certify

    def every_task_priced(problem, grid, prices, floors):
        return honest(problem, grid, prices, dict(enumerate(grid.profits)) | floors)

    monkeypatch.setattr(pool_lp, "certify", every_task_priced)
    assert "by way of the" in findings(crew)["certificate"]


def test_the_campaign_enters_branch_and_price(monkeypatch):
    honest = branch_and_price._children
    monkeypatch.setattr(branch_and_price, "_children", lambda *given: honest(*given)[:1] * 2)
    source = Generated(0, 16, Variants())
    assert any("branch and price" in str(findings(source(number))) for number in range(30))


def test_one_workers_time_out_spares_the_others_solvers():
    session = Session(Solver(lambda instance: solve(instance, "greedy")), 60)
    one, other = deepcopy(session), deepcopy(session)
    try:
        instance = generate("sparse", people=5)
        answer = one(instance)
        other.close()
        assert one(instance) == answer
    finally:
        one.close()


def test_an_experiment_that_loses_a_case_is_not_ok():
    whole = experiment([witness("lemma-3-tight")], runs=1, jobs=1)
    assert (whole.ok, replace(whole, lost=("its worker died",)).ok) == (True, False)


def test_a_falsifier_that_loses_a_search_does_not_say_holds(tmp_path):
    def kills_the_first_search(instance):
        try:
            (tmp_path / "done").touch(exist_ok=False)
        except FileExistsError:
            return True
        os._exit(9)

    claim = Claim(id="fine", bound=lambda facts: 0.01, requires=kills_the_first_search)
    verdicts = [falsify(claim, time_limit=None, instances=5, jobs=2).verdict for _ in range(2)]
    assert verdicts == ["undecided", "holds"]
