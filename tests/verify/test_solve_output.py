"""What ``solve`` tells whoever must act on its grouping."""

import json
import zipfile
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import openpyxl
import pytest
from typer.testing import CliRunner

from teamgroup_ref import (
    Instance,
    Person,
    Solution,
    Task,
    Team,
    read_solution,
    solution_from_json,
    solve,
    undone_tasks,
    write_instance,
    write_solution,
)
from teamgroup_verify import check, plot_grouping
from teamgroup_verify.cli import app
from tests.support import teamgroup

OFFICE = Instance(
    [
        Person("Lee, Ann", ["sql", "go"]),
        Person("=hub"),
        Person("cy", ["css"]),
        Person("dee", ["law"]),
        Person("eve", ["art"]),
    ],
    [Task("shop", ["sql", "css"], 100), Task("api", ["go"], 5), Task("ad", ["law", "art"], 9)],
    [(id, "=hub") for id in ("Lee, Ann", "cy", "dee", "eve")],
)


@pytest.fixture
def office(tmp_path):
    write_instance(OFFICE, tmp_path / "office.json")
    return tmp_path / "office.json"


def test_an_undone_task_names_the_scarce_skill_or_person_and_who_took_them():
    ad, api = (one.message for one in undone_tasks(OFFICE, solve(OFFICE)))
    assert api == "nobody free holds 'go': 'Lee, Ann' is taken by 'shop'"
    assert ad.endswith("without others: '=hub' is taken by 'shop'")


def test_the_terminal_and_the_workbook_show_roles_and_the_workbook_reads_back(office, tmp_path):
    shown = teamgroup("solve", office, "-o", book := tmp_path / "teams.xlsx").stdout
    assert all(s in shown for s in ("Lee, Ann: sql", "=hub (go-between)", "No team: dee, eve"))
    sheets = openpyxl.load_workbook(book)
    assert ("shop", 1, 1, "'=hub", "go-between", None, None) in sheets["teams"].values
    assert list(sheets["no team"].values)[1:] == [("dee", "law"), ("eve", "art")]
    assert read_solution(book).teams == solve(OFFICE).teams
    assert "kept" in teamgroup("solve", office, "--keep", book).stdout


def test_json_has_the_roles_and_is_still_a_solution(office):
    text = teamgroup("solve", office, "--json").stdout
    answer = json.loads(text)["answer"]
    assert answer["teams"] == [
        {"task": "shop", "covers": {"Lee, Ann": ["sql"], "cy": ["css"]}, "go_betweens": ["=hub"]}
    ]
    assert (answer["no_team"], len(answer["undone"])) == (["dee", "eve"], 2)
    assert check(OFFICE, solution_from_json(text)).optimal == "valid"


def test_a_kept_bound_may_be_summed_in_doubles_and_be_off_by_no_more():
    people = [Person("a", ["x"]), Person("b", ["y"])]
    instance = Instance(people, [Task("big", ["x"], "1000000.1"), Task("small", ["y"], "0.2")])
    found = solve(instance, keep=[Team("big", ["a"])])
    for bound, standing in ((1000000.1 + 0.2, "valid"), (1000000.29, "invalid")):
        assert Decimal(repr(bound)) < found.profit
        stated = replace(found, kept=replace(found.kept, upper_bound=bound))
        assert check(instance, stated).kept.certificate == standing


def test_no_summary_of_a_command_is_cut_short():
    assert "...\n" not in CliRunner().invoke(app, ["--help"]).output.partition("Commands")[2]


def test_a_long_remark_is_cut_and_an_escape_stays_text_in_the_workbook(tmp_path):
    many = [f"skill {number}" for number in range(5000)]
    people = [Person("a_x000D_b", many), Person("_x2019_", many)]
    write_instance(Instance(people, [Task("t", many, 1, 1)]), tmp_path / "i.json")
    book = tmp_path / "teams.xlsx"
    assert teamgroup("solve", tmp_path / "i.json", "--algorithm=greedy", "-o", book).returncode == 0
    sheets = b"".join(map(zipfile.ZipFile(book).read, zipfile.ZipFile(book).namelist()))
    assert (b"a_x005F_x000D_b" in sheets, b"_x005F_x2019_" in sheets) == (True, True)
    assert read_solution(book).teams in [(Team("t", [person.id]),) for person in people]


def test_a_team_too_large_for_a_cell_gets_a_row_for_each_member(tmp_path):
    teams = (Team("t", [f"person {number:050}" for number in range(600)], 2), Team("t", ["a"]))
    write_solution(Solution(teams), tmp_path / "teams.xlsx")
    assert read_solution(tmp_path / "teams.xlsx").teams == teams


@pytest.mark.draws
def test_a_drawing_shows_part_of_a_huge_team(tmp_path):
    ids = [f"p{number}" for number in range(1000)]
    instance = Instance([Person(id, ["x"]) for id in ids], [Task("t", ["x"], 1)], pairwise(ids))
    plot_grouping(instance, Solution([Team("t", ids)]), tmp_path / "team.svg")
    drawn = (tmp_path / "team.svg").read_text()
    assert ("60 of 1,000 people" in drawn, "p59" in drawn, "p60" in drawn) == (True, True, False)
