"""Refusing a JSON file with too long a list, without holding it in memory."""

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from teamgroup_ref.io import limits

_CHUNK = 1 << 22
_KEY_WITHIN = 100  # bytes before its list
_KEY = re.compile(rb'"(\w+)"\s*:\s*$')


def require_counts(path: Path) -> None:
    """Whatever else is wrong with the file is for its reader to say."""
    with suppress(OSError, EOFError, zlib.error):
        if path.is_file() and _has_many_commas(path):
            _count(_chunks(path))


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as raw:
        file, size = gzip.open(raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw, 0  # noqa: SIM115
        while (chunk := file.read(_CHUNK)) and b"\0" not in chunk:
            if (len(chunk) - len(chunk.rstrip(b"\\"))) % 2:  # keep an escape whole
                chunk += file.read(1)
            limits.require_size(size := size + len(chunk))
            yield chunk


def _has_many_commas(path: Path) -> bool:
    commas = 0
    for chunk in _chunks(path):
        if (commas := commas + chunk.count(b",")) >= min(limits.MOST_ROWS.values()):
            return True
    return False


def _count(chunks: Iterable[bytes]) -> None:
    """The commas directly inside each list of the outermost object."""
    import numpy as np

    in_string, depth, key, commas, before = 0, 0, "", 0, b""
    for chunk in chunks:
        text = np.frombuffer(chunk.replace(b"\\\\", b"  ").replace(b'\\"', b"  "), np.uint8)
        quotes = np.bitwise_xor.accumulate((text == ord('"')).view(np.uint8)) ^ np.uint8(in_string)
        folded = text | 32  # brackets become braces
        opens, closes = ((folded == ord(mark)) & (quotes == 0) for mark in "{}")
        depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32) + depth
        parting, start = (text == ord(",")) & (quotes == 0) & (depths == 2), 0
        for end in [*np.flatnonzero(opens & (depths == 2))[:_KEY_WITHIN].tolist(), len(text)]:
            commas += int(np.count_nonzero(parting[start:end]))
            if key in limits.MOST_ROWS:
                limits.require_count(key, commas + 1)
            if end < len(text):
                found = _KEY.search((before + chunk[:end][-_KEY_WITHIN:])[-_KEY_WITHIN:])
                key, commas, start = found[1].decode() if found else "", 0, end
        in_string, depth, before = int(quotes[-1]), int(depths[-1]), (before + chunk)[-_KEY_WITHIN:]
