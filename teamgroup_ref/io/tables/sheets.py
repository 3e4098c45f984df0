"""Grids of cells, from delimited text or from a workbook, and back."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from teamgroup_ref.errors import InputError

Cell = str | Decimal
Row = tuple[int, list[Cell]]
"""With its number, as an editor shows it."""

_DELIMITERS = ",;\t|"


class Unreadable(str):
    """A workbook cell that has no value to give; the text says why."""


class Continued(str):
    """A workbook cell that is merged with the one above it."""


class Sheet(NamedTuple):
    """One way of reading a file. A text file has one for each delimiter."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    ends_abruptly: bool = False
    has_header: bool = False
    """For certain."""


def text_sheets(text: str) -> list[Sheet]:
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    return [
        Sheet(lambda d=delimiter: _rows(text, d), delimiter, not text.endswith(("\n", "\r")))  # type: ignore[misc]
        for delimiter in (declared[1] if declared and declared[1] in _DELIMITERS else _DELIMITERS)
    ]


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 24))
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    padding = re.compile(rf'(?<=[^"]") +(?=[{delimiter}\r\n]|$)')
    tidy = (padding.sub("", line) if '" ' in line and '""' not in line else line for line in lines)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield start, list(stripped)
            start = reader.line_num + 1
    except csv.Error as error:
        cause = (
            "a quote is never closed; is the file truncated?"
            if "end of data" in str(error)
            else error
        )
        raise InputError(f"row {start}: {cause}") from None


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Users' text must already have been through ``to_cell``."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator="\n").writerows(rows)
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel misreads UTF-8
