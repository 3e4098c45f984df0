"""What many tests need: the command line, and the data that is kept outside the project."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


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
