import json
import unicodedata
from decimal import Decimal

import networkx as nx
import openpyxl
import pytest

from teamgroup_ref import InputError, read_instance

PEOPLE = "id,skills,load\n007,C; café,2\n7,C++,1\nNA,C#,1\n"
TASKS = "id,skills,profit,capacity\nt1,C; C++,1250.5,1\nt2,café,20,\n"
EDGES = "source,target,weight\n007,7,0.5\n7,NA,0.125\n"


@pytest.fixture
def read(tmp_path):
    def from_texts(people=PEOPLE, tasks=TASKS, edges=EDGES, names=(), encode="utf-8", **options):
        paths = {}
        for part, text in (("people", people), ("tasks", tasks), ("edges", edges)):
            if text is not None:
                paths[part] = tmp_path / dict(names).get(part, f"{part}.csv")
                paths[part].write_bytes(text.encode(encode))
        return read_instance(**paths, **options)

    return from_texts


def test_lookalikes_stay_apart(read):
    instance = read()
    assert [(p.id, set(p.skills)) for p in instance.people] == [
        ("007", {"C", "café"}),
        ("7", {"C++"}),
        ("NA", {"C#"}),
    ]
    assert [(t.profit, t.capacity) for t in instance.tasks] == [(Decimal("1250.5"), 1), (20, None)]
    assert (instance.compatibility.kind, read(edges=None).compatibility.kind) == (
        "connected",
        "none",
    )


def european(text):
    return text.replace("; ", "|").replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: "\ufeff" + text,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "\n\n,,\n"),
        lambda text: "Staffing, autumn\n\n" + text,
        lambda text: text.replace(",", "\t"),
        lambda text: text.replace(",", " , "),
        lambda text: "sep=;\n" + european(text),
        european,
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: (
            text.replace("id,skills", "Name,SKILLS")
            .replace("profit", "Budget (USD)")
            .replace("source,target", "From,To")
        ),
        lambda text: "".join(
            ",".join(line.split(",")[::-1]) + ",note\n" for line in text.splitlines()
        ),
    ],
)
def test_saved_another_way_it_is_the_same_instance(read, change):
    assert read(*map(change, (PEOPLE, TASKS, EDGES))) == read()


@pytest.mark.parametrize(
    ("word", "page"),
    [("café", "cp1252"), ("żółć łąka", "cp1250"), ("программирование баз данных", "cp1251")],
)
def test_a_code_page_is_named_and_never_guessed(read, word, page):
    people, tasks = PEOPLE.replace("café", word), TASKS.replace("café", word)
    with pytest.raises(InputError, match=r'people.csv: line 2: .*"CSV UTF-8".*--encoding people='):
        read(people, tasks, encode=page)
    assert read(people, tasks, encode=page, encoding=page) == read(people, tasks, encode="utf-16")


@pytest.mark.parametrize(
    "cell", ["c; CAFÉ", '"C, café"', "c| café ", "\"['C', 'Café']\"", '"[""c"", ""café""]"']
)
def test_skill_cells(read, cell):
    assert read(tasks=f"id,skills,profit\nt,{cell},1\n").tasks[0].skills == {"C", "café"}


def test_a_comma_inside_a_skill_does_not_split_it(read):
    instance = read(
        'id,skills\na,"x; Sales, Retail"\nb,"Office (Word, Excel), y"\n',
        'id,skills,profit\nt,"sales, retail",1\n',
        None,
    )
    assert (instance.tasks[0].skills, instance.people[1].skills) == (
        {"Sales, Retail"},
        {"Office (Word, Excel)", "y"},
    )


def test_a_list_is_never_evaluated(read):
    with pytest.raises(InputError, match=r"row 2.*not a list of quoted names"):
        read(tasks="id,skills,profit\nt,[__import__('os').getcwd()],1\n")


def test_one_row_a_skill(read):
    assert read("id,skill,load\n007,C,2\n7,C++,1\n007,café,\nNA,C#,1\n") == read()
    with pytest.raises(InputError, match=r"row 3.*load 3, after 2"):
        read("id,skill,load\na,C,2\na,D,3\n", edges=None)


def budgets(*cells):
    return "id,skills,profit\n" + "".join(f't{n},C,"{cell}"\n' for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["$1,500"], ["1500"]),
        (["1.250,50 €", "1.500 €"], ["1250.5", "1500"]),
        (["1,500", "2.5"], ["1500", "2.5"]),
        (["1,500", "2,5"], ["1.5", "2.5"]),
        (["USD 1,234,567.89", "$5"], ["1234567.89", "5"]),
        (["1\u00a0250,5", "1e3"], ["1250.5", "1000"]),
        (["CHF 1'250.50"], ["1250.5"]),
    ],
)
def test_money(read, cells, values):
    assert [task.profit for task in read(tasks=budgets(*cells)).tasks] == list(map(Decimal, values))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1,500"], "row 2.*two ways.*--decimal"),
        (["1.500"], "row 2.*two ways"),
        (["5", "$100-$200"], "row 3.*is a range"),
        (["$5", "5 €"], "row 3.*one currency"),
        (["1,5", "2.5"], "row 3.*one way"),
        (["(5)"], "row 2.*negative"),
        (["inf"], "row 2.*not a finite number"),
        (["5k"], "row 2.*not a finite number"),
        ([""], "row 2.*no profit"),
    ],
)
def test_doubtful_money_is_refused(read, cells, message):
    with pytest.raises(InputError, match=f"tasks.csv: {message}"):
        read(tasks=budgets(*cells))


