"""The known ids and skills decide how a file is read. Where they cannot, the reader stops."""

# ruff: noqa: E501 (a whole file stands on one line)

import io
import json
import re
import shlex
import zipfile
from contextlib import suppress

import networkx as nx
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_ref import InputError, Team, read_instance, read_solution, write_instance
from tests.ref.usual_files import EDGES, SKILLS, TASKS, USUAL, converted, summary
from tests.support import effort, teamgroup

NUMBERED = {"people.csv": "id,skills\n1,sql;css\n2,go\n3,css\n4,\n"}
SPACED = {"people.csv": "id,skills\nAnn Lee,sql;css\nBo-Ng,go\n3rd,css\n"}


def graphml(*graphs, keys="", declaration=""):
    return f'{declaration}<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="y">{keys}{"".join(graphs)}</graphml>'


def graph(nodes, edges=("n0 n1", "n1 n2"), id="G"):
    ends = ('<edge source="{}" target="{}"/>'.format(*edge.split()) for edge in edges)
    inner = (f'<node id="n{at}">{data}</node>' for at, data in enumerate(nodes))
    return f'<graph id="{id}">{"".join(inner)}{"".join(ends)}</graph>'


def named(*names, key="name"):
    return [f'<data key="{key}">{name}</data>' for name in names]


def written_by(write, *arguments):
    write(nx.Graph(list(EDGES)), buffer := io.BytesIO(), *arguments)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([int(c) if c.isdigit() else c or None for c in line.split(",")])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


