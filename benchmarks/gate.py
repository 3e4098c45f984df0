"""Run each benchmark once at its smallest size, and gate on what no machine changes.

After a deliberate change, ``python -m benchmarks.gate --accept`` rewrites ``baseline.json``.
"""

import json
import sys

from benchmarks.figures import HERE, measure, report

BASELINE = HERE / "baseline.json"


def main() -> int:
    figures = measure(["--python=same", "--quick", "--set-commit-hash=HEAD"], sizes=1)
    if sys.argv[1:] == ["--accept"]:
        tracked = {name: value for name, value in sorted(figures.items()) if ".track_" in name}
        BASELINE.write_text(json.dumps(tracked, indent=2) + "\n")
    return report(json.loads(BASELINE.read_text()), figures)


if __name__ == "__main__":
    sys.exit(main())
