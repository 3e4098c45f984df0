"""A built wheel, and an install from git, each run the main job from outside the checkout."""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
    for number, source in enumerate([next(folder.glob("*.whl")), f"git+{ROOT.as_uri()}"]):
        programs = folder / str(number) / "bin"
        venv.create(programs.parent, with_pip=True)
        subprocess.run([programs / "pip", "install", "--quiet", source], check=True)
        command = [programs / "teamgroup", "verify", "--json", "--out", f"out{number}"]
        report = json.loads(subprocess.check_output(command, cwd=folder))
        assert (report["ok"], report["proven"]) == (True, 1000), source
        print(f"ok: {source}")
