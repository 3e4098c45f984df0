"""Ordinary files are read rightly, or refused with advice that works."""

# ruff: noqa: E501 (a whole file stands on one line)

import gzip
import json
import re
import shlex
import subprocess
import sys
from decimal import Decimal

import openpyxl
import pytest

from teamgroup_ref import InputError, read_instance, write_instance
from teamgroup_ref.io import limits
from teamgroup_ref.io.json_files.text import require_counts
from teamgroup_ref.model import Instance, Person, Task
from tests.ref.usual_files import EDGES, SKILLS, TASKS, USUAL, converted, summary
from tests.support import FIXTURES, teamgroup


@pytest.fixture
def read(tmp_path):
    def run(files, options=""):
        instance, said = converted(tmp_path, files, options)
        return instance and summary(instance), said

    return run


PEOPLE = [
    "id,employee_id,skill\n1,ann,sql\n2,ann,css\n3,bob,go\n4,cy,css\n",
    "Employee Name,skill_name,level\nann,sql,3\nann,css,high\nann,go,0\nbob,go,1\ncy,css,\n",
    "Name,Capacity (hours/week),Skills\nann,40,sql;css\nbob,20,go\ncy,8,css\n",
    'id,skills\nann,"{sql,""css""}"\nbob,{go}\ncy,"{""css""}"\n',
    'id,skills\nann,"sql, css;"\nbob,go;\ncy,css\n',
    "id,skills\nann,sql:3; css = 2\nbob,go (expert);css:0\ncy,css: 4 - Good\n",
    'id,skills\nann,"{""sql"": 3, ""css"": 1}"\nbob,"{\'go\': 2, \'sql\': 0}"\ncy,css\n',
    "Name,sql,css,go\nann,x,X,\nbob,,,✓\ncy,-,yes,no\n",
    "Skills\n,sql,css,go,Age,Team\nann,3,1,0,31,red\nbob,0,0,5,45,red\ncy,,Expert,0,28,blue\nTotal,1,2,1,,\n",
    "Name;Years;sql;css;go\nann;3;1;1;0\nbob;5;0;0;1\ncy;1;0;1;0\n",
    "Name,Skill 1,Skill 2,Skill 3\nann,sql,css,\nbob,go,,\ncy,,css,\n",
    "Name,Primary Skill,Secondary Skill\nann,sql,css\nbob,go,\ncy,css,\n",
    "Name,sql,css,go\nTarget level,3,3,3\nann,3,1,0\nbob,0,0,5\nSubtotal,3,1,5\ncy,0,2,0\nAvg.,1,1,2\nMax,3,2,5\n\n* rated by their managers\n",
    "Name,sql,css,go\nann,3,1,0\nbob,0,0,5\ncy,0,1,0\nKeskiarvo,1,0.67,1.67\n",
    "Name,sql,css,go\nann,3,1,0\nbob,0,0,5\ncy,0,1,0\n\nLegend,,,\n1,Basic,,\n5,Expert,,\n",
    "No,Name,Skills\n1,ann,sql;css\n2,bob,go\n3,cy,css\nSource: the survey of 2026\n",
    "Name,sql,css,go\nann,5 - Needs no help,2. Basic,1 - Never used it\nbob,No experience (1),1 = None,Somewhat familiar\ncy,Not at all confident,Strongly agree,I have no knowledge\n",
    'Q1,Q2_1,Q2_2,Q2_3\nName,Rate yourself - sql,Rate yourself - css,Rate yourself - go\n"{""ImportId"":""1""}",{},{},{}\nann,1,1,\nbob,,,1\ncy,,1,\n',
    "StartDate,EndDate,Name,Skills\nStart Date,End Date,Who are you?,What do you know?\n1,1,ann,sql;css\n1,1,bob,go\n1,1,cy,css\n",
    "Timestamp,Name,Team,Skills [sql],Skills [css],Skills [go]\n1,ann,red,x,,\n2,bob,red,,,x\n3,cy,red,,x,\n4,ann,red,x,x,\n",
    "Name,Skills,,\n,sql,css,go\nann,x,x,\nbob,,,x\ncy,,x,\n",
    "Our skills\nArea,Competency,ann,bob,cy,Total\ndata,sql,3,0,0,3\nweb,css,1,0,2,3\nweb,go,0,4,0,4\n",
    "id,Knows\nann,sql;css\nbob,go\ncy,css\n",
    "id,tags,expertise\nann,a,sql;css\nbob,b,go\ncy,c,css\n",
    ",ann,bob,cy\nsql,x,,\ncss,x,,x\ngo,,x,\n",
    "id,sql,css,go\nann,80,50,0\nbob,0,0,90\ncy,0,30,0\n",
    "Name,Surname,Skill\nann,Lee,sql\nann,Lee,css\nbob,Lee,go\ncy,Ng,css\n",
]
PEOPLE_JSON = [
    [{"name": id, "skills": sorted(skills), "age": 3} for id, skills in SKILLS.items()],
    {id: sorted(skills) for id, skills in SKILLS.items()},
    {id: dict.fromkeys(sorted(skills), 2) | {"rust": 0} for id, skills in SKILLS.items()},
    {"people": {id: {"skills": "; ".join(sorted(skills))} for id, skills in SKILLS.items()}},
    [
        {"id": id, "skills": [{"name": s, "level": 2} for s in sorted(own)]}
        for id, own in SKILLS.items()
    ],
]
OTHERS = [
    ("tasks.csv", "Project Name,sql,css,go,Priority,Budget\nshop,1,1,0,2,100\napi,0,0,1,1,40\n"),
    ("tasks.csv", "Project,Skills,Budget (hours),Price\nshop,sql;css,9,100\napi,go,3,40\nTotal,,12,140\n"),
    ("tasks.csv", "id,project_id,skill,profit\n1,shop,sql,100\n2,shop,css,100\n3,api,go,40\n"),
    ("tasks.json", '{"shop": {"skills": ["sql", "css"], "pay": 100}, "api": {"skills": "go", "pay": 40}}'),
    ("edges.csv", "from,to,papers\nann,bob,4\nbob,cy,2\n"),
    ("edges.txt", "ann bob 1289241911\nbob cy 1289241912\n"),
    ("edges.txt", "3 2\nann bob\nbob cy\n"),
    ("edges.txt", "% sym\nann bob 1 1289241911\nbob cy 1 1289241941.5\n"),
    ("edges.csv", "ann,bob,1,2020-01-02 10:00\nbob,cy,1,2020-01-03 11:00\n"),
    ("edges.txt", "0 1 0\n1 0 1\n0 1 0\n"),
    ("edges.csv", ",bob,ann,cy\nbob,0,1,1\nann,1,0,0\ncy,1,,0\n"),
    ("edges.txt", "ann bob cy\nann 0 1 0\nbob 1 0 1\ncy 0 1 0\n"),
    ("edges.net", '*Network x\n*Vertices 3\n1 "cy" 0.1 0.2\n2 "bob"\n3 ann\n*Arcs\n3 2 1\n*Edgeslist\n2 1\n'),
    ("edges.mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n% c\n3 3 2\n2 1\n3 2\n"),
    ("edges.mtx", "%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"),
    ("edges.net", '*Vertices 3 1\n1 bob\n2 ann\n3 cy\n*Matrix :1 "knows"\n1 1\n*Partition p\n*Vertices 3\n1\n2\n2\n'),
    ("edges.json", '[["ann", "bob"], ["bob", "cy", 1]]'),
    ("edges.json", '{"links": [{"source": "ann", "target": "bob"}, {"source": "bob", "target": "cy"}]}'),
    ("edges.csv", "from,to,value\nann,bob,friend\nbob,cy,rival\n"),
]  # fmt: skip


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *(("people.csv", text) for text in PEOPLE),
        *(("people.json", json.dumps(value)) for value in PEOPLE_JSON),
        *OTHERS,
    ],
)
def test_another_form_of_the_same_data(read, name, text):
    assert read({name: text})[0] == (SKILLS, TASKS, EDGES)


