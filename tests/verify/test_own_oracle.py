"""A user's oracle in ``solve``, ``team``, ``verify`` and ``falsify``."""

import json
import os
import shlex
import time
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given

from teamgroup_generators import Variants, generate, instances
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Solution,
    Task,
    cheapest_team,
    read_instance,
    solve,
    undone_tasks,
)
from teamgroup_ref.budget import Budget
from teamgroup_ref.problem import Problem
from teamgroup_ref.solving import relax
from teamgroup_verify import CLAIMS, Solver, check, falsify, verify
from teamgroup_verify.claims.evidence import Evidence
from tests.support import EVERY_RULE, ROOT, optimum, teamgroup, witness

RAREST_FIRST = f"{ROOT / 'examples' / 'rarest_first.py'}:rarest_first"
AGENCY = ROOT / "examples" / "agency.json"
NO_NETWORK, CONNECTED = Variants(kinds=("none",)), Variants(kinds=("connected",))


def exact(instance, task, prices):
    people = [replace(person, cost=prices[person.id]) for person in instance.people]
    found = cheapest_team(replace(instance, people=people), task.id)
    return found and found.members


def greedy_cover(instance, task, prices):
    team, missing = [], task.skills
    while missing:
        if not (able := [person for person in instance.people if person.skills & missing]):
            return None
        best = min(able, key=lambda p: Fraction(prices[p.id], len(p.skills & missing)))
        team.append(best.id)
        missing -= best.skills
    return team


def largest(instance, task, prices):
    """The most people who make a qualified team."""
    rules, ids = Evidence(instance).rules, sorted(prices)
    subsets = ([id for at, id in enumerate(ids) if n >> at & 1] for n in range(1, 1 << len(ids)))
    return max((one for one in subsets if rules.qualified(task, one)), key=len, default=None)


@given(instances(variants=EVERY_RULE, max_people=6))
def test_its_teams_are_made_minimal_and_no_bound_rests_on_it(instance):
    minimal = Evidence(instance).teams
    for oracle in (largest, lambda *_: None):
        solution = solve(instance, oracle=oracle)
        assert all(set(team.members) in minimal[team.task] for team in solution.teams)
        assert check(instance, solution).violations == ()
        assert solution.upper_bound >= optimum(instance)


@pytest.mark.parametrize("rule", [Compatibility("none"), Compatibility("connected")])
def test_a_team_of_everyone_is_cut_down(rule):
    people = [Person(f"p{u}", [f"s{u}"]) for u in range(2000)]
    ties = [(f"p{u}", f"p{u // 2}") for u in range(1, 2000)]
    instance = Instance(people, [Task("t", ["s4", "s6"], 1)], ties, rule)
    (team,) = solve(instance, oracle=lambda instance, task, prices: prices).teams
    assert set(team.members) == {"p4", "p6", *(["p1", "p2", "p3"] * (rule.kind != "none"))}


def test_a_large_lp_is_priced_at_its_duals_in_the_end_or_else_warns():
    people = [Person(f"p{u}", [f"s{u}", "any"] if u < 30 else []) for u in range(1100)]
    tasks = [Task(f"t{t}", [f"s{t}", f"s{t + 1}"], 10 + t % 3) for t in range(29)]
    instance = Instance(people, [*tasks, Task("alone", ["any"], 5)])
    ours, theirs = (
        relax(Problem(instance), o, "column-generation", Budget()) for o in ("exact", greedy_cover)
    )
    assert theirs.value == pytest.approx(ours.value)
    with pytest.warns(RuntimeWarning, match="guarantee does not apply"):
        assert solve(instance, oracle=greedy_cover, time_limit=0).upper_bound >= ours.value


