"""People and tasks from their tables."""

from collections.abc import Callable, Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import column_option, ignore_option, undecided
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.json_files.text import loads, shallow
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.sheets import Continued
from teamgroup_ref.io.tables.skill_columns import items_in
from teamgroup_ref.io.tables.skills import SkillBook, skill_key
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Person, Task

_T = TypeVar("_T")
_UNLIMITED = {"unlimited", "inf", "infinite", "∞", "none", "null", "no limit"}


def people_of(table: Table, skills: SkillBook) -> list[Person]:
    return _records(table, skills, ("load", "cost"), Person)


def tasks_of(table: Table, skills: SkillBook) -> list[Task]:
    """With no capacity column each row is one job, while an empty cell in one means no limit."""
    options = table.options
    usual = options.default_capacity or ("unlimited" if "capacity" in table.at else "1")

    def task(profit: Decimal | str | None = options.default_profit, **fields: Any) -> Task:
        if profit is None:
            raise InputError("has no profit; fill it in, or give --default-profit")
        fields.setdefault("capacity", int(usual) if usual.isdigit() else None)
        return Task(profit=profit, **fields)

    return _records(table, skills, ("profit", "capacity"), task)


def _records(
    table: Table, skills: SkillBook, numeric: tuple[str, ...], make: Callable[..., _T]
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
            if first != index and not table.is_long and not isinstance(cell, Continued):
                fault = f"duplicate id {id!r}, as in {table.place_of(first)}"
                for at in table.lists * (len(table.lists) == 1 and table.sheet.noun != "node"):
                    option = column_option(table.kind, "skill", table.header[at])
                    fault += f"; for a row a skill, give {option}"
                raise InputError(fault)
            for skill, mark in _skills(table, index, skills):
                fields["skills"].append(skill)
                skills.note_level(table.kind, id, skill, mark)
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
        limits.require_count(table.kind, len(merged))
    records = []
    for id, (index, fields) in merged.items():
        try:
            if id not in spoilt:
                records.append(make(**fields))
        except InputError as error:
            table.fault(index, error)
    return records


def _skills(table: Table, index: int, book: SkillBook) -> Iterator[tuple[str, str]]:
    """A row's skills, each with its level or mark as it is written."""
    not_held, stated = table.options.not_held, table.text("level", index)
    for at in table.lists:
        for skill, mark in book.read(table.text_at(at, index), table.kind):
            if not (mark or stated) or level(mark or stated, not_held) != 0:
                yield skill, mark or stated
    for at, skill in table.matrix.items():
        if (value := level(cell := table.text_at(at, index), not_held)) is None:
            raise InputError(
                f"column {table.header[at]!r}: {cell[:60]!r} is no mark or level, such as x or 3; "
                "--not-held ANSWER names those that mean no"
            )
        if value:
            yield book.spelt(skill), cell


def _meta(text: str) -> Any:
    try:
        return shallow(loads(text))
    except InputError:
        return text


def require_no_unread_skills(
    table: Table, own: Mapping[str, Collection[str]], others: Collection[str]
) -> None:
    """Stop if a column that was not read would give a row a skill of the other table.

    ``own`` has the skills that each id did get.
    """
    if table.named.keys() & columns.SKILL_FORMS:
        return
    keys = set(map(skill_key, others))
    names = {at for *_, at in columns.candidates(table.kind, "id", table.header)}
    for at in (at for at in table.unused if at not in names and not table.is_numeric(at)):
        cells, name = table.texts(at), table.header[at]
        found = {
            cell: keys & set(map(skill_key, items_in(cell[:1000]))) for cell in set(cells) if cell
        }
        # People hold many skills, so a task's category or client may well be called like one.
        if sum(map(bool, found.values())) <= len(found) / 2 * (table.kind == "tasks"):
            continue
        for id, cell in zip(map(from_cell, table.texts(table.at["id"])), cells, strict=True):
            if found.get(cell) and (new := found[cell] - set(map(skill_key, own.get(id, ())))):
                lists = [table.header[one] for one in (*table.lists, at)]
                both = " ".join(column_option(table.kind, "skills", one) for one in lists)
                raise undecided(
                    f"{table.place}: the column {name!r} gives {id!r} the skill {min(new)!r}",
                    {"it does not count": ignore_option(name)}
                    | ({"it does": both} if not table.matrix and not table.is_long else {}),
                )