@pytest.mark.parametrize("mark", " -/")
def test_skills_are_parted_at_another_mark_only_on_request(read, mark):
    files = {"people.csv": "id,skills\nann,sql;css\nbob,go;perl\ncy,css;perl\n".replace(";", mark)}
    parted, whole = re.findall("--skill-separator '.*?'", read(files)[1])
    assert read(files, parted)[0][0]["ann"] == {"sql", "css"}
    assert read(files, whole)[0][0]["ann"] == {f"sql{mark}css"}


def test_names_that_only_look_like_lists_or_levels_stay_whole(read):
    names = ["data science", "front-end", "ISO 9001:2015", "Office (Word; Excel)", "lang:go"]
    people = "id,skills\n" + "".join(
        f"{id},{name}\n" for id, name in zip([*SKILLS, "d", "e"], names, strict=True)
    )
    tasks = "id,skills,profit\n" + "".join(f"t{at},{name},1\n" for at, name in enumerate(names))
    (skills, *_), _ = read({"people.csv": people, "tasks.csv": tasks})
    assert list(skills.values()) == [{name} for name in names]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("id1,id2,sign\nann,bob,-1\nbob,cy,1\n", [-1, 1]),
        ("source,target,value\nann,bob,-2\nbob,cy,3\n", [-2, 3]),
        ("source,target,weight,sign\nann,bob,2,-\nbob,cy,3,+\n", [-2, 3]),
    ],
)
def test_a_negative_edge_stays_negative(read, text, weights):
    assert list(read({"edges.csv": text})[0][2].values()) == weights