THE_SAME = [
    ("people.csv", "name,has_sql,has_css,has_go\nann,1,1,0\nbob,0,0,1\ncy,0,1,0\n"),
    ("people.csv", "name,Team,Skills.sql,Skills.css,Skills.go\nann,a,TRUE,TRUE,FALSE\nbob,b,FALSE,FALSE,TRUE\ncy,b,FALSE,TRUE,FALSE\n"),
    ("people.csv", "name,has_sql,has_css,has_go\nann,80,1,0\nbob,0,0,1\ncy,0,1,0\n"),
    ("people.json", '```json\n{"ann": ["sql", "css"], "bob": ["go"], "cy": ["css"]}\n```\n'),
    ("edges.csv", ",cy,ann\nbob,1E+00,1\nann,0E+00,0\n"),
    ("people.csv", "Name,sql,css,go\nHolders,1,2,1\nann,x,x,\nbob,,,x\ncy,,x,\n"),
    ("people.csv", "Name,sql,css,go\nann,1,1,0\nbob,0,0,1\ncy,0,1,0\nShare,33%,67%,33%\n"),
    ("tasks.csv", "engagementid,client,skills,profit\nshop,a,sql;css,100\napi,a,go,40\n"),
    ("edges.csv", "node,neighbours\nann,bob\nbob,ann cy\n"),
    ("people.csv", "name,sql level,css level,go level\nann,2,3,0\nbob,0,0,1\ncy,0,1,0\n"),
    ("people.csv", "name,Do you know sql?,Do you know css?,Do you know go?\nann,yes,yes,no\nbob,no,no,yes\ncy,no,yes,no\n"),
    ("people.csv", "name,Skill: sql,Skill css,Skill_go\nann,x,x,\nbob,,,x\ncy,,x,\n"),
    ("people.csv", "name,Skill (sql),Skill (css),Skill (go)\nann,x,x,\nbob,,,x\ncy,,x,\n"),
    ("people.csv", "name,sql (1-5),css (1-5),go (1-5)\nann,2,3,\nbob,,,1\ncy,,1,\n"),
    ("people.csv", "name,Other skills,sql,css\nann,,x,x\nbob,go,,\ncy,,,x\n"),
    ("people.csv", "badgeID,Office,skills\nann,1,sql;css\nbob,1,go\ncy,2,css\n"),
    ("people.csv", "Name,Student ID,Skills\nWei,ann,sql;css\nWei,bob,go\nLi,cy,css\n"),
    ("people.csv", "record_id,name,skill_id,skill\n1,ann,7,sql\n2,ann,8,css\n3,bob,9,go\n4,cy,8,css\n"),
    ("people.csv", "id,skills,Department\nann,sql;css,css\nbob,go,sales\ncy,css,css\n"),
    ("people.csv", "Name,sql,css,go\nann,x,x,\nbob,,,x\ncy,,x,\nHeadcount,1,2,1\n"),
    ("people.csv", "Name,sql,css,go\nann,4,5,\nbob,,,2\ncy,,3,\nHow many,1,2,1\nZusammen,4,8,2\n"),
    ("people.csv", "Timestamp,Name,Skills\n3/14/2026 9:00:00,ann,sql;css\n3/2/2026 9:00:00,bob,go\n3/1/2026 11:00:00,cy,css\n2/4/2026 9:00:00,ann,go\n"),
    ("people.csv", "Timestamp,Name,Skills\n2026/03/01 1:00:00 PM GMT+1,ann,sql;css\n2026/03/01 11:00:00 AM GMT+1,ann,go\n2026/01/01,bob,go\n2026/01/01,cy,css\n"),
    ("people.csv", "Name,Email,Skills\nann,office@x,sql;css\nbob,office@x,go\ncy,cy@x,css\n"),
    ("people.txt", '"id" "skills"\n"1" "ann" "sql;css"\n"2" "bob" "go"\n"3" "cy" "css"\n'),
    ("people.tsv", '"sql"\t"css"\t"go"\n"ann"\t1\t1\t0\n"bob"\t0\t0\t1\n"cy"\t0\t1\t0\n'),
    ("people.csv", "Here is the roster:\n\n```csv\n" + USUAL["people"] + "```\n\nAnything else, ann?\n"),
    ("people.md", "# Staff\n\n| **id** | skills |\n|:--|---|\n| ann | sql\\|css |\n| bob | go |\n| cy | css |\n\nThat is all.\n"),
    ("people.txt", "```\n| id | skills |\n|---|---|\n| ann | sql, css |\n| bob | go |\n| cy | css |\n```\n"),
    ("people.csv", 'id,skills,Notes\nann,sql;css,"see\n```\nx\n```"\nbob,go,\ncy,css,\n'),
    ("tasks.csv", "task,needs_sql,needs_css,needs_go,budget\nshop,1,1,0,100\napi,0,0,1,40\n"),
    ("tasks.csv", "Deal Key,Client ID,Skills,Value\nshop,7,sql;css,100\napi,7,go,40\n"),
    ("tasks.csv", "Project,Ticket number,Skills,Value\nWeb,shop,sql;css,100\nWeb,api,go,40\n"),
    ("tasks.csv", "task,sql,css,go,profit\nshop,1,1,0,100\napi,0,0,1,40\nTotal,1,1,1,140\n"),
    ("tasks.csv", "task,skills,profit,category\nshop,sql;css,100,web\napi,go,40,css\n"),
    ("tasks.csv", "task,skill,level,profit\nshop,sql,1,100\nshop,css,1,100\napi,go,1,40\n"),
    ("tasks.csv", "Skill,shop,api\nsql,x,\ncss,x,\ngo,,x\nprofit,100,40\n"),
    ("edges.csv", "Sender,Receiver\nann,bob\nbob,cy\n"),
    ("edges.csv", "Who knows whom\n\nNo,Mentor,Since,Mentee\n1,ann,2019,bob\n2,bob,2020,cy\n"),
    ("edges.csv", "Source,Target,Source name,Target name\n0,1,ann,bob\n1,2,bob,cy\n"),
    ("edges.csv", "name,friend 1,friend 2\nbob,ann,cy\nann,bob,\ncy,,\n"),
    ("edges.csv", 'name,knows\nbob,"ann, cy"\nann,bob\n'),
    ("edges.csv", "name,knows\nbob,ann;cy\n"),
    ("edges.csv", ",0,1\n0,ann,bob\n1,bob,cy\n"),
    ("edges.txt", "from to\n1 ann bob\n2 bob cy\n"),
    ("edges.csv", "a,b,c\nann,bob,0.5\nbob,cy,2\n"),
    ("edges.csv", "ann,bob #old friends\nbob,cy\n"),
    ("edges.txt", "bob ann cy\nann\n"),
    ("edges.txt", "ann: bob\nbob: ann, cy\n"),
    ("edges.adjlist", written_by(nx.write_adjlist)),
    ("edges.edgelist", written_by(nx.write_edgelist)),
    ("edges.gexf", written_by(nx.write_gexf)),
    ("edges.xml", written_by(nx.write_graphml)),
    ("edges.gexf", '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes><node id="0" label="cy"/><node id="1" label="bob"/><node id="2" label="ann"/></nodes><edges><edge source="2" target="1"/><edge source="1" target="0"/></edges></graph></gexf>'),
    ("edges.json", json.dumps(nx.node_link_data(nx.MultiGraph(list(EDGES)), edges="links"))),
    ("edges.json", '{"nodes": [{"name": "cy"}, {"name": "bob"}, {"name": "ann"}], "links": [{"source": 2, "target": 1}, {"source": 1, "target": 0}]}'),
    ("edges.json", '{"nodes": [{"id": "cy"}, {"id": "bob"}, {"id": "ann"}], "links": [{"source": 2, "target": 1}, {"source": 1, "target": 0}]}'),
    ("edges.json", '{"bob": ["ann", "cy"], "ann": []}'),
    ("edges.gml", 'graph [ node [ id 0 label "A" who "ann" ] node [ id 1 label "B" who "bob" ] node [ id 2 label "C" who "cy" ] edge [ source 0 target 1 ] edge [ source 1 target 2 ] ]'),
    ("edges.graphml", graphml(graph(f'<data key="d"><y:ShapeNode><y:Fill/><y:NodeLabel>{id}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data>' for id in SKILLS))),
    ("edges.graphml", graphml(graph(named(*SKILLS)), declaration='<?xml version="1.0" encoding="UTF-16"?>').encode("utf-16")),
    ("edges.csv", "who,bob\nann,x\ncy,x\n"),
    ("edges.csv", '"","V1","V2","V3"\n"ann",0,1,0\n"bob",1,0,1\n"cy",0,1,NA\n'),
    ("edges.csv", '"","bob","ann","cy"\n"1",0,1,1\n"2",1,0,0\n"3",1,0,0\n'),
    ("edges.csv", "bob,ann,cy\nFALSE,TRUE,TRUE\nTRUE,FALSE,FALSE\nTRUE,FALSE,FALSE\n"),
    ("edges.md", "```\n| from | to |\n|--|--|\n| ann | bob |\n| bob | cy |\n```\n"),
    ("edges.xlsx", workbook(Sheet="ann,bob\nbob,cy")),
    ("edges.csv", "Name,Knows [bob],Knows [ann],Knows [cy]\nann,x,,\nbob,,,x\ncy,,,\n"),
    ("people.csv", "id,skills\nann,sql - 4;css [2]\nbob,go (3 years);sql - 0\ncy,css - Expert\n"),
    ("people.csv", "id,skill,Rating\nann,sql,3\nann,css,1\nbob,go,2\nbob,sql,0\ncy,css,5\n"),
    ("edges.csv", "from,to,directed\nann,bob,false\nbob,cy,false\n"),
    ("people.csv", "id,Skill 1,Level 1,Skill 2,Level 2\nann,sql,3,css,1\nbob,go,2,sql,0\ncy,css,5,,\n"),
    ("people.csv", "name,Department,skill\nann,IT,sql\nann,,css\nbob,IT,go\ncy,Art,css\n"),
    ("edges.csv", "from,to,time\nann,bob,0\nbob,cy,20\n"),
    ("edges.csv", "id,with_ann,with_bob,with_cy\nann,0,1,0\nbob,1,0,1\ncy,0,1,0\n"),
    ("edges.csv", "ann,bob,{}\r\nbob,cy,{'weight': 1}\r\n"),
    ("edges.csv", "from,to,type,note\nann,bob,friend,-\nbob,cy,colleague,met in May\n"),
    ("people.csv", "id,Nickname,Manager,Reports to,skills\nann,ann,bob,bob,sql;css\nbob,b,,cy,go\ncy,cy,bob,,css\n"),
    ("edges.xlsx", workbook(Sheet=",ann,bob,cy\nann,,1,\nbob,1,,1\ncy,,1,")),
]  # fmt: skip


