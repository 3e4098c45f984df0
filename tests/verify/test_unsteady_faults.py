"""A fault that depends on chance, or on the order of a set, is named as such and replayed."""

import json
import re
import shlex
from pathlib import Path

import pytest

from teamgroup_verify.subjects.repetition import Frequency, frequency_of
from tests.support import teamgroup

BOOKS_TWICE = """
import random

def solve(instance):
    for t in instance.tasks:
        for p in instance.people:
            if p.load == 1 and t.capacity is None and t.skills <= p.skills:
                return {"teams": [{"task": t.id, "members": [p.id], "count": 1 + (WHEN)}]}
    return {"teams": []}
"""


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONHASHSEED", raising=False)


def failure_and_replays(when, instances):
    Path("mine.py").write_text(BOOKS_TWICE.replace("WHEN", when))
    options = f"--solver mine.py:solve --instances {instances} --max-people 5 --jobs 1 --out out"
    (failure,) = json.loads(teamgroup("verify", *options.split(), "--json").stdout)["failures"]
    replay = [*shlex.split(failure["replay"])[1:], "--json"]
    replays = [json.loads(teamgroup(*replay).stdout)["failures"] for _ in range(3)]
    assert [[one["property"] for one in found] for found in replays] == [["load"]] * 3
    return failure


def test_a_fault_of_chance_is_not_blamed_on_state_and_its_replay_fails():
    failure = failure_and_replays("random.SystemRandom().random() < 0.4", 100)
    wrong, calls = re.search(r"wrong in (\d+) of (\d+) calls", failure["message"]).groups()
    assert (failure["property"], 0 < int(wrong) < int(calls)) == ("load", True)


def test_a_fault_of_order_is_replayed_under_its_hash_seed():
    failure = failure_and_replays("next(iter({'x', 'y', 'z'})) == 'x'", 160)
    assert f"wrong with PYTHONHASHSEED={failure['hash_seed']}, and right" in failure["message"]
    assert failure["hash_seed"] in json.loads(Path("out", "run.json").read_text())["hash_seeds"]


def test_a_rare_failure_is_repeated_until_its_frequency_is_known():
    calls = iter(range(1, 1000))
    found = frequency_of(lambda: next(calls) % 40 == 0)
    assert (found, found.calls_for(20)) == (Frequency(3, 120), 800)
    assert frequency_of(lambda: True).calls_for(20) == 1
