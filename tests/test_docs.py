"""The manual's commands and snippets run, and its lists are whole."""

import importlib
import os
import re
import shlex
import shutil
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from teamgroup_ref import instance_from_json, read_instance, solution_from_json
from teamgroup_verify import CLAIMS, check
from tests.support import ROOT, teamgroup

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SMALLER = {
    "verify": ["--instances", 5, "--jobs", 1],
    "falsify": ["--instances", 300, "--max-people", 8],
    "bench": ["examples/agency.json"],
    "experiment": ["--runs", 2, "--max-people", 8],
}
OUTPUT_OPTIONS = ("-o", "--out", "--plot", "--junit", "--markdown")
SAYS = {
    ("verify", 0): r"\AOK\b.*\n[1-9]\d* instance",
    ("verify", 1): r"(?s)\AFAILED: guarantee.*^  replay: teamgroup verify",
    ("falsify", 0): r"^(holds|refuted).*, after [1-9]\d* instance",
    ("falsify", 1): r"^refuted, after [1-9]\d* instance",
    ("solve", 0): r"; profit [1-9][\d,.]*",
    ("check", 0): r"\Afeasible, profit [1-9]",
    ("check", 3): r"^UNCONFIRMED",
    ("team", 0): r"^cost \d+: the cheapest",
    ("bench", 0): r"(?s)\A1 instance.*^OK: ",
    ("experiment", 0): r"^skills needed .* approx-tg",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name
    )


@pytest.fixture
def clone(pytester, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


def says_what_it_found(command, arguments, status, run):
    """Each command's output agrees with its status, and each file that it names is written."""
    named = [name for option, name in pairwise(arguments) if option in OUTPUT_OPTIONS]
    for path in map(Path, named + arguments[-1:] * (command == "convert")):
        assert path.stat().st_size if path.is_file() else list(path.iterdir()), path
    if (pattern := SAYS.get((command, status))) is not None:
        assert re.search(pattern, run.stdout, re.MULTILINE), run.stdout
    else:
        assert command in ("convert", "generate")
        written = (named or arguments)[-1]
        if written.endswith(".lp"):
            assert "Maximize" in Path(written).read_text("utf-8")
        else:
            assert read_instance(written).people


@pages_with("sh")
def test_commands(page, clone):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, command, *arguments = shlex.split(line, comments=True)
        smaller = () if "--export" in arguments else SMALLER.get(command, ())
        run = teamgroup(command, *arguments, *smaller)
        status = int(line.partition("# exits with ")[2] or 0)
        assert (program, run.returncode) == ("teamgroup", status), run.stderr
        says_what_it_found(command, arguments, status, run)


@pages_with("python")
def test_snippets(page, clone, pytester):
    """One that holds tests is run by pytest, as a reader would run it."""
    for snippet in blocks(page, "python"):
        if "def test_" in snippet:
            Path("test_snippet.py").write_text(snippet)
            passed, skipped, failed = pytester.inline_run("test_snippet.py").listoutcomes()
            assert (bool(passed), skipped, failed) == (True, [], [])
        else:
            assert "assert " in snippet
            exec(snippet, {})


def test_the_formats_example_is_a_certified_optimum():
    instance, solution = blocks(ROOT / "docs" / "formats.md", "json")
    assert check(instance_from_json(instance), solution_from_json(solution)).optimal == "valid"


@pytest.mark.parametrize("package", ["teamgroup_ref", "teamgroup_generators", "teamgroup_verify"])
def test_every_public_name_exists_and_is_documented(package):
    module, page = importlib.import_module(package), (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in module.__all__:
        assert f"`{name}`" in page
        assert not isinstance(getattr(module, name), type(module))


def test_the_claims_page_agrees_with_the_ledger():
    rows = re.findall(
        r"(?m)^\| `([\w-]+)` .*\| \**(holds|refuted|untestable)",
        (ROOT / "docs" / "claims.md").read_text("utf-8"),
    )
    assert dict(rows) == {id: claim.expected for id, claim in CLAIMS.items()}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
