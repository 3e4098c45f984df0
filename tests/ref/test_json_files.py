import gzip
import json
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from teamgroup_generators import instances
from teamgroup_ref import (
    InputError,
    Instance,
    Person,
    Solution,
    Task,
    Team,
    instance_from_json,
    instance_to_json,
    read_instance,
    read_solution,
    solution_from_json,
    solution_to_json,
    solve,
    write_instance,
    write_solution,
)
from teamgroup_ref.io import limits
from teamgroup_ref.rules.renaming import with_new_ids
from tests.support import EVERY_RULE, ROOT, effort

AGENCY = (ROOT / "examples" / "agency.json").read_text()
NAMES = st.text(max_size=6) | st.sampled_from(
    ["=SUM(A1)", "007", "7", "NA", "a; b", " x", "C", "c", "[1]", "'", "id", "Total", "#1", "a,b"]
)
FORMS = ["x.json", "x.json.gz", "folder", "x.xlsx", "x.gml", "x.graphml"]


@st.composite
def awkward(draw, names=NAMES):
    instance = draw(instances(variants=EVERY_RULE, max_people=4, max_tasks=2))
    ids = dict(
        zip(
            (p.id for p in instance.people),
            draw(st.lists(names, min_size=4, max_size=4, unique=True)),
            strict=False,
        )
    )
    metas = st.sampled_from([None, "=1", {"a": [1, Decimal("0.5")]}])
    amounts = st.sampled_from(["1", "1.125", "0.1", "12345678901234567.5"])
    people = [
        Person(ids[p.id], draw(st.sets(names, max_size=2)), p.load, draw(amounts), draw(metas))
        for p in instance.people
    ]
    tasks = [
        replace(t, id=t.id + draw(names), skills=draw(st.sets(names, min_size=1, max_size=2)))
        for t in instance.tasks
    ]
    edges = [(ids[a], ids[b], weight) for a, b, weight in instance.edges]
    rule = with_new_ids(instance.compatibility, lambda id: [ids[id]])
    return Instance(people, tasks, edges, rule, draw(names), draw(metas))


def canonical(instance):
    edges = sorted((*sorted(edge[:2]), edge.weight) for edge in instance.edges)
    return replace(instance, edges=edges)


@pytest.mark.parametrize("form", FORMS)
@given(data=st.data())
def test_instances_round_trip(form, data, tmp_path_factory):
    # XML cannot hold control characters, and the writer says so.
    instance = data.draw(
        awkward(NAMES.filter(str.isprintable) if form.endswith("graphml") else NAMES)
    )
    path = tmp_path_factory.mktemp("trip") / form
    write_instance(instance, path)
    assert canonical(read_instance(path)) == canonical(instance)


@given(instances(variants=EVERY_RULE))
def test_solutions_round_trip_with_their_prices(instance):
    solution = solve(instance, "approx-tg")
    assert solution_from_json(solution_to_json(solution)) == solution


@given(
    st.lists(
        st.builds(Team, NAMES, st.lists(NAMES, min_size=1, max_size=3), st.integers(0, 10**7)),
        max_size=3,
    )
)
def test_teams_round_trip_through_csv(tmp_path_factory, teams):
    path = tmp_path_factory.mktemp("trip") / "teams.csv"
    write_solution(Solution(teams), path)
    assert list(read_solution(path).teams) == teams


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_opens_in_any_unicode_form(encoding, tmp_path):
    (tmp_path / "x.json").write_bytes(AGENCY.encode(encoding))
    assert read_instance(tmp_path / "x.json") == instance_from_json(AGENCY)


