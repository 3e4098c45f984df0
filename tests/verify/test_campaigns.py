import csv
import json
import os
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction

import pytest

from teamgroup_generators import generate
from teamgroup_ref import InputError, InputWarning, Instance, Person, read_instance
from teamgroup_verify import CLAIMS, Claim, experiment, verify
from teamgroup_verify.experiments.curves import Point, point
from teamgroup_verify.experiments.findings import judge_curves
from teamgroup_verify.experiments.paper_figures import FIGURES
from teamgroup_verify.runs.local import run_locally
from teamgroup_verify.runs.work import Lost, WorkItem
from tests.support import shared, teamgroup, witness

SIZE, PEOPLE = 90, 14


@pytest.fixture(scope="module")
def report():
    return verify(instances=SIZE, max_people=PEOPLE, seed=7, jobs=2)


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def test_the_main_job(report):
    verdicts = {claim.id: claim.verdict for claim in report.claims}
    assert verdicts == {id: claim.expected for id, claim in CLAIMS.items()}
    assert (report.ok, report.instances, report.proven, len(verdicts)) == (True, SIZE, SIZE, 15)
    assert all(one.feasible == one.runs for one in report.algorithms)
    assert all(one.measured_mu >= one.proven_mu for one in report.oracles)


def test_one_seed_gives_one_result_whatever_the_jobs(report):
    assert verify(instances=SIZE, max_people=PEOPLE, seed=7, jobs=1) == report


def test_a_claim_that_met_no_instance_is_undecided():
    verdicts = {
        c.id: (c.verdict, c.checked)
        for c in verify([witness("theorem-6-headcount")], jobs=1).claims
    }
    assert (verdicts["theorem-3"], verdicts["theorem-6"]) == (("undecided", 0), ("refuted", 1))


def test_a_refuted_claim_that_should_hold_is_a_failure_with_its_instance(tmp_path):
    hopeful = Claim(id="../hopeful", bound=lambda facts: Fraction(9, 10))
    (failure,) = verify(claims=[hopeful], instances=6, jobs=1, failures_in=tmp_path).failures
    assert failure.instance_file.parent == tmp_path
    assert not verify([read_instance(failure.instance_file)], claims=[hopeful], jobs=1).ok


@pytest.mark.slow
def test_theorem_7_is_decided_on_a_real_market():
    found = verify(
        [read_instance(shared("markets/upwork.json"))], claims=[CLAIMS["theorem-7"]], time_limit=240
    )
    assert (found.claims[0].verdict, found.given[0].optimum_high) == ("holds", 59_798)


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_table(report, tmp_path):
    arguments = [
        "verify",
        "--instances",
        str(SIZE),
        "--max-people",
        str(PEOPLE),
        "--seed",
        "7",
        "--out",
        str(tmp_path),
        "--json",
    ]
    journal = tmp_path / "results.jsonl"
    with subprocess.Popen(
        [sys.executable, "-m", "teamgroup_verify", *arguments], stderr=subprocess.DEVNULL
    ) as process:
        while lines(journal) < 10 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    kept = journal.read_bytes()
    assert 10 <= lines(journal) < SIZE
    journal.write_bytes(kept + b'{"key": "8')
    resumed = json.loads(teamgroup(*arguments).stdout)
    assert (journal.read_bytes().startswith(kept), lines(journal)) == (True, SIZE)
    assert resumed["algorithms"] == report.to_data()["algorithms"]
    assert [c["closest"] for c in resumed["claims"]] == [
        c["closest"] for c in report.to_data()["claims"]
    ]


@pytest.mark.slow
def test_another_runs_folder_is_neither_mixed_in_nor_overwritten(tmp_path):
    options = {"instances": 1, "claims": [CLAIMS["lemma-1"]], "jobs": 1, "out": tmp_path}
    verify(**options)
    kept = (tmp_path / "results.jsonl").read_bytes()
    with pytest.raises(InputError, match="differs in: seed"):
        verify(seed=1, **options)
    manifest = json.loads((tmp_path / "run.json").read_text())
    (tmp_path / "run.json").write_text(json.dumps(manifest | {"code": "other"}))
    with pytest.raises(InputError, match="differs in: code"):
        verify(**options)
    with pytest.warns(InputWarning, match="moved"):
        verify(fresh=True, **options)
    assert (tmp_path / "earlier" / "1" / "results.jsonl").read_bytes() == kept
    (tmp_path / "results.jsonl").write_bytes(kept.replace(b"holds", b"refuted"))
    with pytest.raises(InputError, match="line 1 is damaged"):
        verify(**options)


