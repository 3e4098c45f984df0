"""A table: the columns under a sheet's header, and what each of them has been chosen to mean."""

from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import TypeVar

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.messages import option, quoted, tell, undecided
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import NumberColumn, is_amount
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Cell, Sheet, Unreadable, text_of

_TOP_LEVEL = 10  # in a column that nothing shows to be a skill; above it, they are ages or hours
_MEANINGS = {"load": "load (teams at once)", "capacity": "capacity (times it can be done)"}
_T = TypeVar("_T")
_ByRow = Iterable[tuple[int, Iterable[str]]]
Finder = Callable[[str], set[str]]
"""Gives the known ids, or the known skills, that a cell holds."""


class Table:
    """The rows of a sheet below row ``top``, kept as columns under the headings in ``header``.

    A column is given by its place ``at``, and a row by its ``index``, both from 0.
    """

    def __init__(self, source: Source, sheet: Sheet, header: Sequence[str], top: int = -1) -> None:
        self.source, self.sheet, self.faults = source, sheet, source.faults
        self.kind, self.place, self.options = source.kind, source.place, source.options
        self.where = f"{self.place}: row {top}" if top > 0 else self.place
        """The place of the header."""
        self.named = columns.named_by_user(self.kind, self.options.columns)
        """The headings that ``--column`` gives for each field."""
        self.at: dict[str, int] = {}
        """The column of each field that has one."""
        self.lists: list[int] = []
        """The columns whose cells list skills or people."""
        self.matrix: dict[int, str] = {}
        """The columns that each stand for one skill, with that skill."""
        self.levels: dict[int, int] = {}
        """For a column such as ``Skill 1``, the column beside it that gives that skill's level."""
        self.is_long = False
        """Whether it has a row for each skill."""
        self.numbers: list[int] = []
        """The number of each row in its file."""
        self._number_columns: dict[str, NumberColumn] = {}
        cells = self._read_columns(list(header), top)
        headings = [*header, *[""] * (len(cells) - len(header))]
        headings = [text or f"column {at + 1}" * bool(at) for at, text in enumerate(headings)]
        kept = [at for at, text in enumerate(headings) if text not in self.options.ignore]
        self.header, self.columns = [headings[at] for at in kept], [cells[at] for at in kept]

    def _read_columns(self, header: list[str], top: int) -> list[list[Cell]]:
        cells: list[list[Cell]] = [[] for _ in header]
        width, short, sheet = len(header), [], self.sheet
        while width and not header[width - 1] and self.kind not in ("edges", "apart"):
            width -= 1
        for number, row in sheet.rows():
            if number <= top or (row == header and not sheet.has_header):
                continue  # the header comes again where two exports were joined
            if len(self.numbers) >= limits.MOST_TABLE_ROWS:
                raise InputError(f"holds more than the limit of {limits.MOST_TABLE_ROWS:,} rows")
            if sheet.delimiter and any(row[width:]):
                cause = "has more cells than the header; put quotes around a cell that holds"
                self.faults.add(f"{self.place}: row {number}", f"{cause} {sheet.delimiter!r}")
                continue
            cells += ([""] * len(self.numbers) for _ in range(len(row) - len(cells)))
            short += [number] * (len(row) < width)
            self.numbers.append(number)
            for column, cell in zip(cells, [*row, *[""] * (len(cells) - len(row))], strict=True):
                column.append(cell)
        self._cut_short = short if sheet.ends_abruptly and short == self.numbers[1:][-1:] else []
        return cells

    def __len__(self) -> int:
        return len(self.numbers)

    def report(self) -> None:
        """Say how the columns were chosen, and note a last row that seems to be cut short."""
        fields = sorted(self.at.items(), key=lambda item: item[0] != "id")
        parts = [f"{_MEANINGS.get(field, field)} from {self.header[at]!r}" for field, at in fields]
        listed = "a skill a row" if self.is_long else "skills" if "id" in self.at else "people"
        others = {
            f"{listed} from": [self.header[at] for at in self.lists if at not in self.at.values()],
            "levels from": [self.header[at] for at in self.levels.values()],
            "a skill a column from": list(self.matrix.values()),
            "ignored": [self.header[at] for at in self.unused if self.sample(at)],
        }
        parts += (f"{how} {quoted(names)}" for how, names in others.items() if names)
        if self.sheet.noun != "line":  # a list or a matrix has no headings of its own
            tell(f"{self.place}: {'; '.join(parts)}")
        if self._cut_short and self._cut_short == self.numbers[-1:]:
            self.faults.add(self.place_of(-1), "stops short; is the file truncated?")

    @property
    def unused(self) -> list[int]:
        """The columns that have not been given a meaning."""
        used = {*self.at.values(), *self.lists, *self.matrix, *self.levels.values()}
        return [at for at in range(len(self.header)) if at not in used]

    def headed(self) -> dict[str, list[int]]:
        """Find the columns whose headings could stand for each field.

        Raises ``MissingColumnError`` if ``--column`` names one that is not there, unless it may be
        meant for another table that has the same field.
        """
        shared = ("id", "level", "meta", *columns.SKILL_FORMS, *["profit"] * (self.kind == "teams"))
        for field, names in list(self.named.items()):
            lacking = [name for name in names if not columns.places_of(name, self.header)]
            if lacking and (field not in shared or f"{self.kind}.{field}" in self.options.columns):
                cause = f"no column {lacking[0]!r} for the {field} among {quoted(self.header)}"
                raise columns.MissingColumnError(cause)
            if lacking == names:
                del self.named[field]
        return columns.match(self.kind, self.header, self.named)

    def choose(self, field: str, candidates: Sequence[int]) -> None:
        """Take the one candidate, if any, as the field's column. Several raise an error."""
        if len(candidates) > 1:
            rivals = " and ".join(repr(self.header[at]) for at in candidates)
            advice = f"choose with --column {self.kind}.{field}=NAME"
            raise InputError(f"{rivals} could each be the {field}; {advice}")
        if candidates:
            self.at[field] = candidates[0]

    def option(self, field: str, *places: int) -> str:
        """Write the options that make these columns the field."""
        return " ".join(option("column", f"{self.kind}.{field}={self.header[at]}") for at in places)

    def unread(self, at: int, finding: str, way: str = "") -> InputError:
        """Make the error for an unread column that may matter. ``way`` is the option to read it."""
        readings = {"it does not count": option("ignore", self.header[at])}
        readings |= {"it does": way} if way else {}
        return undecided(f"the column {self.header[at]!r} {finding}", readings)

    def require_nothing_new(self, at: int, find: Finder, own: _ByRow, way: str = "") -> None:
        """Raise ``InputError`` if an unread column gives a row a known id or skill that it lacks.

        ``own`` has the index of each row to check, and what it got from the columns that were read.
        """
        cells, find = self.texts(at), cache(find)
        for index, had in own:
            if (found := find(cells[index])) and (new := found.difference(had)):
                row = f"{self.sheet.noun} {self.numbers[index]}"
                raise self.unread(at, f"names {min(new)!r} in {row}", way)

    def drop(self, rows: Collection[int]) -> None:
        """Remove the rows with these indices."""
        if rows:
            kept = [index for index in range(len(self)) if index not in rows]
            self.numbers = [self.numbers[index] for index in kept]
            self.columns = [[cells[index] for index in kept] for cells in self.columns]

    def texts(self, at: int) -> list[str]:
        """Return every cell of a column as text."""
        return list(map(text_of, self.columns[at]))

    def sample(self, at: int, *, every: bool = False) -> list[str]:
        """Return the cells of a column that are not empty, from the first rows or from all."""
        return [text_of(c) for c in self.columns[at][: None if every else ROWS_SAMPLED] if c != ""]

    def share(self, at: int, find: Finder) -> float:
        """Return the share of a column's different cells in which something known is found."""
        cells = set(self.sample(at))
        return sum(map(bool, map(find, cells))) / max(1, len(cells))

    def is_numeric(self, at: int) -> bool:
        """Say whether a column holds numbers and nothing else."""
        return bool(cells := set(self.sample(at))) and all(map(is_amount, cells))

    def numbers_rows(self, at: int) -> bool:
        """Say whether a column only numbers the rows, as pandas and R write one."""
        unnamed = columns.heading(self.header[at]) in ("", "id", "unnamed0")
        return unnamed and columns.is_counter(self.sample(at))

    def has_marks(self, at: int) -> bool:
        """Say whether a column holds mostly marks and levels, so that a stray cell is reported."""
        cells, not_held = self.sample(at), self.options.not_held
        if {answer.strip().casefold() for answer in not_held} & set(map(str.casefold, cells)):
            return True
        levels = [value for value in map(level, cells) if value != 0]
        return 2 * sum(value is not None and value <= _TOP_LEVEL for value in levels) >= len(levels)

    def place_of(self, index: int) -> str:
        """Name the file and the row for a message."""
        return f"{self.place}: {self.sheet.noun} {self.numbers[index]}"

    def each(self, make: Callable[[int], _T], rows: Iterable[int] | None = None) -> list[_T]:
        """Return what ``make`` gives for these rows, or for all. Note a fault where it raises."""
        indices = range(len(self)) if rows is None else rows
        return self.faults.gather(make, indices, self.place_of)

    def text(self, column: str | int, index: int) -> str:
        """Return the text at a place or in a field. A field that has no column is empty."""
        if (at := self.at.get(column) if isinstance(column, str) else column) is None:
            return ""
        if isinstance(cell := self.columns[at][index], Unreadable):
            raise InputError(f"column {self.header[at]!r} {cell}")
        return text_of(cell)

    def number(self, field: str, index: int) -> Decimal | None:
        """Return the number in a cell, or ``None`` if it is empty."""
        if self.text(field, index) == "":
            return None
        try:
            return self._numbers(field).read(self.columns[self.at[field]][index])
        except InputError as error:
            raise InputError(f"column {self.header[self.at[field]]!r}: {error}") from None

    def _numbers(self, field: str) -> NumberColumn:
        if field not in self._number_columns:
            cells, given, usual = self.columns[self.at[field]], self.options.decimal, None
            if field == "weight":
                # Edges often come from another program than the money does, with another decimal
                # mark, and weights are not written in thousands.
                commas = self.sheet.delimiter == ";" or any("," in str(cell) for cell in cells)
                given, usual = None, given or (None if commas else ".")
            elif money := ({"profit", "cost"} - {field}) & self.at.keys():
                usual = self._numbers(min(money)).mark
            self._number_columns[field] = NumberColumn(cells, given, usual)
        return self._number_columns[field]
