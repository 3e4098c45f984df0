"""From a path to bytes, and from bytes to text. Every reader comes through here."""

import codecs
import gzip
import io
import re
import warnings
import zlib
from contextlib import suppress
from pathlib import Path

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1257", "cp850", "mac_roman")
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950", "cp874"]
_USUAL_SIGNS = set("€£¥°®©™«»·\u2013\u2014\u2018\u2019\u201c\u201d\u00a0")
_CHUNK = 1 << 22
_SAMPLE = 1 << 20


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


def decode(data: bytes, encoding: str | None, guess_for: Path | None) -> str:
    """Unicode is recognised. A code page is guessed only ``guess_for`` a file, with a warning."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if not marked and not encoding and head.count(0) > len(head) // 8:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(chosen := marked or encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        # Some UTF-8 and some not: any one code page would misread part of it.
        mixed = len(
            re.findall("[\xc0-\u017f\u2010-\u20ac]", data[:_SAMPLE].decode(errors="ignore"))
        )
        mixed *= 10 * mixed > len(re.findall(rb"[\x80-\xff]", data[:_SAMPLE]))
        if marked or encoding or mixed or guess_for is None or not (page := _code_page(data)):
            line = data.count(b"\n", 0, start) + 1
            raise InputError(
                f"line {line}: is not {chosen} text; save it as UTF-8, or give --encoding"
            ) from None
        text = data.decode(page)
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[max(0, start - 20) :])
        warnings.warn(
            f"{guess_for}: is not UTF-8, and was read as {page}, which gives "
            f"{example and example[0]!r}; give --encoding if that is wrong",
            InputWarning,
            stacklevel=2,
        )
    if "\x00" in text:
        raise InputError(f"line {text.count(chr(10), 0, text.index(chr(0))) + 1}: is not text")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _code_page(data: bytes) -> str | None:
    """Latin text has its accents singly among plain letters; other scripts come in runs."""
    sample = data[:_SAMPLE]
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    oddities = {page: _oddities(sample.decode(page, "replace")) for page in _LATIN_PAGES}
    pages = sorted(oddities, key=oddities.__getitem__)
    if in_runs > 0.8 * high or oddities[pages[0]] > 2 + 0.2 * high:
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
        pages = [match.encoding for match in from_bytes(words, cp_isolation=_OTHER_PAGES)]
    for page in pages:
        with suppress(UnicodeError):
            data.decode(page)
            return page
    return None


def _oddities(text: str) -> int:
    """Signs that words do not have, and capitals in the middle of them."""
    return sum(
        not (sign.isalpha() or sign in _USUAL_SIGNS) or (sign.isupper() and before.islower())
        for before, sign in re.findall(r"(?=(.)([^\x00-\x7f]))", text)
    )