ADVICE = [
    ({"people.csv": "Who,skills\nann,sql;css\nbob,go\ncy,css\n"}, {"NAME": "Who"}),
    ({"people.csv": "id,skills\nann,sql\nann,css\nbob,go\ncy,css\n"}, {}),
    ({"people.csv": "id,skills\nann,sql css\nbob,go\ncy,css\n"}, {}),
    ({"tasks.csv": "id,skills,Budget (hours),Fee\nshop,sql;css,1,100\napi,go,2,40\n"}, {"NAME": "Fee"}),
    ({"tasks.csv": "id,skills,Budget,Price\nshop,sql;css,1,100\napi,go,2,40\n"}, {"NAME": "Price"}),
    ({"tasks.csv": "id,sql,css,go,Billable,profit\nshop,x,x,,y,100\napi,,,x,y,40\n"}, {}),
    ({"people.csv": "id,sql,css,go\nann,4,2,1\nbob,1,1,5\ncy,1,3,1\n"}, {}),
    ({"people.csv": "id,sql,css,go\nann,x,x,meh\nbob,,,x\ncy,,x,\n"}, {"ANSWER": "meh"}),
    ({"edges.net": '*Vertices 3\n1 ann\n2 bob\n3 cy\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "dislikes"\n1 3\n*Edges\n1: 2 3\n'}, {"NAME": "likes"}),
    ({"edges.net": "*Network old\n*Vertices 2\n1 cy\n2 ann\n*Edges\n1 2\n*Network new\n*Vertices 3\n1 ann\n2 bob\n3 cy\n*Edges\n1 2\n2 3\n"}, {"NAME": "new"}),
    ({"edges.csv": "source,target\nann,bob\nbob,cy\ncy,zed\n"}, {}),
]  # fmt: skip


@pytest.mark.parametrize(("files", "filled_in"), ADVICE)
def test_the_first_advice_works(read, files, filled_in):
    found, said = read(files)
    assert found != (SKILLS, TASKS, EDGES)
    advice = re.search(r"--drop-unknown|--[a-z-]+ ('[^']*'|[^\s,;]+)", said)[0]
    for blank, value in filled_in.items():
        assert value in said
        advice = advice.replace(blank, value)
    assert read(files, advice)[0] == (SKILLS, TASKS, EDGES)


