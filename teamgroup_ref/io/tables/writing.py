"""Turning instances and solutions into tables that read back the same."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from teamgroup_ref.io.json_files.instance import instance_to_data
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.tables.amounts import amount_to_cell
from teamgroup_ref.io.tables.cells import OUR_HEADERS, list_to_cell, to_cell
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.io.tables.workbook import LONGEST_CELL
from teamgroup_ref.model import Instance, Solution

Rows = Iterable[Sequence[object]]
PAIR_HEADER = ("source", "target")


def instance_tables(instance: Instance, *, workbook: bool) -> dict[str, Rows]:
    """Make the tables of an instance, by name. For a ``workbook``, numbers stay numbers."""

    def cell(field: str, value: Any) -> object:
        if value is None or field in ("id", "load"):
            return "" if value is None else to_cell(value) if field == "id" else value
        if field in ("skills", "meta"):
            return list_to_cell(sorted(value)) if field == "skills" else _json_cell(value)
        fits_a_double = workbook and Decimal(f"{float(value):.15g}") == value and abs(value) < 1e15
        return float(value) if fits_a_double else amount_to_cell(value)

    tables: dict[str, Rows] = {}
    for kind, header in OUR_HEADERS.items():
        rows = ([cell(f, getattr(one, f)) for f in header] for one in getattr(instance, kind))
        tables[kind] = [header, *rows]
    edges = ((to_cell(a), to_cell(b), cell("weight", weight)) for a, b, weight in instance.edges)
    tables["edges"] = [(*PAIR_HEADER, "weight"), *edges]
    if pairs := instance.compatibility.apart:
        tables["apart"] = [PAIR_HEADER, *((to_cell(a), to_cell(b)) for a, b in pairs)]
    return tables | {"settings": [("setting", "value"), *_settings(instance)]}


def _json_cell(value: Any) -> str:
    return to_cell(dumps(value, depth=0))


def _settings(instance: Instance) -> Rows:
    """What the other tables cannot say: the name, the rule, and whether skills compare exactly."""
    rule, book = replace(instance.compatibility, apart=()), SkillBook()
    data = instance_to_data(Instance((), (), (), rule, instance.name, instance.meta))
    skills = {s for own in (instance.people, instance.tasks) for one in own for s in one.skills}
    if any(book.spelt(skill) != skill or not skill for skill in skills):
        data["exact_skills"] = True
    return [(key, _json_cell(data[key])) for key in data if key not in (*OUR_HEADERS, "edges")]


def solution_table(solution: Solution, *, workbook: bool = False) -> Rows:
    """Make a row for each team or, if a team would not fit a workbook's cell, for each member."""
    teams = [(to_cell(t.task), list_to_cell(t.members), t.count) for t in solution.teams]
    if not workbook or all(len(members) < LONGEST_CELL / 2 for _, members, _ in teams):
        return [("task", "members", "count"), *teams]
    numbered = enumerate(solution.teams, 1)
    rows = ((to_cell(t.task), at, t.count, to_cell(id)) for at, t in numbered for id in t.members)
    return [("task", "team", "count", "member"), *rows]
