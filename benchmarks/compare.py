"""Compare two commits. Exits with 1 for a regression, and 2 if a benchmark could not be run."""

import argparse
import re
import subprocess
import sys

from benchmarks.figures import BROKEN, HERE, Figures, measure, regressions, report

_RETRIES = 2


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("base", nargs="?", default="HEAD~1")
    parser.add_argument("head", nargs="?", default="HEAD")
    parser.add_argument(
        "--sizes", type=int, default=2, help="how many of the sizes, smallest first"
    )
    parser.add_argument("--bench", default=".", help="only benchmarks that match this pattern")
    options = parser.parse_args()

    commits = []
    for name in (options.base, options.head):
        command = [
            "git",
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            f"{name}^{{commit}}",
        ]
        commits.append(
            subprocess.run(command, cwd=HERE, capture_output=True, text=True).stdout.strip()
        )
        if not commits[-1]:
            print(f"BROKEN: {name} is not a commit")
            return BROKEN

    def both(pattern: str) -> list[Figures]:
        return [measure([f"{commit}^!", f"--bench={pattern}"], options.sizes) for commit in commits]

    before, after = both(options.bench)
    for _ in range(_RETRIES):
        # A real slowdown shows every time; noise does not.
        if suspects := [name for name in regressions(before, after) if ".track_" not in name]:
            print(f"measuring {len(suspects)} suspect(s) again", flush=True)
            again = both("|".join(f"^{re.escape(name)}$" for name in suspects))
            for figures, fresh in zip((before, after), again, strict=True):
                for name in suspects:
                    figures[name] = min(filter(None, (figures[name], fresh.get(name))))
    return report(before, after)


if __name__ == "__main__":
    sys.exit(main())
