"""The search for a worst case, alone and inside a campaign."""

import json
import sys
import time
from dataclasses import replace
from fractions import Fraction
from itertools import chain

import pytest
from hypothesis import given

from teamgroup_generators import Variants, instances
from teamgroup_ref import InputError, Solution, Team, instance_to_json, read_instance, solve
from teamgroup_verify import (
    CLAIMS,
    Claim,
    Solver,
    assert_conforms,
    check,
    falsify,
    judge_claim,
    solve_exact,
    verify,
)
from teamgroup_verify.claims.evidence import Evidence
from teamgroup_verify.search.estimate import QuickEvidence
from tests.faults import heuristics
from tests.faults.false_claims import BASIC, FALSE, WITNESSES
from tests.support import EVERY_RULE, ROOT, optimum, teamgroup

TWO_SWAPS = heuristics.heuristic(heuristics.swaps, 2)
BY_PAY = heuristics.heuristic(heuristics.greedy, 0)


def search(claim=None, calls=1000, **options):
    return falsify(claim, time_limit=None, instances=calls, **options)


@pytest.mark.parametrize("id", FALSE)
def test_each_false_claim_has_its_witness(id):
    assert judge_claim(FALSE[id], WITNESSES[id]).verdict == "refuted"


@pytest.mark.parametrize(
    "id", ["by-the-head", "few-skills", "root-under-loads", "two-swaps-of-three", "dive"]
)
@pytest.mark.slow
def test_a_false_claim_is_refuted_from_scratch(id):
    found = search(FALSE[id], 12_000)
    assert found.verdict == judge_claim(FALSE[id], found.instance).verdict == "refuted"
    # The search stops at its first counterexample, which on some seeds is of a larger shape.
    runs = chain([found], (search(FALSE[id], 12_000, seed=seed) for seed in range(1, 5)))
    most = len(WITNESSES[id].people) + 2
    assert any(one.verdict == "refuted" and len(one.instance.people) <= most for one in runs)


@pytest.mark.parametrize("id", ["one-task", "one-task-within-two-hops"])
def test_a_false_claim_with_narrow_premises_is_refuted(id):
    found = search(FALSE[id], 3000, max_people=16)
    assert found.verdict == judge_claim(FALSE[id], found.instance).verdict == "refuted"


def test_corollary_4_is_refuted_from_scratch():
    found = search("corollary-4", 3000)
    assert found.verdict == judge_claim(CLAIMS["corollary-4"], found.instance).verdict == "refuted"
    assert found.ratio < found.bound
    assert len(found.instance.people) <= 4


@pytest.mark.slow
def test_it_comes_close_to_lemma_1_without_refuting_it():
    found = search("lemma-1", 1200)
    assert (found.verdict, found.delta >= 3) == ("holds", True)
    assert found.bound <= found.ratio <= 1.05 * found.bound


def test_it_tests_nothing_untestable():
    assert falsify("corollary-5").verdict == "untestable"


@given(instances(variants=replace(EVERY_RULE, decimals=False)))
def test_the_estimate_is_the_optimum(instance):
    if max((person.load for person in instance.people), default=0) < 1000:
        assert QuickEvidence(instance).optimum == Evidence(instance).optimum


def test_a_wrong_estimate_refutes_nothing(monkeypatch):
    estimates = []

    def doubled(self):
        estimates.append(self)
        best = Evidence(self.instance).optimum
        return best._replace(low=2 * best.low, high=2 * best.high)

    monkeypatch.setattr(QuickEvidence, "optimum", property(doubled))
    found = search(Claim(id="true", algorithm=solve_exact, bound=lambda facts: 1), 60, max_people=6)
    assert (found.verdict, found.ratio, len(estimates) > 20) == ("holds", 1, True)


@pytest.mark.slow
def test_it_reaches_every_rule_and_feature(monkeypatch, tmp_path):
    monkeypatch.setattr(
        "teamgroup_verify.search.search.Search.shrunk", lambda _, found, seconds: found
    )

    def spy(instance):  # it runs in another process
        (tmp_path / f"{hash(instance)}.json").write_text(instance_to_json(instance), "utf-8")
        return BY_PAY(instance)

    assert search(Claim(id="spy", algorithm=spy, bound=lambda facts: 0), 2500).largest > 50
    seen = [read_instance(path) for path in tmp_path.glob("*.json")]
    assert {instance.compatibility.kind for instance in seen} == {"none", "connected", "diameter"}
    assert any(person.load > 1 for instance in seen for person in instance.people)
    assert any(task.capacity for instance in seen for task in instance.tasks)
    assert not any(i.compatibility.max_size or i.compatibility.apart for i in seen)


