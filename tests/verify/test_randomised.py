"""Randomised algorithms: their seeds, and guarantees in expectation."""

import json
import shlex
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from teamgroup_generators import Variants, generate
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Solution,
    Task,
    Team,
    read_instance,
    solve,
)
from teamgroup_verify import (
    CLAIMS,
    Bound,
    Claim,
    Solver,
    assert_claim,
    assert_conforms,
    assert_solution,
    falsify,
    judge_claim,
    verify,
)
from teamgroup_verify.claims.expectation import BRIEF, CAREFUL, judge_mean
from tests.faults import randomised
from tests.faults.randomised import HALF, TWO_FIFTHS, all_or_nothing, thinned
from tests.support import teamgroup, witness

SOLOISTS = Instance(
    [Person(f"p{u}", [f"s{u}"]) for u in range(11)],
    [Task(f"t{u}", [f"s{u}"], 1) for u in range(11)],
    name="soloists",
)
FEW = {"instances": 12, "max_people": 5, "jobs": 1}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def claim_of(algorithm, bound=Fraction(1, 2), **more):
    return Claim(id="mine", algorithm=algorithm, bound=lambda _: bound, in_expectation=True, **more)


def coin(chance, rng):
    while True:
        yield (float(rng.random() < chance),) * 2


@pytest.mark.parametrize("sampling", [BRIEF, CAREFUL], ids=lambda one: one.name)
def test_a_tight_mean_holds_and_its_interval_covers_it(sampling):
    found = [judge_mean(coin(0.5, Random(seed)), 0.5, 0.5, sampling) for seed in range(100)]
    assert {verdict for verdict, _ in found} == {"holds"}
    assert sum(mean.low <= 0.5 <= mean.high for _, mean in found) >= 95


def test_the_risk_of_a_false_refutation_is_at_most_the_stated_one():
    reckless = CAREFUL._replace(risk=0.2, least=300, patience=300)
    found = [judge_mean(coin(0.5, Random(seed)), 0.5, 0.5, reckless)[0] for seed in range(200)]
    assert 0 < found.count("refuted") <= 0.2 * 200


@pytest.mark.parametrize(
    ("algorithm", "bound", "verdict"),
    [
        (HALF, Fraction(1, 2), "holds"),
        (TWO_FIFTHS, Fraction(1, 2), "refuted"),
        (thinned(0.5), Fraction(1, 2), "holds"),
        (thinned(0.47), Fraction(1, 2), "refuted"),
        (all_or_nothing(0.05), Fraction(1, 20), "holds"),
        (all_or_nothing(0.02), Fraction(1, 20), "refuted"),
        (all_or_nothing(0.9), 1, "refuted"),
        (all_or_nothing(1), 1, "holds"),
        (all_or_nothing(0), Fraction(1, 10**5), "undecided"),
        (all_or_nothing(0), 0, "holds"),
        (randomised.sometimes_infeasible(0.3), Fraction(1, 100), "refuted"),
        ("random", 1, "holds"),
    ],
)
def test_true_and_false_claims_in_expectation(algorithm, bound, verdict):
    assert judge_claim(claim_of(algorithm, bound), SOLOISTS).verdict == verdict


def test_an_algorithm_that_takes_no_seed_is_not_refuted_by_one_unlucky_draw():
    rng, best = Random(0), solve(SOLOISTS)
    claim = claim_of(lambda instance: best if rng.random() < 0.6 else Solution())
    assert {judge_claim(claim, SOLOISTS).verdict for _ in range(10)} == {"holds"}


def test_random_colouring_says_nothing_of_an_instance_with_a_predicate():
    rule = Compatibility("none", predicate=lambda team: "p0" not in team)
    people = [Person(f"p{u}", ["abc"[u % 3]]) for u in range(9)]
    report = verify([Instance(people, [Task("t", ["a", "b", "c"], 1)], [], rule)], jobs=1)
    checked = {claim.id: claim.checked for claim in report.claims}
    assert (report.ok, checked["random-colouring"], checked["theorem-3"]) == (True, 0, 1)


def test_a_judgement_has_the_mean_its_interval_and_the_draws():
    found = judge_claim(claim_of(TWO_FIFTHS), SOLOISTS)
    assert found.mean.low < found.ratio == found.mean.mean < found.mean.high < 0.5
    with pytest.raises(AssertionError, match=rf"95% interval.*{found.mean.draws:,} draws"):
        assert_claim(claim_of(TWO_FIFTHS), SOLOISTS)


def test_random_colouring_keeps_its_bound_and_not_a_doubled_one():
    instance, claim = generate("set-covers", people=24, skills=8), CLAIMS["random-colouring"]
    found = judge_claim(claim, instance)
    assert (found.verdict, found.mean.draws >= 30) == ("holds", True)
    stronger = replace(claim, bound=lambda facts: 2.5 * claim.bound(facts))
    assert judge_claim(stronger, instance).verdict == "refuted"


def test_a_campaign_refutes_a_low_mean_shrinks_it_and_replays_it():
    options = "--solver tests.faults.randomised:TWO_FIFTHS --guarantee 1/2 --in-expectation"
    done = teamgroup("verify", *options.split(), "--instances", 12, "--max-people", 5, "--json")
    report = json.loads(done.stdout)
    (failure,), (claim,) = report["failures"], report["claims"]
    assert (done.returncode, failure["property"], len(failure["instance"]["people"]) <= 2) == (
        1,
        "guarantee",
        True,
    )
    assert (claim["verdict"], claim["closest"]["mean"]["high"] < 0.5) == ("refuted", True)
    assert teamgroup(*shlex.split(failure["replay"])[1:]).returncode == 1


