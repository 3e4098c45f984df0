"""``bench --against``: its arithmetic on made-up runs, and then real solvers."""

import json
import re
import sys
from dataclasses import replace
from functools import partial
from itertools import product
from random import Random

import pytest

from teamgroup_ref import write_instance
from teamgroup_verify import bench
from teamgroup_verify.benchmarking.pairs import WHOLE_SET, Pairing
from teamgroup_verify.benchmarking.records import Listing, Plan
from teamgroup_verify.benchmarking.significance import Estimate
from teamgroup_verify.reports.bench_tables import _change
from tests.support import teamgroup
from tests.verify.test_bench import FILE, PAIR
from tests.verify.test_bench_baseline import NAMES, gate, made_up

PLAN = Plan(None, [Listing(n, "", 2) for n in NAMES], {"s": ""}, 0, 1, 2.0, None, "t", None, 10)


def paired(old, new, plan=PLAN, turns=1, seconds=1.2):
    runs = {}
    while slots := list((pairing := Pairing(plan, runs)).rounds()):
        for slot, turn in product(slots, range(turns)):
            for role, side in (("old", old), ("new", new)):
                at = slot._replace(role=role, seed=slot.round * turns + turn)
                runs[at] = replace(side(at), round_seconds=seconds)
    return pairing


def losses(old, new):
    return {(one.instance, one.measure) for one in paired(old, new).findings()[0]}


def side(seed, work=1.0, wait=0.0, cores=1, profit=1.0, spread=0.0, only=NAMES):
    """The machine's speed changes from round to round, and each process wavers by 5%."""
    rng = Random(seed)

    def run(slot):
        changed = slot.instance in only
        slowness = Random(f"{slot.instance}/{slot.round}").uniform(0.7, 1.4)
        used = 0.2 * slowness * (work if changed else 1) * rng.lognormvariate(0, 0.05)
        earned = 1000 * (profit if changed else 1) * rng.gauss(1, spread)
        return made_up(slot, used / cores + wait, earned, processor_seconds=used)

    return run


@pytest.mark.slow
@pytest.mark.parametrize("spread", [0, 0.01, 0.1])
def test_noise_and_other_draws_are_no_regression(spread):
    alarms = [losses(side(-n - 1, spread=spread), side(n, spread=spread)) for n in range(20)]
    assert sum(map(bool, alarms)) <= 1


@pytest.mark.parametrize("seed", range(5))
def test_a_fifth_more_time_and_a_loss_of_two_per_cent_are_named(seed):
    old = side(-seed - 1)
    assert (WHOLE_SET, "processor time") in losses(old, side(seed, work=1.2))
    assert {name for name, _ in losses(old, side(seed, work=1.25, only=["i3"]))} == {"i3"}
    assert losses(old, side(seed, profit=0.98, only=["i3"])) == {("i3", "profit")}
    assert not losses(old, side(seed, work=1.03, profit=0.995))


def test_waiting_and_lost_parallelism_are_losses_and_gained_parallelism_is_none():
    for old, new in ((side(0), side(1, wait=0.1)), (side(0, cores=2), side(1))):
        assert {measure for _, measure in losses(old, new)} == {"elapsed time"}
    lost, _, gained = paired(side(0), side(1, work=1.3, cores=2)).findings()
    assert (lost, {one.measure for one in gained}) == ([], {"elapsed time"})


def test_a_solver_that_runs_to_its_limit_is_judged_by_when_its_profit_came():
    def streaming(delay, cores):
        trace = [(0.1 * delay, "500"), (0.4 * delay, "1000")]
        return lambda slot: made_up(slot, 2.0, trace=trace, processor_seconds=2.0 * cores)

    assert not losses(streaming(1, 1), streaming(1, 2))
    assert {measure for _, measure in losses(streaming(1, 1), streaming(1.5, 1))} == {
        "primal integral"
    }


def test_solving_what_was_refused_is_only_a_gain():
    def refusing(slot):
        return made_up(slot, 0.001, outcome="refused", trace=[])

    lost, _, gained = paired(refusing, side(0)).findings()
    assert (lost, {one.measure for one in gained}) == ([], {"profit"})


def test_the_interval_is_students_where_the_values_are_many_and_never_a_point():
    many = Estimate.of([[-1, 1] * 50])
    assert many.interval(0.025) == pytest.approx((-0.21, 0.21), abs=0.005)
    assert Estimate.of([[0, 2], [4, 6]])[:3] == (3, pytest.approx(0.5**0.5), 2)
    assert Estimate.of([[0, 0, 0]], seeds=3).interval()[1] > 0.5


def sequential(draw, tolerance, groups, turns=1, rounds=12):
    """The estimate at which a comparison stops, with each value drawn anew."""
    values = [[] for _ in range(groups)]
    for done in range(1, rounds + 1):
        for group in values:
            group += (draw() for _ in range(turns))
        if done >= 3:
            estimate = Estimate.of(values, seeds=done * turns * groups)
            if estimate.verdict(tolerance) != "undecided":
                break
    return estimate


