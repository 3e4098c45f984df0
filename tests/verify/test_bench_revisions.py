"""``bench --against-revision`` in repositories as people keep them."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from teamgroup_ref import write_instance
from tests.support import ROOT, committed, teamgroup
from tests.verify.test_bench import PAIR

GOOD, POOR = (
    'TEAM = {"task": "large", "members": ["a", "b"]}',
    'TEAM = {"task": "small", "members": ["a"]}',
)
MAIN = """
import json, sys
from pack.choice import TEAM
def solve(instance):
    return {"teams": [TEAM]}
if __name__ == "__main__":
    print(json.dumps(solve(sys.stdin.read())))
"""


LAZY = "def solve(instance):\n    from pack.main import solve\n    return solve(instance)\n"
# What an editable install adds, if it does not simply name a folder.
IMPORT_HOOK = """
import importlib.util, sys
class Finder:
    def find_spec(name, path=None, target=None):
        if name == "pack":
            return importlib.util.spec_from_file_location(name, {!r})
sys.meta_path.insert(0, Finder)
"""


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """Its first commit has no solver. A test adds a good one, and makes the work tree's poor."""
    (root := tmp_path / "repository").mkdir()
    write_instance(PAIR, root / "pair.json")
    (root / ".gitignore").write_text("__pycache__\n.venv\nbuilt\n")
    committed(root)
    monkeypatch.chdir(root)
    # A steady loss needs no more, and each turn of a command is a new process.
    monkeypatch.setattr("teamgroup_verify.benchmarking.pairs._FEWEST_ROUNDS", 2)
    return root


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
        Path(name).chmod(0o755 if text.startswith("#!") else 0o644)


def with_a_loss(folder="pack", **more):
    write(
        {f"{folder}/__init__.py": "", f"{folder}/main.py": MAIN, f"{folder}/choice.py": GOOD} | more
    )
    committed(".")
    write({f"{folder}/choice.py": POOR})


