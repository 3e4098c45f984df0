"""What many tests need: the command line, and the data that is kept outside the project."""

import signal
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from fractions import Fraction
from functools import cache
from io import StringIO
from itertools import combinations
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import settings
from rich.text import Text

from teamgroup_generators import Variants
from teamgroup_verify import cli, solve_exact
from teamgroup_verify.corpus import corpus
from teamgroup_verify.judge.rules import Rules

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
EVERY_RULE = Variants(max_size=True, apart=True)


def teamgroup(*arguments, cwd="."):
    """Run the command in this process, which spares the second that a new one takes to start."""
    with (
        chdir(cwd),
        redirect_stdout(StringIO()) as output,
        redirect_stderr(StringIO()) as errors,
        patch("sys.argv", ["teamgroup", *map(str, arguments)]),
        pytest.raises(SystemExit) as ended,
    ):
        cli.run()
    status = ended.value.code
    return subprocess.CompletedProcess(arguments, status, output.getvalue(), errors.getvalue())


def help_of(command):
    """The text of ``--help``, without the colours that Typer adds on GitHub Actions."""
    return Text.from_ansi(teamgroup(command, "--help").stdout).plain


def in_new_process(*arguments, **options):
    """Run the command as a shell would, for a test of its streams, limits or environment."""
    command = [sys.executable, "-m", "teamgroup_verify", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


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


def brute_force(instance):
    rules = Rules(instance)
    options = [
        (t, team)
        for t, task in enumerate(instance.tasks)
        for team in minimal_teams_by_brute_force(rules, task)
    ]

    @cache
    def best(loads, room):
        profits = [0]
        for t, team in options:
            left = tuple(
                load - (p.id in team) for load, p in zip(loads, instance.people, strict=True)
            )
            if room[t] != 0 and min(left) >= 0:
                less = (*room[:t], room[t] and room[t] - 1, *room[t + 1 :])
                profits.append(Fraction(instance.tasks[t].profit) + best(left, less))
        return max(profits)

    return best(tuple(p.load for p in instance.people), tuple(t.capacity for t in instance.tasks))


def hear_ctrl_c():
    """For ``preexec_fn``: a shell's background jobs, and so their children, ignore SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def effort(times):
    """For a property that is much cheaper or dearer than most: a multiple of the profile's."""
    return settings(max_examples=max(1, round(settings().max_examples * times)))


def committed(folder):
    """Commit all that is in the folder, which becomes a repository if it is none."""
    for command in ("init -q", "add -A", "-c user.name=x -c user.email=x@x commit -qm x"):
        subprocess.run(["git", *command.split()], cwd=folder, check=True)


def one_in(step, values):
    """Parameters of which ``make test`` runs one in so many; the others are marked slow."""
    return [
        pytest.param(value, marks=[pytest.mark.slow] * bool(number % step))
        for number, value in enumerate(values)
    ]
