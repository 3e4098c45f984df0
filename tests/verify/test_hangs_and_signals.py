"""No run hangs, leaks or loses its output."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from dataclasses import replace

import psutil
import pytest

from teamgroup_generators import generate
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import (
    Compatibility,
    InputError,
    Instance,
    Person,
    Task,
    cheapest_team,
    solution_from_json,
    write_instance,
)
from teamgroup_ref.budget import Budget, OutOfBudgetError
from teamgroup_ref.paper.oracles import cp_sat
from teamgroup_ref.paper.oracles.solver_model import solver_model
from teamgroup_ref.problem import Problem
from teamgroup_verify import Solver, bench, check, sweep, verify
from teamgroup_verify.runs import cluster, processes
from tests.support import ROOT, hear_ctrl_c, teamgroup

COMMAND = [sys.executable, "-m", "teamgroup_verify"]
SOLVER = f"{ROOT}/examples/python_solver.py:solve"


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler that cannot import teamgroup. Gives its address, and starts workers."""
    from distributed import Client

    for package in ("teamgroup_ref", "teamgroup_verify"):
        (tmp_path / f"{package}.py").write_text("raise ModuleNotFoundError('not installed')")
    file = tmp_path / "scheduler.json"
    local = ["--scheduler-file", file, "--host", "127.0.0.1", "--no-dashboard"]
    local += ["--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*words, installed):
            process = stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-m", "dask", *words, *local],
                    cwd=ROOT if installed else tmp_path,
                    stderr=subprocess.DEVNULL,
                )
            )
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        def worker(installed=True):
            process = start("worker", "--nthreads", "1", "--no-nanny", installed=installed)
            client.wait_for_workers(1, timeout=120)
            return process

        start("scheduler", "--port", "0", installed=False)
        client = stack.enter_context(Client(scheduler_file=str(file), timeout=120))
        yield client.scheduler.address, worker


@pytest.mark.slow
def test_a_worker_keeps_one_process_for_the_solver_and_none_afterwards(dask):
    address, start_worker = dask
    worker, counts = start_worker(), []

    def count(*_):
        counts.append(len(worker.children(recursive=True)))

    found = verify(
        instances=25, max_people=8, solver=Solver(SOLVER), scheduler=address, progress=count
    )
    assert (found.ok, max(counts), worker.children()) == (True, 1, [])
    board = bench(["greedy", SOLVER], [generate("sparse", people=8)], scheduler=address)
    assert board.ok and [one.answered for one in board.solvers] == [1, 1]
    grid = {"family": "sparse", "vary": {"people": [6, 8]}, "seeds": 2}
    there, here = (sweep(["greedy", SOLVER], scheduler=one, **grid) for one in (address, None))
    assert [row.profit for row in there.rows] == [row.profit for row in here.rows]
    assert (len(there.rows), worker.children()) == (8, [])


def test_a_cluster_without_workers_or_without_teamgroup_is_reported(dask, monkeypatch):
    address, start_worker = dask
    monkeypatch.setattr(cluster, "_SECONDS_WITHOUT_WORKERS", 1)
    with pytest.raises(InputError, match="no workers"):
        verify(instances=3, scheduler=address)
    start_worker(installed=False)
    with pytest.raises(InputError, match="a worker of the cluster lacks teamgroup"):
        verify(instances=3, scheduler=address)


