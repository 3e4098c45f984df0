"""Faults that need a hard instance, features together, or an earlier call."""

import time

import pytest

from teamgroup_generators.corners import corners
from teamgroup_generators.planted.families import USUAL_PEOPLE, plant, size_sweeps
from teamgroup_ref import Solution, read_instance, solve
from teamgroup_verify import Solver, solve_exact, verify
from teamgroup_verify.campaign import failures
from tests.faults.in_process import one_answer, subject_of
from tests.faults.subtle import DOUBLES, FAULTY, SOUND, Entry
from tests.support import witness

EXPOSED_BY = {
    "HiGHS at its default gap": "photo-finish",
    "CP-SAT at a gap of 1e-5": "photo-finish",
    "branching for 500 nodes": "deep-tree",
    "a MIP over the root's pool": "unpriced",
    "the LP's value rounded down": "just-whole",
    "10 rounds of cuts": "tangle",
    "never grows a wide set": "ring",
    "hops through outsiders when large": "ring",
    "no filter at a threshold of 0": "hostile-ties",
    "no threshold past 20 people": "weak-ties",
    "whole profits past 20 people": "small-change",
    "a capacity for each team, on a large busy network": "mixture",
}


def is_wrong(entry, instance):
    return bool(one_answer(subject_of(entry.solve), instance).findings)


def sizes_of(family, variants):
    found = (step for sweep in size_sweeps(0, variants, USUAL_PEOPLE) for step in sweep)
    return [
        plant(step).instance for step in found if step.family.name == family and step.size < 100
    ]


@pytest.mark.parametrize("name", EXPOSED_BY)
def test_a_climb_tells_a_faulty_solver_from_a_sound_one(name):
    entry = FAULTY[name]
    exposing = next(i for i in sizes_of(EXPOSED_BY[name], entry.variants) if is_wrong(entry, i))
    assert not is_wrong(Entry(solve_exact), exposing)


@pytest.mark.parametrize(
    "name",
    [
        "rows named by identifiers",
        "rows named in ASCII",
        "variables named by joining",
        "skills joined and split",
        "weights lose their sign",
    ],
)
def test_a_corner_exposes_a_faulty_solver(name):
    assert any(is_wrong(FAULTY[name], make()) for make in corners(0, DOUBLES))


def short_run(function, **options):
    options = {"instances": 50, "max_people": 5, "jobs": 1, "variants": DOUBLES} | options
    return verify(solver=Solver(function, guarantee="exact"), **options)


@pytest.mark.parametrize(
    "name",
    ["remembers by name and sizes", "remembers teams under any rule", "remembers an iterator"],
)
@pytest.mark.slow
def test_state_between_calls_is_caught_and_replayed(name, tmp_path, monkeypatch):
    monkeypatch.setattr(failures, "_SLOW_TRIALS", 1)
    report = short_run(FAULTY[name].solve, failures_in=tmp_path)
    failure = next(failure for failure in report.failures if failure.property == "state")
    assert "a new process gets that right" in failure.message
    solver = Solver(FAULTY[name].solve, guarantee="exact")
    replay = verify([read_instance(failure.instance_file)], solver=solver, variants=DOUBLES, jobs=1)
    assert [one.property for one in replay.failures] == ["state"]


def test_a_cache_of_whole_instances_is_sound():
    assert short_run(SOUND["remembers whole instances"].solve).ok


def test_a_given_instance_holds_a_solver_to_no_other_rule():
    def without_a_network(instance):
        if instance.compatibility.kind != "none":
            raise KeyError("kind")
        return solve(instance, "greedy")

    assert verify([witness("lemma-3-tight")], solver=Solver(without_a_network), jobs=1).ok


def test_a_changed_input_is_a_failure():
    report = short_run(FAULTY["sorts its input"].solve, instances=10)
    assert report.failures[0].property == "changed-input"
    assert all("changed the instance" in failure.message for failure in report.failures)


def test_a_default_time_limit_as_long_as_ours_is_no_hang():
    def anytime(instance, time_limit=10.0):
        time.sleep(time_limit)
        return Solution()

    assert verify([witness("lemma-3-tight")], solver=Solver(anytime), time_limit=0.4, jobs=1).ok


def test_an_exact_solver_that_uses_up_its_time_only_ends_the_climb():
    def gives_up(instance, time_limit=0.05):
        if len(instance.people) <= 16:
            return solve_exact(instance)
        time.sleep(time_limit)
        return Solution()

    report = short_run(gives_up, instances=6, max_people=None, random_people=4)
    assert (report.ok, "timed out at 36 (crew)" in report.reach[1].ended) == (True, True)