def test_a_predicate_works_at_any_size():
    def same_parity(team):
        return len({int(id[1:]) % 2 for id in team}) == 1

    def within_a_side(instance, task, prices):
        sides = ([p for p in instance.people if int(p.id[1:]) % 2 == odd] for odd in (0, 1))
        teams = (greedy_cover(Instance(side, []), task, prices) for side in sides)
        return min(filter(None, teams), key=lambda team: sum(map(prices.get, team)), default=None)

    people = [Person(f"p{u}", [f"s{u % 5}"]) for u in range(200)]
    tasks = [Task("t", ["s0", "s1", "s2"], 7), Task("u", ["s2", "s3", "s4"], 5)]
    instance = Instance(people, tasks, compatibility=Compatibility(predicate=same_parity))
    solution = solve(instance, oracle=within_a_side)
    assert 280 / 3 <= solution.profit <= solution.upper_bound == 280  # each team needs an s2
    assert (check(instance, solution).ok, check(instance, solution).certificate) == (True, "valid")
    assert [one.task for one in undone_tasks(instance, Solution())] == ["t", "u"]
    assert cheapest_team(instance, "u", oracle=within_a_side).mu == 0


@pytest.mark.parametrize(
    ("answer", "cause"),
    [(["nobody"], "not among the people"), ([], "lacks a skill"), ("p0", "neither the members'")],
)
def test_solve_refuses_a_wrong_answer(answer, cause):
    with pytest.raises(InputError, match=cause):
        solve(witness("lemma-3-tight"), oracle=lambda *_: answer)


def test_the_commands_keep_a_stated_mu_out_of_every_bound(tmp_path):
    (tmp_path / "mine.py").write_text("def none(*_):\n    print('hi')\ndef fails(*_):\n    1 / 0")
    run = teamgroup("solve", AGENCY, "--oracle=mine:none", "--mu=1", "--json", cwd=tmp_path)
    solution = json.loads(run.stdout)
    assert (solution["status"], solution["teams"]) == ("feasible", [])
    assert solution["upper_bound"] >= optimum(read_instance(AGENCY))
    run = teamgroup(
        "team", AGENCY, "--task=brand-site", "--oracle", RAREST_FIRST, "--mu=1", "--json"
    )
    assert [json.loads(run.stdout)[key] for key in ("cost", "mu", "stated_mu")] == [135, None, 1]
    run = teamgroup("solve", AGENCY, "--oracle=mine:fails", cwd=tmp_path)
    assert (run.returncode, "ZeroDivisionError at mine.py:4" in run.stderr) == (2, True)


def short_run(oracle, **options):
    options = {"instances": 40, "max_people": 8, "variants": NO_NETWORK, "jobs": 1} | options
    return verify(oracle=oracle, **options)


def test_an_exact_oracle_keeps_a_mu_of_1_under_every_rule():
    report = short_run(exact, mu=1, variants=EVERY_RULE, max_people=40, random_people=7)
    assert (report.ok, report.oracles[0].measured_mu, report.oracles[0].proven_mu) == (
        True,
        1,
        None,
    )
    assert {claim.verdict for claim in report.claims if claim.expected == "holds"} == {"holds"}


def test_the_claims_are_judged_with_the_measured_mu():
    def blind(instance, task, prices):
        return greedy_cover(instance, task, dict.fromkeys(prices, 1))

    without_mu = replace(CLAIMS["theorem-2"], id="without-mu", bound=lambda facts: 1)
    report = short_run(blind, claims=[CLAIMS["theorem-2"], without_mu], max_people=5)
    assert [claim.verdict for claim in report.claims] == ["holds", "refuted"]
    assert (report.oracles[0].measured_mu, len(report.failures[0].instance.people)) == (0, 2)


def without_the_free(instance, task, prices):
    return greedy_cover(Instance([p for p in instance.people if prices[p.id]], []), task, prices)


