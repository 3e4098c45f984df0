"""Ties with no header: an edge list, or an adjacency matrix."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, combinations, islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet

_HEADERS = (["source", "target"], ["from", "to"])
_HEADER_WITHIN = 30
_WIDEST_LIST = 4  # a matrix this narrow must prove that it is one
_TIME = re.compile(r"[\d.]+|\d{4}-\d\d-\d\d.*")
_UNIX_TIME = re.compile(r"\d{9,13}(\.\d+)?")


def _lines(text: str, delimiter: str | None = None) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n|\r|\n|$)", text), 1):
        content = re.sub(r"(^|\s)#.*|^%.*", "", line[1]).strip()
        # networkx writes attributes as a dict.
        content = re.sub(r"\s\{(?:'weight': ([^,}]+))?\}$", r" \1", content).strip()
        cells = content.split("\t") if "\t" in content else content.split()
        if delimiter:
            with suppress(csv.Error):
                cells = next(csv.reader([content], delimiter=delimiter, skipinitialspace=True))
        elif len(cells) == 1 or (cells and re.search(r"[,;]$|[,;].*[,;]", cells[0])):
            cells = content.split(";" if ";" in content else ",")
        cells = [cell.strip() for cell in cells if cell.strip()]
        if cells and not (number <= _HEADER_WITHIN and [c.lower() for c in cells[:2]] in _HEADERS):
            yield number, cells


def edge_rows(
    text: str, place: str, people: Sequence[str], may_have_counts: bool, *, groups: bool
) -> Iterator[Row]:
    """Two ids and perhaps a weight on each line, with ``#`` comments; or ``groups`` of more ids.

    Names may hold spaces, so the delimiter is the one under which most cells name somebody.
    """
    ids = set(people)

    def named(delimiter: str | None) -> int:
        head = islice(_lines(text, delimiter), _HEADER_WITHIN)
        return sum(cell in ids for _, cells in head for cell in cells[:2])

    lines = _lines(text, max([None, *",; "], key=named))
    if groups:
        lines = _in_pairs(lines, place)
    head = list(islice(lines, 2))
    if head and may_have_counts and _gives_counts(head[0][1], text, people):
        doubt(
            f"{place}: line {head.pop(0)[0]} matches the numbers of nodes and edges, so it is not "
            "read as a tie; give --no-header if it is one"
        )
    if head and len(head[-1][1]) > 3:
        tell(f"{place}: the fourth column, of times, is ignored")
    elif head and all(_UNIX_TIME.fullmatch("".join(cells[2:])) for _, cells in head):
        doubt(f"{place}: the third column is read as the weight, though it looks like a time")
    for number, cells in chain(head, lines):
        timed = len(cells) > 3 and _TIME.fullmatch(" ".join(cells[3:]))
        if len(cells) not in (2, 3) and not timed:
            raise InputError(
                f"row {number}: needs two ids, and perhaps a weight and a time, not "
                f"{' '.join(cells)[:60]!r}"
            )
        yield number, list(cells[:3])


def _in_pairs(
    lines: Iterator[tuple[int, list[str]]], place: str
) -> Iterator[tuple[int, list[str]]]:
    told = False
    for number, cells in lines:
        if len(cells) < 3 or is_amount(cells[2]):
            yield number, cells
            continue
        if not told:
            tell(f"{place}: line {number} names over two people; every two of them are kept apart")
        told = True
        yield from ((number, list(pair)) for pair in combinations(cells, 2))


def _gives_counts(cells: Sequence[str], text: str, people: Sequence[str]) -> bool:
    if len(cells) > 3 or not all(re.fullmatch("[0-9]{1,12}", cell) for cell in cells):
        return False
    nodes, edges, ends = int(cells[0]), 0, set[str]()
    for _, others in islice(_lines(text), 1, None):
        edges += 1
        ends.update(others[:2])
    highest = max((int(end) for end in ends if re.fullmatch("[0-9]{1,12}", end)), default=-2)
    sized = nodes in (len(people), len(ends), highest, highest + 1) and nodes >= len(ends)
    if len(cells) == 1:
        return sized or nodes == edges
    stated = int(cells[2] if len(cells) == 3 and cells[0] == cells[1] else cells[1])
    return edges == stated > 0 and (sized or cells[0] not in people)


def matrix_rows(
    sheets: Sequence[Sheet], text: str, place: str, people: Sequence[str]
) -> list[Row] | None:
    """The entries other than 0, as edges; ``None`` if it is no adjacency matrix."""
    ids = set(people)
    for sheet in (*sheets, Sheet(lambda: _lines(text))):  # type: ignore[arg-type, return-value]
        with suppress(InputError):
            rows = sheet.rows()
            first = next(rows, (0, []))
            grid = [first, *islice(rows, len(first[1]) + 1)]
            if (found := _named(grid, ids)) is not None:
                tell(f"{place}: an adjacency matrix")
                return found
            if _is_bare_matrix([row for _, row in grid], len(people)):
                break
    else:
        return None
    if len(grid) != len(people):
        raise InputError(
            f"{place}: is an adjacency matrix of {len(grid):,} nodes, but there are "
            f"{len(people):,} people; head its rows and columns with their ids"
        )
    doubt(f"{place}: is read as an adjacency matrix, in the order of the people")
    numbers = [str(at) for at in range(len(people))]
    return _entries(grid, numbers if ids == set(numbers) else people)


def _is_zero(cell: Cell) -> bool:
    return bool(re.fullmatch(r"[-+]?[0.,]*(e[-+]?\d+)?", str(cell)))


def _entries(grid: Sequence[Row], names: Sequence[str]) -> list[Row]:
    return [
        (number, [a, b, "1" if str(cell).casefold() == "x" else cell])
        for (number, row), a in zip(grid, names, strict=True)
        for cell, b in zip(row, names, strict=False)
        if a != b and not _is_zero(cell)
    ]


def _named(grid: Sequence[Row], ids: set[str]) -> list[Row] | None:
    """Its columns are headed as its rows are, after a corner that may be left out."""
    top, names = list(map(str, grid[0][1])), [str(row[0]) for _, row in grid[1:]]
    corner = top[0] if len(top) > len(names) else ""
    if len(names) < 2 or top[-len(names) :] != names or len(top) > len(names) + 1:
        return None
    if ids.isdisjoint(names) or (len(top) <= _WIDEST_LIST and corner in ids):
        return None
    if not corner and any(len(row) == len(top) == len(names) for _, row in grid[1:]):
        return None
    return _entries([(number, row[1:]) for number, row in grid[1:]], names)


def _is_bare_matrix(grid: Sequence[Sequence[Cell]], people: int) -> bool:
    size = len(grid)
    if size < 2 or any(len(row) != size or not all(map(is_amount, map(str, row))) for row in grid):
        return False
    hollow = all(_is_zero(row[at]) for at, row in enumerate(grid))
    mirrored = list(map(list, zip(*grid, strict=True))) == list(map(list, grid))
    binary = all(_is_zero(cell) or str(cell) in ("1", "1.0") for row in grid for cell in row)
    return size > _WIDEST_LIST or (
        size > 2 and ((hollow and mirrored) or (binary and size == people))
    )
