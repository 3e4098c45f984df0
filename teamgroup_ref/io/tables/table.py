"""A sheet with its header found: columns by field, and rows by number."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import doubt
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables.amounts import NumberColumn
from teamgroup_ref.io.tables.cells import FOOTER, from_cell
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.shape import Shape
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet, Unreadable
from teamgroup_ref.io.tables.skills import SkillBook

_KEYS = {"people": "id", "tasks": "id", "teams": "task"}


class Table:
    def __init__(
        self,
        kind: str,
        place: str,
        shape: Shape,
        rows: Iterable[Row],
        options: ReadOptions,
        faults: Faults,
        sheet: Sheet | None = None,
    ) -> None:
        self.kind, self.place, self.shape, header = kind, place, shape, shape.header
        self._at = at = shape.at | {f"skills {column}": column for column in shape.skills}
        self._options, self._faults = options, faults
        self._semicolons = sheet is not None and sheet.delimiter == ";"
        self.numbers: list[int] = []
        self.cells: dict[str, list[Cell]] = {field: [] for field in at}
        self._number_columns: dict[str, NumberColumn] = {}

        width, short, long = len(header), [], []
        while width and not header[width - 1]:
            width -= 1
        delimited = sheet is not None and sheet.delimiter is not None
        most = limits.MOST_SKILL_ROWS if shape.form == "skill" else limits.MOST_ROWS.get(kind, 100)
        with located(place):
            for number, row in rows:
                if len(self.numbers) >= most:
                    raise InputError(f"holds more than the limit of {most:,} rows")
                if row == header and sheet is not None:
                    continue  # as where two exports were joined
                if delimited and len(row) > width and any(row[width:]):
                    long.append(number)
                    continue
                if len(row) < width:
                    short.append(number)
                self.numbers.append(number)
                for field, column in at.items():
                    self.cells[field].append(row[column] if column < len(row) else "")
        for number in long:
            cause = "has more cells than the header; put quotes around a cell that holds"
            faults.add(f"{place}: row {number}", f"{cause} {sheet and sheet.delimiter!r}")
        if sheet and sheet.ends_abruptly and len(self.numbers) > 1 and short == self.numbers[-1:]:
            faults.add(f"{place}: row {short[0]}", "stops short; is the file truncated?")
        if kind in _KEYS and self.numbers:
            self._drop_totals(str(self.cells[_KEYS[kind]][-1]), row)

    def _drop_totals(self, key: str, row: list[Cell]) -> None:
        """Tables that we write quote such an id, so only the cell as it stands counts."""
        lists = [self._at["members"]] if "members" in self._at else self.shape.skills
        listed = any(row[at] != "" for at in lists if at < len(row)) and self.shape.form != "matrix"
        label = key or next((str(cell) for cell in row if FOOTER.fullmatch(str(cell))), "")
        if FOOTER.fullmatch(label) and not (listed and key):
            number = self.numbers.pop()
            doubt(f"{self.place}: row {number}: {label!r} is not read, being taken for a total")
            for cells in self.cells.values():
                cells.pop()

    def __len__(self) -> int:
        return len(self.numbers)

    def heading(self, field: str) -> str:
        return self.shape.header[self._at[field]]

    def fault(self, index: int, cause: object) -> None:
        self._faults.add(f"{self.place}: row {self.numbers[index]}", cause)

    def _cell(self, field: str, index: int) -> Cell:
        cell = self.cells[field][index] if field in self.cells else ""
        if isinstance(cell, Unreadable):
            raise InputError(f"column {self.heading(field)!r} {cell}")
        return cell

    def text(self, field: str, index: int) -> str:
        cell = self._cell(field, index)
        return cell if isinstance(cell, str) else format(cell, "f")

    def skill_cells(self) -> list[str]:
        """Those that name skills."""
        columns = self.shape.skills * (self.shape.form != "matrix")
        return [str(cell) for at in columns for cell in self.cells[f"skills {at}"]]

    def skill_columns(self) -> list[str]:
        return [
            from_cell(self.shape.header[at])
            for at in self.shape.skills
            if self.shape.form == "matrix"
        ]

    def skills(self, index: int, book: SkillBook) -> Iterator[str]:
        if (mark := self.text("level", index)) and level(mark) == 0:
            return
        for at in self.shape.skills:
            cell, name = self.text(f"skills {at}", index), self.shape.header[at]
            if self.shape.form != "matrix":
                yield from book.read(cell, self.kind)
            elif (value := level(cell)) is None:
                raise InputError(
                    f"column {name!r}: {cell[:60]!r} is no mark or level, such as x or 3"
                )
            elif value:
                yield book.spelt(from_cell(name))

    def number(self, field: str, index: int) -> Decimal | None:
        """``None`` for an empty cell."""
        if (cell := self._cell(field, index)) == "":
            return None
        try:
            return self._numbers(field).read(cell)
        except InputError as error:
            raise InputError(f"column {self.heading(field)!r}: {error}") from None

    def _numbers(self, field: str) -> NumberColumn:
        def fallback() -> str | None:
            """Weights are not written in thousands; counts follow the money beside them."""
            if field == "weight":
                commas = self._semicolons or any("," in str(cell) for cell in self.cells[field])
                return self._options.decimal or (None if commas else ".")
            others = (f for f in ("profit", "cost") if f != field and f in self.cells)
            return next((self._numbers(other).mark for other in others), None)

        if field not in self._number_columns:
            # Edges often come from another program than the money does, with another mark.
            mark = None if field == "weight" else self._options.decimal
            self._number_columns[field] = NumberColumn(self.cells[field], mark, cache(fallback))
        return self._number_columns[field]
