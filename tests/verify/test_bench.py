import csv
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import psutil
import pytest

from teamgroup_ref import (
    InputError,
    Instance,
    Person,
    Task,
    budget,
    instance_to_json,
    read_solution,
    write_instance,
)
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_verify import Solver, bench, check, verify
from teamgroup_verify.benchmarking import standard
from teamgroup_verify.harness.calling import Terms
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.harness.session import setup_of
from teamgroup_verify.reports.bench_tables import conclusion
from teamgroup_verify.runs.processes import ProcessTree
from tests.support import ROOT, committed, teamgroup

FILE = ROOT / "tests" / "faults" / "timed_solvers.py"
PAIR = Instance(
    [Person("a", ["x"]), Person("b", ["y"])],
    [Task("small", ["x"], 4), Task("large", ["x", "y"], 10)],
    name="=pair<b>",
)
FUNCTIONS = {
    "streams": ("answered", 1.0),
    "late": ("answered", 0.4),
    "hangs": ("timed out", 0),
    "wrong_then_right": ("infeasible", 0),
    "false_bound": ("false claim", 0),
    "false_optimal": ("false claim", 0),
    "false_profit": ("false claim", 0),
    "false_prices": ("false claim", 0),
    "false_prices_then_true": ("false claim", 0),
    "crashes": ("crash", 0.4),
    "dies": ("crash", 0),
    "babbles": ("nonsense", 0),
    "refuses": ("refused", 0),
    "told": ("answered", 1.0),
    "compiles": ("answered", 1.0),
    "hoards": ("answered", 1.0),
}
COMMANDS = {
    "slow-start": ("answered", 1.0),
    "cut-off": ("answered", 1.0),
    "told {seed} --limit={time_limit}": ("answered", 1.0),
    "wrong": ("infeasible", 0),
    "babbles": ("nonsense", 0.4),
}


def command(how):
    return Solver(command=[sys.executable, FILE, *how.split()])


@pytest.mark.slow
def test_every_kind_of_solver_gets_its_due(tmp_path):
    solvers = {Solver(f"{FILE}:{name}"): due for name, due in FUNCTIONS.items()}
    commands = [(command(how), due) for how, due in COMMANDS.items()]
    entered = [*solvers.items(), *commands]
    board = bench([one for one, _ in entered], [PAIR], seed=8, time_limit=2, out=tmp_path)
    assert [(run.outcome, run.ratio) for run in board.runs] == [due for _, due in entered]
    scores = {one.name.rpartition(":")[2]: one for one in board.solvers}
    assert scores["hoards"].peak_mib > 300 > scores["told"].peak_mib
    assert scores["streams"].primal_integral >= 0.6 * 0.3 / 2
    assert [one.disqualified for one in board.solvers] == [False] * 14 + [True] * 7
    assert (board.ok, scores["wrong_then_right"].feasible) == (False, False)
    assert scores["false_bound"].feasible

    rows = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8").splitlines()))
    assert {row["instance"] for row in rows} == {"'=pair<b>"}
    for name in ("report.html", "summary.md"):
        text = (tmp_path / name).read_text("utf-8")
        assert "DISQUALIFIED" in text and "<b>" not in text and board.machines[0]["memory"] in text


def test_a_solver_that_answered_nothing_fails():
    silent = f"{FILE}:hangs", f"{FILE}:refuses"
    board = bench(silent, [PAIR], time_limit=0.3)
    assert (board.ok, board.answered_nothing) == (False, silent)
    assert conclusion(board) == "FAILED: no answer"


def test_verify_takes_the_last_answer_of_a_stream():
    streaming = Solver(f"{FILE}:wrong_then_right", guarantee="0.9")
    for solver in (streaming, replace(command("quick"), guarantee="0.9")):
        assert verify([PAIR], solver=solver, jobs=1).ok


