"""People, tasks, edges and teams from their tables."""

import re
import warnings
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from teamgroup_ref.decimals import to_decimal
from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io import limits
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.json_files.text import loads, shallow
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables.cells import FOOTER, SkillBook, comma_items, explicit_items, from_cell
from teamgroup_ref.io.tables.sheets import Row
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge, Person, Solution, Task, Team

_T = TypeVar("_T")
_UNLIMITED = {"unlimited", "inf", "infinite", "∞", "none", "null", "no limit"}


def ids_of(table: Table) -> set[str]:
    """Also of faulty rows, so that one fault does not set off others."""
    return {from_cell(cell) if isinstance(cell, str) else f"{cell:f}" for cell in table.cells["id"]}


def people_of(table: Table, skills: SkillBook) -> list[Person]:
    people = _records("people", table, skills, ("load", "cost"), Person)
    # Tables that we write quote such an id, so only the cell as it stands counts.
    if people and not people[-1].skills and FOOTER.fullmatch(str(table.cells["id"][-1])):
        message = (
            f"{table.place}: row {table.numbers[-1]}: {people[-1].id!r} is not read as a person"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
        people.pop()
    return people


def tasks_of(table: Table, skills: SkillBook, default_profit: str | None) -> list[Task]:
    def task(profit: Decimal | str | None = default_profit, **fields: Any) -> Task:
        if profit is None:
            raise InputError("has no profit; fill it in, or give --default-profit")
        return Task(profit=profit, **fields)

    return _records("tasks", table, skills, ("profit", "capacity"), task)


def _records(
    kind: str, table: Table, skills: SkillBook, numeric: tuple[str, ...], make: Callable[..., _T]
) -> list[_T]:
    merged: dict[str, tuple[int, dict[str, Any]]] = {}
    spoilt = set()
    for index in range(len(table)):
        id = None
        try:
            if not (cell := table.text("id", index)):
                raise InputError("has no id")
            id = from_cell(cell)
            first, fields = merged.setdefault(id, (index, {"id": id, "skills": []}))
            if first != index and not table.one_skill_a_row:
                raise InputError(
                    f"duplicate id {id!r}, as in row {table.numbers[first]}; for one row a skill, "
                    "head that column 'skill'"
                )
            fields["skills"] += skills.read(table.text("skills", index))
            for field in numeric:
                if field == "capacity" and table.text(field, index).casefold() in _UNLIMITED:
                    continue
                value = table.number(field, index)
                if value is not None and fields.setdefault(field, value) != value:
                    raise InputError(f"gives {id!r} the {field} {value}, after {fields[field]}")
            if meta := table.text("meta", index):
                fields["meta"] = _meta(from_cell(meta))
        except InputError as error:
            spoilt.add(id)
            table.fault(index, error)
    with located(table.place):
        limits.require_count(kind, len(merged))
    records = []
    for id, (index, fields) in merged.items():
        try:
            if id not in spoilt:
                records.append(make(**fields))
        except InputError as error:
            table.fault(index, error)
    return records


def _meta(text: str) -> Any:
    try:
        return shallow(loads(text))
    except InputError:
        return text


def edges_of(table: Table, ids: Collection[str]) -> list[Edge]:
    edges, shared = [], {id: id for id in ids}
    for index in range(len(table)):
        try:
            ends = from_cell(table.text("source", index)), from_cell(table.text("target", index))
            for end in ends:
                if end not in shared:
                    raise InputError(f"nobody has the id {end!r}")
            source, target, weight = shared[ends[0]], shared[ends[1]], table.number("weight", index)
            edges.append(Edge(source, target) if weight is None else Edge(source, target, weight))
        except InputError as error:
            table.fault(index, error)
    return edges


def edge_list(text: str, place: str, options: ReadOptions, faults: Faults) -> Table:
    """Two ids and perhaps a weight on each line, with ``#`` comments and no header."""

    def rows() -> Iterator[Row]:
        for number, line in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n|\r|\n|$)", text), 1):
            content = re.sub(r"(^|\s)#.*|^%.*", "", line[1]).strip()
            # networkx writes attributes as a dict.
            content = re.sub(r"\s\{(?:'weight': ([^,}]+))?\}$", r" \1", content).strip()
            cells = content.split("\t") if "\t" in content else content.split()
            if len(cells) == 1 or (cells and cells[0].endswith((",", ";"))):
                cells = content.split(";" if ";" in content else ",")
            cells = [cell.strip() for cell in cells if cell.strip()]
            if cells and len(cells) not in (2, 3):
                raise InputError(
                    f"row {number}: needs two ids and an optional weight, not {content[:60]!r}"
                )
            if cells and not (number <= 30 and [c.lower() for c in cells[:2]] in _HEADERS):
                yield number, list(cells)

    header = ["source", "target", "weight"]
    at = {field: column for column, field in enumerate(header)}
    return Table("edges", place, header, at, rows(), options, faults)


_HEADERS = (["source", "target"], ["from", "to"])


def solution_of(table: Table) -> Solution:
    """A ``profit`` column, if it is filled in throughout, states the total."""
    teams, profits = [], []
    for index in range(len(table)):
        try:
            cell, count = table.text("members", index), table.number("count", index)
            members = explicit_items(cell)
            times: Any = 1 if count is None else count
            task = from_cell(table.text("task", index))
            teams.append(Team(task, comma_items(cell) if members is None else members, times))
            profits.append(table.number("profit", index))
        except InputError as error:
            table.fault(index, error)
    stated = [Fraction(profit) for profit in profits if profit is not None]
    whole = stated and len(stated) == len(profits)
    return Solution(teams, profit=to_decimal(sum(stated, Fraction(0))) if whole else None)
