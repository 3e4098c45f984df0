"""What ``verify``, ``bench`` and ``experiment`` share: a long run that is recorded in a folder."""

# ruff: noqa: RUF009
import shlex
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from teamgroup_verify.cli.options import OUTPUT, RUNNING
from teamgroup_verify.cli.output import progress_bar
from teamgroup_verify.cli.overwriting import FileKind, Output


@dataclass(frozen=True)
class LongRun:
    """The options that say where a run takes place, and where it is recorded."""

    scheduler: str | None = RUNNING.value("ADDRESS", "Run on the Dask cluster at this address.")
    out: Path | None = OUTPUT.value("DIR", "Save the results here as they arrive, with a report.")
    fresh: bool = OUTPUT.flag("--fresh", "Start again, and move an earlier run to DIR/earlier.")
    resume: bool = OUTPUT.flag(
        "--resume", "Continue an unfinished run of your own code, which must not have changed."
    )

    def outputs(self, names: Sequence[str]) -> list[Output]:
        """List the files that the run writes in ``--out``, given the names of its reports.

        They count as replaceable here, because ``RunFolder`` protects what is already there.
        """
        from teamgroup_verify.runs.folder import JOURNAL, MANIFEST

        kinds: dict[str, FileKind] = {"junit.xml": "a JUnit report", "summary.md": "a summary"}
        return [
            Output(self.out and self.out / name, kinds.get(name, "a file of the run"), True)
            for name in (MANIFEST, JOURNAL, *names)
        ]

    @contextmanager
    def started(self, label: str) -> Iterator[dict[str, Any]]:
        """Show a progress bar, and yield the keyword arguments that all three workflows take."""
        command = shlex.join(["teamgroup", *sys.argv[1:]])
        with progress_bar(label) as progress:
            yield {**vars(self), "command": command, "progress": progress}
