"""A sheet with its header found: columns by field, and rows by number."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import cache

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import column_option, doubt
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables.amounts import NumberColumn
from teamgroup_ref.io.tables.cells import FOOTER, OUR_HEADERS, from_cell
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.rows import nobodies, superseded
from teamgroup_ref.io.tables.shape import Shape
from teamgroup_ref.io.tables.sheets import Cell, Continued, Row, Sheet, Unreadable
from teamgroup_ref.io.tables.skills import SkillBook

_KEYS = {"people": "id", "tasks": "id", "teams": "task"}
_MOST_TOLD = 8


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
        self._at = at = shape.at | shape.hints | {f"skills {at}": at for at in shape.skills}
        self._options, self._faults = options, faults
        self._semicolons = sheet is not None and sheet.delimiter == ";"
        self.numbers: list[int] = []
        self.cells: dict[str, list[Cell]] = {field: [] for field in at}
        self._number_columns: dict[str, NumberColumn] = {}

        width, short, long, labels = len(header), [], [], dict[int, tuple[str, bool]]()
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
                if kind in _KEYS:
                    filled = [cell for cell in row if cell != ""]
                    labels[number] = str(filled[0]), len(filled) == 1
                if len(row) < width:
                    short.append(number)
                self.numbers.append(number)
                for field, column in at.items():
                    self.cells[field].append(row[column] if column < len(row) else "")
        for number in long:
            cause = "has more cells than the header; put quotes around a cell that holds"
            faults.add(f"{place}: row {number}", f"{cause} {sheet and sheet.delimiter!r}")
        if kind in _KEYS and not options.all_rows:
            self._drop_nobodies(labels)
        if sheet and sheet.ends_abruptly and len(self.numbers) > 1 and short == self.numbers[-1:]:
            faults.add(f"{place}: row {short[0]}", "stops short; is the file truncated?")
        if "surname" in self.cells:
            self._join_names("id" if "id" in self.cells else "member")
        if kind == "people" and shape.hints:
            self._look_for_repeats()

    def _drop(self, why: Mapping[int, str]) -> None:
        for index, reason in list(why.items())[:_MOST_TOLD]:
            doubt(f"{self.place}: row {self.numbers[index]}: {reason}; --all-rows reads it")
        if len(why) > _MOST_TOLD:
            doubt(f"{self.place}: {len(why) - _MOST_TOLD:,} more such rows are not read")
        if why:
            kept = [index for index in range(len(self)) if index not in why]
            self.numbers = [self.numbers[index] for index in kept]
            self.cells = {f: [cells[index] for index in kept] for f, cells in self.cells.items()}

    def _drop_nobodies(self, first_cells: Mapping[int, tuple[str, bool]]) -> None:
        """In tables that we write, every row is somebody, and an id such as Total is quoted."""
        keys, shape = list(map(str, self.cells[_KEYS[self.kind]])), self.shape
        lists = [c for f, c in self.cells.items() if f.startswith(("skills", "member"))]
        matrix = lists if shape.form == "matrix" else []
        labels = [key or first_cells[n][0] for key, n in zip(keys, self.numbers, strict=True)]
        listed = [
            bool(key) and not matrix and any(cells[at] != "" for cells in lists)
            for at, key in enumerate(keys)
        ]
        alone = [first_cells[number][1] for number in self.numbers]
        ours = tuple(shape.header) in OUR_HEADERS.values()
        self._drop(
            {
                at: f"{labels[at][:60]!r} is not read, being taken for {what}"
                for at, what in nobodies(labels, alone, listed, matrix)
                if not ours or FOOTER.fullmatch(labels[at])
            }
        )

    def _join_names(self, field: str) -> None:
        pairs = zip(self.cells[field], self.cells["surname"], strict=True)
        self.cells[field] = [
            (Continued if isinstance(first, Continued) else str)(f"{first} {last}".strip())
            for first, last in pairs
        ]

    def _look_for_repeats(self) -> None:
        """One person under two ids, and two people under one."""
        cells, ids, heading = self.cells, self.cells["id"], self.shape.header
        names, emails = cells.get("name", ids), cells.get("email", [""] * len(self))
        if self.shape.form == "skill" and len(set(ids)) < len(ids):
            addressed = {(id, email) for id, email in zip(ids, emails, strict=True) if email}
            if shared := [id for id, n in Counter(id for id, _ in addressed).items() if n > 1]:
                option = column_option("people", "id", heading[self._at["email"]])
                doubt(
                    f"{self.place}: {shared[0]!r} has two addresses; for two people, give {option}"
                )
            return
        repeats = {
            at: f"{str(names[at] or emails[at])!r} comes again in row {self.numbers[later]}"
            for at, later in sorted(superseded(names if "time" in cells else ids, emails))
        }
        if "time" in cells and not self._options.all_rows:
            self._drop(
                {at: f"{line}, so this response is not read" for at, line in repeats.items()}
            )
        elif repeats and "time" not in cells and len(set(ids)) == len(ids):
            doubt(f"{self.place}: {repeats[min(repeats)]}, with the same address; both are read")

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
        matrix = self.shape.skills * (self.shape.form == "matrix")
        return [from_cell(self.shape.skill_of(at)) for at in matrix]

    def skills(self, index: int, book: SkillBook) -> Iterator[str]:
        not_held = self._options.not_held
        if (mark := self.text("level", index)) and level(mark, not_held) == 0:
            return
        for at in self.shape.skills:
            cell, name = self.text(f"skills {at}", index), self.shape.header[at]
            if self.shape.form != "matrix":
                yield from book.read(cell, self.kind)
            elif (value := level(cell, not_held)) is None:
                raise InputError(
                    f"column {name!r}: {cell[:60]!r} is no mark or level, such as x or 3; "
                    "--not-held ANSWER names those that mean no"
                )
            elif value:
                yield book.spelt(from_cell(self.shape.skill_of(at)))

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
