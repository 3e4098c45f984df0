"""Finding the table of people, tasks or teams in a file: its delimiter and its header."""

import re
from itertools import zip_longest

from teamgroup_ref.io.messages import located
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import HEADER_WITHIN, ROWS_SAMPLED, Continued, Sheet
from teamgroup_ref.io.tables.table import Table

_IMPORT_ID, _QUESTION_CODE = "ImportId", re.compile(r"(?i)(q|qid|v)\d[\w.#]*")
# A table needs one field of each set.
_NEEDED = {
    "people": [{"id"}, {"skills"}],
    "tasks": [{"id"}, {"skills"}, {"profit"}],
    "edges": [{"source"}, {"target"}],
    "teams": [{"task", "group"}, {"members", "member"}],
    "settings": [{"setting"}, {"value"}],
}
_IN_ORDER = {"people": ("load", "cost"), "tasks": ("profit", "capacity")}


def table_in(source: Source) -> Table:
    """Find the table under the first row that, with any delimiter, names most of its columns."""
    kind, options = source.kind, source.options
    with located(source.place):
        sheet, top, header, hits = _header(source, sheets := source.sheets())
        # With --no-header, only some of the tables may lack one.
        headed = sheet.has_header or hits >= 2 or "id" in columns.match(kind, header[:1], {})
        if not options.header and not headed:
            return _by_position(source, min(sheets, key=_first_cells_length))
        if top > 0 and kind in ("people", "tasks"):
            named = columns.named_by_user(kind, options.columns).values()
            chosen = {at for own in named for name in own for at in columns.places_of(name, header)}
            while lower := _header_goes_on(kind, header, rows := sheet.head(2, below=top)):
                pairs = enumerate(zip_longest(header, lower))
                top, header = rows[0][0], [a if at in chosen else b for at, (a, b) in pairs]
        return Table(source, sheet, header, top)


def is_fully_headed(source: Source) -> bool:
    """Say whether some row names every column that a table of its kind needs."""
    return _header(source, source.sheets())[3] == len(_NEEDED[source.kind])


def _header(source: Source, sheets: list[Sheet]) -> tuple[Sheet, int, list[str], int]:
    """The sheet, the header's number and cells, and how many of the needed columns it names."""
    kind, options, candidates = source.kind, source.options, []
    needed, named = _NEEDED[kind], columns.named_by_user(kind, options.columns)
    for sheet in sheets:
        for number, row in sheet.head(1 if sheet.has_header else HEADER_WITHIN):
            found = columns.match(kind, row, named if options.header else {})
            hits = sum(not fields.isdisjoint(found) for fields in needed)
            width = _width(row) * (hits < len(needed))  # a title is narrower
            candidates.append(((-hits, -width, number, -len(found), -len(row)), sheet, row))
    if not candidates:
        next(sheets[0].rows(), None)  # raises the cause, if it is not just empty
        raise columns.MissingColumnError("is empty")
    (hits, _, top, *_), sheet, header = min(candidates, key=lambda candidate: candidate[0])

    # A row that lacks some of the headings may be data that holds one of their words, and then a
    # row above it is the header. It may also head a matrix, which shows in the marks below it.
    rows = [(rank[2], row) for rank, own, row in candidates if own is sheet]
    above = [(at, row) for at, row in rows if at < top and _width(row) >= max(2, _width(header))]
    if above and -hits < len(needed) and options.header:
        below = zip(*(row for at, row in rows[-2:] if at > top), strict=False)
        marks = sum(all(level(cell) is not None for cell in column) for column in below)
        if marks < 2 or 2 * sum(bool(level(cell)) for cell in header) >= _width(header):
            top, header = above[0]
    return sheet, top, header, -hits


def _width(row: list[str]) -> int:
    """How many cells are filled. The corner of a matrix counts, though it may be empty."""
    return sum(map(bool, row)) + (row[0] == "")


def _header_goes_on(kind: str, header: list[str], rows: list[tuple[int, list[str]]]) -> list[str]:
    """The header joined with the next row, if that is part of it, or else an empty list.

    That is so in the exports of Qualtrics, and under merged cells.
    """
    first, second = ([row for _, row in rows] + [[], []])[:2]
    pairs = list(zip_longest(header, first, fillvalue=""))
    if _IMPORT_ID in "".join(first):
        return header
    no_id = first[:1] == [""] and columns.candidates(kind, "id", header[:1])
    spanned = no_id and any(b and not a for a, b in pairs) and not any(map(level, first))
    if spanned or any(isinstance(cell, Continued) for cell in first):
        return [b or a for a, b in pairs]
    spelt_out = sum(a != b and a == b.replace(" ", "") for a, b in pairs)
    if spelt_out >= 2 or _IMPORT_ID in "".join(second):
        return [b if _QUESTION_CODE.fullmatch(a) else a for a, b in pairs]
    return []


def _by_position(source: Source, sheet: Sheet) -> Table:
    """With no header: the id, the skills up to the first column of numbers, and those in order."""
    width = max(len(row) for _, row in sheet.head(ROWS_SAMPLED))
    table = Table(source, sheet, [str(at + 1) for at in range(width)])
    header, taken = table.header, {name for names in table.named.values() for name in names}
    found = {"task": header[:1], "members": header[1:2], "count": header[2:3]}
    if table.kind != "teams":
        numbers = [at for at in range(2, len(header)) if any(map(is_amount, table.sample(at)[:1]))]
        found = {f: [header[at]] for f, at in zip(_IN_ORDER[table.kind], numbers, strict=False)}
        found["id"] = header[:1]
        if not table.named.keys() & columns.SKILL_FORMS:
            found["skills"] = header[1 : min(numbers, default=width)]
    free = {field: [name for name in names if name not in taken] for field, names in found.items()}
    table.named = {field: names for field, names in free.items() if names} | table.named
    return table


def _first_cells_length(sheet: Sheet) -> float:
    """The right delimiter is the one that comes first in a line, and so makes this the least."""
    lengths = [len(row[0]) for _, row in sheet.head()]
    return sum(lengths) / len(lengths) if lengths else float("inf")