@pytest.mark.parametrize(("name", "text"), THE_SAME, ids=range(len(THE_SAME)))
def test_a_file_with_one_reading_needs_no_option(name, text, tmp_path):
    instance, said = converted(tmp_path, {name: text})
    assert instance and summary(instance) == (SKILLS, TASKS, EDGES), said


def pairs(instance, kind="edges"):
    listed = instance.edges if kind == "edges" else instance.compatibility.apart
    return {
        "-".join(sorted(pair[:2])) + "".join(f":{w}" for w in pair[2:] if w != 1) for pair in listed
    }


@pytest.mark.parametrize(
    ("people", "name", "text", "expected"),
    [
        (NUMBERED, "edges.txt", "1 2 3\n1 3 4\n2 3 1\n", "1-2:3,1-3:4,2-3"),
        (NUMBERED, "edges.txt", "1 2 1\n2 3 1\n", "1-2,2-3"),
        (NUMBERED, "edges.txt", "1 2 3 4\n2 3\n4\n", "1-2,1-3,1-4,2-3"),
        (NUMBERED, "edges.txt", "5 1\n1 2\n", "1-2"),
        (NUMBERED, "edges.csv", "1;2;0,5\n2;3;1,5\n", "1-2:0.5,2-3:1.5"),
        (NUMBERED, "edges.csv", "id,source,target,papers\n1,3,4,2\n2,2,4,1\n", "3-4,2-4"),
        (NUMBERED, "edges.tsv", "from\tto\n1\t3\t4\n2\t2\t4\n", "3-4,2-4"),
        (NUMBERED, "edges.tsv", '"X1"\t"X2"\t"X3"\n"1"\t0\t1\t0\n"2"\t1\t0\t2\n"3"\t0\t2\t0\n', "1-2,2-3:2"),
        (NUMBERED, "edges.csv", ",3,4\n1,0,1\n2,1,0\n", "1-4,2-3"),
        (NUMBERED, "edges.csv", "1,2,3,4\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", "1-2,3-4"),
        (NUMBERED, "edges.gml", 'graph [ node [ id 1 name "4" ] node [ id 2 name "1" ] node [ id 3 name "2" ] edge [ source 1 target 2 ] ]', "1-4"),
        (NUMBERED, "edges.gml", "graph [ node [ id 1 rank 2 ] node [ id 2 rank 3 ] node [ id 3 rank 1 ] edge [ source 1 target 2 ] ]", "1-2"),
        (SPACED, "edges.csv", '"","Ann.Lee","Bo.Ng","X3rd"\n"Ann Lee",0,1,0\n"Bo-Ng",1,0,0\n"3rd",0,0,0\n', "Ann Lee-Bo-Ng"),
        ({}, "edges.csv", "Our network\nMade by,HR\nann,bob,0.5\n", "ann-bob:0.5"),
        ({}, "apart.csv", "p1,p2,p3,reason\nann,bob,cy,x\n", "ann-bob,ann-cy,bob-cy"),
        (NUMBERED, "edges.gml", "graph [ node [ id 0 name 4.0 ] node [ id 1 name 3.0 ] edge [ source 1 target 0 ] ]", "3-4"),
        ({}, "edges.gml", 'graph [ node [ id 1 LabelGraphics [ text "ann" ] ] node [ id 2 LabelGraphics [ text "bob" ] ] edge [ source 1 target 2 ] ]', "ann-bob"),
        (SPACED, "edges.txt", '"from" "to"\n"1" "Ann Lee" "3rd"\n', "3rd-Ann Lee"),
        ({"people.csv": "id,skills\n#1,sql\nC# guy,go\n%x,\n"}, "edges.txt", "# pairs\n#1\tC# guy # close\n%x\t#1\n", "#1-C# guy,#1-%x"),
        ({"people.csv": "id,skills\nRené,sql\nZoë,go\n"}, "edges.graphml", graphml(graph(named("René", "Zoë"), ["n0 n1"]), declaration='<?xml version="1.0" encoding="ISO-8859-1"?>').encode("latin-1"), "René-Zoë"),
        ({}, "edges.gml", 'graph [ node [ id 0 label "ann" ] node [ id 1 label "bob" ] edge [ source 0 target 1 weight 0.5 sign "-" ] ]', "ann-bob:-0.5"),
        ({}, "edges.json", '{"nodes": [{"id": "ann"}, {"id": "bob"}], "edges": [{"source": "ann", "target": "bob", "weight": 0.7}, {"source": "bob", "target": "ann", "weight": 0.2}]}', "ann-bob:0.7,ann-bob:0.2"),
        ({}, "apart.csv", "first,second,also\nann,bob,cy\n", "ann-bob,ann-cy,bob-cy"),
        ({}, "apart.csv", "x,y,z\nann,bob,cy\nann,bob,\n", "ann-bob,ann-cy,bob-cy"),
        ({}, "apart.csv", "person,avoid,and\nann,bob,cy\n", "ann-bob,ann-cy"),
        (NUMBERED, "apart.csv", "a,b,c\n1,2,3\n", "1-2,1-3,2-3"),
        (NUMBERED, "apart.txt", "1 2 3\n3 4\n", "1-2,1-3,2-3,3-4"),
    ],
    ids=lambda value: "",
)  # fmt: skip
def test_the_ids_decide_what_a_cell_is(people, name, text, expected, tmp_path):
    instance, said = converted(tmp_path, people | {"edges.csv": "from,to\n"} | {name: text})
    assert instance and pairs(instance, name[:5]) == set(expected.split(",")), said


