"""Pairs with no header: edge lists and adjacency lists, told apart by the known ids."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell, undecided
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Names, names_in
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Row, Sheet, text_of

_DATE = r"\d{4}-\d\d-\d\d.*"
_NO_WEIGHT = re.compile(rf"\d{{9,13}}(\.\d+)?|{_DATE}")  # a time, in seconds or as a date
_AFTER_THE_WEIGHT = re.compile(rf"[\d.]*|{_DATE}")
_Line = tuple[int, list[str]]


def spread(cells: Iterable[str], names: Names) -> Iterator[str]:
    """The cells that are not empty, with a list of names as several."""
    for cell in filter(None, cells):
        is_list = cell not in names and not is_amount(cell) and not cell.startswith(("[", "{", "("))
        yield from names_in(cell, names) if is_list else [cell]


def listed_rows(
    sheet: Sheet, place: str, kind: str, names: Names, options: ReadOptions
) -> Iterator[Row]:
    """Rows with no header: two ids and perhaps a weight and a time, or any number of ids."""

    def lines() -> Iterator[_Line]:
        rows = ((number, list(map(text_of, row))) for number, row in sheet.rows())
        return ((number, list(spread(cells, names))) for number, cells in rows)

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
        elif len(cells) > 1 and _AFTER_THE_WEIGHT.fullmatch(" ".join(cells[3:])):
            is_time = len(cells) == 3 and _NO_WEIGHT.fullmatch(cells[2])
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
