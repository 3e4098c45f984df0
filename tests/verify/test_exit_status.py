"""Exit status 0 means that it was checked."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from teamgroup_generators import Variants, generate
from teamgroup_generators.standard.recipes import Recipe
from teamgroup_ref import write_instance
from teamgroup_verify import Solver, verify
from teamgroup_verify.benchmarking.standard import best_solution_text
from teamgroup_verify.claims.evidence import Conditions
from teamgroup_verify.harness.session import Session
from teamgroup_verify.harness.solver import SolverError
from tests.support import teamgroup
from tests.verify.test_bench import PAIR


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(PAIR, "pair.json")


def run(line):
    return teamgroup(*shlex.split(line))


def solver(body, name="mine"):
    """As a function, and as a script."""
    head = "from teamgroup_ref import InputError, Team\nclass MyInputError(Exception): pass"
    tail = "if __name__ == '__main__': solve(None)"
    Path(f"{name}.py").write_text(f"{head}\ndef solve(instance):\n    {body}\n{tail}")
    return f"{name}.py:solve"


@pytest.mark.parametrize(
    ("body", "skip_reason"),
    [
        ("raise NotImplementedError", "refused"),
        ("raise MemoryError", "refused"),
        ("raise InputError('too large')", "refused"),
        ("int('oops')", None),
        ("raise MyInputError", None),
        ("Team('large', ['a'], count=-1)", None),
    ],
)
def test_only_three_errors_decline_an_instance(body, skip_reason):
    for one in (Solver(solver(body)), Solver(command=[sys.executable, "mine.py"])):
        with pytest.raises(SolverError) as raised:
            Session(one, 60)(PAIR)
        assert (raised.value.kind, raised.value.skip_reason) == ("crash", skip_reason)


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


def test_check_exits_with_3_for_a_bound_that_it_could_not_confirm():
    write_instance(generate("sparse", people=200), "large.json")
    Path("bold.json").write_text('{"teams": [], "upper_bound": 1000}')
    done = run("check large.json bold.json --time-limit 0 --json")
    assert (done.returncode, json.loads(done.stdout)["confirmed"]) == (3, False)
    assert run("check large.json bold.json --feasibility-only").returncode == 0


@pytest.mark.parametrize(("stated", "status"), [("upper_bound", 0), ("profit", 1)])
def test_feasibility_only_skips_the_bound_and_nothing_else(stated, status):
    Path("s.json").write_text(
        json.dumps({"teams": [{"task": "small", "members": ["a"]}], stated: 9})
    )
    assert run("check pair.json s.json --feasibility-only").returncode == status
    assert run("check pair.json s.json").returncode == 1


@pytest.mark.parametrize(
    ("options", "stated", "doubt"),
    [
        ("--guarantee 0.999", "", "guarantee is undecided on 1"),
        ("", "'status': 'optimal'", "a stated bound or optimality could not be checked"),
    ],
)
def test_verify_exits_with_3_for_what_it_could_not_confirm(options, stated, doubt, monkeypatch):
    """With no time, OPT is known only to lie between the greedy teams and a loose bound."""
    hurried = Conditions(time_limit=0)
    monkeypatch.setattr("teamgroup_verify.subjects.subject.Conditions", lambda *_: hurried)
    write_instance(Recipe("packing", "none", 100).make()[0], "hard.json")
    Path("best.json").write_text(best_solution_text("packing-none-100"))
    name = solver(
        f"import json; return {{'teams': json.load(open('best.json'))['teams'], {stated}}}"
    )
    done = run(f"verify hard.json --solver {name} {options} --out out")
    assert (done.returncode, doubt in done.stdout.splitlines()[-1]) == (3, True)
    assert run("report out").returncode == 3


def test_a_named_claim_that_met_no_instance_is_unconfirmed():
    done = run("verify pair.json --claim lemma-3 --claim corollary-5-concrete --compatibility none")
    assert (done.returncode, "was decided on no instance" in done.stdout) == (3, True)


@pytest.mark.parametrize("tested", ["--solver mine.py:solve", "corollary-5"])
def test_a_falsify_that_tested_nothing_is_an_error(tested):
    solver("raise NotImplementedError")
    done = run(f"falsify {tested} --instances 20")
    assert (done.returncode, "error: nothing was tested" in done.stderr) == (2, True)
