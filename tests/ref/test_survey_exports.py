"""Exports of forms, spreadsheets and learning platforms: who is who, and who is in which team."""

import warnings

import openpyxl
import pytest

from teamgroup_ref import (
    InputWarning,
    Instance,
    Person,
    Task,
    Team,
    read_instance,
    read_solution,
    write_instance,
)
from teamgroup_ref.io.account import count_ties

NAMES = ["Ann Lee", "Bo Ng", "Cy Ott", "Lee, Di"]
ROSTER = Instance([Person(name, ["x"]) for name in NAMES], [Task("t", ["x"], 1)])


@pytest.fixture
def read(tmp_path):
    def run(people=None, tasks="id,skills,profit,capacity\nt,x,1,1\n", apart=None, **options):
        people = people or "id,skills\n" + "".join(f'"{name}",x\n' for name in NAMES)
        for part, text in {"people": people, "tasks": tasks, "apart": apart}.items():
            if isinstance(text, str):
                (tmp_path / f"{part}.csv").write_text(text)
                options[part] = tmp_path / f"{part}.csv"
            elif text is not None:
                text.save(options.setdefault(part, tmp_path / f"{part}.xlsx"))
        with warnings.catch_warnings(record=True, action="always") as caught:
            return read_instance(**options), "\n".join(str(one.message) for one in caught)

    return run


def skills(instance):
    return {person.id: "".join(sorted(person.skills)) for person in instance.people}


def test_tasks_with_no_capacity_stay_unlimited_with_a_warning_or_take_the_default(read):
    bare, some = "id,skills,profit\nt,x,1\n", "id,skills,profit,capacity\nt,x,1,\nu,x,1,unlimited\n"
    instance, said = read(tasks=bare)
    assert (instance.tasks[0].capacity, "--default-capacity" in said) == (None, True)
    assert [task.capacity for task in read(tasks=some, default_capacity=2)[0].tasks] == [2, None]
    assert read(tasks=bare, default_capacity="unlimited") == (instance, "")


def test_people_with_such_names_are_somebody(read, tmp_path):
    assert (
        len(read("id,x,y\nMax,1,0\nMin,0,1\nKey,1,1\nJuan de la Cruz y Gomez,,\n")[0].people) == 4
    )
    assert len(read("id,skills\nTarget,x\nMean,x\n")[0].people) == 2
    assert len(read("id,x,y\nTarget,1,0\nAnn,0,1\n", all_rows=True)[0].people) == 2
    ours = Instance([Person("Average"), Person("* note"), Person("a", ["x"])], ROSTER.tasks, [])
    write_instance(ours, tmp_path / "ours")
    assert read_instance(tmp_path / "ours") == ours


def test_namesakes_are_told_apart_and_repeats_are_not(read):
    assert skills(read("Name,Surname,Skill\nAnn,Lee,x\nAnn,Ng,y\nAnn,Lee,z\n")[0]) == {
        "Ann Lee": "xz",
        "Ann Ng": "y",
    }
    form = "ID,Start time,Email,Name,Skills\n1,0,a@x,Ann,x\n2,0,b@x,Ann,y\n3,0,A@x,Annie,z\n"
    assert skills(read(form)[0]) == {"2": "y", "3": "z"}
    assert len(read(form, all_rows=True)[0].people) == 3
    assert "two addresses" in read("Name,Email,Skill\nAnn,a@x,x\nAnn,b@x,y\n")[1]
    assert "comes again" in read("ID,Email,Skills\n1,a@x,x\n2,a@x,y\n")[1]


def test_a_heading_that_a_task_names_whole_is_no_grid(read):
    people, tasks = "id,Data - x,Data - y\na,1,0\n", "id,skills,profit\nt,data - x,1\n"
    assert skills(read(people, tasks)[0]) == {"a": "Data - x"}


def workbook(rows, *merged):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    return book


def test_merged_cells_fill_their_range(read):
    listed = workbook(
        [("Name", "Skills"), ("a", "x"), (None, "y"), ("b", "z"), ("c",)], "A2:A3", "B4:B5"
    )
    assert skills(read(listed)[0]) == {"a": "xy", "b": "z", "c": "z"}
    rows = [("Name", "Skills"), (None, "x", "y", "z"), ("a", "yes"), ("b", None, None, 2)]
    assert skills(read(workbook(rows, "A1:A2", "B1:D1", "B3:C3"))[0]) == {"a": "xy", "b": "z"}


def test_blank_formatted_rows_lose_nothing_after_them(read):
    book = workbook([("Name", "Skills"), ("a", "x")])
    for row in range(3, 500):
        book.active.cell(row, 1).number_format = "0.00"
    book.active.append(("b", "y"))
    book.active.append(("Total",))
    instance, said = read(book)
    assert (skills(instance), "row 501" in said) == ({"a": "x", "b": "y"}, True)


@pytest.mark.parametrize(
    "text, pairs",
    [
        ("Ann Lee,Bo Ng\n", "01"),
        ('Ann Lee;Bo Ng\n"Lee, Di";Bo Ng\n', "01 13"),
        ("Ann Lee,Bo Ng,Cy Ott\n", "01 02 12"),
        ("Person 1,Person 2,Person 3\nAnn Lee,Bo Ng,Cy Ott\n", "01 02 12"),
        ("Name,Avoid 1,Avoid 2\nAnn Lee,Bo Ng,Cy Ott\nBo Ng,,\n", "01 02"),
        ('name,avoid\nAnn Lee,"Bo Ng, Lee, Di"\nCy Ott,"Lee, Di"\n', "01 03 23"),
    ],
)
def test_everyone_in_a_row_is_kept_apart(read, text, pairs):
    found = read(apart=text)[0].compatibility.apart
    assert {"".join(sorted(str(NAMES.index(id)) for id in p)) for p in found} == set(pairs.split())


@pytest.mark.parametrize(
    "text",
    [
        'task,members\nt,"Ann Lee, Lee, Di"\nt,Bo Ng\n',
        'Project,Member 1,Member 2\nt,Ann Lee,"Lee, Di"\nt,Bo Ng,\n',
        'task,team,member\nt,1,Ann Lee\nt,2,Bo Ng\nt,1,"Lee, Di"\n,,Cy Ott\n',
        'First name,Last name,Project,Group\nAnn,Lee,t,A\n"Lee,",Di,t,A\nBo,Ng,t,B\n',
    ],
)
def test_teams_in_any_layout(text, tmp_path):
    (tmp_path / "teams.csv").write_text(text)
    found = read_solution(tmp_path / "teams.csv", instance=ROSTER).teams
    assert found == (Team("t", ["Ann Lee", "Lee, Di"]), Team("t", ["Bo Ng"]))


def test_a_tie_that_is_listed_both_ways_counts_once():
    assert count_ties(Instance(ROSTER.people, [], [NAMES[:2], NAMES[1::-1], NAMES[2:]])) == 2


def test_a_default_capacity_says_that_it_leaves_an_instance_file_alone(tmp_path):
    write_instance(ROSTER, tmp_path / "x.json")
    with pytest.warns(InputWarning, match="states its own"):
        assert read_instance(tmp_path / "x.json", default_capacity=1) == ROSTER
