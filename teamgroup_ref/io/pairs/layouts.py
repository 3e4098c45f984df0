"""Finding the delimiter of a file of pairs, and whether it is a table, a matrix or a list."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import takewhile

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.pairs.lists import listed_rows, spread
from teamgroup_ref.io.pairs.matrices import matrix_rows
from teamgroup_ref.io.roster import Names
from teamgroup_ref.io.sources import Source, sheets_of
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.header import HEADER_WITHIN, body, first_rows, table_in
from teamgroup_ref.io.tables.sheets import (
    ROWS_SAMPLED,
    Row,
    Sheet,
    lines_of,
    text_sheets,
)
from teamgroup_ref.io.tables.table import Table

_ENDS = ("source", "target")
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_NETWORKX_DATA = re.compile(r"\s\{(?:'weight': ([^,}]+))?\}\s*$")


def laid_out(
    source: Source, kind: str, names: Names, options: ReadOptions, faults: Faults
) -> Table:
    """The source as a table with a header, which is made up if it has none."""
    place, sheets = source.place, sheets_of(source, kind)
    if sheets[0].has_header:
        return table_in(kind, place, sheets, options, faults)
    if isinstance(text := source.content, str):
        sheets = [*sheets, *text_sheets(text, ":"), Sheet(partial(_words, text))]
        sheets = [one._replace(rows=partial(_uncommented, one, names)) for one in sheets]
    is_header = partial(_is_header, kind, columns.named_by_user(kind, options.columns), names)

    def fit(sheet: Sheet) -> tuple[int, ...]:
        """The right delimiter shows a header, or else the most ids."""
        head = [cells for _, cells in first_rows(sheet, HEADER_WITHIN)]
        return (
            any(map(is_header, head)),
            sum(row[0] in names for row in head),
            sum(name in names for row in head for name in spread(row, names)),
            sum(cell in names for row in head for cell in row),
            sum(len(row) > 1 for row in head),
        )

    def headed(top: int, cells: list[str]) -> Table:
        cells = _widened(cells, [row for number, row in head if number > top])
        return Table(kind, place, cells, body(sheet, top), options, faults, sheet)

    with located(place):
        sheet = max(sheets, key=fit)
        if not (head := first_rows(sheet, ROWS_SAMPLED)):
            next(sheet.rows(), None)  # shows why, if it is not just empty
            raise InputError("is empty")
        above = list(takewhile(lambda row: names.keys().isdisjoint(spread(row[1], names)), head))
        if header := next((row for row in head[: len(above) + 1] if is_header(row[1])), None):
            return headed(*header)
        rows: Iterable[Row] | None = matrix_rows(sheet, place, names, options)
        # A row that holds a number is an edge or gives the counts, unless it heads an index.
        while above and above[-1][1][0] and any(map(is_amount, above[-1][1])):
            above.pop()
        if rows is None and options.header and 0 < len(above) < len(head):
            (top, cells), (_, first) = above[-1], head[len(above)]
            if sum(map(bool, cells[1:])) + 1 >= max(2, len(first)):
                return headed(top, cells)
            sheet = sheet._replace(rows=partial(body, sheet, top))  # a title is narrower
        if rows is None:
            rows = listed_rows(sheet, place, kind, names, options)
        made_up = Sheet(sheet.rows, noun="line")
        return Table(kind, place, [*_ENDS, "weight"], rows, options, faults, made_up)


def _is_header(kind: str, named: dict[str, list[str]], names: Names, cells: Sequence[str]) -> bool:
    found = columns.match(kind, cells, named)
    ends = [cells[found[end][0]] for end in _ENDS if end in found]
    return len(ends) == 2 and not all(end in names for end in ends)  # people may be called a and b


def _words(text: str) -> Iterator[Row]:
    for number, line in enumerate(lines_of(text), 1):
        if words := _WORDS.findall(_NETWORKX_DATA.sub(r" \1", line)):
            yield number, ["".join(parts) for parts in words]


def _uncommented(sheet: Sheet, names: Names) -> Iterator[Row]:
    """A line that starts with ``#`` or ``%`` is a comment, as is what follows a later ``#``."""
    for number, row in sheet.rows():
        for at, cell in enumerate(map(str, row)):
            if ("#" in cell or "%" in cell) and cell not in names:
                # Between delimiters, "Bob #2" may be somebody who is not in the roster.
                mark = r"\s#(?!\d)" if sheet.delimiter else "^#"
                if found := re.search(mark if at else f"^[#%]|{mark}", cell):
                    row = [*row[:at], *filter(None, [cell[: found.start()].strip()])]
                    break
        if row:
            yield number, row


def _widened(header: list[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """R puts no heading above its row numbers. Other cells past the header may name people."""
    if {len(row) for row in rows} == {len(header) + 1} and columns.is_counter([r[0] for r in rows]):
        return ["", *header]
    return header + [""] * (max(map(len, rows), default=0) - len(header))
