"""Adjacency matrices, with the people along either axis, both, or neither."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import quoted, tell, undecided
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Names
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.columns import is_counter
from teamgroup_ref.io.tables.header import HEADER_WITHIN, first_rows
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import Row, Sheet

_WIDEST_LIST = 4  # a square of numbers this narrow may be an edge list
_MOST_TITLES = 2
_Grid = Sequence[Sequence[str]]


class _Layout(NamedTuple):
    has_header: bool
    down: list[str] | None
    """The people of the rows, or ``None`` if each row names its own."""
    across: list[str]


def matrix_rows(sheet: Sheet, place: str, names: Names, options: ReadOptions) -> list[Row] | None:
    """The entries other than 0, as rows of edges; ``None`` if the sheet is no matrix."""
    widest = max(len(cells) for _, cells in first_rows(sheet, HEADER_WITHIN))
    grid = [cells for _, cells in first_rows(sheet, max(HEADER_WITHIN, widest + _MOST_TITLES + 2))]
    for top in range(min(_MOST_TITLES + 1, len(grid))):
        if found := _layout(grid[top:], names, options):
            break
        if any(cell in names for cell in grid[top]):
            return None
    else:
        return None
    headed, down, across = found
    tell(f"{place}: read as an adjacency matrix, with the columns {quoted(across)}")
    entries: list[Row] = []
    for at, (number, row) in enumerate(islice(sheet.rows(), top + headed, None)):
        labelled = down is None or len(row) > len(across)
        if len(row) > len(across) + 1:
            raise InputError(f"row {number}: has more cells than the matrix has columns")
        a = str(row[0]) if down is None else down[at]
        for b, cell in zip(across, row[labelled:], strict=False):
            if a != b and not _is_empty(str(cell)):
                is_mark = level(cell) == 1 and not is_amount(str(cell))
                entries.append((number, [a, b, "" if is_mark else cell]))
    return entries


def _layout(grid: _Grid, names: Names, options: ReadOptions) -> _Layout | None:
    top, below = list(grid[0]), grid[1:]
    labels = [row[0] for row in below]
    if _are_entries([row[1:] for row in below]):
        has_corner = not all(len(row) == len(top) + 1 for row in below)
        across = _before_r_renamed(top[has_corner:], names)
        # Numbers that are ids may as well be the first row of a list.
        worded = not is_amount(top[0]) and not (has_corner and top[0] in names)
        named = worded and 2 * len(names.keys() & across) > len(across)
        numbered = worded and is_counter([name.lstrip("VX") for name in top[has_corner:]])
        mirrored = across == labels and len(across) + (not has_corner) >= _WIDEST_LIST
        if not names.keys().isdisjoint(labels) and (named or mirrored):
            return _Layout(True, None, across)
        if len(across) == len(labels) and (numbered and labels[0] in names):
            return _Layout(True, None, labels)
        if len(across) == len(labels) and named and is_counter(labels):
            return _Layout(True, across, across)
    across = _before_r_renamed(top, names)
    is_square = len(below) == len(names.keys() & across) == len(top) > 1
    if is_square and (_is_bare(below, names) or (_are_entries(below) and not is_amount(top[0]))):
        return _Layout(True, across, across)
    if not _is_bare(grid, names):
        return None
    people = _people_of_bare(len(grid), names, options)
    return _Layout(False, people, people)


def _is_empty(cell: str) -> bool:
    return bool(re.fullmatch(r"(?i)[-+]?[0.,]*(e[-+]?\d+)?", cell)) or level(cell) == 0


def _are_entries(grid: _Grid) -> bool:
    """Mostly numbers and marks: a stray cell must be reported, and not change the reading."""
    cells = [cell for row in grid[:HEADER_WITHIN] for cell in row]
    return 2 * sum(level(cell) is not None or is_amount(cell) for cell in cells) > len(cells)


def _before_r_renamed(headings: Sequence[str], names: Names) -> list[str]:
    """R makes a heading a valid name, with an X before a digit and a dot for any sign."""
    if all(heading in names for heading in headings):
        return list(headings)
    valid = {re.sub(r"^(?![^\W\d_]|\.\D)", "X", re.sub(r"[^\w.]", ".", id)): id for id in names}
    return [heading if heading in names else valid.get(heading, heading) for heading in headings]


def _is_bare(grid: _Grid, names: Names) -> bool:
    size = len(grid)
    if size < 2 or any(len(row) != size or not all(map(is_amount, row)) for row in grid):
        return False
    if all(len(names.keys() & row) == size for row in grid):
        return False  # an adjacency list
    hollow = all(_is_empty(row[at]) for at, row in enumerate(grid))
    mirrored = list(map(list, zip(*grid, strict=True))) == list(map(list, grid))
    binary = all(_is_empty(cell) or cell in ("1", "1.0") for row in grid for cell in row)
    return size > _WIDEST_LIST or (
        size > 2 and ((hollow and mirrored) or (binary and size == len(names)))
    )


def _people_of_bare(size: int, names: Names, options: ReadOptions) -> list[str]:
    if size != len(names):
        raise InputError(
            f"is an adjacency matrix of {size:,} nodes, but there are {len(names):,} people; "
            "head its rows and columns with their ids"
        )
    people, by_number = list(names), sorted(names, key=lambda id: (len(id), id))
    if people == by_number or not is_counter(by_number) or "by-order" in options.read_as:
        return people
    if "by-number" in options.read_as:
        return by_number
    raise undecided(
        "is an adjacency matrix with no headings",
        {
            f"its first row is {by_number[0]!r}, and so on by number": "--read-as by-number",
            f"it is {people[0]!r}, and so on down the people": "--read-as by-order",
        },
    )
