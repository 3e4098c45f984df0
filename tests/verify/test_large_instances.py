"""Faults that need size are caught and shrunk, and solvers that are only slow are not blamed."""

import json
import sys
from dataclasses import replace

import pulp
import pytest

from teamgroup_generators import Variants
from teamgroup_generators.planted.families import (
    DIMENSIONS,
    USUAL_PEOPLE,
    plant,
    recognise,
    size_sweeps,
)
from teamgroup_ref import Solution, Team, read_instance, solve
from teamgroup_verify import Solver, assert_conforms, assert_solution, verify
from teamgroup_verify.campaign.failures import Failures
from teamgroup_verify.campaign.generated import Generated
from teamgroup_verify.campaign.size_sweeps import SizeSweeps
from teamgroup_verify.judge.enumeration import try_listing_teams
from teamgroup_verify.judge.rules import Rules
from tests.faults.in_process import one_answer, subject_of
from tests.faults.mutants import HALVES, MUTANTS
from tests.faults.planted import PLANTED
from tests.support import EVERY_RULE, ROOT, teamgroup

SWEEPS = list(size_sweeps(0, EVERY_RULE, USUAL_PEOPLE))


@pytest.mark.parametrize("name", MUTANTS)
@pytest.mark.slow
def test_a_mutant_is_caught_and_shrunk_to_near_its_threshold(name, monkeypatch):
    monkeypatch.setattr("teamgroup_verify.shrinking.minimise.PASSES", ())  # bisection alone
    mutant = MUTANTS[name]
    failures = Failures(subject := subject_of(mutant.solve), None)
    steps = (step for one in SWEEPS for step in one if step.family.dimension == mutant.dimension)
    for instance in (plant(step).instance for step in steps):
        if (seen := one_answer(subject, instance)).findings:
            failures.add(instance, replace(seen, findings=seen.findings[:1]), 0)
            break
    failures.shrink()
    (failure,) = failures.results()
    assert recognise(failure.instance).size <= 1.1 * mutant.threshold + 3


@pytest.mark.parametrize("name", HALVES)
def test_each_half_of_approx_tg_misses_the_joint_bound_among_the_first_instances(name):
    source = Generated(0, 8, Variants())
    solver, guarantee = HALVES[name]
    with pytest.raises(AssertionError, match="less than the guaranteed share"):
        for instance in map(source, range(12)):
            assert_solution(instance, solver(instance), guarantee=guarantee)


@pytest.mark.slow
def test_a_large_failure_is_shrunk_saved_and_replayed(tmp_path):
    solver = Solver(MUTANTS["holds 32 members"].solve, guarantee="exact")
    report = verify(solver=solver, instances=6, failures_in=tmp_path, jobs=1)
    (failure,) = report.failures
    assert (len(failure.instance.people), "precision" in failure.message) == (33, False)
    assert [one.ended for one in report.reach if one.dimension == "team size"] == [
        ("failed at 36 (crew)",)
    ]
    assert not verify([read_instance(failure.instance_file)], solver=solver, jobs=1).ok


@pytest.mark.parametrize("instances", [480, 650, 1000])
def test_a_default_run_has_a_place_for_every_rung(instances):
    plan = SizeSweeps(SWEEPS, instances)
    assert instances - plan.first_place == sum(map(len, SWEEPS))
    aims = {one.dimension: one.aim for one in plan.reach()}
    assert (tuple(aims), aims["people"], aims["loads"] > 2**32) == (DIMENSIONS, 2100, True)


def picky(body):
    code = (
        "import json, sys, time\n"
        "if len(json.load(sys.stdin)['people']) > 50:\n"
        f"    {body}\n"
        "print('{\"teams\": []}')"
    )
    return Solver(command=[sys.executable, "-S", "-c", code])


def reach_in_people(solver, **options):
    only = Variants(kinds=("none",), loads=False, capacities=False)
    report = verify(solver=solver, variants=only, instances=48, max_people=70, **options)
    assert report.instances == 48
    return report, next(one for one in report.reach if one.dimension == "people")


def test_a_refusal_ends_a_climb():
    report, reach = reach_in_people(picky("raise NotImplementedError('too many')"))
    assert (report.ok, reach.reached, reach.aim) == (True, 36, 70)
    assert "refused at 70 (planted-row)" in reach.ended


@pytest.mark.slow
def test_a_time_out_ends_a_climb():
    report, reach = reach_in_people(picky("time.sleep(99)"), time_limit=2)
    assert (report.ok, reach.reached, reach.ended[0]) == (True, 36, "timed out at 70 (planted-row)")


@pytest.mark.slow
def test_any_other_crash_fails_at_any_size():
    report, _ = reach_in_people(picky("raise IndexError"))
    (failure,) = report.failures
    assert (failure.property, len(failure.instance.people)) == ("crash", 51)


def refuses(most):
    def solver(instance):
        if len(instance.people) > most:
            raise NotImplementedError
        return solve(instance, "greedy")

    return solver


def test_a_function_may_refuse_only_grown_instances():
    assert assert_conforms(refuses(8), instances=20, jobs=1).reach[0].ended
    with pytest.raises(AssertionError, match="crash"):
        assert_conforms(refuses(2), instances=4, jobs=1)


@pytest.mark.slow
def test_an_explicit_limit_on_people_is_obeyed(tmp_path):
    run = teamgroup("verify", "--instances", 80, "--max-people", 12, "--out", tmp_path)
    lines = (tmp_path / "results.jsonl").read_text().splitlines()
    assert max(json.loads(line)["result"]["people"] for line in lines) == 12
    assert (run.returncode, "length of names" in run.stdout) == (0, True)


def in_doubles(instance):
    """An ordinary model for CBC."""
    rules, program = Rules(instance), pulp.LpProblem("teams", pulp.LpMaximize)
    teams = [(id, team) for id, found in try_listing_teams(rules).items() for team in found]
    times = {team: pulp.LpVariable(f"x{n}", 0, cat="Integer") for n, team in enumerate(teams)}
    program += pulp.lpSum(float(rules.tasks[id].profit) * x for (id, _), x in times.items())
    for id, person in rules.people.items():
        program += pulp.lpSum(x for (_, team), x in times.items() if id in team) <= person.load
    program.solve(pulp.PULP_CBC_CMD(msg=False))
    return Solution(Team(*team, round(x.value() or 0)) for team, x in times.items())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_failure_of_precision_alone_says_so():
    plain = Generated(0, 4, Variants())(0)
    tiny = replace(plain, tasks=[replace(t, profit=t.profit.scaleb(-14)) for t in plain.tasks])
    solver = Solver(in_doubles, guarantee="exact")
    assert verify([plain], solver=solver, jobs=1).ok
    (failure,) = verify([tiny], solver=solver, jobs=1).failures
    assert "only a failure of precision" in failure.message
    assert "--no-decimals" in failure.message
    (failure,) = verify([tiny], solver=Solver(lambda _: Solution(), None, "exact"), jobs=1).failures
    assert "precision" not in failure.message


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_no_decimals_lets_an_ordinary_model_pass_every_load():
    (sweep,) = (
        c for c in size_sweeps(0, Variants(decimals=False), 3) if c[0].family.dimension == "loads"
    )
    assert sweep[-1].size > 2**32
    for instance in (plant(step).instance for step in sweep):
        assert_solution(instance, in_doubles(instance), guarantee="exact")


@pytest.mark.parametrize("name", PLANTED)
def test_each_planted_fault_still_has_its_place(name):
    file, right, _ = PLANTED[name]
    assert (ROOT / "teamgroup_ref" / file).read_text("utf-8").count(right) == 1
