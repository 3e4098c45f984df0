"""False claims against ``falsify``: ``python -m benchmarks.studies.score_falsifier [SEED ...]``."""

import sys
import time

from teamgroup_verify import falsify
from tests.faults.false_claims import FALSE

TARGET = 0.9


def main():
    shares = []
    for seed in map(int, sys.argv[1:] or "012"):
        refuted = 0
        for claim in FALSE.values():
            start, found = time.monotonic(), falsify(claim, seed=seed)
            refuted += found.verdict == "refuted"
            print(
                f"{claim.id:20} {found.verdict:8} {found.ratio:.4f} against {found.bound:.4f},",
                f"{len(found.instance.people)} people, {time.monotonic() - start:.0f} s",
                flush=True,
            )
        print(f"seed {seed}: {refuted} of {len(FALSE)} refuted")
        shares.append(refuted / len(FALSE))
    sys.exit(min(shares) < TARGET)


if __name__ == "__main__":
    main()
