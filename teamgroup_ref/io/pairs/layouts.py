"""Telling a table of pairs from an edge list, an adjacency list and a matrix, by the known ids."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, islice, takewhile

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell, undecided
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.pairs.matrices import matrix_rows
from teamgroup_ref.io.roster import Names, names_in
from teamgroup_ref.io.sources import Source, sheets_of
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.header import HEADER_WITHIN, body, first_rows, table_in
from teamgroup_ref.io.tables.sheets import (
    ROWS_SAMPLED,
    Row,
    Sheet,
    lines_of,
    text_of,
    text_sheets,
)
from teamgroup_ref.io.tables.table import Table

_ENDS = ("source", "target")
_TIME = re.compile(r"\d{9,13}(\.\d+)?|\d{4}-\d\d-\d\d.*")
_TIMES = re.compile(r"[\d.]*|\d{4}-\d\d-\d\d.*")
_WORDS = re.compile(r'"([^"]*)"|(\S+)')
_NETWORKX_DATA = re.compile(r"\s\{(?:'weight': ([^,}]+))?\}\s*$")
_Line = tuple[int, list[str]]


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
    named = columns.named_by_user(kind, options.columns)

    def is_header(cells: Sequence[str]) -> bool:
        found = columns.match(kind, cells, named)
        # People may be called a and b.
        return all(end in found for end in _ENDS) and not all(
            cells[found[end][0]] in names for end in _ENDS
        )

    def fit(sheet: Sheet) -> tuple[int, ...]:
        """The right delimiter shows a header, or else the most ids."""
        head = [cells for _, cells in first_rows(sheet, HEADER_WITHIN)]
        return (
            any(map(is_header, head)),
            sum(row[0] in names for row in head),
            sum(name in names for row in head for name in _names(row, names)),
            sum(cell in names for row in head for cell in row),
            sum(len(row) > 1 for row in head),
        )

    with located(place):
        sheet = max(sheets, key=fit)
        if not (head := first_rows(sheet, ROWS_SAMPLED)):
            next(sheet.rows(), None)  # shows why, if it is not just empty
            raise InputError("is empty")
        titles = list(takewhile(lambda row: not _names_anyone(row[1], names), head))
        header = next((row for row in head[: len(titles) + 1] if is_header(row[1])), None)
        rows: Iterable[Row] | None = None if header else matrix_rows(sheet, place, names, options)
        # A row that holds a number is an edge or gives the counts, unless it heads an index.
        while titles and titles[-1][1][0] and any(map(is_amount, titles[-1][1])):
            titles.pop()
        if rows is None and not header and options.header and 0 < len(titles) < len(head):
            (top, cells), first = titles[-1], head[len(titles)][1]
            if sum(map(bool, cells[1:])) + 1 >= max(2, len(first)):
                header = titles[-1]
            else:
                sheet = sheet._replace(rows=partial(body, sheet, top))
        if header is not None:
            cells = _widened(header[1], [row for number, row in head if number > header[0]])
            return Table(kind, place, cells, body(sheet, header[0]), options, faults, sheet)
        rows = _listed(sheet, place, kind, names, options) if rows is None else rows
        return Table(
            kind, place, [*_ENDS, "weight"], rows, options, faults, Sheet(sheet.rows, noun="line")
        )


def _words(text: str) -> Iterator[Row]:
    for number, line in enumerate(lines_of(text), 1):
        if words := _WORDS.findall(_NETWORKX_DATA.sub(r" \1", line)):
            yield number, ["".join(parts) for parts in words]


def _uncommented(sheet: Sheet, names: Names) -> Iterator[Row]:
    """A line that starts with ``#`` or ``%`` is a comment, as is what follows a lone ``#``."""
    for number, row in sheet.rows():
        for at, cell in enumerate(map(str, row)):
            if ("#" in cell or "%" in cell) and cell not in names:
                # Between delimiters, "Bob #2" may be somebody who is not in the roster.
                mark = r"\s#(\s|$)" if sheet.delimiter else "^#"
                if found := re.search(mark if at else f"^[#%]|{mark}", cell):
                    row = [*row[:at], *filter(None, [cell[: found.start()].strip()])]
                    break
        if row:
            yield number, row


def _names(cells: Iterable[str], names: Names) -> Iterator[str]:
    for cell in filter(None, cells):
        is_list = cell not in names and not is_amount(cell) and not cell.startswith(("[", "{", "("))
        yield from names_in(cell, names) if is_list else [cell]


def _names_anyone(cells: Sequence[str], names: Names) -> bool:
    return any(name in names for name in _names(cells, names))


