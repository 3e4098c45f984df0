"""A sheet with its header found: its columns, what each one means, and its rows' numbers."""

import re
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import quoted, tell
from teamgroup_ref.io.faults import Faults
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Names, names_in
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import NumberColumn, is_amount
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Cell, Row, Sheet, Unreadable, text_of

_TOP_LEVEL = 10  # in a column that nothing shows to be a skill; above it, they are ages or hours
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+")
_ANOTHERS = re.compile(r"(?i)manager|supervisor|boss|lead|owner|by$")
_MEANINGS = {"load": "load (teams at once)", "capacity": "capacity (times it can be done)"}


class Table:
    def __init__(
        self,
        kind: str,
        place: str,
        header: Sequence[str],
        rows: Iterable[Row],
        options: ReadOptions,
        faults: Faults,
        sheet: Sheet,
    ) -> None:
        self.kind, self.place, self.where = kind, place, place
        self.options, self.faults, self.sheet = options, faults, sheet
        self.named = columns.named_by_user(kind, options.columns)
        self.at: dict[str, int] = {}
        """The column of each field that has one."""
        self.lists: list[int] = []
        """The columns whose cells list skills or people."""
        self.matrix: dict[int, str] = {}
        """The columns that each stand for one skill."""
        self.is_long = False
        """Whether it has a row for each skill."""
        self.groups = False
        """Whether all the people in a row are paired, and not only the first with each other."""
        self.numbers: list[int] = []
        self._malformed: list[tuple[int, str]] = []
        self._number_columns: dict[str, NumberColumn] = {}
        cells = self._columns_of(list(header), rows)
        headings = [*header, *[""] * (len(cells) - len(header))]
        headings = [h or f"column {at + 1}" * bool(at) for at, h in enumerate(headings)]
        kept = [at for at, text in enumerate(headings) if text not in options.ignore]
        self.header, self.columns = [headings[at] for at in kept], [cells[at] for at in kept]

    def _columns_of(self, header: list[str], rows: Iterable[Row]) -> list[list[Cell]]:
        most = limits.MOST_TABLE_ROWS
        cells: list[list[Cell]] = [[] for _ in header]
        width, short = len(header), []
        while width and not header[width - 1] and self.kind not in ("edges", "apart"):
            width -= 1
        for number, row in rows:
            if len(self.numbers) >= most:
                raise InputError(f"holds more than the limit of {most:,} rows")
            if row == header and not self.sheet.has_header:
                continue  # as where two exports were joined
            if self.sheet.delimiter and any(row[width:]):
                cause = "has more cells than the header; put quotes around a cell that holds"
                self._malformed.append((number, f"{cause} {self.sheet.delimiter!r}"))
                continue
            cells += ([""] * len(self.numbers) for _ in range(len(row) - len(cells)))
            short += [number] * (len(row) < width)
            self.numbers.append(number)
            for column, cell in zip(cells, [*row, *[""] * (len(cells) - len(row))], strict=True):
                column.append(cell)
        self._stops_short = self.sheet.ends_abruptly and short == self.numbers[1:][-1:] != []
        return cells

    def settle(self) -> None:
        """Once the columns are chosen: say how, and report the rows that do not fit the header."""
        fields = sorted(self.at.items(), key=lambda item: item[0] != "id")
        parts = [f"{_MEANINGS.get(f, f)} from {self.header[at]!r}" for f, at in fields]
        listed = "a skill a row" if self.is_long else "skills" if "id" in self.at else "people"
        for how, names in (
            (
                f"{listed} from",
                [self.header[at] for at in self.lists if at not in self.at.values()],
            ),
            ("a skill a column from", list(self.matrix.values())),
            ("ignored", [self.header[at] for at in self.unused if self.sample(at)]),
        ):
            parts += [f"{how} {quoted(names)}"] * bool(names)
        if self.sheet.noun != "line":  # such a table has no headings of its own
            tell(f"{self.place}: {'; '.join(parts)}")
        for number, cause in self._malformed:
            self.faults.add(f"{self.place}: row {number}", cause)
        if self._stops_short:
            self.fault(-1, "stops short; is the file truncated?")

    @property
    def is_damaged(self) -> bool:
        return bool(self._malformed)

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def unused(self) -> list[int]:
        used = {*self.at.values(), *self.lists, *self.matrix}
        return [at for at in range(len(self.header)) if at not in used]

    def choose(self, field: str, candidates: Sequence[int]) -> None:
        """Take the one candidate, if any, as the field's column."""
        if len(candidates) > 1:
            raise InputError(
                f"{' and '.join(repr(self.header[at]) for at in candidates)} could each be the "
                f"{field}; choose with --column {self.kind}.{field}=NAME"
            )
        if candidates:
            self.at[field] = candidates[0]

    def require_named(self) -> None:
        """A field that several tables have may be meant for another, unless the table is named."""
        shared = ("id", "level", "meta", *columns.SKILL_FORMS, *["profit"] * (self.kind == "teams"))
        for field, names in list(self.named.items()):
            if lacking := [name for name in names if not columns.places_of(name, self.header)]:
                if field not in shared or f"{self.kind}.{field}" in self.options.columns:
                    raise columns.MissingColumnError(
                        f"no column {lacking[0]!r} for the {field} among {quoted(self.header)}"
                    )
                if lacking == names:
                    del self.named[field]

    def drop(self, rows: Collection[int]) -> None:
        if rows:
            kept = [index for index in range(len(self)) if index not in rows]
            self._stops_short &= len(self) - 1 not in rows
            self.numbers = [self.numbers[index] for index in kept]
            self.columns = [[cells[index] for index in kept] for cells in self.columns]

    def texts(self, at: int) -> list[str]:
        return list(map(text_of, self.columns[at]))

    def sample(self, at: int, *, every: bool = False) -> list[str]:
        """The cells of a column that are not empty, from the first rows or from every row."""
        return [text_of(c) for c in self.columns[at][: None if every else ROWS_SAMPLED] if c != ""]

    def is_numeric(self, at: int) -> bool:
        return bool(cells := set(self.sample(at))) and all(map(is_amount, cells))

    def numbers_rows(self, at: int) -> bool:
        """Whether it is an index, as pandas and R write one."""
        return columns.heading(self.header[at]) in ("", "id", "unnamed0") and columns.is_counter(
            self.sample(at)
        )

    def has_marks(self, at: int) -> bool:
        """Mostly: a stray cell must be reported, and not lose the column in silence."""
        cells, not_held = self.sample(at), self.options.not_held
        if {answer.strip().casefold() for answer in not_held} & set(map(str.casefold, cells)):
            return True
        levels = [value for value in map(level, cells) if value != 0]
        return 2 * sum(value is not None and value <= _TOP_LEVEL for value in levels) >= len(levels)

    def share_naming(self, at: int, names: Names, *, every: bool = False) -> float:
        """The share of a column's different cells that name any of these."""
        cells = set(self.sample(at, every=every))
        naming = sum(
            from_cell(cell) in names
            or (not is_amount(cell) and cell[0] not in "({" and _lists_any(cell, names))
            for cell in cells
        )
        return naming / max(1, len(cells))

    def hinted(self, hint: str) -> int | None:
        """The first column of times, addresses or names. Addresses show under any heading."""
        found = [at for at, text in enumerate(self.header) if columns.hint(text) == hint]
        for at in range(len(self.header)) if hint == "email" and not found else ():
            cells, is_anothers = self.sample(at), _ANOTHERS.search(self.header[at])
            found += [at] * bool(cells and not is_anothers and all(map(_ADDRESS.fullmatch, cells)))
        return next(iter(found), None)

    def heading(self, field: str) -> str:
        return self.header[self.at[field]]

    def place_of(self, index: int) -> str:
        return f"{self.sheet.noun} {self.numbers[index]}"

    def fault(self, index: int, cause: object) -> None:
        self.faults.add(f"{self.place}: {self.place_of(index)}", cause)

    def text_at(self, at: int, index: int) -> str:
        if isinstance(cell := self.columns[at][index], Unreadable):
            raise InputError(f"column {self.header[at]!r} {cell}")
        return text_of(cell)

    def text(self, field: str, index: int) -> str:
        return self.text_at(self.at[field], index) if field in self.at else ""

    def number(self, field: str, index: int) -> Decimal | None:
        """``None`` for an empty cell."""
        if self.text(field, index) == "":
            return None
        try:
            return self._numbers(field).read(self.columns[self.at[field]][index])
        except InputError as error:
            raise InputError(f"column {self.heading(field)!r}: {error}") from None

    def _numbers(self, field: str) -> NumberColumn:
        if field in self._number_columns:
            return self._number_columns[field]
        cells = self.columns[self.at[field]]

        def fallback() -> str | None:
            """Weights are not written in thousands; counts follow the money beside them."""
            if field == "weight":
                commas = self.sheet.delimiter == ";" or any("," in str(cell) for cell in cells)
                return self.options.decimal or (None if commas else ".")
            others = (f for f in ("profit", "cost") if f != field and f in self.at)
            return next((self._numbers(other).mark for other in others), None)

        # Edges often come from another program than the money does, with another mark.
        mark = None if field == "weight" else self.options.decimal
        return self._number_columns.setdefault(field, NumberColumn(cells, mark, cache(fallback)))


def _lists_any(cell: str, names: Names) -> bool:
    try:
        return any(name in names for name in names_in(cell, names))
    except InputError:
        return False
