"""What many tests need: the command line, and the data that is kept outside the project."""

import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

from teamgroup_generators import Variants
from teamgroup_verify import solve_exact
from teamgroup_verify.corpus import corpus

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
EVERY_RULE = Variants(max_size=True, apart=True)


def teamgroup(*arguments, cwd=None, **options):
    """Run the real command in a process of its own."""
    command = [sys.executable, "-m", "teamgroup_verify", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False, **options)


def shared(relative):
    """A file of public data that cannot be shipped; skips the test where it is absent."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs {relative}, public data that is not part of the project")
    return path


def witness(name):
    return next(instance for instance in corpus() if instance.name == name)


def optimum(instance):
    best = solve_exact(instance, work_limit=20)
    assert best.status == "optimal"
    return best.profit


def minimal_teams_by_brute_force(rules, task):
    people = sorted(rules.available)
    subsets = (frozenset(c) for n in range(1, len(people) + 1) for c in combinations(people, n))
    qualified = [team for team in subsets if rules.qualified(task, team)]
    return {team for team in qualified if not any(other < team for other in qualified)}


def hear_ctrl_c():
    """For ``preexec_fn``: a shell's background jobs, and so their children, ignore SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