def test_options_settle_doubts(read):
    assert read(tasks=budgets("1,500"), decimal=",").tasks[0].profit == Decimal("1.5")
    tasks = "Ref,Needs,Budget,Price\nt,C,1,2\n"
    with pytest.raises(InputError, match="--column"):
        read(tasks=tasks)
    columns = {"tasks.id": "Ref", "tasks.skills": "needs"}
    with pytest.raises(InputError, match="'Budget' and 'Price' could each be the profit"):
        read(tasks=tasks, columns=columns)
    assert read(tasks=tasks, columns=columns | {"profit": "Price"}).tasks[0].profit == 2


def test_a_misspelt_column_is_pointed_out(read):
    with pytest.raises(InputError, match="capacity=capcity"):
        read(tasks=TASKS.replace("capacity", "capcity"))


def test_faults_in_several_files_come_together(read):
    with pytest.raises(InputError) as caught:
        read(PEOPLE + "7,D,1\n", TASKS + "t3,C,$1,500,1\n", EDGES + "7,8,1\n")
    for expected in (
        "people.csv: row 5: duplicate id '7'",
        "tasks.csv: row 4: has more cells",
        "edges.csv: row 4: nobody has the id '8'",
    ):
        assert expected in str(caught.value)


@pytest.mark.parametrize("tasks", [TASKS + 't3,"C', TASKS + "t3,C,12"])
def test_a_truncated_table_is_noticed(read, tasks):
    with pytest.raises(InputError, match=r"row 4.*truncated"):
        read(tasks=tasks)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "People"
    for row in (["Our staff"], ["Name", "Skills"], [7, "a"], [7, "b"]):
        book.active.append(row)
    book.active["A4"].number_format = "000"
    for title, rows in {
        "Tasks": [["id", "skills", "budget"], ["t", "a;b", 1.125]],
        "Edges": [["from", "to"], [7, "007"]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "x.xlsx")
    instance = read_instance(tmp_path / "x.xlsx")
    assert (instance.edges[0][:2], instance.tasks[0].profit) == (("7", "007"), Decimal("1.125"))
    book["Tasks"]["C2"] = "=1+1"
    book.save(tmp_path / "x.xlsx")
    with pytest.raises(InputError, match=r"sheet 'Tasks': row 2.*never computed"):
        read_instance(tmp_path / "x.xlsx")


@pytest.mark.parametrize(
    ("name", "write"), [("g.gml", nx.write_gml), ("g.graphml", nx.write_graphml)]
)
def test_graph_files_from_networkx(name, write, tmp_path):
    graph = nx.Graph([("a", "b", {"trust": 0.3}), ("b", "c", {"trust": 0.7})])
    nx.set_node_attributes(graph, {"a": "C; café", "c": "C++"}, "skills")
    write(graph, tmp_path / name)
    (tmp_path / "tasks.csv").write_text(TASKS, "utf-8")
    instance = read_instance(
        tmp_path / name, tasks=tmp_path / "tasks.csv", weight_attribute="trust"
    )
    assert [set(p.skills) for p in instance.people] == [{"C", "café"}, set(), {"C++"}]
    assert [edge.weight for edge in instance.edges] == [Decimal("0.3"), Decimal("0.7")]
    assert read_instance(tmp_path / name, tasks=tmp_path / "tasks.csv") == instance
    with pytest.raises(InputError, match="--tasks"):
        read_instance(tmp_path / name)


@pytest.mark.parametrize(
    "edges",
    [
        "# source target\n007 7 0.5 # close\n\n7\tNA\t0.125\n",
        "007,7,0.5\n7,NA,0.125",
        "007 7 {'weight': 0.5}\n7 NA {'weight': 0.125}\n",
    ],
)
def test_edge_lists(read, edges):
    assert read(edges=edges, names={"edges": "edges.txt"}) == read()


def test_lists_of_skill_lists(read):
    given = json.dumps([["a", 1], [], ["A"]]), json.dumps([["1", "A"]]), "0 1\n1 2\n"
    names = {"people": "experts.txt", "tasks": "tasks.json", "edges": "edges.txt"}
    instance = read(*given, names=names, default_profit=5)
    assert [(p.id, set(p.skills)) for p in instance.people] == [
        ("0", {"a", "1"}),
        ("1", set()),
        ("2", {"A"}),
    ]
    assert (instance.tasks[0].profit, len(instance.edges)) == (5, 2)
    with pytest.raises(InputError, match="--default-profit"):
        read(*given, names=names)


def test_a_total_row_is_nobody_and_an_empty_file_is_no_network(read):
    assert read(PEOPLE + "Total,,4\n") == read()
    with pytest.raises(InputError, match=r"edges\.csv: is empty"):
        read(edges="")
