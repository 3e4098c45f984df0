"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from teamgroup_ref.errors import InputError

StrPath = str | os.PathLike[str]


def is_stream(path: StrPath) -> bool:
    """Whether output is added to it, since replacing it would lose what others wrote there.

    So it is with a pipe, a device, a name such as ``/dev/stdout``, and the summary of a step in
    GitHub Actions.
    """
    place = Path(path)
    with suppress(OSError, ValueError):
        return (
            place.is_fifo()
            or place.is_char_device()
            or (place.parent in (Path("/dev"), Path("/dev/fd")) and place.exists())
            or str(path) == os.environ.get("GITHUB_STEP_SUMMARY")
        )
    return False


def write_atomically(path: StrPath, content: str | bytes) -> None:
    """Replace ``path`` with ``content`` (text as UTF-8), making its folder if need be."""
    try:
        if is_stream(path):
            with Path(path).open("ab") as stream:
                stream.write(_encoded(content))
        else:
            _replace(Path(path).resolve(), content)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


def _replace(target: Path, content: str | bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(_encoded(content))
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_folder_atomically(path: StrPath, files: Mapping[str, str]) -> None:
    """A new folder appears whole. In one that exists, each file is replaced whole in turn."""
    target = Path(path)
    if target.is_dir():
        for name, content in files.items():
            write_atomically(target / name, content)
        return
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        for name, content in files.items():
            _replace(draft / name, content)
        draft.rename(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
