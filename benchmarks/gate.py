"""Runs each benchmark at its smallest size, and checks the figures that no machine changes.

After a deliberate change, ``python -m benchmarks.gate --accept`` rewrites ``baseline.json``.
"""

import json
import sys

from benchmarks.figures import HERE, measure, report

BASELINE = HERE / "baseline.json"


def main() -> int:
    """Compare with ``baseline.json``, and return the exit status."""
    figures = measure(["--python=same", "--quick", "--set-commit-hash=HEAD"], sizes=1)
    if sys.argv[1:] == ["--accept"]:
        tracked = {name: value for name, value in sorted(figures.items()) if ".track_" in name}
        BASELINE.write_text(json.dumps(tracked, indent=2) + "\n")
    return report(json.loads(BASELINE.read_text()), figures)


if __name__ == "__main__":
    sys.exit(main())
