"""Exports of forms, spreadsheets and learning platforms: who is who, and who is in which team."""

import openpyxl
import pytest

from teamgroup_ref import (
    InputError,
    Instance,
    Person,
    Task,
    Team,
    read_instance,
    read_solution,
    write_instance,
)
from teamgroup_ref.io.messages import count_edges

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
        return read_instance(**options)

    return run


def skills(instance):
    return {person.id: "".join(sorted(person.skills)) for person in instance.people}


def test_a_task_is_done_once_unless_its_table_has_a_capacity_column(read):
    bare, some = "id,skills,profit\nt,x,1\n", "id,skills,profit,capacity\nt,x,1,\nu,x,1,unlimited\n"

    def capacities(tasks, default=None):
        return [task.capacity for task in read(tasks=tasks, default_capacity=default).tasks]

    assert (capacities(bare), capacities(bare, "unlimited")) == ([1], [None])
    assert (capacities(some), capacities(some, 2)) == ([None, None], [2, None])


def test_people_with_such_names_are_somebody(read, tmp_path):
    assert len(read("id,x,y\nMax,1,0\nMin,0,1\nKey,1,1\nJuan de la Cruz y Gomez,,\n").people) == 4
    assert len(read("id,skills\nTarget,x\nMean,x\n").people) == 2
    assert len(read("id,x,y\nTarget,1,0\nAnn,0,1\n", all_rows=True).people) == 2
    ours = Instance([Person("Average"), Person("* note"), Person("a", ["x"])], ROSTER.tasks, [])
    write_instance(ours, tmp_path / "ours")
    assert read_instance(tmp_path / "ours") == ours


def test_namesakes_are_told_apart_and_repeats_are_not(read):
    assert skills(read("Name,Surname,Skill\nAnn,Lee,x\nAnn,Ng,y\nAnn,Lee,z\n")) == {
        "Ann Lee": "xz",
        "Ann Ng": "y",
    }
    form = "ID,Start time,Email,Name,Skills\n1,0,a@x,Ann,x\n2,1,b@x,Ann,y\n3,2,A@x,ann,z\n"
    assert skills(read(form)) == {"2": "y", "3": "z"}
    assert len(read(form, all_rows=True).people) == 3
    with pytest.raises(InputError, match="the same address"):
        read("ID,Email,Skills\n1,a@x,x\n2,a@x,y\n")


def test_a_heading_that_a_task_names_whole_is_no_grid(read):
    people, tasks = "id,Data - x,Data - y\na,1,0\n", "id,skills,profit\nt,data - x,1\n"
    assert skills(read(people, tasks)) == {"a": "Data - x"}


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
    assert skills(read(listed)) == {"a": "xy", "b": "z", "c": "z"}
    rows = [("Name", "Skills"), (None, "x", "y", "z"), ("a", "yes"), ("b", None, None, 2)]
    assert skills(read(workbook(rows, "A1:A2", "B1:D1", "B3:C3"))) == {"a": "xy", "b": "z"}


def test_blank_formatted_rows_lose_nothing_after_them(read, caplog):
    book = workbook([("Name", "Skills"), ("a", "x")])
    for row in range(3, 500):
        book.active.cell(row, 1).number_format = "0.00"
    book.active.append(("b", "y"))
    book.active.append(("Total",))
    caplog.set_level("INFO")
    assert (skills(read(book)), "row 501" in caplog.text) == ({"a": "x", "b": "y"}, True)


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
    found = read(apart=text).compatibility.apart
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


def test_an_edge_that_is_listed_both_ways_counts_once():
    assert count_edges(Instance(ROSTER.people, [], [NAMES[:2], NAMES[1::-1], NAMES[2:]])) == 2


def test_a_default_capacity_cannot_change_an_instance_file(tmp_path):
    write_instance(ROSTER, tmp_path / "x.json")
    assert read_instance(tmp_path / "x.json", default_capacity="unlimited") == ROSTER
    with pytest.raises(InputError, match="states its own"):
        read_instance(tmp_path / "x.json", default_capacity=1)