@pytest.mark.parametrize(
    ("files", "people", "tasks"),
    [
        ({"people.csv": "id,sql,css\nann,1,0\nbob,0,1\ncy,1,1\n"}, 3, 2),
        ({"people.csv": "id,rating,sql,go\nann,1,0,0\nbob,0,1,0\ncy,0,0,1\n", "tasks.csv": "id,skills,profit\nt,rating,5\n"}, 3, 1),
        ({"people.csv": "id,sql,css\nann,3,0\nbob,0,2\ncy,3,2\n"}, 3, 2),
        ({"people.csv": "id,sql,css\nann,2,2\nbob,4,4\ncy,3,3\n"}, 3, 2),
        ({"people.csv": "id,sql,css\nann,x,\nbob,,x\ncy,,x\nSum,x,\nMax,,x\n"}, 5, 2),
        ({"tasks.csv": "id,sql,css,profit\nAverage,1,0,10\nTotal rebuild,0,1,30\nboth,1,1,40\nGap,0,1,7\n"}, 3, 4),
        ({"people.csv": "id,has_data_science,has_go\nann,1,0\nbob,0,1\ncy,0,1\n", "tasks.csv": "id,req.data.science,req.go,profit\nt,1,1,5\n"}, 3, 1),
        ({"people.csv": "id,skills\nann,sql:4;css:3\nbob,go:2\ncy,css:2\n", "tasks.csv": "id,skills,profit\nt,sql:4;css:2,5\n"}, 3, 1),
    ],
)  # fmt: skip
def test_nobody_is_lost_to_a_coincidence(files, people, tasks, tmp_path):
    instance, said = converted(tmp_path, files)
    assert instance and (len(instance.people), len(instance.tasks)) == (people, tasks), said
    assert instance.tasks[0].skills & {s for person in instance.people for s in person.skills}


@pytest.mark.parametrize(
    ("people", "tasks"),
    [
        (",ann,bob,cy\nsql,x,,\ncss,x,,x\ngo,,x,\n", "id,needs_sql,needs_css,needs_go,profit\nshop,1,1,0,100\napi,0,0,1,40\n"),
        ("id,sql,css,go\nann,x,x,\nbob,,,x\ncy,,x,\n", "deal_id,Skill 1,Skill 2,Skill 3,profit\nshop,sql,css,,100\napi,go,,,40\n"),
        ("id,sql,css,go,Hours per week\nann,x,x,,40\nbob,,,x,20\ncy,,x,,40\n", "id,Needs,Hours per week,profit\nshop,sql;css,20,100\napi,go,20,40\n"),
    ],
)  # fmt: skip
def test_each_table_is_read_in_the_light_of_the_other(people, tasks, tmp_path):
    instance, said = converted(tmp_path, {"people.csv": people, "tasks.csv": tasks})
    assert instance and summary(instance) == (SKILLS, TASKS, EDGES), said


