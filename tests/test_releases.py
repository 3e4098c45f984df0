"""Files that an earlier release wrote still open whole."""

import json
import shutil
from dataclasses import replace

import pytest

from teamgroup_ref import instance_to_json, read_instance, read_solution, solution_to_json
from teamgroup_verify import check
from tests.support import FIXTURES, ROOT, teamgroup

AGENCY = ROOT / "examples" / "agency.json"
RELEASES = sorted((FIXTURES / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@each_release
def test_an_instance_and_its_solution_are_read_and_written_back_unchanged(release):
    instance = read_instance(release / "instance.json")
    solution = read_solution(release / "solution.json")
    assert instance_to_json(instance) == (release / "instance.json").read_text("utf-8")
    assert solution_to_json(solution) == (release / "solution.json").read_text("utf-8")
    assert check(instance, solution).optimal == "valid"


@each_release
def test_tables_workbooks_and_graphs_open_as_they_were_written(release):
    folder = release / "formats"
    instance, solution = (
        read_instance(folder / "instance.json"),
        read_solution(folder / "teams.json"),
    )
    for name in ("tables", "tables.xlsx", "graph.gml", "graph.graphml"):
        found = read_instance(folder / name)
        assert sorted(found.edges) == sorted(instance.edges)
        assert replace(found, edges=instance.edges) == instance
    for path in folder.glob("teams.*"):
        assert read_solution(path, instance=instance).teams == solution.teams


def report_of(folder):
    run = teamgroup("report", folder, "--json")
    return run.returncode, json.loads(run.stdout)


def as_far_as(stored, shown):
    """What is shown, without the keys that the stored release did not have yet."""
    if isinstance(stored, list) and isinstance(shown, list):
        return [as_far_as(*pair) for pair in zip(stored, shown, strict=True)]
    if isinstance(stored, dict) and isinstance(shown, dict):
        return {key: as_far_as(stored[key], shown[key]) for key in stored}
    return shown


def copy_of(folder, tmp_path):
    return shutil.copytree(folder, tmp_path / folder.name)


@each_release
@pytest.mark.parametrize(("name", "status"), [("verify", 0), ("failed", 1)])
def test_a_stored_campaign_is_shown_whole(release, name, status, tmp_path):
    folder = copy_of(release / name, tmp_path)
    stored, (code, shown) = json.loads((folder / "report.json").read_bytes()), report_of(folder)
    for ours, theirs in zip(shown["failures"], stored["failures"], strict=True):
        assert read_instance(ours["instance_file"]).people
        theirs["instance_file"] = ours["instance_file"]
    assert (code, as_far_as(stored, shown)) == (status, stored)
    made_by = json.loads((folder / "run.json").read_bytes())["code"]
    assert made_by in (folder / "report.html").read_text("utf-8")
    assert all(
        f.read_bytes() == (folder / f.name).read_bytes() for f in (release / name).glob("*.*")
    )


@each_release
def test_a_killed_campaign_is_shown_with_its_failures(release, tmp_path):
    folder = copy_of(release / "failed", tmp_path)
    stored = json.loads((folder / "report.json").read_bytes())
    (folder / "report.json").unlink()
    with (folder / "results.jsonl").open("a") as journal:
        journal.write('{"key": "2')
    code, shown = report_of(folder)
    assert (code, shown["interrupted"], shown["algorithms"]) == (1, True, stored["algorithms"])
    assert [(f["property"], f["count"]) for f in shown["failures"]] == [("guarantee", 2)]


def test_a_lost_case_that_the_first_release_let_pass_is_incomplete(tmp_path):
    folder = copy_of(FIXTURES / "releases" / "9297bac" / "verify", tmp_path)
    stored = json.loads((folder / "report.json").read_bytes())
    (folder / "report.json").write_text(json.dumps(stored | {"lost": ["one"]}))
    code, shown = report_of(folder)
    assert (code, "holds" in {claim["verdict"] for claim in shown["claims"]}) == (1, False)


@each_release
def test_a_stored_experiment_is_shown(release, tmp_path):
    folder = copy_of(release / "experiment", tmp_path)
    code, shown = report_of(folder)
    assert (code, len(shown["claims"]), shown["runs"]) == (0, 4, 2)
    assert "Profit against load" in (folder / "report.html").read_text("utf-8")
    rows = (folder / "results.csv").read_bytes().splitlines(keepends=True)
    (folder / "results.csv").write_bytes(b"".join(rows[:-1]))
    assert report_of(folder)[1]["interrupted"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", [("verify", AGENCY), ("experiment", "--max-people", 6, "--runs", 2)]
)
def test_report_repeats_what_the_command_printed(command, tmp_path):
    made = json.loads(teamgroup(*command, "--out", tmp_path, "--json").stdout)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert report_of(tmp_path) == (0, made)
    assert (tmp_path / "report.html").read_text("utf-8") == page


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("run.json", "", "holds no readable run.json"),
        ("run.json", '{"format": "teamgroup-run/9"}', "upgrade teamgroup"),
        ("run.json", '{"format": "teamgroup-run/1", "command": "verify"}', "run.json: is damaged"),
        ("report.json", "[1", "report.json: is damaged"),
        ("report.json", "{}", "report.json: is damaged"),
        ("results.jsonl", "{}\n", "line 1 is damaged"),
    ],
)
def test_a_damaged_folder_is_bad_input(file, text, cause, tmp_path):
    folder = copy_of(RELEASES[0] / "verify", tmp_path)
    (folder / file).write_text(text)
    run = teamgroup("report", folder)
    assert (run.returncode, cause in run.stderr, "Traceback" in run.stderr) == (2, True, False)


def test_a_stored_benchmark_is_shown_and_serves_as_a_baseline(tmp_path):
    folder = copy_of(FIXTURES / "bench", tmp_path)
    stored, (code, shown) = json.loads((folder / "report.json").read_bytes()), report_of(folder)
    assert (code, {key: shown[key] for key in stored}) == (0, stored)
    instance = FIXTURES / "releases" / "9297bac" / "instance.json"
    run = teamgroup("bench", instance, "--solver", "greedy", "--baseline", folder, "--json")
    found = json.loads(run.stdout)
    assert (found["not_compared"], found["incomplete"]) == (0, False)
    assert "poorer" not in {one["kind"] for one in found["regressions"]}
