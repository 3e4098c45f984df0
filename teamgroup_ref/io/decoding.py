"""From a path to bytes, and from bytes to text. Every reader comes through here."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

import webencodings

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits

_CHUNK = 1 << 22


def suffix_of(path: Path) -> str:
    """The extension that says what is inside, in lower case and without ``.gz``."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_bytes(path: Path) -> bytes:
    try:
        limits.require_size(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limits.MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read: {getattr(error, 'strerror', error)}") from None
    limits.require_size(len(data))
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        size = 0
        with gzip.open(io.BytesIO(data)) as stream:  # measured first, so a bomb costs no memory
            while chunk := stream.read(_CHUNK):
                size += len(chunk)
                limits.require_size(size)
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the compressed data is truncated or damaged: {error}") from None


def decode(data: bytes, encoding: str | None, table: str) -> str:
    """Text in UTF-8, in whatever its byte order mark says, or else in the encoding that is named.

    A code page is never guessed: on a short file, every guess misreads some names.
    """
    advice = (
        f'save it as "CSV UTF-8" in Excel, or name its encoding, as in --encoding {table}=cp1252'
    )
    try:
        codec = webencodings.Encoding(encoding, codecs.lookup(encoding or "utf-8"))
        text: str = webencodings.decode(data, codec, errors="strict")[0]
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: is not {encoding or 'UTF-8'} text; {advice}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line}: is not text; if it is a table, {advice}")
    return text.lstrip("\ufeff").removesuffix("\x1a")
