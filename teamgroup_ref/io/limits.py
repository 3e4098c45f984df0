"""The limits on what a file may hold, so that no file can fill the memory."""

from contextlib import suppress
from xml.parsers import expat

from teamgroup_ref.errors import InputError

MOST_BYTES = 1 << 30
"""After decompression."""
MOST_DEPTH = 64
MOST_ROWS = {"people": 2_000_000, "tasks": 2_000_000, "edges": 20_000_000, "teams": 20_000_000}
MOST_ROWS["apart"] = MOST_ROWS["edges"]
MOST_TABLE_ROWS = 20_000_000
"""Of any table: one with a row for each skill has more rows than people."""


def require_size(size: int) -> None:
    """Raise ``InputError`` if a file of so many bytes is too large."""
    if size > MOST_BYTES:
        raise InputError(f"holds more than the limit of {MOST_BYTES:,} bytes, once decompressed")


def require_count(what: str, count: int) -> None:
    """Raise ``InputError`` if there are too many of ``what``, which is a key of ``MOST_ROWS``."""
    if count > MOST_ROWS[what]:
        raise InputError(f"holds more than the limit of {MOST_ROWS[what]:,} {what}")


def too_deep() -> InputError:
    """Make the error for a file whose lists or elements are nested too deeply."""
    return InputError(f"is nested deeper than the limit of {MOST_DEPTH} levels")


def require_plain_xml(data: bytes) -> None:
    """Refuse deep nesting and entities, with which a small file could fill the memory."""
    opened: list[str] = []

    def enter(tag: str, _: object) -> None:
        opened.append(tag)
        if len(opened) > MOST_DEPTH:
            raise too_deep()

    def refuse(*_: object) -> None:
        raise InputError("declares XML entities, which are not allowed")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, lambda _: opened.pop()
    parser.EntityDeclHandler, parser.ordered_attributes = refuse, True
    try:
        with suppress(expat.ExpatError):  # the reader of the format says what is wrong with it
            parser.Parse(data.lstrip(), True)
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(f"cannot be read in its declared encoding: {error}") from None