@pytest.mark.parametrize(("heading", "part"), [("Won't work with", "apart"), ("Friends", "edges")])
@pytest.mark.parametrize("ids", [("ann", "bob", "cy"), ("1", "2", "3")])
def test_a_column_of_the_roster_that_names_people_is_not_passed_over(heading, part, ids, tmp_path):
    a, b, c = ids
    files = {"people.csv": f"id,skills,{heading}\n{a},sql,{b};{c}\n{b},go,\n{c},css,\n", "edges.csv": "from,to\n"}  # fmt: skip
    instance, said = converted(tmp_path, files)
    assert (instance, f"names {b!r} in row 2" in said) == (None, True)
    assert converted(tmp_path, files, shlex.join(["--ignore", heading]))[0]
    paths = {"people": tmp_path / "people.csv", "tasks": tmp_path / "tasks.csv"}
    instance = read_instance(
        **paths, **{part: paths["people"]}, columns={f"{part}.target": heading}
    )
    assert pairs(instance, part) == {f"{a}-{b}", f"{a}-{c}"}


def test_a_dash_inside_the_name_of_a_skill_is_no_level(tmp_path):
    people = "id,skills\nann,Cloud - AWS (expert)\nbob,Cloud - GCP - 2\ncy,Cloud - Azure\n"
    instance, _ = converted(tmp_path, {"people.csv": people})
    assert [min(one.skills) for one in instance.people] == ["Cloud - AWS", "Cloud - GCP", "Cloud - Azure"]  # fmt: skip


TWO_READINGS = [
    {"people.csv": "id,skills,Certificates\nann,sql,css\nbob,go,first aid\ncy,css,\n"},
    {"people.csv": "id,sql,css,go\nann,4,2,1\nbob,1,1,5\ncy,1,3,1\n"},
    {"people.csv": "id,sql,css\nann,2,\nbob,,3\ncy,,1\ndee,1,2\n"},
    {"people.csv": "id,sql,css\nann,2,\nbob,,3\ncy,,1\nSum,4,4\n"},
    {"people.csv": "id,skills,Workload\nann,sql;css,2\nbob,go,1\ncy,css,1\n"},
    {"people.csv": "name,badge_id,skill\nann,7,sql\nann,8,css\n", "edges.csv": "from,to\n"},
    {"people.csv": "name,Contact,skill\nann,a@x,sql\nann,b@x,css\n", "edges.csv": "from,to\n"},
    {"people.csv": "id,employee_id,skills\n1,2,sql\n2,3,css\n3,1,go\n", "edges.csv": "from,to\n1,2\n"},
    {"people.csv": "Timestamp,Name,Email,Skills\n1,Ann,a@x,sql\n2,Annie,a@x,css\n", "edges.csv": "from,to\n"},
    {"people.xlsx": workbook(Sheet="id,skills\nann,sql,css\nbob,go\ncy,css")},
    {"tasks.csv": "id,skills,Also needs,profit\nshop,sql,css,100\napi,go,,40\n"},
    {"tasks.csv": "id,sql,css,go,Billable,profit\nshop,x,x,,y,100\napi,,,x,y,40\n"},
    {"tasks.csv": "Issue key,Project name,Skill,Value\nW-1,Web,sql,5\nW-2,Web,go,5\n"},
    {"edges.csv": "source,target,via\nann,bob,cy\n"},
    {"edges.csv": "source,target,liking\nann,bob,1\nbob,cy,-1\n"},
    {"edges.csv": "source,target,weight,relation\nann,bob,1,Friend\nbob,cy,1,Conflict\n"},
    {"edges.csv": "source,target,Worked together\nann,bob,yes\nbob,cy,no\n"},
    {"people.csv": "name,Phone,skill\nann,555-01,sql\nann,555-02,css\n", "edges.csv": "from,to\n"},
    {"apart.txt": "ann: bob, cy\nbob: ann\ncy: ann\n"},
    {"apart.csv": "person,avoid,Reported by\nann,bob,cy\n"},
    NUMBERED | {"edges.txt": "1 2 3\n2 4\n"},
    NUMBERED | {"edges.txt": "4 2\n1 2\n1 3\n"},
    NUMBERED | {"edges.csv": "from,to\n", "apart.txt": "1 2 3\n"},
    NUMBERED | {"edges.csv": "from,to\n", "apart.csv": "a,b,severity\n1,2,3\n"},
    {"people.csv": "id,skills\n2,sql\n3,css\n1,go\n", "edges.txt": "0 1 0\n1 0 0\n0 0 0\n"},
    {"edges.graphml": graphml(graph(map(str.__add__, named("ann", "bob", "cy"), named("bob", "cy", "ann", key="label"))))},
]  # fmt: skip


