"""Writing a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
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
            _replace_all({Path(path): content})
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content


@contextmanager
def _replacing(target: Path, content: str | bytes) -> Iterator[None]:
    """Write a draft at once, and put it in the target's place when the block ends well."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            file.write(_encoded(content))
            file.flush()
            os.fsync(file.fileno())
        yield
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _replace_all(files: Mapping[Path, str | bytes]) -> None:
    with ExitStack() as stack:
        for path, content in files.items():
            stack.enter_context(_replacing(path.resolve(), content))


def write_folder_atomically(path: StrPath, files: Mapping[str, str]) -> None:
    """A new folder appears whole. In one that exists, no file is replaced until all are written."""
    target = Path(path)
    draft = target.parent / f".{secrets.token_hex(6)}.tmp"
    try:
        folder = target if target.is_dir() else draft
        _replace_all({folder / name: content for name, content in files.items()})
        if folder is draft:
            draft.rename(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
