"""Exit status 0 means that it was checked."""

import shlex
import sys
from pathlib import Path

import pytest

from teamgroup_generators import Variants
from teamgroup_ref import write_instance
from teamgroup_verify import Solver, verify
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import SolverError
from tests.support import in_process
from tests.verify.test_bench import PAIR


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PAIR, "pair.json")


def run(line):
    return in_process(*shlex.split(line))


def solver(body, name="mine"):
    """As a function, and as a script."""
    head = "from teamgroup_ref import InputError, Team\nclass MyInputError(Exception): pass"
    tail = "if __name__ == '__main__': solve(None)"
    Path(f"{name}.py").write_text(f"{head}\ndef solve(instance):\n    {body}\n{tail}")
    return f"{name}.py:solve"


@pytest.mark.parametrize(
    ("body", "excuse"),
    [
        ("raise NotImplementedError", "refused"),
        ("raise MemoryError", "refused"),
        ("raise InputError('too large')", "refused"),
        ("int('oops')", None),
        ("raise MyInputError", None),
        ("Team('large', ['a'], count=-1)", None),
    ],
)
def test_only_three_errors_decline_an_instance(body, excuse):
    for one in (Solver(solver(body)), Solver(command=[sys.executable, "mine.py"])):
        with pytest.raises(SolverError) as raised:
            Session(one, 60)(PAIR)
        assert (raised.value.kind, raised.value.excuse) == ("crash", excuse)


def test_a_value_error_on_large_instances_fails_a_campaign():
    name = solver("return max([]) if len(instance.people) > 20 else {'teams': []}")
    only = Variants(kinds=("none",), loads=False, capacities=False)
    report = verify(solver=Solver(name), variants=only, instances=4, jobs=1)
    assert [(f.property, len(f.instance.people)) for f in report.failures] == [("crash", 21)]


def test_bench_fails_a_solver_that_always_raises_a_value_error():
    done = run("bench pair.json --solver " + solver("int('oops')"))
    assert (done.returncode, done.stdout.endswith("FAILED: crash\n")) == (1, True)


def test_a_mistyped_old_side_is_an_error_unless_that_is_allowed():
    line = f"bench pair.json --solver greedy --against-cmd '{sys.executable} -S mistyped.py'"
    done, allowed = run(line), run(f"{line} --allow-broken-base")
    assert (done.returncode, "can't open file" in done.stderr) == (2, True)
    assert (allowed.returncode, "was NOT compared" in allowed.stdout) == (0, True)
