"""Finding a table in a file: its delimiter and its header."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile, islice, zip_longest

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Continued, Row, Sheet
from teamgroup_ref.io.tables.table import Table

HEADER_WITHIN = 30
_IMPORT_ID, _QUESTION_CODE = "ImportId", re.compile(r"(?i)(q|qid|v)\d[\w.#]*")
# A table needs one field of each set.
_NEEDED = {
    "people": [{"id"}, {"skills"}],
    "tasks": [{"id"}, {"skills"}, {"profit"}],
    "edges": [{"source"}, {"target"}],
    "apart": [{"source"}, {"target"}],
    "teams": [{"task", "group"}, {"members", "member"}],
    "settings": [{"setting"}, {"value"}],
}
_IN_ORDER = {
    "people": ("load", "cost"),
    "tasks": ("profit", "capacity"),
    "teams": ("task", "members", "count"),
}


def table_in(
    kind: str, place: str, sheets: Sequence[Sheet], options: ReadOptions, faults: Faults
) -> Table:
    """The table under the first row that, with any delimiter, names most of the needed columns."""
    with located(place):
        sheet, top, header, hits = _header(kind, sheets, options)
    # Of several tables, only some may lack a header.
    headed = sheet.has_header or hits >= 2 or "id" in columns.match(kind, header[:1], {})
    if headless := not options.header and not headed:
        sheet, top = min(sheets, key=_first_cells_length), -1
        width = max(len(row) for _, row in first_rows(sheet, ROWS_SAMPLED))
        header = [str(at + 1) for at in range(width)]
    elif top > 0 and kind in ("people", "tasks"):
        named = (
            name for own in columns.named_by_user(kind, options.columns).values() for name in own
        )
        chosen = {at for name in named for at in columns.places_of(name, header)}
        with suppress(InputError):  # reported when the rows are read
            while lower := _header_goes_on(kind, header, rows := list(islice(body(sheet, top), 2))):
                pairs = enumerate(zip_longest(header, lower))
                top, header = rows[0][0], [a if at in chosen else b for at, (a, b) in pairs]
    with located(place):
        table = Table(kind, place, header, body(sheet, top), options, faults, sheet)
    table.where = f"{place}: row {top}" if top > 0 else place
    if headless:
        table.named = _by_position(table) | table.named
    return table


def is_fully_headed(kind: str, sheets: Sequence[Sheet], options: ReadOptions) -> bool:
    return _header(kind, sheets, options)[3] == len(_NEEDED[kind])


def _header(
    kind: str, sheets: Sequence[Sheet], options: ReadOptions
) -> tuple[Sheet, int, list[str], int]:
    """The sheet, the header's number and cells, and how many of the needed columns it names."""
    named = columns.named_by_user(kind, options.columns) if options.header else {}
    needed, candidates = _NEEDED[kind], []
    for sheet in sheets:
        for number, row in first_rows(sheet, 1 if sheet.has_header else HEADER_WITHIN):
            found = columns.match(kind, row, named)
            hits = sum(not fields.isdisjoint(found) for fields in needed)
            width = _width(row) * (hits < len(needed))  # a title is narrower
            candidates.append(((-hits, -width, number, -len(found), -len(row)), sheet, row))
    if not candidates:
        next(sheets[0].rows(), None)  # shows why, if it is not just empty
        raise columns.MissingColumnError("is empty")
    (hits, _, top, *_), sheet, header = min(candidates, key=lambda candidate: candidate[0])

    # Without all the columns, it may be data that holds one of their names, or else a matrix.
    rows = [(rank[2], row) for rank, own, row in candidates if own is sheet]
    above = [(at, row) for at, row in rows if at < top and _width(row) >= max(2, _width(header))]
    if above and -hits < len(needed) and options.header:
        below = zip(*(row for at, row in rows[-2:] if at > top), strict=False)
        marks = sum(all(level(cell) is not None for cell in column) for column in below)
        if marks < 2 or 2 * sum(bool(level(cell)) for cell in header) >= _width(header):
            top, header = above[0]
    return sheet, top, header, -hits


def _width(row: Sequence[str]) -> int:
    """The corner of a matrix may be empty."""
    return sum(map(bool, row)) + (row[0] == "")


def _header_goes_on(kind: str, header: list[str], rows: Sequence[Row]) -> list[str] | None:
    """Both in one, if the next row is part of it: in Qualtrics' exports, or under merged cells."""
    first, second = ([row for _, row in rows] + [[], []])[:2]
    pairs = list(zip_longest(header, first, fillvalue=""))
    if any(_IMPORT_ID in str(cell) for cell in first):
        return header
    no_id = first[:1] == [""] and columns.candidates(kind, "id", header[:1])
    spanned = no_id and any(not a and b != "" for a, b in pairs) and not any(map(level, first))
    if spanned or any(isinstance(cell, Continued) for cell in first):
        return [str(b) or a for a, b in pairs]
    spelt_out = sum(a != b and a == str(b).replace(" ", "") for a, b in pairs)
    if spelt_out >= 2 or any(_IMPORT_ID in str(cell) for cell in second):
        return [str(b) if _QUESTION_CODE.fullmatch(a) else a for a, b in pairs]
    return None


def _by_position(table: Table) -> dict[str, list[str]]:
    """With no header: the id, skills up to the first column of numbers, then those in order."""
    taken = {name for names in table.named.values() for name in names}
    places = numbers = list(range(len(table.header)))
    found = {}
    if table.kind != "teams":
        numbers = [at for at in places[2:] if any(map(is_amount, table.sample(at)[:1]))]
        found = {"id": [0], "skills": places[1 : min(numbers, default=len(places))]}
        if table.named.keys() & columns.SKILL_FORMS:
            del found["skills"]
    found |= {field: [at] for field, at in zip(_IN_ORDER[table.kind], numbers, strict=False)}
    named = {f: [table.header[at] for at in own] for f, own in found.items()}
    return {f: free for f, own in named.items() if (free := [n for n in own if n not in taken])}


def body(sheet: Sheet, top: int) -> Iterator[Row]:
    return dropwhile(lambda row: row[0] <= top, sheet.rows())


def first_rows(sheet: Sheet, most: int) -> list[tuple[int, list[str]]]:
    """As text, and as far as they can be read: under the wrong delimiter, quotes make no sense."""
    found: list[tuple[int, list[str]]] = []
    with suppress(InputError):
        found += ((number, list(map(str, row))) for number, row in islice(sheet.rows(), most))
    return found


def _first_cells_length(sheet: Sheet) -> float:
    """The right delimiter is the one that comes first in a line."""
    lengths = [len(row[0]) for _, row in first_rows(sheet, HEADER_WITHIN)]
    return sum(lengths) / len(lengths) if lengths else float("inf")
