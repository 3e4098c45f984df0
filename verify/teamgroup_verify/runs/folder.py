"""Writes a run's folder: ``run.json`` says what was asked, ``results.jsonl`` has each result."""

from __future__ import annotations

import fcntl
import json
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_verify.masking import masked_command
from teamgroup_verify.runs.digests import code_digest, digest, versions
from teamgroup_verify.runs.work import Result

FORMAT = "teamgroup-run/1"
COMMAND_LINE = "command_line"
MANIFEST, JOURNAL = "run.json", "results.jsonl"


class RunFolder:
    """The folder of a run in progress, locked against other runs until its ``with`` block ends.

    If it holds an earlier run with the same settings and code, that run is resumed.

    Args:
        path: The folder, which is made if need be.
        settings: Whatever the results depend on, for ``run.json``.
        outputs: The names of the other files and folders that the run writes.
        fresh: Move an earlier run's files to ``earlier/N``, and start again.
        command: The command line, which is stored with its secrets masked.

    Raises:
        InputError: The folder cannot be written, is in use, or holds a different run.
    """

    def __init__(
        self,
        path: Path,
        settings: Mapping[str, Any],
        outputs: Collection[str],
        fresh: bool,
        command: str,
    ) -> None:
        self.path, self._command = path, masked_command(command)
        try:
            path.mkdir(parents=True, exist_ok=True)
            with ExitStack() as stack:
                # The system drops the lock when its holder dies, so none is ever stale.
                self._lock = stack.enter_context((path / ".lock").open("ab"))
                fcntl.flock(self._lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                self._take_over(settings, [JOURNAL, *outputs, MANIFEST], fresh)
                self._journal = (path / JOURNAL).open("a+b")
                stack.pop_all()
        except BlockingIOError:
            raise InputError(f"{path}: another run is writing here") from None
        except OSError as error:
            raise InputError(f"{path}: cannot use this folder: {error.strerror}") from None

    def _take_over(self, settings: Mapping[str, Any], ours: list[str], fresh: bool) -> None:
        """Move an earlier run aside or check that it matches, and then write ``run.json``."""
        whole = {"format": FORMAT, "code": code_digest(), "versions": versions(), **settings}
        manifest = json.loads(json.dumps(whole))  # as it would be read back
        present = [name for name in ours if (self.path / name).exists()]
        if present and fresh:
            places = (self.path / "earlier" / str(number) for number in count(1))
            aside = next(place for place in places if not place.exists())
            aside.mkdir(parents=True)
            for name in present:
                (self.path / name).rename(aside / name)
            warnings.warn(f"the earlier run's files were moved to {aside}", InputWarning, 1)
        elif present and (earlier := _settings_in(self.path)) != manifest:
            changed = [key for key in manifest | earlier if manifest.get(key) != earlier.get(key)]
            what = f"a run that differs in: {', '.join(changed)}" if earlier else present[0]
            raise InputError(
                f"{self.path}: already holds {what}. Choose another --out, or add --fresh to move "
                "what is there to earlier/"
            )
        text = json.dumps(manifest | {COMMAND_LINE: self._command}, indent=2)
        write_atomically(self.path / MANIFEST, text + "\n")

    def recorded(self) -> Iterator[tuple[str, Result]]:
        """The results so far, by key. A last line that a kill cut short is removed."""
        self._journal.seek(0)
        self._journal.truncate(sum(len(line) for line in self._journal if line.endswith(b"\n")))
        return read_journal(self.path / JOURNAL)

    def record(self, key: str, result: Result) -> None:
        """Append a result to ``results.jsonl``, with a digest that shows later damage."""
        entry = {"key": key, "result": result, "digest": digest(json.dumps([key, result]))}
        try:
            self._journal.write(json.dumps(entry).encode() + b"\n")
            self._journal.flush()
        except OSError as error:
            raise InputError(f"{self.path / JOURNAL}: cannot write: {error.strerror}") from None

    def __enter__(self) -> RunFolder:
        return self

    def __exit__(self, *error: object) -> None:
        with suppress(OSError):  # closing repeats a write that failed, which was reported then
            self._journal.close()
        self._lock.close()


def starts_anew(
    out: StrPath | None, command: str, *, users_code: bool, fresh: bool, resume: bool
) -> bool:
    """Whether an earlier run in the folder must be moved aside, and not resumed.

    We cannot see whether a user's code has changed. So its results are reused only if the user asks
    with ``resume``, and only to finish an unfinished run.

    Raises:
        InputError: ``resume`` is given with ``fresh``, or without ``out``.
    """
    if resume and (fresh or out is None):
        raise InputError("--resume needs the --out of the run to go on with, and no --fresh")
    if out is None or fresh or not users_code or read_manifest(Path(out)).get("command") != command:
        return fresh
    return not resume or _is_finished(Path(out))


def _is_finished(folder: Path) -> bool:
    with suppress(OSError, ValueError, KeyError, TypeError):
        report = json.loads((folder / "report.json").read_bytes())
        return not (report["interrupted"] or report["lost"])
    return False


def _settings_in(folder: Path) -> dict[str, Any]:
    """The folder's manifest without its command line, which may differ when a run is resumed."""
    return {key: value for key, value in read_manifest(folder).items() if key != COMMAND_LINE}


def read_journal(path: Path) -> Iterator[tuple[str, Result]]:
    """The results in a ``results.jsonl``, by key, without a last line that a kill cut short.

    Raises:
        InputError: A line does not match its digest.
    """
    with path.open("rb") as journal:
        for number, line in enumerate(journal, 1):
            if line.endswith(b"\n"):
                yield _read_entry(path, number, line)


def _read_entry(journal: Path, number: int, line: bytes) -> tuple[str, Result]:
    with suppress(ValueError, KeyError, TypeError):
        entry = json.loads(line)
        if entry["digest"] == digest(json.dumps([entry["key"], entry["result"]])):
            return entry["key"], entry["result"]
    raise InputError(f"{journal}: line {number} is damaged; delete it, or run again with --fresh")


def read_manifest(folder: Path) -> dict[str, Any]:
    """What the folder's run was asked to do; empty if it holds none."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return {}
    return manifest if isinstance(manifest, dict) else {}
