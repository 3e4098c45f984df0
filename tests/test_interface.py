"""What the manual promises, seen only from outside: names, arguments, flags, keys and files.

``fixtures/interface.json`` lists what has been released. More may be added, but nothing may go.
"""

import dataclasses
import importlib
import inspect
import json
import re

import pytest

from teamgroup_ref import read_instance, read_solution
from tests.support import FIXTURES, ROOT, help_of, teamgroup

RELEASED = json.loads((FIXTURES / "interface.json").read_text("utf-8"))
SOLVER = f"{ROOT}/examples/python_solver.py:solve"
ORACLE = f"{ROOT}/examples/rarest_first.py:rarest_first"
TINY = FIXTURES / "releases" / "9297bac"
FEW = ["--instances", 12, "--max-people", 6, "--out", "out"]
RUNS = {
    "verify": ["verify", *FEW],
    "verify a given instance": ["verify", TINY / "instance.json"],
    "verify a solver": ["verify", "--solver", SOLVER, "--guarantee", "exact", *FEW],
    "verify an oracle": ["verify", "--oracle", ORACLE, "--compatibility", "connected", *FEW],
    "verify a claim": ["verify", "--claim", f"{ROOT}/examples/own_claim.py:HALF", *FEW],
    "falsify": ["falsify", "lemma-1", "--instances", 20],
    "falsify an oracle": ["falsify", "--oracle", ORACLE, "--instances", 20],
    "solve": ["solve", TINY / "instance.json"],
    "check": ["check", TINY / "instance.json", TINY / "solution.json"],
    "bench": ["bench", TINY / "instance.json", "--solver", "greedy", "--out", "out"],
    "experiment": ["experiment", "--max-people", 4, "--runs", 2, "--out", "out"],
}
READ_OPTIONS = {
    **dict.fromkeys(
        ["people", "tasks", "edges", "apart", "columns", "decimal", "encoding", "sheet"]
    ),
    **dict.fromkeys(["weight_attribute", "default_profit", "default_capacity", "skill_separator"]),
    **dict.fromkeys(["drop_unknown", "negative_apart", "all_rows"], False),
    **dict.fromkeys(["not_held", "transpose", "network", "ignore", "read_as"], ()),
    "header": True,
    "threshold": None,
}
# The keys under these are data, such as ids and sizes.
FREE_FORM = {"instance", "counterexample", "solution", "optimum", "prices", "profits", "curves"}


def members_of(value):
    """The arguments of a function, or the fields of a data class."""
    if dataclasses.is_dataclass(value):
        return [field.name for field in dataclasses.fields(value)]
    return list(inspect.signature(value).parameters) if inspect.isfunction(value) else []


def names_in(package):
    module = importlib.import_module(package)
    return {name: members_of(getattr(module, name)) for name in module.__all__}


def flags_of(command):
    return set(re.findall(r"--[a-z][a-z-]+", help_of(command)))


def keys_in(data, prefix=""):
    if isinstance(data, list):
        return {key for item in data for key in keys_in(item, prefix)}
    found = set()
    for key, value in data.items() if isinstance(data, dict) else ():
        if key not in FREE_FORM and "_by_" not in key:
            found |= keys_in(value, f"{prefix}{key}.")
        found.add(prefix + key)
    return found


def outcome_of(name, folder):
    done = teamgroup(*RUNS[name], "--json", cwd=folder)
    files = sorted(path.name for path in (folder / "out").glob("[a-z]*"))
    return {"status": done.returncode, "keys": keys_in(json.loads(done.stdout)), "files": files}


@pytest.mark.parametrize("package", RELEASED["names"])
def test_public_names_keep_their_arguments_and_fields(package):
    found = names_in(package)
    for name, members in RELEASED["names"][package].items():
        assert set(members) - set(READ_OPTIONS if "options" in found[name] else ()) <= set(
            found[name]
        )


def test_the_readers_take_each_released_keyword_at_its_default():
    instance = read_instance(TINY / "instance.json")
    assert read_instance(TINY / "instance.json", **READ_OPTIONS) == instance
    own = {
        key: READ_OPTIONS[key]
        for key in READ_OPTIONS.keys() & RELEASED["names"]["teamgroup_ref"]["read_solution"]
    }
    assert read_solution(TINY / "solution.json", instance=instance, **own).teams


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    assert set(RELEASED["flags"][command]) <= flags_of(command)


@pytest.mark.parametrize("name", RUNS)
def test_a_command_keeps_its_status_its_keys_and_its_files(name, tmp_path):
    found, released = outcome_of(name, tmp_path), RELEASED["runs"][name]
    assert found["status"] == released["status"]
    assert set(released["keys"]) <= found["keys"]
    assert set(released["files"]) <= set(found["files"])