def test_a_worker_that_dies_costs_one_case():
    def work(number):
        return os._exit(9) if number == 2 else {"square": number**2}

    results = dict(run_locally(work, (WorkItem(str(n), n) for n in range(5)), jobs=1))
    assert results.pop("2") == Lost("its worker exited with status 9")
    assert results == {str(n): {"square": n * n} for n in (0, 1, 3, 4)}


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_result_though_a_worker_is_killed(report, tmp_path):
    dask, address = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = [
        "--scheduler-file",
        address,
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    ]
    worker = [*dask, "worker", *local, "--nthreads", "1", "--no-nanny"]
    quiet = {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    processes = [
        subprocess.Popen(c, **quiet)
        for c in ([*dask, "scheduler", "--port", "0", *local], worker, worker)
    ]
    try:
        from distributed import Client

        with Client(scheduler_file=str(address), timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            scheduler = client.scheduler.address

        def kill_midway(done, _):
            if done == SIZE // 3:
                processes[1].kill()

        assert (
            verify(
                instances=SIZE, max_people=PEOPLE, seed=7, scheduler=scheduler, progress=kill_midway
            )
            == report
        )
        assert processes[1].poll() == -9
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_an_experiment_repeats_and_resumes(tmp_path):
    market = replace(generate("labour-market", people=12, tasks=8), name="=SUM(A1)")
    found = experiment([market], runs=3, out=tmp_path)
    table = (tmp_path / "results.csv").read_text("utf-8")
    journal = tmp_path / "results.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[40:]))
    assert experiment([market], runs=3, out=tmp_path, jobs=1) == found
    assert (tmp_path / "results.csv").read_text("utf-8") == table

    rows = list(csv.DictReader(table.splitlines()))
    assert {row["instance"] for row in rows} == {"'=SUM(A1)"}
    assert sum(row["algorithm"] == "random" for row in rows) == 3 * sum(
        row["algorithm"] == "greedy" for row in rows
    )
    assert (found.ok, len(found.claims), len(list(tmp_path.glob("figures/*.png")))) == (True, 4, 5)
    profits = found.curves["=SUM(A1)"]["profit-by-rho"]
    assert all(
        p.mean <= bound.mean
        for line in profits.values()
        for p, bound in zip(line, profits["upper-bound"], strict=True)
    )


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        (range(1, 102), [0, *range(11, 102, 10)]),
        ([*range(1, 21), 1000], [0, *range(3, 20, 2), 1000]),
        ([1] * 500 + list(range(2, 11)), [*range(11)]),
        ([1, 1, 5, 0, -2], [0, 1, 5]),
        ([], [0]),
    ],
)
def test_rho_is_placed_by_the_weights_that_occur(weights, expected):
    instance = Instance([Person("a"), Person("b")], [], [("a", "b", w) for w in weights])
    assert list(map(int, FIGURES["profit-by-rho"].settings(instance))) == expected


def test_confidence_intervals_follow_students_t():
    assert point(0, [1.0, 2.0, 3.0, 4.0, 5.0]).error == pytest.approx(2.776 * 0.7071, rel=0.01)
    assert point(0, [4.0]).error == 0


@pytest.mark.parametrize(
    ("id", "sweep", "ours", "theirs", "verdict"),
    [
        ("earns-most", "profit-by-rho", [9, 8, 7], [9, 5, 1], "reproduced"),
        ("earns-most", "profit-by-rho", [9, 8, 7], [1, 8.1, 1], "not reproduced"),
        ("profit-falls", "profit-by-rho", [9, 9, 7], [5, 4, 3], "reproduced"),
        ("profit-falls", "profit-by-rho", [9, 10, 7], [5, 4, 3], "not reproduced"),
        ("profit-falls", "profit-by-rho", [9, 9, 9], [5, 4, 3], "not reproduced"),
        ("linear-teams", "size-by-skills", [1, 2, 3], [1, 3, 9], "reproduced"),
        ("linear-teams", "size-by-skills", [1, 2, 3], [1, 2, 3], "not reproduced"),
        ("linear-teams", "size-by-skills", [1, 4, 3], [1, 3, 9], "not reproduced"),
        ("size-peaks", "size-by-rho", [2, 3, 1], [4, 6, 2], "reproduced"),
        ("size-peaks", "size-by-rho", [3, 2, 1], [4, 6, 2], "not reproduced"),
        ("size-peaks", "size-by-rho", [2, 3], [4, 6], "undecided"),
    ],
)
def test_the_claims_about_data_are_judged_from_the_numbers(id, sweep, ours, theirs, verdict):
    means = {"approx-tg": ours} | dict.fromkeys(["random", "greedy", "greedy-plus"], theirs)
    lines = {
        name: [Point(x, mean, 0, 1) for x, mean in enumerate(line)] for name, line in means.items()
    }
    assert {c.id: c.verdict for c in judge_curves("data", {sweep: lines}, set())}[id] == verdict