@pytest.mark.parametrize(
    ("files", "options"),
    [
        ({"people.csv": "ann,sql;css\nbob,go\ncy,css\n"}, "--no-header"),
        ({"people.csv": "ann,sql,css\nbob,go\ncy,css\n", "tasks.csv": "shop\tsql;css\t100\napi\tgo\t40\n"}, "--no-header"),
        ({"people.csv": "id,name,skills\n1,ann,sql\n2,ann,css\n3,bob,go\n4,cy,css\n"}, "--column people.id=name --column people.skill=skills"),
        ({"people.csv": "id,A,B\nann,sql,css\nbob,go,\ncy,css,\n"}, "--column people.skills=A --column people.skills=B"),
    ],
)  # fmt: skip
def test_a_refusal_names_the_option_that_settles_it(read, files, options):
    found, said = read(files)
    assert found is None and re.sub("=.*", "", " ".join(options.split()[:2])) in said
    assert read(files, options)[0] == (SKILLS, TASKS, EDGES)


def test_numbers_under_numbered_skills_are_refused_either_way(read):
    files = {"people.csv": "id,skill1,skill2\nann,1,2\nbob,3,\ncy,2,\n"}
    for_levels, for_numbers = re.findall(r"--column \S+", read(files)[1])
    assert read(files, for_levels)[0][0]["bob"] == {"skill1"}
    assert read(files, for_numbers)[0][0]["bob"] == {"3"}


def test_a_first_line_that_matches_the_counts_is_either(read):
    files = {"people.csv": "id,skills\n1,sql\n2,css\n3,go\n", "edges.txt": "3 2\n1 2\n1 3\n"}
    as_edge, as_counts = re.findall(r"--no-header|--read-as \w+", read(files)[1])
    assert [len(read(files, option)[0][2]) for option in (as_edge, as_counts)] == [3, 2]


@pytest.mark.parametrize(
    ("files", "options", "fault"),
    [
        ({"people.csv": "id,sql,css,go\nann,ask,1,0\nbob,2,0,1\ncy,0,1,0\n"}, "", "row 2: column 'sql': 'ask' is no mark"),
        ({}, "--threshold 0.5", "the edges have no weights"),
        ({"tasks.csv": "id,skills,profit\n"}, "", "holds no tasks"),
        ({}, "--column id=a --column id=b", "given 2 times"),
        ({"edges.txt": "0 1 0 0\n1 0 0 0\n0 0 0 1\n0 0 1 0\n"}, "", "matrix of 4 nodes, but there are 3"),
    ],
)  # fmt: skip
def test_what_cannot_be_meant_is_refused(read, files, options, fault):
    found, said = read(files, options)
    assert found is None and re.search(fault, said)


def test_gml_strings_and_reals(tmp_path):
    text = 'Creator "graph [ x" graph [ node [ id 0 label "multigraph 1" skills "1e5" ]\n'
    text += 'node [ id 1 skills "b" ] edge [ source 0 target 1 value 5e-05 ] ]'
    (tmp_path / "g.gml").write_text(text)
    (tmp_path / "t.csv").write_text("id,skills,profit\nt,b,1\n")
    (tmp_path / "p.csv").write_text("id,skills\nmultigraph 1,b\n1,\n")
    instance = read_instance(tmp_path / "g.gml", tasks=tmp_path / "t.csv")
    assert instance.people[0] == Person("multigraph 1", ["1e5"])
    assert instance.edges == (("multigraph 1", "1", Decimal("5e-05")),)
    others = read_instance(tmp_path / "g.gml", tasks=tmp_path / "t.csv", people=tmp_path / "p.csv")
    assert others.edges == instance.edges


def test_sheets_are_found_by_their_columns_or_chosen(tmp_path):
    book = openpyxl.Workbook()
    for title, part in (("Sheet1", "tasks"), ("Q1", "people"), ("Who knows whom", "edges")):
        sheet = book.create_sheet(title)
        for line in USUAL[part].splitlines():
            sheet.append(line.split(","))
    book.save(path := tmp_path / "book.xlsx")
    assert summary(read_instance(path)) == (SKILLS, TASKS, EDGES)
    book.copy_worksheet(book["Q1"]).title = "Q2"
    book.save(path)
    assert (
        "'Q1' and 'Q2' could each hold the people; choose with --sheet people=NAME"
        in teamgroup("solve", path).stderr
    )
    assert "profit 140" in teamgroup("solve", path, "--sheet", "people=Q2").stdout