@pytest.mark.parametrize("files", TWO_READINGS, ids=range(len(TWO_READINGS)))
def test_each_reading_that_is_offered_works_and_gives_another_instance(files, tmp_path):
    instance, said = converted(tmp_path, files)
    offers = re.findall(r"; if [^;]*?, give (--[^;\n]*)", said)
    assert (instance, len(offers)) == (None, 2), said
    one, other = (converted(tmp_path, files, offer) for offer in offers)
    assert one[0] and other[0] and one[0] != other[0], (one, other)


@pytest.mark.parametrize(
    ("files", "options", "fault"),
    [
        ({"tasks.csv": "id,skills,profit\nt,sql (expert),1\n"}, "", "level 'expert'.*no-levels"),
        ({"tasks.csv": "id,skill,Min level,profit\nt,sql,3,1\n"}, "", "level '3'"),
        ({"tasks.csv": "id,sql,css,profit\nt,3,1,1\n"}, "", "level '3'"),
        ({"tasks.json": '[{"id": "t", "skills": {"sql": 3}, "profit": 1}]'}, "", "level '3'"),
        ({"tasks.csv": "id,skills,profit\nt,sql>=3,1\n"}, "", "level '3'"),
        ({"people.csv": "id,skills\nann,sql:4;css\nbob,go;sql:1\ncy,css;ux\n", "tasks.csv": "id,skills,profit\nt,sql:3;css;go,1\n"}, "", "level '3', which 'bob'"),
        ({"edges.json": json.dumps(nx.adjacency_data(nx.Graph(list(EDGES))))}, "", "or a node-link graph"),
        ({"edges.csv": "from,to,type\nann,bob,enemy\nbob,cy,peer\n"}, "", "marks some pairs as 'enemy'.*--ignore type$"),
        (NUMBERED | {"edges.csv": "name,friend 1,friend 2\n1,3,4\n2,4,\n"}, "", "each hold ids"),
        ({"tasks.csv": "id,Skill 1,Level 1,Skill 2,Level 2,profit\nt,sql,3,go,2,1\n"}, "", "level '3'"),
        ({"tasks.csv": "id,skills,profit\nt,sql (3+ years);go;css,1\n"}, "", r"level '3\+'"),
        ({"apart.csv": "a,b,conflict\nann,bob,yes\nbob,cy,no\n"}, "", "as 'no'.*--ignore conflict$"),
        ({"tasks.csv": "id,skills,profit\nshop,sql and css,100\n"}, "", "--skill-separator 'tasks= and '"),
        ({"edges.csv": "from,to,papers\nann,bob,3\nbob,cy,0\n"}, "", "'papers' may hold weights"),
        ({"people.csv": "name,Department,skill\nann,IT,sql\nann,Art,css\n"}, "", "'Department' differs for 'ann'"),
        ({"tasks.csv": "id,Skill 1,Level 1,Skill 2,Level 2,profit\nt,sql,1,go,2,1\n"}, "", "'go' at the level '2'"),
        ({"tasks.csv": "project,Client,skill,budget\nshop,North,sql,9\nshop,South,go,9\n"}, "", "'Client' differs for 'shop'"),
        ({"apart.csv": "a,b,conflict\nann,bob,no\n"}, "", "as 'no'.*--ignore conflict$"),
        ({"edges.csv": "Who,Manager,Friend\nann,cy,bob\n"}, "--column edges.target=Friend", "each hold ids; give --column edges.source"),
        ({"people.csv": "id,has_sql,has_go,wants_sql,wants_go\nann,1,0,0,1\nbob,0,1,1,0\ncy,0,0,0,0\n"}, "", "'has_sql' and 'wants_sql'"),
        ({"people.csv": "Timestamp,id,skills\n1/2/2026,ann,sql\n2/1/2026,ann,go\n"}, "", "which is the latest"),
        ({"edges.csv": "from,to,weight\nann,bob,0.7\nbob,cy,\n"}, "--threshold 0.5", "row 3: has no weight"),
        ({"edges.csv": "from,to,papers\nann,bob,7\n"}, "--threshold 2", "'papers', give --weight-attribute"),
        ({"edges.graphml": graphml(graph(named(*SKILLS)))}, "--threshold 0.5", "no weights"),
        ({"edges.csv": "from,to,knows\nann,bob,1\nbob,cy,0\n"}, "", "edges.weight=knows"),
        ({"people.csv": "id,skills,Interest in sql,Interest in go\nann,css,x,\n"}, "", "--ignore 'Interest in sql'"),
        (NUMBERED | {"edges.gml": 'graph [ node [ id 1 name "4" ] node [ id 2 name "9" ] edge [ source 1 target 2 ] ]'}, "", "edges.id=name"),
        (NUMBERED | {"edges.csv": "id,n1,n2\n1,2,3\n2,1,\n3,1,\n"}, "", "each hold ids"),
        (NUMBERED | {"edges.csv": ",1,,\n1,,,\n,,,1\n,,1,\n"}, "", "start with an empty cell"),
        ({"edges.mtx": "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n"}, "", "1 of its 2 entries"),
        ({"apart.csv": "name\nann\nbob\n"}, "", "only one person in each row"),
        ({}, "--negative-apart", "no weights"),
        ({"apart.csv": "a,b,weight\nann,bob,1\nann,cy,0\n"}, "", "row 3: the column 'weight' is 0"),
        ({"edges.graphml": graphml(graph(named(*SKILLS), id="old"), graph(named(*SKILLS), id="new"))}, "", "'old', 'new'.*--network"),
        ({"edges.graph": "3 2\n2\n1 3\n2\n"}, "", "'.graph' is not a known format.*GEXF"),
        ({"edges.txt": "graph G {\n ann -- bob;\n}\n"}, "", "not in a known format"),
        ({"edges.txt": "ann knows bob\nbob knows cy\n"}, "", "edges.txt"),
        ({"edges.csv": "from,to\nAnn,Bob\n"}, "", "'Ann'.*such as 'ann'"),
        ({"edges.csv": "from,to\nAnn,Bob\n"}, "--drop-unknown", "'Ann'.*such as 'ann'"),
        ({"edges.csv": "from,to\nann,7\nbob,8\n"}, "", "nobody has the id '7'"),
        ({"edges.csv": "ann,bob\nfrom,to\nbob,cy\n"}, "", "nobody has the id 'from'"),
        ({"people.md": "```\nid,skills\nann,sql\n```\n```\nid,skills\nbob,go\n```\n"}, "", "several fenced"),
        ({"people.xlsx": workbook(People=USUAL["people"], Temps="who,can\ndee,sql")}, "", "'Temps'.*--ignore Temps"),
        ({}, "--tasks people.csv", "--tasks is given 2 times"),
    ],
    ids=lambda value: "",
)  # fmt: skip
def test_what_cannot_be_honoured_is_refused(files, options, fault, tmp_path):
    instance, said = converted(tmp_path, files, options)
    assert instance is None and re.search(fault, said), said
    assert "--drop-unknown" not in said or "'from'" in said


