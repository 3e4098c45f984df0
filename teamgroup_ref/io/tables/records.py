"""People, tasks and ties from their tables."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import combinations
from typing import Any, TypeVar

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import column_option
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.json_files.text import loads, shallow
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.sheets import Continued
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge, Person, Task

_T = TypeVar("_T")
_UNLIMITED = {"unlimited", "inf", "infinite", "∞", "none", "null", "no limit"}
_ONE_OF_A_GROUP = re.compile(r"(?i)^(person|name|member|student|employee|user|id|second|b$)")
_SIGNS = dict.fromkeys(("+", "pos", "positive", "trust"), Decimal(1))
_SIGNS |= dict.fromkeys(("-", "\u2212", "neg", "negative", "distrust"), Decimal(-1))


def ids_of(table: Table) -> list[str]:
    """Also of faulty rows, so that one fault does not set off others."""
    cells = table.cells["id"]
    return list(dict.fromkeys(from_cell(c) if isinstance(c, str) else f"{c:f}" for c in cells))


def people_of(table: Table, skills: SkillBook) -> list[Person]:
    return _records("people", table, skills, ("load", "cost"), Person)


def tasks_of(table: Table, skills: SkillBook, options: ReadOptions) -> list[Task]:
    def task(profit: Decimal | str | None = options.default_profit, **fields: Any) -> Task:
        if profit is None:
            raise InputError("has no profit; fill it in, or give --default-profit")
        fields.setdefault("capacity", options.capacity)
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
            if first != index and table.shape.form != "skill" and not isinstance(cell, Continued):
                column = table.shape.header[table.shape.skills[0]]
                advice = f"; for a row a skill, give {column_option(kind, 'skill', column)}"
                raise InputError(
                    f"duplicate id {id!r}, as in row {table.numbers[first]}"
                    + advice * (len(table.shape.skills) == 1)
                )
            fields["skills"] += table.skills(index, skills)
            for field in numeric:
                if field == "capacity" and table.text(field, index).casefold() in _UNLIMITED:
                    fields.setdefault(field, None)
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


def edges_of(table: Table, roster: Roster) -> list[Edge]:
    edges = []
    for index in range(len(table)):
        try:
            for a, b in _pairs(table, index, roster):
                if ends := roster.ends(a, b):
                    signed = "sign" in table.cells
                    weight = _signed(table, index) if signed else table.number("weight", index)
                    edges.append(Edge(*ends) if weight is None else Edge(*ends, weight))
        except InputError as error:
            table.fault(index, error)
    return edges


def _pairs(table: Table, index: int, roster: Roster) -> Iterable[tuple[str, str]]:
    """Of people to keep apart, a row is a person and whom they avoid, or else a whole group."""
    source = from_cell(table.text("source", index))
    if table.kind != "apart":
        return [(source, from_cell(table.text("target", index)))]
    cells = (table.text(field, index) for field in table.cells if field.startswith("target"))
    others = [name for cell in cells for name in roster.names_in(cell)]
    if len(others) > 1 and _ONE_OF_A_GROUP.search(table.heading("target")):
        return combinations([source, *others], 2)
    return [(source, other) for other in others]


def _signed(table: Table, index: int) -> Decimal | None:
    word, weight = (
        table.text("sign", index).casefold().removeprefix("'"),
        table.number("weight", index),
    )
    sign = _SIGNS[word] if word in _SIGNS else table.number("sign", index)
    return sign if weight is None else -abs(weight) if sign and sign < 0 else weight