@pytest.mark.parametrize("name", ["x", "x.xlsx", "x.gml"])
def test_what_we_wrote_is_never_second_guessed(name, tmp_path):
    skills = ["a:1", "b:0", "{c}", "(d", "e)", "f g", "h_x000D_"]
    people = [Person(f"p{at}", [skill]) for at, skill in enumerate(skills)] + [
        Person("all", skills)
    ]
    write_instance(instance := Instance(people, [Task("t", skills, 1)], []), tmp_path / name)
    assert read_instance(tmp_path / name) == instance


REFUSALS = {
    "first-edge": "--read-as counts",
    "level-asked": "--read-as no-levels",
    "namesakes": "people.id=email",
    "not-an-edge": "--read-as counts",
    "pajek-several": "networks",
    "separator-guess": "--skill-separator",
    "shared-address": "--all-rows",
    "task-once-a-block": "--read-as blocks",
    "unknown-format": "GraphML, GEXF",
    "unread-table": "friendships.csv",
    "weight-unread": "edges.weight=closeness",
    "wrong-header-row": "What can you do?",
    "zero-weight": "--threshold",
}


@pytest.mark.parametrize(
    "case", sorted((FIXTURES / "inputs").iterdir()), ids=lambda path: path.name
)
def test_small_cases_on_the_command_line(case):
    command, expected = (case / "expected.txt").read_text("utf-8").splitlines()[:2]
    more = ["--skill-separator", " "] * (case.name == "skill-separator")
    run = teamgroup(*shlex.split(command)[1:], *more, cwd=case)
    if refusal := REFUSALS.get(case.name):
        assert (run.returncode, refusal in run.stderr) == (2, True)
        return
    if case.name == "hash-in-id":
        assert json.loads(run.stdout)["edges"] == [["Ann", "Bob #2"], ["#7", "Ann"]]
        return
    result = re.match(r"\w+ \d+", expected)[0]
    assert re.search(rf"{result}\b", f"{run.stdout} exit {run.returncode}"), run.stderr
    assert "id from" in run.stderr and ("people with" in run.stderr or run.returncode == 2)


def test_a_solution_may_have_a_total_and_share_options_with_the_tasks(tmp_path):
    (tmp_path / "people.csv").write_text(USUAL["people"])
    (tmp_path / "tasks.csv").write_text(USUAL["tasks"].replace("profit", "Fee"))
    (tmp_path / "s.csv").write_text("task,Who,count\nshop,ann,1\napi,bob,1\nTotal,,2\n")
    run = teamgroup(
        "check", ".", "s.csv", "--column", "profit=Fee", "--column", "members=Who", cwd=tmp_path
    )
    assert (run.returncode, run.stdout) == (0, "feasible, profit 140\n")


def test_lists_are_counted_without_parsing(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", {"people": 2, "edges": 3, "tasks": 99})
    tricky = ['],[\\"],', "\\", 'a"{,']
    data = {"meta": [1] * 9, "people": [{"id": tricky}] * 2, "edges": [tricky] * 3}
    require_counts(json.dumps(data).encode())
    with pytest.raises(InputError, match="limit of 3 edges"):
        require_counts(json.dumps(data | {"edges": [tricky] * 4}, indent=1).encode())
    with pytest.raises(InputError, match="limit of 2 people"):
        require_counts(json.dumps(data | {"people": [{"id": tricky}] * 3}).encode())


def test_too_many_edges_are_refused_within_a_gibibyte(tmp_path):
    with gzip.open(path := tmp_path / "x.json.gz", "wb", 1) as file:
        file.write(b'{"people": [], "tasks": [], "edges": [')
        file.writelines([b'["a","b"],' * 1_000_000] * 21)
        file.write(b'["a","b"]]}')
    code = "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**30, 2**30));"
    code += "from teamgroup_verify.cli import main; main()"
    run = subprocess.run(
        [sys.executable, "-c", code, "solve", path], capture_output=True, text=True
    )
    assert (run.returncode, "limit of 20,000,000 edges" in run.stderr) == (2, True)
