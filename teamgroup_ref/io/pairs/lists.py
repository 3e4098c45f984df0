"""Reading pairs that have no header: edge lists and adjacency lists, told apart by the ids."""

import re
from collections.abc import Iterator
from itertools import combinations, islice, takewhile

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import tell, undecided
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.cells import Names
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Cell, Row, Sheet, text_of

READINGS = {"edges": ("edge-list", "adjacency-list"), "apart": ("pairs", "groups", "avoid-list")}
"""What ``--read-as`` calls rows of two people, and the ways to read rows of more."""
_DATE = r"\d{4}-\d\d-\d\d.*"
_TIME = re.compile(rf"\d{{9,13}}(\.\d+)?|{_DATE}")  # in seconds, or as a date
_AFTER_THE_WEIGHT = re.compile(rf"[\d.]*|{_DATE}")
_COUNT = re.compile("[0-9]{1,12}")
_Line = tuple[int, list[str]]


def listed_rows(source: Source, sheet: Sheet, top: int, names: Names) -> Iterator[Row]:
    """Yield a row for each pair in the lines below ``top``.

    A line has two ids and perhaps a weight and a time, or else any number of ids. Raises
    ``InputError`` if a number could be a weight as well as an id.
    """

    def lines() -> Iterator[_Line]:
        return ((at, names.spread(map(text_of, row))) for at, row in sheet.rows() if at > top)

    # Empty cells are passed over, which would shift the columns of a matrix with no labels.
    if len({len(list(takewhile("".__eq__, row))) for _, row in sheet.head(below=top)}) > 1:
        raise InputError("only some rows start with an empty cell; start each with a person's id")
    skipped = source.options.header and _starts_with_counts(source, lines(), names)
    reading = _reading(source, list(islice(lines(), skipped, ROWS_SAMPLED)), names)
    tell(f"{source.place}: read as {reading.replace('-', ' ')}")
    for number, cells in islice(lines(), skipped, None):
        if reading == "groups":
            yield from ((number, list[Cell](pair)) for pair in combinations(cells, 2))
        elif reading in ("adjacency-list", "avoid-list") or (len(cells) == 1 and cells[0] in names):
            yield from ((number, list[Cell]([cells[0], other])) for other in cells[1:])
        elif len(cells) > 1 and _AFTER_THE_WEIGHT.fullmatch(" ".join(cells[3:])):
            yield number, list(cells[: 2 if len(cells) == 3 and _TIME.fullmatch(cells[2]) else 3])
        else:
            line = " ".join(cells)[:60]
            raise InputError(f"row {number}: {line!r} is not two ids, a weight and a time")


def _reading(source: Source, head: list[_Line], names: Names) -> str:
    """Decide whether the cells after the second are weights and times, or people."""
    readings, apart = READINGS[source.kind], source.kind == "apart"
    if chosen := [reading for reading in readings if reading in source.options.read_as]:
        return chosen[-1]
    rows = [cells for _, cells in head]
    further, widths = [cell for cells in rows for cell in cells[2:]], set(map(len, rows))
    if widths == {1}:
        raise InputError("has only one person in each row; a pair needs two")
    starts_once = len({cell for cells in rows for cell in cells[:1]}) == len(rows)
    links = {(cells[0], other) for cells in rows for other in cells[1:]}
    mirrored = all((b, a) in links for a, b in links)
    if all(map(is_amount, known := [cell for cell in further if cell in names])):
        # Numbers are people only if nobody is in a line twice, and no two lines start alike. If
        # the lines vary much in length, some of those people may be outside the roster.
        distinct = (apart or starts_once) and all(len(set(cells)) == len(cells) for cells in rows)
        if not (known and distinct and (len(widths) > 2 or known == further)):
            return readings[0]
        if (widths == {3}) if apart else (widths <= {2, 3} and not mirrored):
            ways = {"it is a weight": f"--read-as {readings[0]}"}
            ways["it is another person"] = f"--read-as {readings[1]}"
            raise undecided(f"the third cell {known[0]!r} is both a number and an id", ways)
    if apart and starts_once and (mirrored or 1 in widths):
        ways = {"all the people in a row are kept apart": "--read-as groups"}
        ways["only the first avoids the others"] = "--read-as avoid-list"
        raise undecided("has rows of more than two people, and one for each person", ways)
    return readings[any(cell in names for cells in rows for cell in cells[1:2])]


def _starts_with_counts(source: Source, lines: Iterator[_Line], names: Names) -> bool:
    """Whether the first line gives the numbers of nodes and edges, and so is no edge."""
    number, cells = next(lines)
    if not 0 < len(cells) <= 3 or not all(map(_COUNT.fullmatch, cells)):
        return False
    nodes, edges, ends = int(cells[0]), 0, set[str]()
    for _, others in lines:
        edges += 1
        ends.update(others[:2])
    highest = max(map(int, filter(_COUNT.fullmatch, ends)), default=-2)
    sized = nodes in (len(names), len(ends), highest, highest + 1) and nodes >= len(ends)
    if len(cells) == 1:
        return sized or nodes == edges
    stated = int(cells[-1] if cells[0] == cells[1] else cells[1])
    if not (edges == stated > 0 and (sized or cells[0] not in names)):
        return False
    is_an_edge = cells[0] != cells[1] and all(cell in names for cell in cells[:2])
    if is_an_edge and "counts" not in source.options.read_as:
        finding = f"row {number}: names two people, and also matches the numbers of nodes and edges"
        raise undecided(finding, {"it is an edge": "--no-header", "it is not": "--read-as counts"})
    tell(f"{source.place}: row {number} gives the numbers of nodes and edges")
    return True