@pytest.mark.parametrize(
    ("oracle", "options", "property", "people"),
    [
        (without_the_free, {}, "missed-team", 1),
        (greedy_cover, {"variants": CONNECTED}, "unqualified", 2),
        (greedy_cover, {"mu": "0.7"}, "mu", 2),
        (lambda i, t, prices: [1 / min(prices.values())] and exact(i, t, prices), {}, "crash", 1),
        (lambda *_: 7, {}, "nonsense", 1),
    ],
)
def test_a_fault_is_caught_shrunk_and_replayed(oracle, options, property, people, tmp_path):
    (failure,) = short_run(oracle, failures_in=tmp_path, **options).failures
    assert (failure.property, len(failure.instance.people)) == (property, people)
    replay = verify([read_instance(failure.instance_file)], oracle=oracle, jobs=1, **options)
    assert [one.property for one in replay.failures] == [property]


@pytest.mark.parametrize(("act", "kind"), [(os.abort, "crash"), (lambda: time.sleep(99), "hang")])
def test_it_runs_apart_from_the_suite(act, kind):
    tiny = Instance([Person("p", ["a"])], [Task("t", ["a"], 1)])
    (failure,) = verify([tiny], oracle=lambda *_: act(), time_limit=0.3, jobs=1).failures
    assert (failure.property, "the oracle" in failure.message) == (kind, True)


@pytest.mark.slow
def test_a_refusal_ends_a_climb_and_a_wrong_answer_fails_at_any_size():
    def declining(*_):
        raise NotImplementedError("too many")

    def up_to_30(act):
        return lambda i, task, prices: (act if len(prices) > 30 else exact)(i, task, prices)

    options = {"instances": 10, "max_people": 70, "random_people": 5}
    report = short_run(up_to_30(declining), **options)
    assert (report.ok, any(one.ended for one in report.reach)) == (True, True)
    (failure,) = short_run(up_to_30(lambda *_: None), **options).failures
    assert (failure.property, len(failure.instance.people)) == ("missed-team", 31)


def test_it_gets_quotas_only_on_request():
    def plain(instance, task, prices):
        assert not (instance.compatibility.max_size or instance.compatibility.apart)
        return exact(instance, task, prices)

    assert short_run(plain, variants=Variants(), instances=20).ok
    assert not short_run(plain, variants=EVERY_RULE, instances=20).ok


@pytest.mark.slow
def test_the_search_finds_greedy_covers_harmonic_number():
    found = falsify(oracle=greedy_cover, variants=NO_NETWORK, time_limit=None, instances=6000)
    for skills in (2, 3):
        assert (
            0.999 < found.worst_by_skills[skills] * sum(1 / n for n in range(1, skills + 1)) < 1.03
        )
    costs = {person.id: person.cost for person in found.instance.people}
    theirs, least = (
        sum(map(costs.get, s.teams[0].members)) for s in (found.solution, found.optimum)
    )
    assert (found.verdict, found.ratio) == ("holds", pytest.approx(float(least / theirs)))


@pytest.mark.slow
def test_rarest_first_is_held_to_a_mu_on_the_command_line(tmp_path):
    options = ["--oracle", RAREST_FIRST, "--compatibility=connected", "--mu=0.6", "--json"]
    run = teamgroup("verify", *options, "--instances=40", "--max-people=8", "--out=o", cwd=tmp_path)
    report = json.loads(run.stdout)
    assert (run.returncode, report["oracles"][0]["stated_mu"]) == (1, 0.6)
    (failure,) = report["failures"]
    assert teamgroup(*shlex.split(failure["replay"])[1:], cwd=tmp_path).returncode == 1
    shown = json.loads(teamgroup("report", "o", "--json", cwd=tmp_path).stdout)
    assert shown["oracles"] == report["oracles"]
    run = teamgroup("falsify", *options, cwd=tmp_path)
    assert (run.returncode, len(json.loads(run.stdout)["instance"]["people"]) <= 4) == (1, True)


@pytest.mark.parametrize(
    "options",
    [
        {"oracle": exact, "solver": Solver(solve)},
        {"mu": "1/2"},
        {"oracle": exact, "mu": 2},
        {"oracle": "greedy-cover"},
        {"oracle": exact, "claims": [CLAIMS["corollary-4"]]},
    ],
)
def test_what_to_test_must_be_clear(options):
    with pytest.raises(InputError):
        verify([generate("sparse", people=4)], **options)
