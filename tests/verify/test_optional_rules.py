"""Our own claims meet ``max_size`` and ``apart`` unasked. A user's solver or claim never does."""

import os
from dataclasses import replace

import pytest
from hypothesis import given

from teamgroup_generators import generate, instances
from teamgroup_ref import Compatibility, Solution, solve
from teamgroup_verify import CLAIMS, Claim, Solver, verify
from tests.support import ROOT, in_new_process


def unaware(instance):
    rule = replace(instance.compatibility, max_size=None, apart=())
    return Solution(solve(replace(instance, compatibility=rule), "greedy").teams)


@given(instances(max_people=12))
def test_the_strategy_draws_neither_unasked(instance):
    assert (instance.compatibility.max_size, instance.compatibility.apart) == (None, ())


def campaign(**options):
    return verify(instances=110, max_people=11, jobs=1, **options)


@pytest.mark.slow
def test_a_solver_and_a_claim_that_know_nothing_of_them_pass():
    assert campaign(solver=Solver(unaware)).ok
    own = Claim(id="own", algorithm=unaware, bound=lambda facts: 0.001)
    assert verify(instances=60, max_people=6, jobs=1, claims=[own]).claims[0].verdict == "holds"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flag", "said"), [("--with-max-size", "max_size"), ("--with-apart", "kept apart")]
)
def test_a_solver_that_asks_is_held_to_them(flag, said, tmp_path):
    options = (
        "--solver",
        f"{__file__}:unaware",
        "--instances",
        110,
        "--max-people",
        11,
        "--jobs",
        1,
    )
    run = in_new_process(
        "verify", *options, flag, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    assert (run.returncode, said in run.stdout) == (1, True)


def test_a_given_instance_is_asking():
    instance = generate("labour-market", people=12, max_size=1)
    assert not verify([instance], solver=Solver(unaware), jobs=1).ok


@pytest.mark.slow
def test_the_default_campaign_judges_the_paper_under_them():
    report = campaign(claims=[CLAIMS["theorem-7"]])
    assert (report.ok, report.claims[0].checked) == (True, 110)
    reached = {one.dimension: one.reached for one in report.reach}
    assert reached["limit on the size"] >= 10


def test_generate_only_adds_the_rules():
    plain, ruled = generate("communities"), generate("communities", max_size=3, apart=25)
    assert replace(ruled, compatibility=Compatibility("connected")) == plain
    assert len(set(map(frozenset, ruled.compatibility.apart))) == 25