def test_a_weight_of_0_is_an_edge_or_none_as_the_threshold_says(tmp_path):
    files = {"edges.csv": "from,to,weight\nann,bob,0\n"}
    rules = [converted(tmp_path, files, f"--threshold {t}")[0].compatibility for t in ("0", "0.1")]
    assert [str(rule.threshold) for rule in rules] == ["0", "0.1"]


def test_each_table_may_have_its_own_encoding(tmp_path):
    files = {"people.csv": "id,skills\nann,čeština\nbob,\ncy,\n".encode("cp1250")}
    files["tasks.csv"] = "id,skills,profit\nt,čeština,1\n"
    instance, _ = converted(tmp_path, files, "--encoding people=cp1250")
    assert instance.people[0].skills == instance.tasks[0].skills == {"čeština"}


@pytest.fixture
def folder(tmp_path):
    for part in ("people", "tasks"):
        (tmp_path / f"{part}.csv").write_text(USUAL[part])
    return tmp_path


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("feuds.txt", "ann bob\n"),
        ("friends.dot", "graph {\n ann -- bob;\n}\n"),
        ("org.graphml", graphml(graph(named(*SKILLS)))),
        ("more.csv", "id,skills,profit\nblog,css,5\n"),
        ("leave.json", '["ann"]'),
        ("feuds.xlsx", workbook(Sheet="ann,bob")),
        ("people.old.csv", USUAL["people"]),
        ("people.extra.text", "dee,sql\n"),
        ("long.txt", "nothing\n" * 6000 + "ann bob\n"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_beside_the_tables_is_not_passed_over(name, content, folder):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError, match=name):
        read_instance(folder)
    assert len(read_instance(folder, ignore=name).people) == 3


def test_notes_and_our_own_outputs_beside_the_tables_are(folder):
    (folder / "notes.txt").write_text("Ask ann whether the go project is still on.\n")
    (folder / "people.csv.bak").write_text(USUAL["people"])
    (folder / "people.old.ods").write_bytes(b"PK\x03\x04\0")
    (folder / "skills.csv").write_text("skill\nsql\ncss\n")
    for name in ("teams.csv", "teams.json", "teams.xlsx"):
        assert teamgroup("solve", folder, "-o", folder / name).returncode == 0
    for name in ("all.json", "all.xlsx", "all.gml", "all.graphml"):
        assert teamgroup("convert", folder, folder / name).returncode == 0
    assert summary(read_instance(folder)) == (SKILLS, TASKS, {})


def test_a_sheet_of_pairs_is_not_taken_for_edges(tmp_path):
    sheets = {"People": USUAL["people"], "Tasks": USUAL["tasks"], "Feuds": USUAL["edges"]}
    (path := tmp_path / "book.xlsx").write_bytes(workbook(**sheets))
    with pytest.raises(InputError, match=r"'Feuds'.*--sheet apart=NAME"):
        read_instance(path)
    assert pairs(read_instance(path, sheet={"apart": "Feuds"}), "apart") == {"ann-bob", "bob-cy"}