@pytest.mark.parametrize(("more", "status"), [([], 0), (["--guarantee", "exact"], 1)])
def test_a_closed_pipe_costs_no_file_and_changes_no_verdict(more, status, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["verify", "--instances", "6", "--solver", SOLVER, "--junit", "j.xml", *more]
    run = subprocess.run(
        [*COMMAND, *arguments], cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (run.returncode, (tmp_path / "j.xml").exists(), b"Error" in run.stderr) == (
        status,
        True,
        False,
    )


def interrupted(*arguments, after):
    """Once it has used so many seconds of processor time."""
    with subprocess.Popen(
        [*COMMAND, *arguments, "--json"], stdout=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c
    ) as process:
        while process.poll() is None and psutil.Process(process.pid).cpu_times().user < after:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        try:
            return process.communicate(timeout=120)[0], process.returncode
        finally:
            process.kill()


def test_ctrl_c_gives_cp_sats_best_so_far(tmp_path):
    instance = Recipe("packing", "none", 150).make()[0]
    write_instance(instance, path := tmp_path / "x.json")
    output, status = interrupted(
        "solve", path, "--algorithm", "cp-sat", "--time-limit", "900", after=6
    )
    solution = solution_from_json(output)
    assert (status, check(instance, solution, time_limit=0).ok) == (0, True)
    assert 0 < solution.profit < solution.upper_bound


def test_team_settles_for_a_quick_one_at_its_limit_or_on_ctrl_c(tmp_path):
    crowd = generate("watts-strogatz", people=600, skills=300)
    skills = sorted({skill for person in crowd.people for skill in person.skills})[:40]
    write_instance(replace(crowd, tasks=[Task("t", skills, 1)]), path := tmp_path / "x.json")
    run = teamgroup("team", path, "--task", "t", "--time-limit", 0.5, "--json")
    assert interrupted("team", path, "--task", "t", after=3) == (run.stdout, 0)
    found = json.loads(run.stdout)
    assert found["mu"] < 1 and len(found["members"]) == found["cost"]
    run = teamgroup("team", path, "--task", "t", "--time-limit", 0, "--max-diameter", 3)
    assert (run.returncode, run.stdout, "undecided" in run.stderr) == (1, "", True)


def test_no_team_is_still_told_from_no_time():
    apart = Instance([Person("a", ["x"]), Person("b", ["y"])], [Task("t", ["x", "y"], 1)], [])
    assert cheapest_team(apart, "t", time_limit=0) is None


@pytest.mark.parametrize(
    "rule", [Compatibility(), Compatibility("connected"), Compatibility("diameter", 0, 2)]
)
def test_a_false_infeasible_is_not_believed(rule, monkeypatch):
    pair = [Person("a", ["x"]), Person("b", ["y"])]
    problem, honest = (
        Problem(Instance(pair, [Task("t", ["x", "y"], 1)], [("a", "b")], rule)),
        cp_sat._solve,
    )
    monkeypatch.setattr(
        cp_sat, "_solve", lambda *a, presolve: None if presolve else honest(*a, False)
    )
    assert solver_model(problem, 0, [1, 1], 9, Budget()) == (0, 1)
    monkeypatch.setattr(cp_sat, "_solve", lambda *_, presolve: None)
    with pytest.warns(RuntimeWarning, match="INFEASIBLE"), pytest.raises(OutOfBudgetError):
        solver_model(problem, 0, [1, 1], 9, Budget())


@pytest.mark.parametrize("error", [OSError, SystemError])
def test_a_process_whose_environment_cannot_be_read_is_passed_over(error, monkeypatch):
    family, honest = processes.ProcessTree(), psutil.Process.environ
    with subprocess.Popen(["sleep", "30"], env=family.environment()) as ours:

        def environ(process):
            if process.pid != ours.pid:
                raise error
            return honest(process)

        monkeypatch.setattr(psutil.Process, "environ", environ)
        family.kill()
    assert ours.returncode == -signal.SIGKILL


def test_a_process_that_shows_no_environment_while_it_starts_is_killed(monkeypatch):
    family, honest, looks = processes.ProcessTree(), psutil.Process.environ, []
    with subprocess.Popen(["sleep", "30"], env=family.environment()) as ours:

        def environ(process):
            looks.append(process.pid)
            return {} if looks.count(process.pid) == 1 else honest(process)

        monkeypatch.setattr(psutil.Process, "environ", environ)
        family.kill()
    assert ours.returncode == -signal.SIGKILL


STALLS = """
import os, pathlib, subprocess, sys, time, psutil

def solve(instance):
    # Workers leave the shrinking to the main process.
    if "teamgroup_verify.runs.worker" not in psutil.Process().parent().cmdline():
        helper = subprocess.Popen(["sleep", "300"], start_new_session=True)
        pathlib.Path("pids").write_text(f"{os.getpid()} {helper.pid}.")
        time.sleep(300)
    raise KeyError
"""


@pytest.mark.parametrize(
    ("arguments", "sent"),
    [
        (["falsify", "--call-limit", "300"], signal.SIGTERM),
        (["verify", "--instances", "1", "--time-limit", "300"], signal.SIGTERM),
        (["falsify", "--call-limit", "300"], signal.SIGKILL),
    ],
)
def test_a_run_that_is_killed_leaves_no_solver_running(arguments, sent, tmp_path):
    (tmp_path / "stalls.py").write_text(STALLS)
    pids = tmp_path / "pids"
    with subprocess.Popen([*COMMAND, *arguments, "--solver=stalls:solve"], cwd=tmp_path) as run:
        while not (pids.exists() and pids.read_text().endswith(".")):
            assert run.poll() is None
            time.sleep(0.05)
        solvers = [psutil.Process(int(pid)) for pid in pids.read_text()[:-1].split()]
        run.send_signal(sent)
    deadline = time.monotonic() + 30
    while (left := list(filter(is_running, solvers))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for process in left:
        process.kill()
    assert left == []


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