@pytest.mark.slow
def test_the_built_in_solvers_run_and_resume_and_are_reported(tmp_path):
    write_instance(PAIR, tmp_path / "set" / "pair.json")
    arguments = "bench", tmp_path / "set", "--out", tmp_path / "out", "--json"
    made = json.loads(teamgroup(*arguments).stdout)
    assert made["ok"] and made["regressions"] == [] and len(made["solvers"]) == 7
    assert {one["name"]: one["mean_ratio"] for one in made["solvers"]}["cp-sat"] == 1
    assert made["instances"] == [{"name": PAIR.name, "people": 2, "best": 10, "bound": 10}]
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert json.loads(teamgroup("report", tmp_path / "out", "--json").stdout) == made
    assert (tmp_path / "out" / "report.html").read_text("utf-8") == page

    journal = tmp_path / "out" / "results.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    assert teamgroup("report", tmp_path / "out").returncode == 1
    resumed = json.loads(teamgroup(*arguments).stdout)
    assert (resumed["ok"], resumed["reused"], resumed["runs"][:-1]) == (True, 7, made["runs"][:-1])


def test_a_run_that_beats_the_best_known_saves_its_solution(tmp_path, monkeypatch):
    listing = replace(standard.listings("quick")[0], best="100")
    monkeypatch.setattr(standard, "listings", lambda _: [listing])
    board = bench(["greedy"], improvements_in=tmp_path)
    (better,) = board.improvements
    found = check(standard.RECIPES[listing.name].make()[0], read_solution(better.file))
    assert (found.ok, found.profit, better.best_known) == (True, better.profit, Decimal(100))
    assert board.solvers[0].mean_ratio == 1


@pytest.mark.slow
def test_the_gate_names_what_got_worse_and_needs_no_baseline_to_report_it(tmp_path, monkeypatch):
    def run(pause, answer, **options):
        monkeypatch.setenv("PAUSE", str(pause))
        monkeypatch.setenv("ANSWER", answer)
        return bench([f"{FILE}:as_set_outside"], [PAIR], **options)

    assert run(0.3, "large", out=tmp_path / "old", time_limit=5).ok
    assert run(0, "large", baseline=tmp_path / "old").ok
    worse = run(0, "small", baseline=tmp_path / "old", out=tmp_path / "new")
    assert [(one.instance, one.kind, one.after) for one in worse.regressions] == [
        (PAIR.name, "poorer", pytest.approx(4))
    ]
    for options, cause in (
        ({"time_limit": 1}, "was run with --time-limit 5"),
        ({"seed": 3}, "has no run of the same"),
        ({"out": tmp_path / "old"}, "is the baseline"),
    ):
        with pytest.raises(InputError, match=cause):
            run(0, "large", baseline=tmp_path / "old", **options)
    (tmp_path / "old").rename(tmp_path / "gone")
    shown = teamgroup("report", tmp_path / "new")
    assert (shown.returncode, "earns 60.0% less" in shown.stdout) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--solver", "gredy"], "did you mean 'greedy'"),
        (["--solver", "nowhere:solve"], "cannot load"),
        (["--solver-cmd", "no-such-program"], "no such program"),
        (["--solver", "greedy", "--solver", "greedy"], "named twice"),
        (["--set", "huge"], "unknown set"),
        (["--time-limit", 0], "above 0"),
        (["--baseline", "nowhere"], "no readable run.json"),
        (["--threshold", 1], "need an INSTANCE"),
    ],
)
def test_bad_input(arguments, cause):
    run = teamgroup("bench", *arguments)
    assert (run.returncode, cause in run.stderr, "Traceback" in run.stderr) == (2, True, False)