def _widened(header: list[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """R puts no heading above its row numbers. Other cells past the header may name people."""
    if {len(row) for row in rows} == {len(header) + 1} and columns.is_counter([r[0] for r in rows]):
        return ["", *header]
    return header + [""] * (max(map(len, rows), default=0) - len(header))


def _listed(
    sheet: Sheet, place: str, kind: str, names: Names, options: ReadOptions
) -> Iterator[Row]:
    """Rows with no header: two ids and perhaps a weight and a time, or any number of ids."""

    def lines() -> Iterator[_Line]:
        rows = ((number, list(map(text_of, row))) for number, row in sheet.rows())
        return ((number, list(_names(cells, names))) for number, cells in rows)

    skipped = options.header and _starts_with_counts(lines(), place, names, options)
    as_pairs, as_lists = ("pairs", "groups") if kind == "apart" else ("edge-list", "adjacency-list")
    chosen = {as_pairs, as_lists}.intersection(options.read_as)
    head = list(islice(lines(), skipped, ROWS_SAMPLED))
    are_lists = as_lists in chosen or (not chosen and _are_lists(head, kind, names))
    if are_lists and not chosen and _could_be_weighted(head, kind):
        number, (a, b, third) = next(row for row in head if len(row[1]) == 3)
        raise undecided(
            f"row {number}: its third cell, {third!r}, is both a number and an id",
            {
                f"it is the weight of {a}-{b}": f"--read-as {as_pairs}",
                "it is another person": f"--read-as {as_lists}",
            },
        )
    layout = {"edges": ("an edge list", "an adjacency list"), "apart": ("pairs", "groups")}[kind]
    tell(f"{place}: read as {layout[are_lists]}")
    for number, cells in islice(lines(), skipped, None):
        if are_lists:
            pairs = (
                combinations(cells, 2) if kind == "apart" else ((cells[0], b) for b in cells[1:])
            )
            for a, b in pairs:
                yield number, [a, b]
        elif len(cells) == 1 and cells[0] in names:
            continue  # somebody who has no edge
        elif len(cells) > 1 and _TIMES.fullmatch(" ".join(cells[3:])):
            is_time = len(cells) == 3 and _TIME.fullmatch(cells[2])
            yield number, list(cells[: 2 if is_time else 3])
        else:
            line = " ".join(cells)[:60]
            raise InputError(f"row {number}: {line!r} is not two ids, a weight and a time")


def _are_lists(head: Sequence[_Line], kind: str, names: Names) -> bool:
    """Whether the cells after the second are people, and not weights and times."""
    rows = [cells for _, cells in head]
    further = [cell for cells in rows for cell in cells[2:]]
    if any(cell in names and not is_amount(cell) for cell in further):
        return any(cell in names for cells in rows for cell in cells[1:2])
    starts_once = kind == "apart" or len({cells[0] for cells in rows}) == len(rows)
    distinct = all(len(set(cells)) == len(cells) for cells in rows)
    known = sum(cell in names for cell in further)
    ragged = len(set(map(len, rows))) > 2  # then some may be outside the roster
    return starts_once and distinct and known > 0 and (ragged or known == len(further))


def _could_be_weighted(head: Sequence[_Line], kind: str) -> bool:
    """Not if lines vary too much in length, or if each neighbour lists the person in return."""
    widths = {len(cells) for _, cells in head}
    links = {(cells[0], other) for _, cells in head for other in cells[1:]}
    return (
        widths <= ({3} if kind == "apart" else {2, 3})
        and all(is_amount(cell) for _, cells in head for cell in cells[2:])
        and not (kind == "edges" and all((b, a) in links for a, b in links))
    )


def _starts_with_counts(
    lines: Iterator[_Line], place: str, names: Names, options: ReadOptions
) -> bool:
    """Whether the first line gives the numbers of nodes and edges, and so is no edge."""
    number, cells = next(lines)
    if len(cells) > 3 or not all(re.fullmatch("[0-9]{1,12}", cell) for cell in cells):
        return False
    nodes, edges, ends = int(cells[0]), 0, set[str]()
    for _, others in lines:
        edges += 1
        ends.update(others[:2])
    highest = max((int(end) for end in ends if re.fullmatch("[0-9]{1,12}", end)), default=-2)
    sized = nodes in (len(names), len(ends), highest, highest + 1) and nodes >= len(ends)
    stated = int(cells[-1] if len(cells) == 3 and cells[0] == cells[1] else cells[:2][-1])
    if len(cells) == 1:
        return sized or nodes == edges
    if not (edges == stated > 0 and (sized or cells[0] not in names)):
        return False
    is_an_edge = cells[0] != cells[1] and all(cell in names for cell in cells[:2])
    if is_an_edge and "counts" not in options.read_as:
        raise undecided(
            f"row {number}: names two people, and also matches the numbers of nodes and edges",
            {"it is an edge": "--no-header", "it gives the counts": "--read-as counts"},
        )
    tell(f"{place}: row {number} gives the numbers of nodes and edges")
    return True