@pytest.mark.parametrize(("groups", "turns"), [(1, 1), (1, 10), (9, 1)])
@pytest.mark.parametrize(
    ("loss", "chance", "noise"),
    [(0.5, 0.2, 0), (1, 0.2, 0), (0.1, 0.2, 0.01), (0.5, 0.1, 0), (0, 0, 0.05), (0.02, 1, 0.03)],
)
def test_intervals_cover_the_truth_even_of_a_rare_loss(loss, chance, noise, groups, turns):
    rng = Random(0)

    def draw():
        return loss * (rng.random() < chance) + rng.gauss(0, noise)

    intervals = [sequential(draw, 0.01, groups, turns).interval() for _ in range(300)]
    assert sum(low <= loss * chance <= high for low, high in intervals) >= 0.93 * 300


ONE = replace(PLAN, instances=PLAN.instances[:1])


@pytest.mark.parametrize("plan", [ONE, replace(PLAN, instances=PLAN.instances[:3])], ids=[1, 3])
@pytest.mark.parametrize(("work", "least", "most"), [(1, 0, 1), (1.05, 0, 3), (1.2, 199, 200)])
def test_how_often_the_gate_fails_in_200_runs(plan, work, least, most):
    runs = (paired(side(-n - 1), side(n, work=work), plan) for n in range(200))
    assert least <= sum(bool(run.findings()[0]) for run in runs) <= most


@pytest.mark.parametrize("seed", range(10))
def test_a_loss_on_one_seed_in_five_fails(seed):
    rng = Random(seed)

    def unlucky(slot):
        return made_up(slot, profit=500 if rng.random() < 0.2 else 1000)

    assert [one.kind for one in paired(made_up, unlucky, ONE, turns=10).findings()[0]] == ["poorer"]


def test_a_solver_that_uses_its_limit_fails_for_a_steady_loss_and_is_otherwise_undecided():
    def slow(profit):
        return lambda slot: made_up(slot, 2.0, profit if slot.instance == "i3" else 1000)

    (loss,) = paired(slow(1000), slow(925), seconds=6).findings()[0]
    assert (loss.instance, loss.factor) == ("i3", pytest.approx(0.925))
    lost, undecided, _ = paired(slow(1000), slow(1000), seconds=6).findings()
    assert (lost, ("i3", "profit") in {(one.instance, one.measure) for one in undecided}) == ([], 1)


@pytest.mark.parametrize(
    ("old", "new", "fails"), [(20, 400, 1), (100, 130, 1), (100, 120, 0), (2, 12, 0)]
)
def test_more_memory_fails_above_a_floor(old, new, fails):
    before, after = (partial(made_up, peak_mib=peak) for peak in (old, new))
    assert {measure for _, measure in losses(before, after)} == set(["peak memory"] * fails)
    assert {kind for _, kind in gate(before, after)} == set(["larger"] * fails)


def test_a_percentage_agrees_with_the_figures_beside_it():
    def uneven(slot):
        return made_up(
            slot, processor_seconds=0.5 * 1.3 ** (1 + slot.round % 3), profit=900 - slot.round
        )

    pairing = paired(partial(made_up, processor_seconds=0.5), uneven, turns=10)
    lines = list(map(_change, [*pairing.findings()[0], *pairing.findings()[1]]))
    shown = [
        re.search(r"has ([\d.]+)% .*: ([\d.]+)( s)? against ([\d,.]+)", line) for line in lines
    ]
    assert len(list(filter(None, shown))) > 9
    for found in filter(None, shown):
        ratio = float(found[2]) / float(found[4].replace(",", ""))
        assert abs(ratio - 1) * 100 == pytest.approx(float(found[1]), abs=0.06)


@pytest.mark.slow
def test_a_real_pair_is_reported_and_stored(tmp_path):
    write_instance(PAIR, tmp_path / "pair.json")
    command = f"{sys.executable} {FILE} quick"
    options = ["--against-cmd", command, "--tolerance", 1e6, "--out", "out", "--json"]
    run = teamgroup("bench", "pair.json", "--solver", f"{FILE}:told", *options, cwd=tmp_path)
    board = json.loads(run.stdout)
    (loss,) = board["regressions"]
    assert (run.returncode, loss["kind"], loss["factor"]) == (
        1,
        "poorer",
        pytest.approx(0.4, abs=0.05),
    )
    assert len(board["ratios"]) == 4
    assert json.loads(teamgroup("report", "out", "--json", cwd=tmp_path).stdout) == board
    assert "confidence intervals" in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert (
        "--against-cmd" in json.loads((tmp_path / "out" / "run.json").read_bytes())["command_line"]
    )


def test_a_wrong_answer_on_any_seed_of_a_pair_disqualifies():
    board = bench([f"{FILE}:wrong_on_seed_1"], [PAIR], against="greedy", tolerance=1e6)
    assert [run.outcome for run in board.faults] == ["infeasible"]
