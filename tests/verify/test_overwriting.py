"""No command destroys a file."""

import json
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest

from teamgroup_ref import read_instance, read_solution, write_instance
from tests.support import ROOT, teamgroup

ROSTER = "--people roster/people.csv --tasks roster/tasks.csv"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples" / "roster", "roster")
    shutil.copy(ROOT / "examples" / "fixed.csv", "fixed.csv")
    agency = read_instance(ROOT / "examples" / "agency.json")
    for name in ("a.json", "b.json", "book.xlsx", "out/report.json", "out/figures/c.json"):
        write_instance(agency, name)
    Path("link.json").symlink_to("a.json")
    Path("hard.json").hardlink_to("a.json")
    Path("linked").mkdir()
    for name in ("people.csv", "tasks.csv"):
        Path("linked", name).symlink_to(tmp_path / "roster" / name)
    for name in ("notes.md", "notes.json", "notes.csv", "photo.png"):
        Path(name).write_text("mine")
    Path("annotated.csv").write_text("task,members,why\nforecast,backend-1; analyst,they asked\n")


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def run(line):
    return teamgroup(*shlex.split(line))


def refusal(line):
    before, result = files(), run(line)
    assert (result.returncode, result.stdout, files()) == (2, "", before)
    return result.stderr


@pytest.mark.parametrize(
    "line",
    [
        "solve book.xlsx -o book.xlsx",
        f"solve {ROSTER} -o roster/people.csv",
        "solve roster -o roster/tasks.csv",
        "solve roster -o roster/apart.csv",
        "solve linked -o roster/people.csv",
        "solve a.json -o link.json",
        "solve link.json -o roster/../a.json",
        "solve a.json -o hard.json",
        "solve a.json --apart fixed.csv -o fixed.csv",
        "convert a.json a.json --force",
        "convert roster roster --force",
        "convert roster linked --force",
        f"convert {ROSTER} roster --force",
        "verify a.json --junit a.json",
        "verify a.json b.json --markdown b.json",
        "verify out/report.json --out out --fresh",
        "bench . --markdown a.json",
        "experiment out/figures/c.json --out out --fresh",
    ],
)
def test_no_command_writes_onto_its_input(line):
    assert "is an input of this command" in refusal(line)


@pytest.mark.parametrize(
    "line",
    [
        "verify --junit a.json b.json",
        "verify a.json --markdown notes.md",
        "verify a.json --junit roster",
        "bench a.json --markdown notes.md",
        "solve a.json -o b.json",
        "solve a.json -o notes.json",
        "solve a.json -o roster/people.csv",
        "solve a.json -o book.xlsx",
        "solve a.json --keep annotated.csv -o annotated.csv",
        "solve a.json --plot photo.png",
        "generate sparse -o notes.json",
        "generate sparse -o roster",
        "falsify lemma-1 -o notes.json",
        "falsify lemma-1 --plot photo.png",
    ],
)
def test_a_file_of_another_kind_is_not_replaced(line):
    assert "exists, and is not" in refusal(line)


@pytest.mark.parametrize(
    "line", ["verify a.json --junit x --markdown x", "verify a.json --out o --junit o/run.json"]
)
def test_two_outputs_cannot_share_a_file(line):
    assert "cannot hold both" in refusal(line)


@pytest.mark.parametrize(
    ("line", "target"),
    [
        ("convert a.json b.json --max-size 2", "b.json"),
        (f"convert b.json {ROSTER} --max-size 2", "b.json"),
        ("convert a.json roster --max-size 2", "roster"),
    ],
)
def test_convert_replaces_its_target_only_by_force(line, target):
    assert "--force" in refusal(line)
    assert run(f"{line} --force").returncode == 0
    assert read_instance(target).compatibility.max_size == 2


@pytest.mark.parametrize("name", ["t.json", "t.json.gz", "t.csv", "t.tsv", "t.xlsx", "fixed.csv"])
def test_a_solution_replaces_the_one_that_it_keeps(name):
    assert run(f"solve a.json --algorithm greedy -o {name}").returncode == 0
    kept = read_solution(name).teams
    assert run(f"solve a.json --keep {name} -o {name}").returncode == 0
    assert read_solution(name).teams[: len(kept)] == kept


def test_a_sheet_that_was_added_to_an_output_is_safe():
    run("solve a.json -o teams.xlsx")
    book = openpyxl.load_workbook("teams.xlsx")
    book.create_sheet("budget")
    book.save("teams.xlsx")
    assert "exists, and is not" in refusal("solve a.json -o teams.xlsx")


@pytest.mark.parametrize("name", ["g.json", "g.gml", "g.graphml.gz", "g.xlsx", "tables"])
def test_generate_replaces_what_it_wrote(name):
    for people in (5, 6):
        run(f"generate sparse --people {people} -o {name}")
        assert len(read_instance(name).people) == people


@pytest.mark.parametrize(
    "line",
    [
        *(f"solve roster -o roster/teams.csv --plot p.{form}" for form in ("png", "svg", "pdf")),
        "verify a.json --claim lemma-3 --jobs 1 --junit j.xml --markdown s.md",
    ],
)
@pytest.mark.draws
def test_the_same_command_can_be_run_again(line):
    assert [run(line).returncode for _ in range(2)] == [0, 0]


def test_the_summary_of_a_github_step_is_added_to(monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", "notes.md")
    run("verify a.json --claim lemma-3 --jobs 1 --markdown notes.md")
    assert Path("notes.md").read_text().startswith("mine## teamgroup verify: OK")


def test_a_saved_failure_that_was_edited_survives_its_replay():
    Path("idle.py").write_text("def solve(instance): return {'teams': []}")
    options = "--solver idle.py:solve --guarantee exact --jobs 1 --json"
    saved = json.loads(run(f"verify a.json {options}").stdout)["failures"][0]["instance_file"]
    Path(saved).write_text(edited := Path(saved).read_text() + "\n")
    assert run(f"verify {saved} {options}").returncode == 1
    assert Path(saved).read_text() == edited
