"""Finding the delimiter of a file of pairs, and whether it is a table, a matrix or a list."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.records import EDGE_KEYS
from teamgroup_ref.io.pairs.lists import listed_rows
from teamgroup_ref.io.pairs.matrices import matrix_rows
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.cells import Names
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Row, Sheet, lines_of, text_sheets
from teamgroup_ref.io.tables.table import Table

_WORDS = re.compile(r'"([^"]*)"|(\S+)')


def laid_out(source: Source, names: Names) -> Table:
    """Turn a source of pairs into a table. A list or a matrix gets a row for each pair."""
    sheets, named = source.sheets(), columns.named_by_user(source.kind, source.options.columns)
    if sheets[0].has_header:
        return Table(source, sheets[0], sheets[0].head(1)[0][1], 0)
    if isinstance(text := source.content, str):
        sheets = [*sheets, *text_sheets(text, ":"), Sheet(partial(_words, text))]
        sheets = [one._replace(rows=partial(_uncommented, one, names)) for one in sheets]

    def is_header(cells: list[str]) -> bool:
        found = columns.match(source.kind, cells, named)
        ends = [cells[found[end][0]] for end in EDGE_KEYS[:2] if end in found]
        return len(ends) == 2 and not all(end in names for end in ends)  # people may be a and b

    def fit(sheet: Sheet) -> tuple[int, ...]:
        """The right delimiter shows a header, or else the most ids, and has them in cells."""
        head = [cells for _, cells in sheet.head()]
        cells = [cell for row in head for cell in row]
        choices = ([row[0] for row in head], names.spread(cells), cells)
        known = [sum(cell in names for cell in own) for own in choices]
        return any(map(is_header, head)), *known, sum(len(row) > 1 for row in head)

    def headed(top: int, header: list[str]) -> Table:
        """R puts no heading above its row numbers. Other cells past the header may name people."""
        rows = [row for number, row in head if number > top]
        widths = set(map(len, rows))
        numbered = widths == {len(header) + 1} and columns.is_counter([row[0] for row in rows])
        header = [""] * numbered + header
        header += [""] * (max(widths, default=0) - len(header))
        return Table(source, sheet, header, top)

    if not (head := (sheet := max(sheets, key=fit)).head(ROWS_SAMPLED)):
        next(sheet.rows(), None)  # raises the cause, if it is not just empty
        raise InputError("is empty")
    above = list(takewhile(lambda row: names.keys().isdisjoint(names.spread(row[1])), head))
    if header := next((row for row in head[: len(above) + 1] if is_header(row[1])), None):
        return headed(*header)
    rows: Iterable[Row] | None = matrix_rows(source, sheet, names)
    if rows is None:
        # A row that holds a number is an edge or gives the counts, unless it heads an index.
        while above and above[-1][1][0] and any(map(is_amount, above[-1][1])):
            above.pop()
        top, cells = above[-1] if source.options.header and 0 < len(above) < len(head) else (0, [])
        if top and sum(map(bool, cells[1:])) + 1 >= max(2, len(head[len(above)][1])):
            return headed(top, cells)
        rows = listed_rows(source, sheet, top, names)  # below any title, which is narrower
    return Table(source, Sheet(rows.__iter__, noun="line"), EDGE_KEYS)


def _words(text: str) -> Iterator[Row]:
    for number, line in enumerate(lines_of(text), 1):
        if words := _WORDS.findall(line):
            yield number, ["".join(parts) for parts in words]


def _uncommented(sheet: Sheet, names: Names) -> Iterator[Row]:
    """A line that starts with ``#`` or ``%`` is a comment, as is what follows a later ``#``."""
    # Between delimiters, "Bob #2" may be somebody who is not in the roster.
    mark = r"\s#(?!\d)" if sheet.delimiter else "^#"
    for number, row in sheet.rows():
        for at, cell in enumerate(map(str, row)):
            suspect = ("#" in cell or "%" in cell) and cell not in names
            if suspect and (found := re.search(mark if at else f"^[#%]|{mark}", cell)):
                row = [*row[:at], *filter(None, [cell[: found.start()].strip()])]
                break
        if row:
            yield number, row