def environment(site_files):
    """A virtual environment in the repository, which also sees our own libraries."""
    venv.create(".venv", symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": str(Path(".venv").absolute())}))
    ours = f"import site; site.addsitedir({sysconfig.get_path('purelib')!r})"
    write({site / name: text for name, text in (site_files | {"ours.pth": ours}).items()})


OPTIONS = ["bench", "pair.json", "--tolerance=1e6", "--json", "--against-revision"]


def against(*solver, revision="HEAD"):
    return teamgroup(*OPTIONS, revision, *solver)


def assert_the_loss_is_found(run, changed="pack/choice.py"):
    assert run.returncode == 1, run.stderr
    board = json.loads(run.stdout)
    assert [(one["kind"], one["factor"]) for one in board["regressions"]] == [("poorer", 0.4)]
    (files,) = board["files_run"]
    assert (files["changed"], changed in files["old"], changed in files["new"]) == ([changed], 1, 1)


@pytest.mark.parametrize("install", ["path", "hook", "copy"])
def test_a_command_in_a_virtual_environment_runs_the_old_package_however_it_is_installed(
    install, repository
):
    with_a_loss("src/pack", **{"solver.py": MAIN})
    hook = IMPORT_HOOK.format(str(repository / "src/pack/__init__.py"))
    site_files = {
        "path": {"pack.pth": str(repository / "src")},
        "hook": {"pack.pth": "import pack_finder", "pack_finder.py": hook},
        "copy": {"pack/__init__.py": "", "pack/choice.py": POOR},
    }
    environment(site_files[install])
    run = against("--solver-cmd=.venv/bin/python solver.py")
    assert "src/pack/choice.py" in json.loads(run.stdout)["files_run"][0]["old"]
    assert (run.returncode, json.loads(run.stdout)["regressions"][0]["factor"]) == (1, 0.4)
    status = subprocess.check_output(["git", "status", "--short"], text=True)
    assert status == " M src/pack/choice.py\n"


@pytest.mark.parametrize("text", [LAZY, "from pack.main import solve"], ids=["late", "early"])
def test_a_function_that_imports_an_editable_package(text, repository):
    with_a_loss(**{"bench/run.py": text})
    hook = IMPORT_HOOK.format(str(repository / "pack/__init__.py"))
    environment({"pack.pth": "import pack_finder", "pack_finder.py": hook})
    command = [
        ".venv/bin/python",
        "-P",
        "-m",
        "teamgroup_verify",
        *OPTIONS,
        "HEAD",
        "--solver=bench/run.py:solve",
    ]
    assert_the_loss_is_found(subprocess.run(command, capture_output=True, text=True))


def test_a_lone_module_that_was_installed_as_a_copy(repository):
    main = MAIN.replace("pack.choice", "choice")
    write({"pyproject.toml": "", "src/choice.py": GOOD, "solver.py": main})
    committed(".")
    environment({"choice.py": POOR})
    assert against("--solver-cmd=.venv/bin/python solver.py").returncode == 1


def test_a_launcher_that_finds_its_home_in_a_variable(repository, monkeypatch):
    with_a_loss(
        **{"run": f'#!/bin/sh\ncd "$SOLVER_HOME" && exec {sys.executable} -S -m pack.main\n'}
    )
    monkeypatch.setenv("SOLVER_HOME", str(repository))
    assert_the_loss_is_found(against("--solver-cmd=./run"))


def test_a_launcher_that_reaches_the_work_tree_unseen_is_refused(repository):
    with_a_loss(**{"run": f"#!/bin/sh\ncd {repository} && exec {sys.executable} -S -m pack.main\n"})
    run = against("--solver-cmd=./run", "--allow-broken-base")
    assert (run.returncode, "runs pack/choice.py from the work tree" in run.stderr) == (2, True)


def test_a_submodule_is_taken_at_its_old_commit(repository):
    write({"../library/__init__.py": "", "../library/choice.py": GOOD})
    committed("../library")
    add = ["git", "-c", "protocol.file.allow=always", "submodule", "add", "-q"]
    subprocess.run([*add, repository.parent / "library", "pack"], check=True)
    write({"solver.py": MAIN})
    committed(".")
    write({"pack/choice.py": POOR})
    committed("pack")
    assert_the_loss_is_found(against("--solver=solver.py:solve"))
    shutil.rmtree("pack")
    write({"pack/__init__.py": "", "pack/choice.py": POOR})
    run = against("--solver=solver.py:solve")
    assert (run.returncode, "of the submodule" in run.stderr) == (2, True)


@pytest.mark.skipif(not shutil.which("g++"), reason="needs a C++ compiler")
def test_the_compiled_example_is_built_on_both_sides(repository):
    shutil.copytree(ROOT / "examples" / "cpp", ".", dirs_exist_ok=True)
    committed(".")
    write(
        {
            "solver.cpp": Path("solver.cpp")
            .read_text()
            .replace(".number(0) > other", ".number(0) < other")
        }
    )
    assert_the_loss_is_found(
        against("--solver-cmd=./solver", "--build=make CXXFLAGS=-std=c++17"), "solver"
    )
    assert (
        teamgroup(
            "verify", "--solver-cmd=./solver", "--no-decimals", "--instances=40", "--max-people=12"
        ).returncode
        == 0
    )
    for more, cause in (([], "give --build"), (["--build=echo oops; false"], "oops")):
        run = against("--solver-cmd=./solver", *more)
        assert (run.returncode, cause in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("revision", "solver"),
    [("HEAD~1", f"--solver-cmd={sys.executable} -m pack.main"), ("HEAD", "--solver=pack.main:new")],
)
def test_a_solver_that_the_base_lacks_is_new_and_passes(revision, solver, repository):
    with_a_loss()
    write({"pack/main.py": f"{MAIN}new = solve"})
    run = teamgroup("bench", "pair.json", solver, "--against-revision", revision)
    assert (run.returncode, "it is new" in run.stdout, "NOT compared" in run.stdout) == (0, 1, 1)


def test_a_base_that_cannot_be_imported_is_an_error(repository):
    with_a_loss(**{"solver.py": "import lost_module"})
    write({"solver.py": MAIN})
    run = against("--solver=solver.py:solve")
    assert (run.returncode, "No module named 'lost_module'" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("revision", "solver", "cause"),
    [
        ("nowhere", "--solver=pack.main:solve", "is no commit"),
        ("HEAD", "--solver=greedy", "no earlier revision"),
        (
            "HEAD",
            f"--solver-cmd={sys.executable} {ROOT / 'examples/command_solver.py'}",
            "no earlier revision",
        ),
    ],
)
def test_bad_input(revision, solver, cause, repository):
    with_a_loss()
    run = against(solver, revision=revision)
    assert (run.returncode, cause in run.stderr) == (2, True)
