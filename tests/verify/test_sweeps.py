"""Sweeps over a grid of parameters, and the slack in the bound."""

import csv
import json
import os
from pathlib import Path

import pytest

from teamgroup_generators import generate
from teamgroup_ref import Solution, Team, solve, write_instance
from teamgroup_verify import sweep
from teamgroup_verify.experiments.grid import Batch
from teamgroup_verify.experiments.results import Mean
from teamgroup_verify.experiments.work import SweepWork
from teamgroup_verify.harness.caller import Caller
from teamgroup_verify.reports.sweep_tables import latex
from teamgroup_verify.reports.tables import Table
from tests.support import ROOT, optimum, teamgroup, witness

GRID = "--family sparse --vary people=6,8 --vary load=1,2 --seeds 3"


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows_of(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def experiment(options):
    return teamgroup("experiment", *options.split())


@pytest.mark.draws
def test_a_sweep_has_a_checked_row_for_each_run_and_writes_its_files():
    own = f"{ROOT}/examples/lp_rounding.py:solve"
    done = experiment(f"{GRID} --solver approx-tg --solver random --solver {own} --out out --json")
    rows = rows_of("out/results.csv")
    assert (done.returncode, len(rows)) == (0, 2 * 2 * 3 * 3)
    for row in (row for row in rows if row["solver"] != own):
        seed = int(row["seed"])
        instance = generate("sparse", people=int(row["people"]), load=int(row["load"]), seed=seed)
        profit, best = solve(instance, row["solver"], seed=seed).profit, optimum(instance)
        assert (int(row["profit"]), int(row["upper_bound"]), row["ratio_to"]) == (
            profit,
            best,
            "optimum",
        )
        assert float(row["ratio"]) == pytest.approx(float(profit / best) if best else 1)
    for name in ("ratio-by-people", "seconds-by-load"):
        assert Path(f"out/figures/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert b"/Type3" not in Path(f"out/figures/{name}.pdf").read_bytes()
    assert r"lp\_rounding" in Path("out/table.tex").read_text("utf-8")
    assert {row["oracle"] for row in rows_of("out/claims.csv")} == {"exact", "shortest-path"}
    assert len(json.loads(done.stdout)["comparisons"]) == 3


def test_a_sweep_resumes_and_is_reported_as_it_was_run():
    options = f"{GRID} --solver greedy --solver random --out out --json"
    first = json.loads(experiment(options).stdout)
    assert json.loads(teamgroup("report", "out", "--json").stdout) == first
    journal = Path("out/results.jsonl")
    journal.write_text("".join(journal.read_text().splitlines(keepends=True)[:5]))
    assert teamgroup("report", "out").returncode == 1
    second = json.loads(experiment(options).stdout)
    assert second["rows"][:10] == first["rows"][:10]  # with the very same times
    assert [row["profit"] for row in second["rows"]] == [row["profit"] for row in first["rows"]]


def test_solvers_are_compared_in_pairs_on_the_same_instances():
    found = sweep(["price-and-dive", "random"], family="sparse", params={"people": 8}, seeds=6)
    (pair,), ours, theirs = found.comparisons, found.rows[::2], found.rows[1::2]
    assert pair.difference == Mean.of(
        [a.ratio - b.ratio for a, b in zip(ours, theirs, strict=True)]
    )
    assert (pair.wins > 0, pair.wins + pair.ties, pair.losses) == (True, 6, 0)


def test_an_interval_is_students():
    assert Mean.of([1, 2, 3]).high == pytest.approx(2 + 4.303 / 3**0.5, abs=1e-3)
    assert Mean.of([1, 100], geometric=True).mean == pytest.approx(10)
    assert Mean.of([1]).high is None


def infeasible(instance):
    return Solution([Team("t0", [])])


def boastful(instance):
    return Solution(status="optimal")


def deadly(instance):
    os._exit(9)


def modest(instance):
    raise NotImplementedError


def test_a_wrong_answer_counts_as_nothing_and_fails_but_a_refusal_does_not():
    instance = generate("communities", people=8)
    found = sweep([infeasible, boastful, deadly, modest, "random-colouring"], [instance], seeds=1)
    statuses = ["coverage", "optimal", "crash", "refused", "refused"]
    assert [(row.status, row.ratio) for row in found.rows] == [(one, 0) for one in statuses]
    assert (found.ok, len(found.failures)) == (False, 3)


def test_a_false_bound_is_exposed_by_another_solvers_grouping():
    """With so little time, the judge's own search finds less than that solver."""
    instance = generate("auction", people=200)
    best = solve(instance, work_limit=3)
    answers = Solution(best.teams), Solution(upper_bound=best.profit - 1)
    work = SweepWork({"hard": instance}, {}, 0.001, None, finds_optimum=True)
    work.callers.update(good=Caller(lambda _: answers[0]), liar=Caller(lambda _: answers[1]))
    result = work(Batch("hard", {}, {}, 0, [("good", 0), ("liar", 0)]))
    assert [run["status"] for run in result["runs"]] == ["ok", "upper-bound"]


def test_a_given_instance_is_changed_and_an_unproven_optimum_is_called_a_bound():
    write_instance(generate("auction", people=200), "hard.json")
    done = experiment(
        "hard.json --vary max-size=50 --solver greedy --seeds 1 --time-limit 0.01 --out out"
    )
    (row,) = rows_of("out/results.csv")
    assert (done.returncode, row["ratio_to"], "†" in done.stdout) == (0, "bound", True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--family spares", "did you mean 'sparse'"),
        ("--family sparse --vary degre=2,3", "choose from people"),
        ("--family sparse --vary people=8,x", "whole number"),
        ("--family sparse --vary people=30,4 --param degree=5", "people=4: degree must be"),
        ("--family sparse --vary load=1,1", "each given once"),
        ("--family sparse --vary load=1 --param load=2", "each given once"),
        ("--family sparse --vary compatibility=none,close", "choose from none, connected"),
        ("--family sparse --solver gredy", "did you mean 'greedy'"),
        ("--family sparse --solver nowhere.py:solve", "no such file"),
        ("--family sparse --runs 5", "paper's evaluation"),
        ("--vary load=1,2", "either a family or"),
        (f"{ROOT}/examples/agency.json --vary degree=2", "choose from load"),
    ],
)
def test_bad_options_are_refused_before_anything_runs(options, cause):
    done = experiment(f"{options} --out out")
    assert (done.returncode, cause in done.stderr, Path("out").exists()) == (2, True, False), (
        done.stderr
    )


def test_text_stays_text_in_latex():
    made = latex(Table("t", ["a"], [[r"\input{x} 5% & $y_1$"]], ()))
    assert r"\textbackslash{}input\{x\} 5\% \& \$y\_1\$" in made


def test_claims_csv_has_every_oracle_and_keeps_tight_instances_apart():
    for name, instance in {
        "a": generate("tight-delta", people=9),
        "b": generate("set-covers", people=6),
        "c": witness("lemma-3-tight"),
    }.items():
        write_instance(instance, f"{name}.json")
    assert teamgroup("verify", "a.json", "b.json", "c.json", "--out", "out").returncode == 0
    rows = [row for row in rows_of("out/claims.csv") if row["claim"] == "theorem-7"]
    built = {row["family"]: row["built"] for row in rows}
    assert built == {"tight-delta": "tight", "set-covers": "ordinary", "lemma-3-tight": "tight"}
    own = {row["oracle"]: row for row in rows if row["family"] == "set-covers"}
    assert {"exact", "greedy-cover", "shortest-path"} <= own.keys()
    assert (own["exact"]["m"], own["exact"]["mu"], own["exact"]["delta_exact"]) == (
        "6",
        "1.0",
        "True",
    )
    assert all(
        float(r["slack"]) == pytest.approx(float(r["ratio"]) / float(r["bound"])) for r in rows
    )
    assert Path("out/slack.png").exists()
