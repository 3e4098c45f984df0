"""Writing a file whole or not at all, so that a failure never leaves half of one."""

import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from teamgroup_ref.errors import InputError

StrPath = str | os.PathLike[str]


def is_stream(path: StrPath) -> bool:
    """Say whether output must be added to the path, since others write there too.

    That is so for a pipe, a device, a name such as ``/dev/stdout``, and the summary of a step in
    GitHub Actions.
    """
    place = Path(path)
    with suppress(OSError, ValueError):
        is_device = place.parent in (Path("/dev"), Path("/dev/fd")) and place.exists()
        is_summary = str(path) == os.environ.get("GITHUB_STEP_SUMMARY")
        return place.is_fifo() or place.is_char_device() or is_device or is_summary
    return False


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace ``path`` with ``content`` (text as UTF-8), making its folder if need be.

    A stream is added to. Raises ``InputError`` if the file cannot be written.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if is_stream(path):
            with Path(path).open("ab") as stream:
                stream.write(data)
        else:
            _replace_all({Path(path): data})
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def write_folder_atomically(path: StrPath, files: Mapping[str, str]) -> None:
    """Write texts into a folder, under their file names.

    A new folder appears whole. In one that exists, no file is replaced until all are written.
    """
    target = Path(path)
    draft = target.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        folder = target if target.is_dir() else draft
        _replace_all({folder / name: text.encode() for name, text in files.items()})
        if folder is draft:
            draft.rename(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _replace_all(files: Mapping[Path, bytes]) -> None:
    """Write a draft of each file, and only then put the drafts in their places."""
    drafts = {}
    with ExitStack() as cleanup:
        for path, data in files.items():
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = drafts[target] = target.with_name(f".{secrets.token_hex(6)}.tmp")
            cleanup.callback(draft.unlink, missing_ok=True)
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for target, draft in drafts.items():
            draft.replace(target)
