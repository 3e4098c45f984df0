"""A sheet with its header found: columns by field, and rows by number."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cache
from itertools import dropwhile, islice

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io import limits
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import NumberColumn
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet, Unreadable

_HEADER_WITHIN = 30


class NoHeaderError(InputError):
    """No row names the columns that the table needs."""


class Table:
    def __init__(
        self,
        kind: str,
        place: str,
        header: Sequence[str],
        at: dict[str, int],
        rows: Iterable[Row],
        options: ReadOptions,
        faults: Faults,
        sheet: Sheet | None = None,
    ) -> None:
        self.place, self._header, self._at = place, header, at
        self._options, self._faults = options, faults
        self._semicolons = sheet is not None and sheet.delimiter == ";"
        self.one_skill_a_row = "skills" in at and (
            columns.heading(header[at["skills"]]) == "skill"
            or "skill" in columns.named_by_user(kind, options.columns)
        )
        self.numbers: list[int] = []
        self.cells: dict[str, list[Cell]] = {field: [] for field in at}
        self._number_columns: dict[str, NumberColumn] = {}

        width, short, long = len(header), [], []
        while width and not header[width - 1]:
            width -= 1
        delimited = sheet is not None and sheet.delimiter is not None
        most = limits.MOST_SKILL_ROWS if self.one_skill_a_row else limits.MOST_ROWS.get(kind, 100)
        with located(place):
            for number, row in rows:
                if len(self.numbers) >= most:
                    raise InputError(f"holds more than the limit of {most:,} rows")
                if row == header and sheet is not None:
                    continue  # as where two exports were joined
                if delimited and len(row) > width and any(row[width:]):
                    long.append(number)
                    continue
                if len(row) < width:
                    short.append(number)
                self.numbers.append(number)
                for field, column in at.items():
                    self.cells[field].append(row[column] if column < len(row) else "")
        for number in long:
            cause = "has more cells than the header; put quotes around a cell that holds"
            faults.add(f"{place}: row {number}", f"{cause} {sheet and sheet.delimiter!r}")
        if sheet and sheet.ends_abruptly and len(self.numbers) > 1 and short == self.numbers[-1:]:
            faults.add(f"{place}: row {short[0]}", "stops short; is the file truncated?")

    def __len__(self) -> int:
        return len(self.numbers)

    def heading(self, field: str) -> str:
        return self._header[self._at[field]]

    def fault(self, index: int, cause: object) -> None:
        self._faults.add(f"{self.place}: row {self.numbers[index]}", cause)

    def _cell(self, field: str, index: int) -> Cell:
        cell = self.cells[field][index] if field in self.cells else ""
        if isinstance(cell, Unreadable):
            raise InputError(f"column {self.heading(field)!r} {cell}")
        return cell

    def text(self, field: str, index: int) -> str:
        cell = self._cell(field, index)
        return cell if isinstance(cell, str) else format(cell, "f")

    def number(self, field: str, index: int) -> Decimal | None:
        """``None`` for an empty cell."""
        if (cell := self._cell(field, index)) == "":
            return None
        try:
            return self._numbers(field).read(cell)
        except InputError as error:
            raise InputError(f"column {self.heading(field)!r}: {error}") from None

    def _numbers(self, field: str) -> NumberColumn:
        def fallback() -> str | None:
            """Weights are not written in thousands; counts follow the money beside them."""
            if field == "weight":
                commas = self._semicolons or any("," in str(cell) for cell in self.cells[field])
                return self._options.decimal or (None if commas else ".")
            others = (f for f in ("profit", "cost") if f != field and f in self.cells)
            return next((self._numbers(other).mark for other in others), None)

        if field not in self._number_columns:
            # Edges often come from another program than the money does, with another mark.
            mark = None if field == "weight" else self._options.decimal
            self._number_columns[field] = NumberColumn(self.cells[field], mark, cache(fallback))
        return self._number_columns[field]


def find_table(
    kind: str,
    place: str,
    sheets: Sequence[Sheet],
    required: Collection[str],
    options: ReadOptions,
    faults: Faults,
) -> Table:
    """The header is the first row, under any delimiter, that names every required column."""
    named = columns.named_by_user(kind, options.columns)
    candidates = []
    for sheet in sheets:
        for number, row in _first_rows(sheet):
            header = [str(cell) for cell in row]
            found = columns.match(kind, header, named)
            rank = (-len(found.keys() & required), number, -len(found))
            candidates.append((rank, sheet, header, found))
    if not candidates:
        with located(place):
            next(sheets[0].rows(), None)  # shows why, if it is not just empty
        raise NoHeaderError(f"{place}: is empty")
    (_, top, _), sheet, header, found = min(candidates, key=lambda candidate: candidate[0])

    seen = ", ".join(repr(text[:40]) for text in header[:12])
    if missing := [field for field in required if field not in found]:
        raise NoHeaderError(
            f"{place}: row {top}: no {' or '.join(missing)} column among {seen}; "
            f"name it with --column {missing[0]}=NAME"
        )
    with located(f"{place}: row {top}"):
        for field, name in named.items():
            scoped = f"{kind}.{field}" in options.columns or field not in ("id", "skills", "skill")
            if scoped and columns.heading(name) not in map(columns.heading, header):
                raise InputError(f"no column {name!r} for the {field} among {seen}")
        at = {field: columns.single(field, choices, header) for field, choices in found.items()}
    for column, text in enumerate(header):
        if column not in at.values() and (field_meant := columns.misspelt(kind, text)):
            warnings.warn(
                f"{place}: the column {text!r} is ignored; if it is the {field_meant}, rename it "
                f"or give --column {field_meant}=NAME",
                InputWarning,
                stacklevel=2,
            )
    body = dropwhile(lambda row: row[0] <= top, sheet.rows())
    return Table(kind, place, header, at, body, options, faults, sheet)


def _first_rows(sheet: Sheet) -> Iterator[Row]:
    with suppress(InputError):  # under the wrong delimiter, quotes make no sense
        yield from islice(sheet.rows(), _HEADER_WITHIN)
