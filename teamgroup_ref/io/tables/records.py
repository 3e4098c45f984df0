"""Reading the people and the tasks from their tables, each in the light of the other's skills."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.json_files.records import is_skill_lists
from teamgroup_ref.io.json_files.text import loads, shallow
from teamgroup_ref.io.messages import located, option, undecided
from teamgroup_ref.io.options import for_table
from teamgroup_ref.io.sources import Json, Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import Names, from_cell
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.identity import settle_ids
from teamgroup_ref.io.tables.levels import level, level_number, reaches
from teamgroup_ref.io.tables.rows import drop_nobodies
from teamgroup_ref.io.tables.shape import shaped, upright
from teamgroup_ref.io.tables.sheets import Continued
from teamgroup_ref.io.tables.skill_columns import possible_skills
from teamgroup_ref.io.tables.skills import SkillBook, Skills, loose
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Person, Task

_Records = list[Person | Task]
_OTHER = {"people": "tasks", "tasks": "people"}
_UNLIMITED = {"unlimited", "inf", "infinite", "∞", "none", "null", "no limit"}


def read_records(sources: Mapping[str, Source], fields: dict[str, Any], book: SkillBook) -> Names:
    """Replace the people and the tasks in ``fields`` with those of any sources for them.

    Return the ids of the people. Those of faulty rows are among them, so that a fault in a person
    does not spread to their edges.
    """
    named = {kind: set[str]().union(*(one.skills for one in fields[kind])) for kind in _OTHER}
    book.keep(named["people"] | named["tasks"])
    tables = {kind: table_in(sources[kind]) for kind in _OTHER if kind in sources}
    if len(tables) == 2:  # the headings of the tasks are matched with the people's skills
        tables["people"] = upright(tables["people"], Skills(possible_skills(tables["tasks"])))
    for kind in reversed(tables):
        known = possible_skills(tables[other]) if (other := _OTHER[kind]) in tables else None
        tables[kind] = shaped(tables[kind], Skills(known or named[other]))
    cells, long = {}, []
    for kind, table in tables.items():
        with located(table.place):
            drop_nobodies(table, "id")
            settle_ids(table)
            if not table and not book.ours and not table.faults:
                raise InputError(f"holds no {kind}")
        table.report()
        if isinstance(content := table.source.content, Json) and is_skill_lists(content.value):
            book.keep(str(skill) for skills in content.value for skill in skills)
        book.separators[kind] = for_table(table.options.skill_separator, kind)
        cells[kind] = list(dict.fromkeys(cell for at in table.lists for cell in table.texts(at)))
        named[kind] = set(table.matrix.values())
        long += [kind] * (table.is_long and len(set(table.columns[table.at["id"]])) < len(table))
    with located(" and ".join(table.place for table in tables.values())):
        book.learn(cells, named, long)
    read_as_pairs = {one.place for one in sources.values() if one.kind in ("edges", "apart")}
    fields |= {kind: _records(table, book) for kind, table in tables.items()}
    for kind, table in tables.items():
        with located(table.place):
            if not book.ours and not table.faults:
                _require_no_unread_skills(table, fields[kind], fields[_OTHER[kind]])
                if kind == "people" and table.place not in read_as_pairs:
                    _require_no_unread_people(table)
                if kind == "people" and not table.options.not_held:
                    _require_a_level_for_none(table)
                elif kind == "tasks" and "no-levels" not in table.options.read_as:
                    _require_levels_met(fields["people"], book)
    if (roster := tables.get("people")) is None:
        return Names(person.id for person in fields["people"])
    return Names(map(from_cell, roster.texts(roster.at["id"])))


def _records(table: Table, book: SkillBook) -> _Records:
    """Make a person or a task of the rows of each id."""
    options, first_rows = table.options, dict[str, int]()
    merged: dict[int, dict[str, Any]] = {}
    # With no capacity column each row is one job, while an empty cell in one means no limit.
    usual = "unlimited" if "capacity" in table.at else 1
    usual = usual if options.default_capacity is None else options.default_capacity
    capacity = None if usual == "unlimited" else int(usual)
    defaults: dict[str, Any] = {"profit": options.default_profit, "capacity": capacity}

    def merge(index: int) -> None:
        if not (cell := table.text("id", index)):
            raise InputError("has no id")
        first = first_rows.setdefault(id := from_cell(cell), index)
        if first != index and not table.is_long and not isinstance(cell, Continued):
            fault = f"duplicate id {id!r}, as in {table.sheet.noun} {table.numbers[first]}"
            if len(table.lists) == 1 and table.sheet.noun != "node":
                fault += f"; for a row a skill, give {table.option('skill', *table.lists)}"
            raise InputError(fault)
        fields = merged.pop(first, None) or {"id": id, "skills": []}
        for skill, mark in _skills(table, index, book):
            fields["skills"].append(skill)
            if mark:
                book.levels[id if table.kind == "people" else None, skill].add(mark)
        for field in filter(table.at.__contains__, columns.FIGURES):
            unlimited = field == "capacity" and table.text(field, index).casefold() in _UNLIMITED
            value = None if unlimited else table.number(field, index)
            if (unlimited or value is not None) and fields.setdefault(field, value) != value:
                raise InputError(f"gives {id!r} the {field} {value}, after {fields[field]}")
        if meta := from_cell(table.text("meta", index)):
            fields["meta"] = meta
            with suppress(InputError):
                fields["meta"] = shallow(loads(meta))
        merged[first] = fields  # not before, so that a faulty row makes no record

    def make(index: int) -> Person | Task:
        if table.kind == "people":
            return Person(**merged[index])
        if (fields := defaults | merged[index])["profit"] is None:
            raise InputError("has no profit; fill it in, or give --default-profit")
        return Task(**fields)

    table.each(merge)
    with located(table.place):
        limits.require_count(table.kind, len(merged))
    return table.each(make, sorted(merged))


def _skills(table: Table, index: int, book: SkillBook) -> Iterator[tuple[str, str]]:
    """The skills of a row, each with its level or mark as it is written."""
    not_held = table.options.not_held
    for at in table.lists:
        stated = table.text(table.levels.get(at, "level"), index)
        for item, mark in book.items(table.text(at, index), table.kind):
            if not (mark or stated) or level(mark or stated, not_held) != 0:
                yield book.spelt(item), mark or stated
    for at, skill in table.matrix.items():
        if (value := level(cell := table.text(at, index), not_held)) is None:
            fault = f"column {table.header[at]!r}: {cell[:60]!r} is no mark or level such as x or 3"
            raise InputError(f"{fault}; --not-held ANSWER names those that mean no")
        if value:
            yield book.spelt(skill), cell


def _require_no_unread_skills(table: Table, own: _Records, others: _Records) -> None:
    """Stop if a column that was not read would give a row a skill of the other table."""
    ids = columns.candidates(table.kind, "id", table.header)
    known, skills = Skills({s for one in others for s in one.skills}), {o.id: o.skills for o in own}
    for at in () if table.named.keys() & columns.SKILL_FORMS else table.unused:
        # People hold many skills, so a task's category or client may well be called like one.
        by_chance = table.kind == "tasks" and table.share(at, known.found_in) <= 1 / 2
        if at not in ids and not by_chance and not table.is_numeric(at):
            had = (map(loose, skills[from_cell(id)]) for id in table.texts(table.at["id"]))
            way = "" if table.matrix or table.is_long else table.option("skills", *table.lists, at)
            table.require_nothing_new(at, known.found_in, enumerate(had), way)


def _require_no_unread_people(table: Table) -> None:
    """Stop if a column of the roster that was not read names other people, such as ``Avoid``."""
    names = Names(ids := list(map(from_cell, table.texts(table.at["id"]))))
    for at in (at for at in table.unused if not columns.IN_CHARGE.search(table.header[at])):
        by_chance = table.is_numeric(at) or table.share(at, names.found_in) <= 1 / 2
        if columns.AVOIDED.search(table.header[at]) or not by_chance:
            target = option("column", f"apart.target={table.header[at]}")
            way = f"this table as --apart too, with {target}; or likewise as --edges"
            table.require_nothing_new(at, names.found_in, enumerate(zip(ids)), way)


def _require_a_level_for_none(table: Table) -> None:
    """Stop if every cell has a level from 1 up, since 1 then often means "not held"."""
    answers = {cell for at in table.matrix for cell in table.texts(at)}
    lowest = [answer for answer in answers if level_number(answer) == 1]
    if 0 < len(lowest) < len(answers) and all(map(level, answers)):
        readings = {"the lowest means none": f"--not-held {min(lowest)!r}"}
        readings["everyone holds them all"] = "--not-held 0"
        raise undecided("everyone has a level for every skill", readings)


def _require_levels_met(people: Sequence[Person], book: SkillBook) -> None:
    """Stop if a task asks for a level that some holder of the skill is not known to reach."""
    for id, skill in ((one.id, skill) for one in people for skill in sorted(one.skills)):
        held = book.levels.get((id, skill), {""})
        for asked in sorted(book.levels.get((None, skill), ())):
            if not any(reaches(own, asked) for own in held):
                finding = f"a task asks for {skill!r} at the level {asked!r}, which {id!r} may lack"
                finding += f"; to require a level, make it a skill, such as 'expert {skill}'"
                raise undecided(finding, {"any holder will do": "--read-as no-levels"})
