"""The manual's commands and snippets run and print what it shows, and its lists are whole.

Each page is followed from the top in an empty folder. A block is saved as a file if the line before
it ends with that file's name and a colon.
"""

import doctest
import importlib
import re
import shlex
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from teamgroup_ref import instance_from_json, solution_from_json
from teamgroup_verify import CLAIMS, check
from tests.support import ROOT, teamgroup

REFERENCE = ROOT / "docs" / "reference"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:`([\w/]+\.\w+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
# The quick test makes the long commands smaller, and so can compare only their first words.
SMALLER = {
    "verify": ["--instances", "20", "--max-people", "8", "--jobs", "1"],
    "falsify": ["--instances", "300"],
    "bench": [ROOT / "examples" / "agency.json"],
    "experiment": ["--seeds", "2", "--jobs", "1"],
    "report": [],
}
VARYING = re.compile(r"\d+\.\d+|[0-9a-f]{8}(?=\.json)|─+")  # times, digests, widths of tables


def blocks(page):
    return BLOCK.findall(page.read_text("utf-8"))


def commands_in(block):
    """Each command's words, the exit status that its comment gives, and the output shown."""
    for part in block.replace("\\\n", "").split("$ ")[1:]:
        line, _, shown = part.partition("\n")
        yield shlex.split(line, comments=True), int(line.partition("# exits with ")[2] or 0), shown


def run(program, *arguments):
    if program == "teamgroup":
        return teamgroup(*arguments)
    start = {"python": [sys.executable], "pytest": [sys.executable, "-m", "pytest"]}[program]
    return subprocess.run([*start, *arguments], capture_output=True, text=True, check=False)


def follow(page, smaller):
    for name, language, text in blocks(page):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(text, "utf-8")
        elif language == "python":
            assert "assert " in text
            exec(text, {})
        for words, status, shown in commands_in(text) if language == "console" else ():
            done = run(*words, *smaller.get(words[1], []))
            assert done.returncode == status, done.stdout + done.stderr
            if words[1] in smaller:
                shown = " ".join(re.sub(r"^\d+", "...", shown).split()[:2]) + "..."
            wanted, got = (VARYING.sub("0", output) for output in (shown, done.stdout))
            flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
            assert doctest.OutputChecker().check_output(wanted, got, flags), done.stdout
            for option, value in pairwise(words):
                assert option not in ("-o", "--out", "--plot") or Path(value).exists()


@pytest.mark.parametrize(
    "smaller",
    [pytest.param(SMALLER, id="quick"), pytest.param({}, id="full", marks=pytest.mark.slow)],
)
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if {"console", "python"} & {block[1] for block in blocks(page)}],
    ids=lambda page: page.name,
)
def test_a_page_can_be_followed(page, smaller, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(page, smaller)


def test_a_file_that_is_also_an_example_is_the_same_there():
    saved = [(name, text) for page in PAGES for name, _, text in blocks(page) if name]
    examples = [(ROOT / "examples" / name, text) for name, text in saved]
    same = [path.read_text("utf-8").endswith(text) for path, text in examples if path.exists()]
    assert len(same) > 5 and all(same)


def test_the_formats_example_is_a_certified_optimum():
    instance, solution = (text for _, _, text in blocks(REFERENCE / "formats.md"))
    assert check(instance_from_json(instance), solution_from_json(solution)).optimal == "valid"


@pytest.mark.parametrize("package", ["teamgroup_ref", "teamgroup_generators", "teamgroup_verify"])
def test_every_public_name_exists_and_is_documented(package):
    module, page = importlib.import_module(package), (REFERENCE / "api.md").read_text("utf-8")
    for name in module.__all__:
        assert f"`{name}`" in page
        assert not isinstance(getattr(module, name), type(module))


def test_the_claims_page_agrees_with_the_ledger():
    rows = re.findall(
        r"(?m)^\| `([\w-]+)` .*\| \**(holds|refuted|untestable)",
        (REFERENCE / "claims.md").read_text("utf-8"),
    )
    assert dict(rows) == {id: claim.expected for id, claim in CLAIMS.items()}


def test_the_links_of_the_readme_lead_somewhere():
    """Those of the other pages are checked when the site is built."""
    targets = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text("utf-8"))
    assert targets and [target for target in targets if not (ROOT / target).exists()] == []