def test_several_faults_are_reported_at_once_each_with_its_place(tmp_path):
    data = json.loads(AGENCY)
    data["people"][1]["lod"] = 2
    data["people"][3]["id"] = "analyst"
    data["tasks"][0]["profit"] = -1
    data["tasks"][1]["profit"] = float("nan")
    (tmp_path / "x.json").write_text(json.dumps(data))
    with pytest.raises(InputError) as caught:
        read_instance(tmp_path / "x.json")
    lines = str(caught.value).splitlines()
    assert all("x.json" in line for line in lines)
    for place, cause in [
        ("people[1]", "did you mean 'load'"),
        ("people[4]", "duplicate id"),
        ("tasks[0]", "negative"),
        ("tasks[1]", "finite"),
        ("edges[3]", "nobody has the id 'frontend-2'"),
    ]:
        assert any(place in line and cause in line for line in lines)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (AGENCY[:300].encode(), "truncated"),
        (gzip.compress(AGENCY.encode())[:200], "truncated"),
        (b"", "empty"),
        (b"[" * 100_000, "nested deeper"),
        (b'{"people": [], "tasks": [], "meta": ' + b"[" * 70 + b"]" * 70 + b"}", "nested deeper"),
        (b'{"people": [], "tasks": [], "tasks": []}', "appears twice"),
        (b'{"format": "teamgroup-instance/2"}', "format"),
        (b'{"people": [], "tasks": [], "name": ' + b"9" * 5000 + b"}", "too many digits"),
    ],
    ids=range(8),
)
def test_damaged_files_name_their_cause(content, cause, tmp_path):
    (tmp_path / "x.json").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_instance(tmp_path / "x.json")


def test_limits_apply_after_decompression_and_to_counts(tmp_path, monkeypatch):
    (tmp_path / "x.json.gz").write_bytes(gzip.compress(b" " * 100_000 + AGENCY.encode()))
    monkeypatch.setitem(limits.MOST_ROWS, "people", 3)
    with pytest.raises(InputError, match="limit of 3 people"):
        read_instance(tmp_path / "x.json.gz")
    monkeypatch.setattr(limits, "MOST_BYTES", 50_000)
    with pytest.raises(InputError, match="limit of 50,000 bytes"):
        read_instance(tmp_path / "x.json.gz")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "x.json"
    path.write_text("old")
    with pytest.raises(InputError):
        write_instance(Instance([], [Task("t", ["a"], 1, meta=object())]), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@cache
def written_once(whole, part):
    write_instance(instance_from_json(AGENCY), whole)
    return part.read_bytes()


@pytest.mark.parametrize(
    "form",
    [
        "x.json",
        "x.xlsx",
        "x.gml",
        "x.graphml",
        *(f"folder/{p}.csv" for p in ("people", "tasks", "edges", "settings")),
    ],
)
@effort(2.5)
@given(
    at=st.floats(0, 1),
    cut=st.sampled_from([0, 1, 5, 10**6]),
    junk=st.binary(max_size=8) | st.text('[]{}",;:0e-.\n<>& ', max_size=4).map(str.encode),
)
def test_arbitrary_bytes_give_an_instance_or_an_input_error(form, at, cut, junk, tmp_path_factory):
    folder = tmp_path_factory.getbasetemp() / form.replace("/", "-")
    whole = folder / form.partition("/")[0]
    data = written_once(whole, folder / form)
    start = int(at * len(data))
    (folder / form).write_bytes(data[:start] + junk + data[start + cut :])
    with suppress(InputError):
        assert instance_to_json(read_instance(whole)).startswith("{")


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-2, 3)
    | st.floats()
    | st.sampled_from(["", "backend-1", "none"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["id", "people", "task"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@pytest.fixture(scope="module")
def solution():
    return solution_to_json(solve(instance_from_json(AGENCY), "approx-tg"))


@effort(6.7)
@given(JSON, st.data())
def test_any_value_anywhere_gives_a_result_or_an_input_error(solution, value, data):
    text, parse = data.draw(
        st.sampled_from([(AGENCY, instance_from_json), (solution, solution_from_json)])
    )
    document = holder = json.loads(text)
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not (holder[key] and isinstance(holder[key], dict | list) and data.draw(st.booleans())):
            break
        holder = holder[key]
    holder[key] = value
    with suppress(InputError):
        assert isinstance(parse(json.dumps(document)), Instance | Solution)
