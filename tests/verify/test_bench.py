import csv
import json
import runpy
import sys
from dataclasses import replace
from decimal import Decimal

import pytest

from teamgroup_ref import InputError, Instance, Person, Task, read_solution, write_instance
from teamgroup_verify import Solver, bench, check, verify
from teamgroup_verify.benchmarking import standard
from tests.support import ROOT, teamgroup

FILE = ROOT / "tests" / "verify" / "contestants.py"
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


def test_every_kind_of_contestant_gets_its_due(tmp_path):
    solvers = {Solver(f"{FILE}:{name}"): due for name, due in FUNCTIONS.items()}
    commands = [(command(how), due) for how, due in COMMANDS.items()]
    entered = [*solvers.items(), *commands]
    board = bench([one for one, _ in entered], [PAIR], seed=8, time_limit=2, out=tmp_path)
    assert {run.solver: (run.outcome, run.ratio) for run in board.runs} == {
        one.name: due for one, due in entered
    }
    scores = {one.name.rpartition(":")[2]: one for one in board.solvers}
    assert scores["hoards"].peak_mib > 300 > scores["told"].peak_mib
    assert scores["streams"].primal_integral >= 0.6 * 0.3 / 2
    assert [one.disqualified for one in board.solvers] == [False] * 14 + [True] * 6
    assert (board.ok, scores["wrong_then_right"].feasible) == (False, False)
    assert scores["false_bound"].feasible

    rows = list(csv.DictReader((tmp_path / "results.csv").read_text("utf-8").splitlines()))
    assert {row["instance"] for row in rows} == {"'=pair<b>"}
    for name in ("report.html", "summary.md"):
        text = (tmp_path / name).read_text("utf-8")
        assert "DISQUALIFIED" in text and "<b>" not in text and board.machines[0]["memory"] in text


def test_a_time_out_or_a_refusal_is_no_failure():
    assert bench([f"{FILE}:hangs", f"{FILE}:refuses"], [PAIR], time_limit=0.3).ok


def test_verify_takes_the_last_answer_of_a_stream():
    streaming = Solver(f"{FILE}:wrong_then_right", guarantee="0.9")
    for solver in (streaming, replace(command("quick"), guarantee="0.9")):
        assert verify([PAIR], solver=solver, jobs=1).ok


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


def test_the_asv_example_tracks_a_solver():
    suite = runpy.run_path(ROOT / "examples" / "asv" / "benchmarks" / "solver.py")["QuickSet"]()
    assert 0 < suite.track_gap_to_best_known(score := suite.setup_cache()) < 0.5
    assert suite.track_primal_integral(score) >= suite.track_gap_to_best_known(score)
