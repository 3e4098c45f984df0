"""Reading and writing Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache, partial
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.atomic import StrPath, write_atomically
from teamgroup_ref.io.messages import located
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import Cell, Continued, Row, Sheet, Unreadable

_MOST_ROWS, LONGEST_CELL = 1_048_576, 32_767  # what Excel allows
# How far a merged mark is spread, how wide a column is made, and from how many of its rows.
_WIDEST_MERGE, _WIDEST_COLUMN, _ROWS_MEASURED = 1000, 80, 200
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_BLANK_ROW = re.compile(
    rb'<row r="[^>]*?(?:/>|(?<!/)>(?:\s*<c\b[^>]*?(?:/>|></c>))*+\s*</row>)'
    rb"(?=\s*<(?:row r=|/sheetD))"
)
_FORMULA = re.compile(rb'<(?:\w+:)?c\b(?>[^<>]*?\br="(\w+)")?+[^<>]*+>\s*<(?:\w+:)?f[ >/]')
_ESCAPE = re.compile("_x(000[9AD]|005F)_", re.IGNORECASE)
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-F]{4}_)", re.IGNORECASE)


class _Money(Decimal):
    """A number whose cell format shows a currency."""

    currency = ""


def require_openpyxl() -> Any:
    """Import openpyxl, or raise ``InputError`` if that extra is not installed."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("workbooks need teamgroup's 'xlsx' extra; or save it as CSV") from None
    return openpyxl


def workbook_sheets(data: bytes) -> dict[str, Sheet]:
    """Open a workbook, and return its sheets by title. Each is read only when it is first used."""
    openpyxl = require_openpyxl()
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        limits.require_size(sum(file.file_size for file in archive.infolist()))
        settings = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
        stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', xml) for xml in settings)
        data, layouts = _checked_copy(archive)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"is not a whole xlsx workbook: {error}") from None

    @cache
    def rows(title: str) -> list[Row]:
        merged, formulas = layouts[book[title]._worksheet_path]
        return list(_unmerged(_own_rows(book[title], formulas, stale), merged))

    return {s.title: Sheet(partial(lambda t: iter(rows(t)), s.title)) for s in book.worksheets}


def _checked_copy(archive: zipfile.ZipFile) -> tuple[bytes, dict[str, tuple[list[str], set[str]]]]:
    """The workbook within our limits, and without the blank rows that openpyxl is slow to read.

    Also each sheet's merged ranges and cells with formulas, which openpyxl does not give with the
    values. A formula whose cell does not state its place is listed as an empty string.
    """
    buffer, layouts = io.BytesIO(), {}
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            merged = [found.decode() for found in _MERGED.findall(content)]
            layouts[name] = merged, {found.decode() for found in _FORMULA.findall(content)}
            if "worksheets/" in name:
                content = _BLANK_ROW.sub(b"", content)
            with located(name):
                limits.require_plain_xml(content)
            # openpyxl undoes this one escape by itself, and then the text would be undone twice.
            copy.writestr(name, content.replace(b"_x005F_", b"_x005f_"))
    return buffer.getvalue(), layouts


def _unmerged(rows: Iterator[Row], merged: Sequence[str]) -> Iterator[Row]:
    """A merged cell's value fills the rows that it spans; a mark fills the columns too."""
    bounds = map(require_openpyxl().utils.range_boundaries, merged)
    starting, spanning = defaultdict(list), list[tuple[int, int, Cell]]()
    for left, top, right, bottom in bounds:
        starting[top].append((left - 1, right, bottom))
    for number, row in rows:
        spanning = [span for span in spanning if span[1] >= number]
        for at, _, value in spanning:
            row += [""] * (at + 1 - len(row))
            row[at] = Continued(value) if type(value) is str else value
        for left, right, bottom in starting.get(number, ()):
            value = row[left] if left < len(row) else ""
            places = range(left, min(right, left + _WIDEST_MERGE) if level(value) else left + 1)
            row += [""] * (places.stop - len(row))
            row[left : places.stop] = [value] * len(places)
            spanning += ((at, bottom, value) for at in places if value != "")
        yield number, row


def _own_rows(sheet: Any, formulas: set[str], stale: bool) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()  # some programs state them wrongly, which would drop rows
        for number, cells in enumerate(sheet.iter_rows(), 1):
            if number > _MOST_ROWS:
                raise ValueError("it has more rows than a sheet can")
            row = [_cell(cell, formulas, stale) for cell in cells]
            if any(cell != "" for cell in row):
                yield number, row
    except Exception as error:
        raise InputError(f"the sheet is damaged: {error}") from None


def _cell(cell: Any, formulas: set[str], stale: bool) -> Cell:
    """Read a cell. A ``stale`` workbook asks to be computed, and may hold 0 for each formula."""
    value = cell.value
    uncomputed = (value is None and cell.data_type != "str") or (stale and value == 0)
    if uncomputed and hasattr(cell, "coordinate") and formulas & {cell.coordinate, ""}:
        return Unreadable("holds a formula that was never computed; open and save the workbook")
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}")
    if cell.data_type == "d":
        date = Unreadable(f"holds the date {value}; format the cell as text, and retype it")
        date.value = value
        return date
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = "" if value is None else str(value)
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text).strip()
    if re.fullmatch("00+", cell.number_format) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format))  # shown as 007, and meant so
    number = _Money(value if isinstance(value, int) else f"{value:.15g}")  # all that Excel keeps
    symbol = re.search("[€£¥₹$]", cell.number_format.replace("[$", "["))
    number.currency = symbol[0] if symbol else ""
    return number


def write_workbook(path: StrPath, tables: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Write a sheet for each table. Users' text must already have been through ``to_cell``.

    Raises ``InputError`` if a table does not fit a sheet, or the write fails.
    """
    with located(path):
        book = require_openpyxl().Workbook()
        book.remove(book.active)
        for title, rows in tables.items():
            _fill(book.create_sheet(title), rows)
    try:
        book.save(buffer := io.BytesIO())
    except OSError as error:  # openpyxl passes each sheet through a temporary file
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    write_atomically(path, buffer.getvalue())


def _fill(sheet: Any, rows: Iterable[Sequence[object]]) -> None:
    for number, row in enumerate(rows, 1):
        cells = [_LIKE_AN_ESCAPE.sub("_x005F_", c) if isinstance(c, str) else c for c in row]
        if number > _MOST_ROWS or any(len(str(cell)) > LONGEST_CELL for cell in cells):
            most = f"a sheet holds {_MOST_ROWS:,} rows, and a cell {LONGEST_CELL:,} characters"
            raise InputError(f"sheet {sheet.title!r}: row {number}: {most}; write CSV or JSON")
        sheet.append(cells)
    sheet.freeze_panes = "A2"
    for column in sheet.iter_cols(max_row=min(sheet.max_row, _ROWS_MEASURED)):
        longest = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(longest, _WIDEST_COLUMN) + 2