@pytest.mark.slow
def test_the_asv_example_shows_a_planted_slowdown_among_its_commits(tmp_path):
    pytest.importorskip("asv")
    shutil.copytree(ROOT / "examples" / "asv", tmp_path, dirs_exist_ok=True)
    write_instance(PAIR, pair := tmp_path / "pair.json")
    text = (benchmark := tmp_path / "benchmarks" / "solver.py").read_text()
    text = text.replace('"greedy-plus"', '"pack:solve"').replace(
        '"--set", "quick"', repr(str(pair))
    )
    benchmark.write_text(text)
    (tmp_path / "src" / "pack").mkdir(parents=True)
    for note, steps, task in (("a", 1, "large"), ("b", 1, "large"), ("b", 2, "small")):
        answer = {"teams": [{"task": task, "members": ["a", "b"]}]}
        work = "sorted(map(str, range(100_000)))\n    " * steps
        source = f"def solve(instance):\n    {note!r}\n    {work}return {answer}\n"
        (tmp_path / "src" / "pack" / "__init__.py").write_text(source)
        committed(tmp_path)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = os.environ | {"HOME": str(tmp_path / "home"), "PATH": path}
    (tmp_path / "home").mkdir()
    lines = "".join(re.findall(r"(?m)^asv .*\n", text))
    subprocess.run(["sh", "-ec", lines], cwd=tmp_path, env=variables, check=True)
    stored = (json.loads(file.read_text()) for file in tmp_path.glob(".asv/results/*/*-*.json"))
    by_commit = {one["commit_hash"]: one["results"] for one in stored}
    commits = subprocess.check_output(
        ["git", "rev-list", "--reverse", "HEAD"], cwd=tmp_path, text=True
    )
    times, missing = (
        [by_commit[commit][f"solver.Solver.track_{name}"][0][0] for commit in commits.split()]
        for name in ("time", "missing_profit")
    )
    assert (missing, max(times)) == ([0, 0, pytest.approx(60)], times[2])
    assert (tmp_path / ".asv" / "html" / "index.html").exists()


def test_an_answer_in_time_counts_however_long_it_takes_to_write():
    (run,) = bench([f"{FILE}:slow_to_write"], [PAIR], time_limit=0.1).runs
    assert (run.outcome, run.ratio) == ("answered", 1)


def test_a_solver_gets_the_callers_settings_and_not_a_workers(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", "7")
    assert bench([f"{FILE}:has_the_machine"], [PAIR]).runs[0].ratio == 1


def timed(name):
    solver = TimedSolver(name, setup_of(Solver(f"{FILE}:{name}")), [])
    return solver.run(instance_to_json(PAIR), Terms(0, 30), 30, ProcessTree())


def test_threads_and_short_lived_children_are_counted_and_waiting_is_not():
    assert 0.55 < timed("delegates").processor_seconds < 0.95


def test_children_are_counted_where_the_system_tells_less(monkeypatch):
    """gVisor never shows a new process in /proc/loadavg, and macOS no time of ended children."""
    read_bytes, cpu_times = Path.read_bytes, psutil.Process.cpu_times
    monkeypatch.setattr(
        Path, "read_bytes", lambda p: b"0" if p.name == "loadavg" else read_bytes(p)
    )
    assert timed("forks").peak_mib > 300
    without = {"children_user": 0, "children_system": 0}
    monkeypatch.setattr(psutil.Process, "cpu_times", lambda p: cpu_times(p)._replace(**without))
    assert timed("delegates").processor_seconds > 0.55


def test_pages_that_forks_share_are_counted_once():
    assert 300 < timed("forks").peak_mib < 600


@pytest.mark.parametrize(
    ("files", "quotas"),
    [
        ({"cpu.max": "150000 100000", "a/cpu.max": "max 100000"}, {2}),
        ({"cpu/a/cpu.cfs_quota_us": "100000", "cpu/a/cpu.cfs_period_us": "100000"}, {1}),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, set()),
    ],
)
def test_a_containers_quota_is_read(files, quotas, tmp_path):
    groups = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (groups | {"proc/self/cgroup": "1:cpu:/a\n0::/a\n"}).items():
        write_atomically(tmp_path / name, text)
    assert set(budget._quotas(tmp_path)) == quotas


def test_a_baseline_never_passes_a_solver_that_it_did_not_compare(tmp_path, monkeypatch):
    monkeypatch.chdir(FILE.parent)
    bench(["timed_solvers.py:told", "greedy"], [PAIR], out=tmp_path)
    board = bench(
        ["./timed_solvers.py:told", "timed_solvers.py:has_the_machine", "greedy"],
        [PAIR],
        baseline=tmp_path,
    )
    assert board.never_compared == ("timed_solvers.py:has_the_machine",)
    assert "no regression" not in conclusion(board)
    with pytest.raises(InputError, match="told would not be compared"):
        bench(["greedy"], [PAIR], baseline=tmp_path)
