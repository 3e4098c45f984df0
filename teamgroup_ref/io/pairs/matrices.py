"""Reading adjacency matrices, which may name the people along either axis, both, or neither."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import quoted, tell, undecided
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.cells import Names
from teamgroup_ref.io.tables.columns import GAP, is_counter
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import HEADER_WITHIN, Row, Sheet

_WIDEST_LIST = 4  # a square of numbers this narrow may be an edge list
_MOST_TITLES = 2  # rows above a matrix; each further one takes another trial
_Grid = list[list[str]]


def matrix_rows(source: Source, sheet: Sheet, names: Names) -> list[Row] | None:
    """Return a row for each entry that is not 0, or ``None`` if the sheet is no matrix."""
    widest = max(len(cells) for _, cells in sheet.head())
    grid = [cells for _, cells in sheet.head(max(HEADER_WITHIN, widest + _MOST_TITLES + 2))]
    for top, first in enumerate(grid[: _MOST_TITLES + 1]):
        if axes := _headed_axes(first, grid[top + 1 :], names):
            return _entries(source, islice(sheet.rows(), top + 1, None), *axes)
        if _is_bare(grid[top:], names):
            people = _people_of_bare(len(grid) - top, names, source.options.read_as)
            return _entries(source, islice(sheet.rows(), top, None), people, people)
        if any(cell in names for cell in first):
            break
    return None


def _entries(source: Source, rows: Iterable[Row], down: list[str], across: list[str]) -> list[Row]:
    tell(f"{source.place}: read as an adjacency matrix, with the columns {quoted(across)}")
    entries: list[Row] = []
    for at, (number, row) in enumerate(rows):
        if len(row) > len(across) + 1:
            raise InputError(f"row {number}: has more cells than the matrix has columns")
        a, labelled = down[at] if down else str(row[0]), not down or len(row) > len(across)
        for b, cell in zip(across, row[labelled:], strict=False):
            if a != b and not _is_empty(str(cell)):
                is_mark = level(cell) == 1 and not is_amount(str(cell))
                entries.append((number, [a, b, "" if is_mark else cell]))
    return entries


def _headed_axes(top: list[str], below: _Grid, names: Names) -> tuple[list[str], list[str]] | None:
    """The people of the rows and of the columns, if the row ``top`` heads a matrix.

    The first list is empty if each row names its own person.
    """
    labels = [row[0] for row in below]
    if _are_entries([row[1:] for row in below]):
        has_corner = not all(len(row) == len(top) + 1 for row in below)
        across = _people_in(top[has_corner:], names)
        # Numbers that are ids may as well be the first row of a list.
        worded = not is_amount(top[0]) and not (has_corner and top[0] in names)
        named = worded and 2 * len(names.keys() & across) > len(across)
        numbered = worded and is_counter([name.lstrip("VX") for name in top[has_corner:]])
        mirrored = across == labels and len(across) + (not has_corner) >= _WIDEST_LIST
        if not names.keys().isdisjoint(labels) and (named or mirrored):
            return [], across
        if len(across) == len(labels) and numbered and labels[0] in names:
            return [], labels
        if len(across) == len(labels) and named and is_counter(labels):
            return across, across
    across = _people_in(top, names)
    is_square = len(below) == len(names.keys() & across) == len(top) > 1
    if is_square and (_is_bare(below, names) or (_are_entries(below) and not is_amount(top[0]))):
        return across, across
    return None


def _is_empty(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)[-+]?[0.,]*(e[-+]?\d+)?", cell)) or level(cell) == 0


def _are_entries(grid: _Grid) -> bool:
    """Whether most cells are numbers and marks. A stray one is reported when it is read."""
    cells = [cell for row in grid[:HEADER_WITHIN] for cell in row]
    return 2 * sum(level(cell) is not None or is_amount(cell) for cell in cells) > len(cells)


def _people_in(headings: list[str], names: Names) -> list[str]:
    """The id in each heading, which may follow a prefix as in ``Knows [Ann]``, or be R's name.

    R puts an X before a digit, and a dot for any sign.
    """
    ids = () if all(heading in names for heading in headings) else names
    valid = {re.sub(r"^(?![^\W\d_]|\.\D)", "X", re.sub(r"[^\w.]", ".", id)): id for id in ids}
    for heading in headings:
        ends = (heading[gap.end() :].rstrip("?])") for gap in GAP.finditer(heading[:200]))
        worded = (end for end in ends if end in names and not is_amount(end))  # not "friend 1"
        valid.setdefault(heading, next(worded, heading))
    return [heading if heading in names else valid[heading] for heading in headings]


def _is_bare(grid: _Grid, names: Names) -> bool:
    """Whether it is a square of numbers that is neither an edge list nor an adjacency list."""
    size = len(grid)
    if size < 3 or any(len(row) != size or not all(map(is_amount, row)) for row in grid):
        return False
    hollow = all(_is_empty(row[at]) for at, row in enumerate(grid))
    mirrored = list(map(list, zip(*grid, strict=True))) == grid
    binary = all(_is_empty(cell) or cell in ("1", "1.0") for row in grid for cell in row)
    likely = size > _WIDEST_LIST or (hollow and mirrored) or (binary and size == len(names))
    return likely and not all(len(names.keys() & row) == size for row in grid)


def _people_of_bare(size: int, names: Names, read_as: Sequence[str]) -> list[str]:
    if size != len(names):
        sizes = f"{size:,} nodes, but there are {len(names):,} people"
        raise InputError(f"is an adjacency matrix of {sizes}; head its rows and columns with ids")
    people, by_number = list(names), sorted(names, key=lambda id: (len(id), id))
    if people == by_number or not is_counter(by_number) or "by-order" in read_as:
        return people
    if "by-number" in read_as:
        return by_number
    readings = {f"its first row is {by_number[0]!r}, and so on by number": "--read-as by-number"}
    readings[f"it is {people[0]!r}, and so on down the people"] = "--read-as by-order"
    raise undecided("is an adjacency matrix with no headings", readings)
