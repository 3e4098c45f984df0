import json
import subprocess
import sys

import pytest
import typer

from teamgroup_ref import Instance, Person, Task, instance_from_json, read_instance, write_instance
from teamgroup_verify.cli import app
from tests.support import ROOT, help_of, teamgroup

AGENCY, ROSTER = ROOT / "examples" / "agency.json", ROOT / "examples" / "roster"


def data(*arguments, **options):
    run = teamgroup(*arguments, "--json", **options)
    return run.returncode, json.loads(run.stdout)


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["verify", "--help"]])
def test_help_and_version_import_no_solver(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "teamgroup_verify", *arguments]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "teamgroup" in run.stdout
    assert not imported & {"numpy", "networkx", "ortools", "highspy", "numba", "matplotlib"}


@pytest.mark.parametrize("name", ["teams.json", "teams.csv"])
def test_solve_then_check(name, tmp_path):
    status, solution = data("solve", AGENCY, "-o", tmp_path / name)
    assert (status, solution["status"], solution["format"]) == (
        0,
        "optimal",
        "teamgroup-solution/1",
    )
    status, checked = data("check", AGENCY, tmp_path / name)
    assert (status, checked["feasible"], checked["profit"], checked["violations"]) == (
        0,
        True,
        solution["profit"],
        [],
    )
    status, checked = data("check", AGENCY, tmp_path / name, "--threshold", "0.95")
    assert (status, checked["violations"][0]["kind"]) == (1, "compatibility")


def test_cp_sat_and_the_default_agree():
    assert (
        data("solve", AGENCY, "--algorithm", "cp-sat")[1]["profit"]
        == data("solve", AGENCY)[1]["profit"]
    )


def test_a_roster_is_solved_with_reasons_for_what_is_left():
    output = teamgroup("solve", ROSTER).stdout
    assert "profit 2,000" in output
    assert "nobody holds the skill 'statistcs' (did you mean 'Statistics'?)" in output


def test_team():
    status, found = data("team", AGENCY, "--task", "brand-site")
    assert (status, found["members"], found["cost"]) == (
        0,
        ["frontend-2", "designer", "coordinator"],
        135,
    )
    assert data("team", AGENCY, "--task", "app")[1]["members"] is None


def test_generate_and_convert(tmp_path):
    made = instance_from_json(
        teamgroup("generate", "communities", "--people", 9, "--max-diameter", 2).stdout
    )
    assert (len(made.people), made.compatibility.max_diameter) == (9, 2)
    assert teamgroup("convert", AGENCY, tmp_path / "tables").returncode == 0
    assert instance_from_json(teamgroup("convert", tmp_path / "tables").stdout) == read_instance(
        AGENCY
    )


def test_a_users_claim_is_falsified():
    status, found = data(
        "falsify", f"{ROOT / 'examples' / 'own_claim.py'}:HALF", "--instances", 3000, "--jobs", 2
    )
    assert (status, found["verdict"], found["ratio"] < found["bound"]) == (1, "refuted", True)
    assert found["instance"]["people"]


def test_ids_are_neither_markup_nor_terminal_codes(tmp_path):
    write_instance(
        Instance([Person("[bold]\x1b[2J", ["a"])], [Task("[/x]", ["a"], 1)]), tmp_path / "x.json"
    )
    output = teamgroup("solve", tmp_path / "x.json").stdout
    assert ("[bold]\\x1b[2J" in output, "[/x]" in output) == (True, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "missing.json"], "missing.json: cannot read"),
        (["solve"], "give an INSTANCE"),
        (["solve", AGENCY, "--algorithm", "gredy"], "did you mean 'greedy'"),
        (["solve", AGENCY, "--oracle", "greedy-cover"], "does not work under"),
        (["solve", AGENCY, "--compatibility", "diameter"], "--max-diameter"),
        (["solve", AGENCY, "--threshold", "high"], "threshold must be a decimal"),
        (["solve", AGENCY, "-o", "teams.docx"], "write a solution as"),
        (["solve", ROSTER / "people.csv"], "--people FILE"),
        (["check", AGENCY, AGENCY], "teamgroup-solution/1"),
        (["team", AGENCY, "--task", "nope"], "unknown task"),
        (["verify", "--guarantee", "exact"], "need --solver"),
        (["verify", "--compatibility", "friendly"], "kinds must be"),
        (["falsify", "lemma-9"], "unknown claim"),
        (["generate", "erdos"], "unknown family"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(arguments, cause, tmp_path):
    run = teamgroup(*arguments, cwd=tmp_path)
    assert (run.returncode, run.stdout, "Traceback" in run.stderr) == (2, "", False)
    assert cause in run.stderr


@pytest.mark.parametrize("name", typer.main.get_command(app).commands)
def test_help_explains_every_option_and_loses_no_text(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = help_of(name)
    assert "…" not in shown
    for option in typer.main.get_command(app).commands[name].params:
        assert option.help and set(option.help.split()) <= set(shown.split()), option.name


def test_an_error_of_usage_is_one_plain_line():
    option = "--[bold]\x1b[2J" + "x" * 100
    run = teamgroup("solve", option)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith("error: No such option: --[bold]\\x1b[2J" + "x" * 100)
