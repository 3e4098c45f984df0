"""``bench --against``: its arithmetic on made-up runs, and then real solvers and revisions."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from random import Random

import pytest

from teamgroup_ref import write_instance
from teamgroup_verify import bench
from teamgroup_verify.benchmarking.pairs import WHOLE_SET, Pairing
from teamgroup_verify.benchmarking.records import Listing, Plan
from teamgroup_verify.benchmarking.revision import checked_out
from teamgroup_verify.benchmarking.significance import Estimate
from teamgroup_verify.harness.runner import Contestant
from tests.support import committed, in_new_process, teamgroup
from tests.verify.test_bench import FILE, PAIR
from tests.verify.test_bench_baseline import NAMES, made_up

PLAN = Plan(None, [Listing(n, "", 2) for n in NAMES], {"s": ""}, 0, 1, 2.0, None, "t", None, 10)


def paired(old, new):
    runs = {}
    while slots := list(Pairing(PLAN, runs).rounds()):
        for slot in slots:
            for role, side in (("old", old), ("new", new)):
                at = slot._replace(role=role, seed=slot.round)
                runs[at] = replace(side(at), round_seconds=1.2)
    return Pairing(PLAN, runs)


def losses(old, new):
    return {(one.instance, one.measure) for one in paired(old, new).findings()[0]}


def side(seed, work=1.0, wait=0.0, cores=1, profit=1.0, spread=0.0, only=NAMES):
    """The machine's pace changes from round to round, and each process wavers by 5%."""
    rng = Random(seed)

    def run(slot):
        changed = slot.instance in only
        pace = Random(f"{slot.instance}/{slot.round}").uniform(0.7, 1.4)
        used = 0.2 * pace * (work if changed else 1) * rng.lognormvariate(0, 0.05)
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


def test_the_interval_is_students():
    assert Estimate.of([[1, 2, 3]]).margin(0.025) == pytest.approx(4.303 / 3**0.5, abs=0.01)
    assert Estimate.of([[0, 2], [4, 6]])[:3] == (3, pytest.approx(0.5**0.5), 2)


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


MAIN = """
import json, sys
from pack.choice import TEAM
def solve(instance):
    return {"teams": [TEAM]}
if __name__ == "__main__":
    print(json.dumps(solve(sys.stdin.read())))
"""


@pytest.fixture
def repository(tmp_path):
    """Its first commit has no solver, its second a good one, and its work tree a poor one."""
    write_instance(PAIR, tmp_path / "pair.json")
    (tmp_path / ".gitignore").write_text("__pycache__")
    committed(tmp_path)
    (pack := tmp_path / "src" / "pack").mkdir(parents=True)
    (pack / "__init__.py").touch()
    (pack / "main.py").write_text(MAIN)
    (pack / "choice.py").write_text('TEAM = {"task": "large", "members": ["a", "b"]}')
    committed(tmp_path)
    (pack / "choice.py").write_text('TEAM = {"task": "small", "members": ["a"]}')
    return tmp_path


def against(repository, revision, *solver):
    path = os.pathsep.join([str(repository / "src"), os.environ.get("PYTHONPATH", "")])
    options = ["--against-revision", revision, "--tolerance", 1e6]
    variables = os.environ | {"PYTHONPATH": path.rstrip(os.pathsep)}
    return in_new_process("bench", "pair.json", *solver, *options, cwd=repository, env=variables)


@pytest.mark.parametrize(
    "solver", ["--solver=pack.main:solve", f"--solver-cmd={sys.executable} src/pack/main.py"]
)
def test_a_revision_runs_its_own_code_and_leaves_the_work_tree_alone(solver, repository):
    run = against(repository, "HEAD", solver)
    assert (run.returncode, "60.0% less profit" in run.stdout) == (1, True)
    status = subprocess.check_output(["git", "status", "--short"], cwd=repository, text=True)
    assert status == " M src/pack/choice.py\n"


@pytest.mark.parametrize(
    ("revision", "solver"),
    [("HEAD~1", f"--solver-cmd={sys.executable} -m pack.main"), ("HEAD", "--solver=pack.main:new")],
)
def test_a_solver_that_the_base_lacks_is_new_and_passes(revision, solver, repository):
    (repository / "src" / "pack" / "main.py").write_text(f"{MAIN}new = solve")
    run = against(repository, revision, solver)
    assert (run.returncode, "it is new" in run.stdout, "NOT compared" in run.stdout) == (0, 1, 1)


def test_a_base_that_cannot_be_imported_is_an_error(repository):
    (main := repository / "src" / "pack" / "main.py").write_text("import lost_module")
    committed(repository)
    main.write_text(MAIN)
    run = against(repository, "HEAD", "--solver=src/pack/main.py:solve")
    assert (run.returncode, "No module named 'lost_module'" in run.stderr) == (2, True)


def test_a_program_that_was_built_is_not_taken_for_a_new_solver(repository, monkeypatch):
    monkeypatch.chdir(repository)
    shutil.copy(shutil.which("true"), "built")
    with checked_out("HEAD") as checkout:
        assert not checkout.lacks(Contestant("built", None, ["./built"]))


@pytest.mark.parametrize(
    ("revision", "solver", "cause"),
    [("nowhere", "pack.main:solve", "is no commit"), ("HEAD", "greedy", "no earlier revision")],
)
def test_bad_input(revision, solver, cause, repository):
    run = against(repository, revision, f"--solver={solver}")
    assert (run.returncode, cause in run.stderr) == (2, True)
