"""Getting the bytes of a file, and turning them into text. Every reader comes through here."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

import webencodings

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits


def suffix_of(path: Path) -> str:
    """Return the extension that says what is inside, in lower case and without ``.gz``."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def read_bytes(path: Path) -> bytes:
    """Read a file or a pipe, and unpack it if it is gzipped.

    Raises ``InputError`` if it cannot be read, or is larger than the limit.
    """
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
        # Seeking unpacks without keeping anything, so a file past the limit costs no memory.
        with gzip.open(io.BytesIO(data)) as stream:
            limits.require_size(stream.seek(limits.MOST_BYTES + 1))
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the compressed data is truncated or damaged: {error}") from None


def decode(data: bytes, encoding: str | None, table: str) -> str:
    """Decode text by its byte order mark, or else in the named encoding, or else as UTF-8.

    A code page is never guessed: on a short file, every guess misreads some names. Other bytes
    raise ``InputError``, which says how to name the encoding of this ``table``.
    """
    advice = f'save it as "CSV UTF-8" in Excel, or name its encoding: --encoding {table}=cp1252'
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
