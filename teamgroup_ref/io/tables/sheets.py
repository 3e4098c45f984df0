"""Sheets, which are numbered rows of cells, and reading and writing them as delimited text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from teamgroup_ref.errors import InputError

Cell = str | Decimal
Row = tuple[int, list[Cell]]
"""The number of a row, as an editor shows it, and its cells."""

ROWS_SAMPLED = 5000  # more tell a layout more surely, and take longer
HEADER_WITHIN = 30  # rows; more would allow a longer title, and take longer
_FENCE = re.compile(r"(?m)^ {0,3}(```|~~~).*")
_RULER = re.compile(r"(?m)^ *(?=.*\|)\|?( *:?-+:? *\|)*( *:?-+:? *)?\s*?$")


class Unreadable(str):
    """A workbook cell that has no text or number to give; the text says why."""

    value: object = ""


class Continued(str):
    """A workbook cell that is merged with the one above it."""


class Sheet(NamedTuple):
    """One way of reading a file as rows. A text file has one for each delimiter."""

    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    ends_abruptly: bool = False
    """Whether its last line has no line break, as in a file that was cut short."""
    noun: str = "row"
    """What its file calls a row, such as a node."""

    @property
    def has_header(self) -> bool:
        """Whether its first row is surely a header, as where the rows were made from records."""
        return self.noun != "row"

    def head(self, most: int = HEADER_WITHIN, below: int = -1) -> list[tuple[int, list[str]]]:
        """Return the first rows as text, after the row that has the number ``below``.

        They end early where they cannot be read, as quotes cannot under the wrong delimiter.
        """
        found: list[tuple[int, list[str]]] = []
        with suppress(InputError):
            rows = ((at, list(map(text_of, row))) for at, row in self.rows() if at > below)
            found += islice(rows, most)
        return found


def text_of(cell: Cell) -> str:
    """Return a cell as text, with no exponent in a number."""
    return cell if isinstance(cell, str) else format(cell, "f")


def lines_of(text: str) -> Iterator[str]:
    """Yield the lines with their endings, without making a copy of the whole text."""
    return (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))


def unfenced(text: str) -> str:
    """Return what stands inside a Markdown fence, if there is one, with its line numbers kept."""
    fences = list(islice(_FENCE.finditer(text), 3)) if "```" in text or "~~~" in text else []
    if not fences or text.count('"', 0, fences[0].start()) % 2:  # inside a quoted cell
        return text
    if len(fences) > 2:
        raise InputError("holds several fenced blocks; put each table in a file of its own")
    start, end = fences[0].end(), fences[1].start() if fences[1:] else len(text)
    inside = "\n" * text.count("\n", 0, start) + text[start:end]
    return inside if inside.strip() else text[: fences[0].start()]


def text_sheets(text: str, delimiters: str = ",;\t|") -> list[Sheet]:
    """Make a sheet for each delimiter that the text may have. A Markdown table has only one."""
    if (ruler := _RULER.search(text[:10_000])) and "-" in ruler[0]:
        return [Sheet(partial(_markdown_rows, text), "|")]
    if declared := re.match(r'"?sep=([,;\t|])"?\r?\n', text):
        text, delimiters = text[declared.end() - 1 :], declared[1]
    from_r = bool(re.match(r'"[^\n]*\n"', text))
    rows, abrupt = _r_rows if from_r else _rows, not text.endswith(("\n", "\r"))
    delimiters += " " * (from_r and len(delimiters) > 1)
    return [Sheet(partial(rows, text, one), one, abrupt) for one in delimiters]


def _markdown_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if "|" in line and not (_RULER.match(line) and line.count("-") > line.count("|")):
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
            if any(row := [re.sub(r"^(\*\*|`)(.+)\1$", r"\2", c.strip()) for c in cells]):
                yield number, [cell.replace("\\|", "|") for cell in row]


def _r_rows(text: str, delimiter: str) -> Iterator[Row]:
    """R's ``write.table`` puts a name before each row, and no heading above those."""
    rows = _rows(text, delimiter)
    head = list(islice(rows, 20))
    if head[1:] and all(len(row) == len(head[0][1]) + 1 for _, row in head[1:]):
        head[0][1].insert(0, "")
    yield from chain(head, rows)


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), 1 << 24))
    padding = re.compile(rf'(?<=[^"]") +(?=[{delimiter}\r\n]|$)')
    lines = lines_of(text)
    tidy = (padding.sub("", line) if '" ' in line and '""' not in line else line for line in lines)
    reader = csv.reader(tidy, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if any(stripped := [cell.strip() for cell in cells]):
                yield start, list(stripped)
            start = reader.line_num + 1
    except csv.Error as error:
        unclosed = "end of data" in str(error)
        cause = "a quote is never closed; is the file truncated?" if unclosed else error
        raise InputError(f"row {start}: {cause}") from None


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Write rows as delimited text. Users' text must already have been through ``to_cell``."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return buffer.getvalue()
