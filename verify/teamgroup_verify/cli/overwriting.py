"""Check, before a command does any work, that none of its outputs would destroy a file."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import Path
from typing import Literal, NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.atomic import is_stream

FileKind = Literal[
    "an instance", "a solution", "a drawing", "a JUnit report", "a summary", "a file of the run"
]


class Output(NamedTuple):
    """A file or folder that a command will write. With no ``path``, it was not asked for."""

    path: Path | None
    kind: FileKind
    may_replace: bool = False
    """Whether it may replace any file at that path, other than an input."""


def check_outputs(outputs: Iterable[Output], inputs: Iterable[Path | None] = ()) -> None:
    """Raise ``InputError`` if an output would replace an input, another output, or other data.

    An input that is a folder stands for the tables that are read from it. An output may replace
    an empty file, or an earlier output of its own kind. A drawing must also have a known suffix.
    """
    from teamgroup_ref.io.files import files_written
    from teamgroup_verify.cli.file_kinds import holds

    planned = [(one.path, one) for one in outputs if one.path and not is_stream(one.path)]
    read = list(filter(None, inputs))
    for path, output in planned:
        if output.kind == "a drawing" and path.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(f"{path}: a drawing must be a .png, .svg or .pdf file")
        for written in files_written(path) if output.kind == "an instance" else [path]:
            if (source := next(_inputs_at(written, read), None)) is not None:
                same = "" if source == path else f" would write onto {source}, which"
                raise InputError(
                    f"{path}:{same} is an input of this command; choose another output"
                )
        if not (output.may_replace or is_vacant(path) or holds(path, output.kind)):
            raise InputError(
                f"{path}: exists, and is not {output.kind} that teamgroup wrote; "
                "choose another name, or remove it first"
            )
    for (path, one), (other_path, other) in combinations(planned, 2):
        if one.kind != other.kind and _same(path, other_path):
            raise InputError(f"{path}: cannot hold both {one.kind} and {other.kind}")


def is_vacant(path: Path) -> bool:
    """Say whether writing to a path loses nothing, because it is absent, empty or a stream."""
    with suppress(OSError, ValueError):  # then writing fails too, and says why
        return is_stream(path) or not (
            any(path.iterdir()) if path.is_dir() else path.stat().st_size
        )
    return True


def _inputs_at(written: Path, inputs: Sequence[Path]) -> Iterator[Path]:
    """Yield the inputs that would change if ``written`` were written, or moved aside."""
    from teamgroup_ref.io.parts import is_part

    target = _real(written)
    for path in inputs:
        tables: list[Path] = []
        with suppress(OSError, ValueError):  # as for any input that is not a folder
            tables = list(filter(is_part, path.iterdir()))
        if tables and is_part(target) and target.parent == _real(path):
            tables.append(path / target.name)  # a new table would be read the next time
        yield from (
            one for one in (*tables, path) if _same(one, written) or target in _real(one).parents
        )


def _same(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return _real(one) == _real(other)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike Path.resolve, it accepts a loop of links
