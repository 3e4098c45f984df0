"""Reads the two files that every run folder has, ``run.json`` and ``results.jsonl``."""

import html
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_verify.runs.folder import COMMAND_LINE, FORMAT, JOURNAL, read_journal, read_manifest
from teamgroup_verify.runs.work import Result


@dataclass(frozen=True)
class StoredRun:
    """A run folder, and the content of its ``run.json``."""

    folder: Path
    manifest: dict[str, Any]

    @staticmethod
    def at(folder: Path) -> "StoredRun":
        """Open a run folder, or raise ``InputError`` if it holds no run that we can read."""
        if not (manifest := read_manifest(folder)):
            raise InputError(f"{folder}: holds no readable run.json; give the --out of a run")
        if manifest.get("format") != FORMAT:
            raise InputError(
                f"{folder / 'run.json'}: the format is {manifest.get('format')!r}, but this "
                f"release reads {FORMAT!r}; upgrade teamgroup"
            )
        return StoredRun(folder, manifest)

    def results(self) -> dict[int, Result]:
        """The results by case number, for a run whose keys are numbers."""
        with self.reading(JOURNAL):
            return {int(key): result for key, result in self.entries().items()}

    def entries(self) -> dict[str, Result]:
        """The results by key, without a last line that a kill cut short."""
        with self.reading(JOURNAL) as path:
            return dict(read_journal(path))

    @contextmanager
    def rebuilding(self) -> Iterator[dict[str, str]]:
        """A block for rewriting the run's page, which is given the run's command and versions.

        A failure to write is only a warning, so that a read-only folder can still be shown.
        """
        with self.reading("run.json"):
            origin = self._origin()
        try:
            yield origin
        except InputError as error:
            warnings.warn(f"the page was not rebuilt: {error}", InputWarning, 1)

    def _origin(self) -> dict[str, str]:
        """The command line and versions. Earlier releases kept the command only in the page."""
        command = "(not recorded)"
        with suppress(OSError, ValueError):
            page = (self.folder / "report.html").read_text("utf-8")
            if found := re.search("<td>command</td><td><code>(.*?)</code>", page):
                command = html.unescape(found[1])
        command = self.manifest.get(COMMAND_LINE) or command
        return {"command": command, **self.manifest["versions"], "code": self.manifest["code"]}

    @contextmanager
    def reading(self, name: str) -> Iterator[Path]:
        """Give a file's path, and turn errors in the block into an ``InputError`` naming it."""
        path = self.folder / name
        try:
            yield path
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror}") from None
        except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
            if isinstance(error, InputError) and str(error).startswith(str(self.folder)):
                raise
            raise InputError(f"{path}: is damaged: {type(error).__name__}: {error}") from None
