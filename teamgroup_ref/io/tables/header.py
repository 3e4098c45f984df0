"""Finding a table in a file: its sheet, its delimiter and its header."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile, islice, zip_longest

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import quoted
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.shape import MissingColumnError, Sample, Shape, by_position, shape_of
from teamgroup_ref.io.tables.sheets import Cell, Continued, Row, Sheet

_HEADER_WITHIN = 30
_IMPORT_ID, _QUESTION_CODE = "ImportId", re.compile(r"(?i)(q|qid|v)\d[\w.#]*")
_ROWS_SAMPLED = 5000  # more tell a shape more surely, and are held in memory twice


def locate(
    kind: str, place: str, sheets: Sequence[Sheet], required: Collection[str], options: ReadOptions
) -> tuple[Sheet, int, Shape]:
    """The way to read it, the number of the header's row (-1 for none), and the shape.

    The header is the first row, under any delimiter, that names most of the required columns.
    """
    named, candidates = columns.named_by_user(kind, options.columns), []
    for sheet in sheets:
        for number, row in _readable(sheet, -1, _HEADER_WITHIN):
            header = [str(cell) for cell in row]
            found = columns.match(kind, header, named if options.header else {})
            hits = len(found.keys() & required)
            width = sum(map(bool, header)) * (0 < hits < len(required))  # a title is narrower
            rank = (-hits, -width, number, -len(found), -len(header))
            candidates.append((rank, sheet, header))
    if not candidates:
        with located(place):
            next(sheets[0].rows(), None)  # shows why, if it is not just empty
        raise MissingColumnError(f"{place}: is empty")
    (hits, _, top, *_), sheet, header = min(candidates, key=lambda candidate: candidate[0])

    # Without all the columns, it may be data that happens to hold one of their names.
    above = [
        (rank[2], row)
        for rank, own, row in candidates
        if own is sheet and rank[2] < top and sum(map(bool, row)) >= max(2, sum(map(bool, header)))
    ]
    if above and -hits < len(required) and options.header:
        with suppress(MissingColumnError):
            found_here = _shaped(kind, place, sheet, top, header, named, required, options)
            if 2 * sum(bool(level(cell)) for cell in header) < sum(map(bool, header)):
                return found_here
        top, header = above[0]

    # Of several tables, only some may lack a header.
    headed = sheet.has_header or -hits >= 2 or "id" in columns.match(kind, header[:1], {})
    if not options.header and not headed:
        sheet, top = min(sheets, key=_first_cells_length), -1
        rows = [row for _, row in _readable(sheet, top, _ROWS_SAMPLED)]
        header = [str(at + 1) for at in range(max(map(len, rows)))]
        usual = by_position(kind, rows, {name for names in named.values() for name in names})
        if named.keys() & columns.SKILL_FORMS:
            usual.pop("skills", None)
        named = usual | named
    return _shaped(kind, place, sheet, top, header, named, required, options)


def _shaped(
    kind: str,
    place: str,
    sheet: Sheet,
    top: int,
    header: list[str],
    named: dict[str, list[str]],
    required: Collection[str],
    options: ReadOptions,
) -> tuple[Sheet, int, Shape]:
    where, rows = (
        f"{place}: row {top}" if top > 0 else place,
        list(_readable(sheet, top, _ROWS_SAMPLED)),
    )
    chosen = {at for names in named.values() for n in names for at in columns.places_of(n, header)}
    try:
        while (
            top > 0
            and kind in ("people", "tasks")
            and (lower := _header_goes_on(kind, header, rows))
        ):
            top, header = (
                rows.pop(0)[0],
                [a if at in chosen else b for at, (a, b) in enumerate(zip_longest(header, lower))],
            )
        _require_named(kind, header, options)
        sample = Sample([row for _, row in rows], options.not_held)
        return sheet, top, shape_of(kind, header, sample, named, required)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


def _header_goes_on(kind: str, header: list[str], rows: Sequence[Row]) -> list[str] | None:
    """Both in one, if the next row is part of it: in Qualtrics' exports, or under merged cells."""
    first, second = ([row for _, row in rows[:2]] + [[], []])[:2]
    pairs: list[tuple[str, Cell]] = list(zip_longest(header, first, fillvalue=""))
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


def turned(sheets: Sequence[Sheet], options: ReadOptions) -> Sheet:
    """Skills run down the side, and each column of marks becomes a row, numbered as the column."""
    rows = [(sheet, *row) for sheet in sheets for row in _readable(sheet, -1, _HEADER_WITHIN)]
    sheet, top, header = max(
        rows, key=lambda one: sum(cell != "" for cell in one[2][1:]), default=(sheets[0], 0, [])
    )
    key = next((at for *_, at in columns.candidates("people", "skills", list(map(str, header)))), 0)
    cells = [row for _, row in body(sheet, top - 1)]
    sample, grid = Sample(cells[1:], options.not_held), list(zip_longest(*cells, fillvalue=""))
    found: list[Row] = [(key + 1, ["id", *grid[key][1:]])] if grid else []
    beside = range(key + 1, len(grid)) or range(min(key, len(grid)))
    kept = (at for at in beside if grid[at][0] != "" and sample.marks(at))
    found += ((at + 1, list(grid[at])) for at in kept)
    return Sheet(lambda: iter(found), has_header=True)


def _require_named(kind: str, header: Sequence[str], options: ReadOptions) -> None:
    """A field that several tables have may be meant for another, unless the table is named."""
    shared = ("id", "level", "meta", *columns.SKILL_FORMS, *["profit"] * (kind == "teams"))
    for field, names in columns.named_by_user(kind, options.columns).items():
        lacking = [name for name in names if not columns.places_of(name, header)]
        elsewhere = field in shared and f"{kind}.{field}" not in options.columns
        if lacking and not elsewhere:
            raise MissingColumnError(
                f"no column {lacking[0]!r} for the {field} among {quoted(header)}"
            )


def body(sheet: Sheet, top: int) -> Iterator[Row]:
    return dropwhile(lambda row: row[0] <= top, sheet.rows())


def _readable(sheet: Sheet, top: int, most: int) -> Iterator[Row]:
    with suppress(InputError):  # under the wrong delimiter, quotes make no sense
        yield from islice(body(sheet, top), most)


def _first_cells_length(sheet: Sheet) -> float:
    """The right delimiter is the one that comes first in a line."""
    lengths = [len(str(row[0])) for _, row in _readable(sheet, -1, _HEADER_WITHIN)]
    return sum(lengths) / len(lengths) if lengths else float("inf")