@pytest.mark.slow
def test_with_no_guarantee_it_gives_the_worst_ratio_by_size():
    options = {"solver": Solver(TWO_SWAPS), "variants": BASIC, "max_people": 12}
    found = search(calls=1500, **options)
    assert (found.verdict, found.bound) == ("holds", 0)
    assert list(found.worst_by_size.values()) == sorted(found.worst_by_size.values(), reverse=True)
    assert found.ratio == min(found.worst_by_size.values()) < 0.18  # the least possible is 2/12
    earned, best = (check(found.instance, one).profit for one in (found.solution, found.optimum))
    assert (best, float(Fraction(earned) / Fraction(best))) == (
        optimum(found.instance),
        found.ratio,
    )
    assert search(calls=1500, **options) == found


@pytest.mark.draws
def test_the_command_writes_the_instance_and_a_drawing(tmp_path):
    command = f"{sys.executable} {ROOT / 'examples' / 'command_solver.py'}"
    options = ["--solver-cmd", command, "--guarantee", "0.9", "--instances", 200, "--json"]
    run = teamgroup("falsify", *options, "--plot", "worst.svg", cwd=tmp_path)
    found = json.loads(run.stdout)
    assert (run.returncode, found["verdict"], found["bound"]) == (1, "refuted", 0.9)
    (saved,) = tmp_path.glob("teamgroup-out/*.json")
    assert len(read_instance(saved).people) == len(found["instance"]["people"]) <= 3
    assert saved.with_suffix(".png").exists()
    assert "the optimum" in (tmp_path / "worst.svg").read_text()


def past_ten_people(act):
    return lambda instance: act(instance) if len(instance.people) > 10 else Solution()


@pytest.mark.parametrize(
    ("act", "kind"),
    [
        (lambda i: max(()), "crash"),
        (lambda i: Solution([Team("no such", ["nobody"])]), "unknown"),
    ],
)
def test_a_crash_or_an_infeasible_answer_refutes_any_promise(act, kind):
    found = search(solver=Solver(past_ten_people(act)))
    assert (found.verdict, len(found.instance.people)) == ("refuted", 11)
    assert found.failure.startswith(kind)


def refuse(instance):
    raise NotImplementedError("too many")


@pytest.mark.parametrize("act", [refuse, lambda i: time.sleep(99)])
def test_a_refusal_or_a_time_out_is_no_evidence(act):
    claim = Claim(id="slow", algorithm=past_ten_people(act), bound=lambda facts: 0)
    found = search(claim, 300, call_limit=0.2)
    assert (found.verdict, found.largest <= 10, found.skipped > 0) == ("holds", True, True)


@pytest.mark.parametrize(("fewest", "verdict"), [(0, "refuted"), (17, "undecided")])
def test_a_guarantee_that_is_missed_at_the_time_limit_never_holds(fewest, verdict):
    def anytime(instance, time_limit=1e-6):
        return Solution() if len(instance.people) >= fewest else BY_PAY(instance)

    found = search(solver=Solver(anytime, guarantee="0.001"), variants=BASIC, calls=300)
    assert found.verdict == verdict


def test_a_solver_that_refuses_everything_is_undecided():
    assert search(solver=Solver(refuse), calls=20).verdict == "undecided"


def test_a_claim_may_ask_highs_for_its_own_number_of_threads():
    def exact(instance, threads):
        from tests.faults.models import Packing, highs_mip

        return highs_mip(Packing(instance), threads=threads)

    for threads in (1, 3):
        solve(WITNESSES["dive"], "approx-tg", work_limit=1)
        claim = Claim(id="exact", algorithm=lambda i, n=threads: exact(i, n), bound=lambda facts: 1)
        assert judge_claim(claim, WITNESSES["dive"]).verdict == "holds"


@pytest.mark.parametrize(
    "options",
    [{}, {"claim": "lemma-1", "solver": Solver(BY_PAY)}, {"claim": "lemma-1", "variants": BASIC}],
)
def test_what_to_test_must_be_clear(options):
    with pytest.raises(InputError):
        falsify(**options)


@pytest.mark.slow
def test_a_campaign_searches_a_users_claim_with_one_result_for_a_seed(tmp_path):
    claim = FALSE["two-swaps-of-four"]
    options = {"claims": [claim], "variants": Variants(decimals=False), "instances": 120}
    report = verify(**options, max_people=9, jobs=2, out=tmp_path)
    (failure,), (result,) = report.failures, report.claims
    assert (report.instances, result.verdict, report.searches[0].claim) == (
        120,
        "refuted",
        claim.id,
    )
    assert judge_claim(claim, failure.instance).verdict == "refuted"
    alone = verify(**options, max_people=9, jobs=1)
    assert (alone.claims, alone.searches) == (report.claims, report.searches)
    assert teamgroup("report", tmp_path).returncode == 1
    assert "A search for the worst case" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_guarantee_is_searched_and_a_true_one_passes():
    options = {"variants": BASIC, "instances": 150, "max_people": 12}
    with pytest.raises(AssertionError, match="less than the guaranteed share"):
        assert_conforms(TWO_SWAPS, guarantee="0.3", **options)
    report = assert_conforms(TWO_SWAPS, guarantee="1/12", **options)
    assert report.claims[0].worst_ratio < 0.3 < report.algorithms[0].worst_ratio
