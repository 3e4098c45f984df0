"""Finding a table in a file: its sheet, its delimiter and its header."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import dropwhile, islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import quoted
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.shape import MissingColumnError, Shape, by_position, shape_of
from teamgroup_ref.io.tables.sheets import Row, Sheet

_HEADER_WITHIN = 30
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

    # Of several tables, only some may lack a header.
    headed = sheet.has_header or -hits >= 2 or "id" in columns.match(kind, header[:1], {})
    if not options.header and not headed:
        sheet, top = min(sheets, key=_first_cells_length), -1
    rows = [row for _, row in _readable(sheet, top, _ROWS_SAMPLED)]
    if top < 0:
        header = [str(at + 1) for at in range(max(map(len, rows)))]
        taken = {name for names in named.values() for name in names}
        usual = by_position(kind, rows, taken)
        if named.keys() & columns.SKILL_FORMS:
            usual.pop("skills", None)
        named = usual | named
    where = f"{place}: row {top}" if top > 0 else place
    try:
        _require_named(kind, header, options)
        return sheet, top, shape_of(kind, header, rows, named, required)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None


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