def test_a_tight_guarantee_passes_in_expectation_and_fails_for_every_run():
    report = assert_conforms(HALF, guarantee="1/2", in_expectation=True, **FEW)
    assert (report.claims[0].verdict, report.claims[0].draws > 100) == ("holds", True)
    with pytest.raises(AssertionError, match="guarantee"):
        assert_conforms(HALF, guarantee="1/2", **FEW)


@pytest.mark.parametrize(("algorithm", "verdict"), [(TWO_FIFTHS, "refuted"), (HALF, "holds")])
def test_a_search_in_expectation(algorithm, verdict, monkeypatch):
    monkeypatch.setattr("teamgroup_verify.shrinking.minimise.PASSES", ())
    found = falsify(claim_of(algorithm), time_limit=None, instances=1200, max_people=3)
    assert (found.verdict, found.mean.draws >= 30) == (verdict, True)


@pytest.mark.parametrize("in_expectation", [False, True])
def test_a_rare_infeasible_draw_is_found_and_its_seed_repeats_it(in_expectation):
    promise = ["--guarantee", "1/2", "--in-expectation"] * in_expectation
    arguments = ["--solver", "tests.faults.randomised:RARELY_INFEASIBLE", *promise]
    done = teamgroup("verify", *arguments, "--instances", 150, "--max-people", 4, "--json")
    (failure,) = json.loads(done.stdout)["failures"]
    assert (failure["property"], failure["repeat"]) == ("unknown-id", 1)
    assert read_instance(failure["instance_file"]).meta == {"solver_seed": failure["seed"]}
    assert teamgroup(*shlex.split(failure["replay"])[1:], "--repeat", 1).returncode == 1


def test_a_solver_that_mostly_returns_nothing_fails_its_guarantee():
    solver = Solver(randomised.MOSTLY_NOTHING, guarantee="approx-tg")
    assert [one.property for one in verify(solver=solver, **FEW).failures] == ["guarantee"]
    assert not verify([SOLOISTS], solver=solver, jobs=1).ok


def test_a_command_gets_a_seed_of_its_own_on_each_instance(tmp_path):
    code = (
        "import os, sys; print(sys.argv[1], os.environ['TEAMGROUP_SEED'], file=open('seeds', 'a'))"
    )
    command = [sys.executable, "-S", "-c", code + "; print('{\"teams\": []}')", "{seed}"]
    assert verify(solver=Solver(command=command), **FEW).ok
    lines = [line.split() for line in (tmp_path / "seeds").read_text().splitlines()]
    assert (all(a == b for a, b in lines), len({a for a, _ in lines})) == (True, 12)


def test_in_expectation_needs_something_to_expect():
    for arguments in ([], ["--solver", "tests.faults.randomised:HALF"]):
        done = teamgroup("verify", "--in-expectation", *arguments)
        assert (done.returncode, "in expectation needs" in done.stderr) == (2, True)


ONE_TEAM = Solution([Team("t0", ["p0"])])


@pytest.mark.parametrize(
    "bound",
    [1 / 11, np.float64(1) / 11, np.float32(1) / 11, Decimal(1) / 11, Bound(1 / 11), 1 - 10 / 11],
)
def test_rounding_alone_refutes_nothing(bound):
    claim = Claim(id="mine", algorithm=lambda _: ONE_TEAM, bound=lambda _: bound)
    assert judge_claim(claim, SOLOISTS).verdict == "holds"


def test_a_bound_just_past_rounding_is_refuted_and_a_float_guarantee_is_as_meant():
    for bound in (1 / 11 + 1e-9, Fraction(1, 11) + Fraction(1, 10**30)):
        claim = Claim(id="mine", algorithm=lambda _: ONE_TEAM, bound=lambda _, b=bound: b)
        assert judge_claim(claim, SOLOISTS).verdict == "refuted"
    assert_solution(SOLOISTS, ONE_TEAM, guarantee=1 / 11)


def test_a_bound_can_read_the_instance():
    def spread(facts):
        profits = [Fraction(task.profit) for task in facts.instance.tasks]
        return min(profits) / max(profits)

    claim = Claim(id="spread", algorithm="greedy", bound=spread, premises=Variants())
    instance = witness("corollary-4-two-skills")
    assert judge_claim(claim, instance).bound == pytest.approx(100 / 101)


def test_a_judgement_carries_its_facts_and_says_if_delta_is_only_a_lower_bound():
    found = judge_claim(CLAIMS["lemma-1"], generate("tight-delta", people=9))
    assert (found.facts.m, found.delta_exact, found.bound) == (
        9,
        True,
        pytest.approx(found.facts.mu / found.facts.delta),
    )
    dense = generate("labour-market", people=24)
    found = judge_claim(CLAIMS["theorem-3"], dense)
    assert (found.verdict, found.delta_exact, found.optimum) == (
        "holds",
        False,
        solve(dense).profit,
    )


def test_a_stated_optimum_saves_the_search_and_a_wrong_one_refutes_nothing():
    instance, claim = witness("corollary-4-two-skills"), CLAIMS["theorem-3"]
    for optimum in (200, solve(instance), Solution(status="optimal")):
        assert judge_claim(claim, instance, optimum=optimum).optimum == 200
    for wrong in (100, 10**6):
        with pytest.raises(InputError, match="is wrong"):
            judge_claim(claim, instance, optimum=wrong)


def test_a_few_lucky_draws_before_the_time_runs_out_decide_nothing():
    verdict, mean = judge_mean(coin(1, Random(0)), 0.5, 0.5, CAREFUL, seconds=0)
    assert (verdict, mean.draws) == ("undecided", 1)
