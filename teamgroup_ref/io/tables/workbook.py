"""Excel workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet, Unreadable

_MOST_ROWS, _LONGEST_CELL = 1_048_576, 32_767
_ESCAPE = re.compile("_x(000[9AD])_", re.IGNORECASE)


class _Money(Decimal):
    """A number whose cell format shows a currency."""

    currency = ""


def _openpyxl() -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError("workbooks need teamgroup's 'xlsx' extra; or save it as CSV") from None
    return openpyxl


def workbook_sheets(data: bytes) -> dict[str, Sheet]:
    openpyxl = _openpyxl()
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        limits.require_size(sum(file.file_size for file in archive.infolist()))
        books = (archive.read(n) for n in archive.namelist() if n.endswith("workbook.xml"))
        stale = any(re.search(rb'fullCalcOnLoad="(1|true)"', book) for book in books)
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"is not a whole xlsx workbook: {error}") from None
    return {
        sheet.title: Sheet(partial(_rows, sheet, formulas[sheet.title], stale))
        for sheet in values.worksheets
    }


def _rows(values: Any, formulas: Any, stale: bool) -> Iterator[Row]:
    try:
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs state them wrongly, which would drop rows
        pairs = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for number, (cells, written) in enumerate(pairs, 1):
            if number > _MOST_ROWS:
                raise ValueError("it has more rows than a sheet can")
            row = list(map(partial(_cell, stale), cells, written))
            if any(cell != "" for cell in row):
                yield number, row
    except Exception as error:
        raise InputError(f"the sheet is damaged: {error}") from None


def _cell(stale: bool, cell: Any, written: Any) -> Cell:
    """A workbook that asks to be computed when opened may hold 0 for each formula."""
    value = cell.value
    uncomputed = (value is None and cell.data_type != "str") or (stale and value == 0)
    if uncomputed and written.data_type == "f":
        return Unreadable("holds a formula that was never computed; open and save the workbook")
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}")
    if cell.data_type == "d":
        return Unreadable(f"holds the date {value}; format the cell as text, and retype it")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return (
            "" if value is None else _ESCAPE.sub(lambda m: chr(int(m[1], 16)), str(value)).strip()
        )
    if re.fullmatch("00+", cell.number_format) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format))  # shown as 007, and meant so
    number = _Money(value if isinstance(value, int) else f"{value:.15g}")  # all that Excel keeps
    symbol = re.search("[€£¥₹$]", cell.number_format.replace("[$", "["))
    number.currency = symbol[0] if symbol else ""
    return number


def workbook_bytes(tables: Mapping[str, Iterable[Sequence[object]]]) -> bytes:
    """Users' text must already have been through ``to_cell``."""
    book = _openpyxl().Workbook()
    book.remove(book.active)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            if number > _MOST_ROWS or any(len(str(cell)) > _LONGEST_CELL for cell in row):
                raise InputError(f"the {title} do not fit in a sheet; write a folder of CSV files")
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