def test_a_new_roster_must_hold_the_pairs_of_an_instance(folder, tmp_path_factory):
    (folder / "apart.csv").write_text("ann,bob\nann,cy\n")
    write_instance(read_instance(folder), whole := tmp_path_factory.mktemp("whole") / "x.json")
    (fewer := whole.with_name("p.csv")).write_text("id,skills\nann,sql\nbob,go\n")
    with pytest.raises(InputError, match=r"x.json: apart\[1\]: nobody has the id 'cy'"):
        read_instance(whole, people=fewer)
    assert pairs(read_instance(whole, people=fewer, drop_unknown=True), "apart") == {"ann-bob"}


def test_only_the_first_twenty_faults_are_shown(tmp_path):
    _, said = converted(tmp_path, {"edges.csv": "from,to\nann,bob\n" + "ann,zed\n" * 30})
    assert (said.count("'zed'"), said.count("--drop-unknown"), "and more" in said) == (20, 1, True)


def test_apart_adds_to_the_pairs_of_a_folder(folder, tmp_path_factory):
    (folder / "apart.csv").write_text("ann,bob\n")
    (more := tmp_path_factory.mktemp("more") / "more.csv").write_text("bob,cy\nbob,ann\n")
    assert read_instance(folder, apart=more).compatibility.apart == (("ann", "bob"), ("bob", "cy"))


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("Group ID,Title,Size,Student 1 name,Student 1 login,Student 2 name,Student 2 login\n1,shop,2,Ann,ann,Cy,cy\n2,api,1,Bob,bob,,\n", ""),
        ("Group,Name,Login\nshop,Ann,ann\napi,Bob,bob\nshop,Cy,cy\n", ""),
        ("What,Who\nshop,ann; cy\napi,bob\n", ""),
        ("task,members,Lead\nshop,ann; cy,ann\napi,bob,bob\n", ""),
        ("task,member\nshop,ann\n,cy\napi,bob\n", "blocks"),
        ("task,team,member\nshop,1,ann\n,,cy\napi,2,bob\n", "blocks"),
    ],
)  # fmt: skip
def test_the_ids_show_which_columns_hold_the_teams(text, reading, folder, tmp_path_factory):
    (path := tmp_path_factory.mktemp("teams") / "teams.csv").write_text(text)
    found = read_solution(path, instance=read_instance(folder), read_as=shlex.split(reading))
    assert found.teams == (Team("shop", ["ann", "cy"]), Team("api", ["bob"]))


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("task,members,Lead\nshop,ann,cy\n", "'Lead' names 'cy'"),
        ("task,Who\nshop,ann\nshop,cy\n", "teams.member=Who"),
        ("task,member\nshop,ann\n,bob\nshop,cy\n", "--read-as blocks"),
        ("task,members,Reserves\nshop,ann,bob; cy\n", "'Reserves' names 'bob'"),
        ("task,team,member\nshop,1,ann\n,1,cy\n", "--read-as blocks"),
    ],
)
def test_no_member_is_passed_over(text, fault, folder, tmp_path_factory):
    (path := tmp_path_factory.mktemp("teams") / "teams.csv").write_text(text)
    with pytest.raises(InputError, match=fault):
        read_solution(path, instance=read_instance(folder))


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/styles.xml"])
def test_the_limit_on_nesting_holds_inside_a_workbook(part, tmp_path):
    source = zipfile.ZipFile(io.BytesIO(workbook(People=USUAL["people"], Tasks=USUAL["tasks"])))
    with zipfile.ZipFile(path := tmp_path / "deep.xlsx", "w", zipfile.ZIP_DEFLATED) as copy:
        for name in source.namelist():
            copy.writestr(name, b"<a>" * 10**6 if name == part else source.read(name))
    with pytest.raises(InputError, match=f"{part}: is nested deeper than the limit of 64"):
        read_instance(path)


CELLS = st.sampled_from(
    [*SKILLS, *["sql", "css", "go", "shop", "api", "id", "name", "skills", "skill", "level", "task", "profit", "from", "to", "weight"],
     *["member", "Timestamp", "email", "has_sql", "Total", "Max", "x", "no", "0", "1", "2", "3", "-1", "0.5", "#", "a;b", "[", "```", "-", "1/2/2026"], ""]
)  # fmt: skip


@pytest.mark.parametrize("part", ["people", "tasks", "edges", "apart", "teams"])
@effort(1.5)
@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=5),
    st.sampled_from(", |"),
    st.booleans(),
    st.booleans(),
)
def test_any_table_is_read_or_refused(part, tmp_path_factory, rows, delimiter, headed, header):
    files = {name: tmp_path_factory.getbasetemp() / f"{name}.csv" for name in (*USUAL, part)}
    first = (USUAL | {"teams": "task,member\n"}).get(part, "a,b\n").split("\n")[0].split(",")
    texts = USUAL | {part: "\n".join(map(delimiter.join, [first] * headed + rows))}
    for name, path in files.items():
        path.write_text(texts[name])
    teams = files.pop("teams", None)
    with suppress(InputError):
        instance = read_instance(**files, header=header)
        assert instance.people and instance.tasks
        assert not teams or isinstance(
            read_solution(teams, instance=instance, header=header).teams, tuple
        )
