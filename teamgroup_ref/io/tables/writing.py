"""Instances and solutions as tables that read back the same."""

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


def settings_of(instance: Instance) -> dict[str, Any]:
    """What the other tables cannot say."""
    rule = replace(instance.compatibility, apart=())
    bare = Instance((), (), (), rule, instance.name, instance.meta)
    settings = {
        k: v for k, v in instance_to_data(bare).items() if k not in ("people", "tasks", "edges")
    }
    held = (person.skills for person in instance.people)
    skills = sorted(frozenset[str]().union(*held, *(task.skills for task in instance.tasks)))
    book = SkillBook()
    if any(book.spelt(skill) != skill or not skill for skill in skills):
        settings["exact_skills"] = True
    return settings


def instance_tables(instance: Instance, *, workbook: bool) -> dict[str, Rows]:
    def amount(value: Decimal | int | None) -> object:
        if value is None:
            return ""
        fits_a_double = (
            workbook and Decimal(f"{float(value):.15g}") == value and -(10**15) < value < 10**15
        )
        return float(value) if fits_a_double else amount_to_cell(value)

    def meta(value: Any) -> str:
        return "" if value is None else to_cell(dumps(value, depth=0))

    people = [
        (to_cell(p.id), list_to_cell(sorted(p.skills)), p.load, amount(p.cost), meta(p.meta))
        for p in instance.people
    ]
    tasks = [
        (
            to_cell(t.id),
            list_to_cell(sorted(t.skills)),
            amount(t.profit),
            amount(t.capacity),
            meta(t.meta),
        )
        for t in instance.tasks
    ]
    edges = [(to_cell(a), to_cell(b), amount(weight)) for a, b, weight in instance.edges]
    settings = [(key, meta(value)) for key, value in settings_of(instance).items()]
    apart = [(to_cell(a), to_cell(b)) for a, b in instance.compatibility.apart]
    return {
        "people": [OUR_HEADERS["people"], *people],
        "tasks": [OUR_HEADERS["tasks"], *tasks],
        "edges": [("source", "target", "weight"), *edges],
        **({"apart": [PAIR_HEADER, *apart]} if apart else {}),
        "settings": [("setting", "value"), *settings],
    }


def solution_table(solution: Solution, *, workbook: bool = False) -> Rows:
    """A row for each team or, if a team would not fit in a workbook's cell, for each member."""
    teams = [(to_cell(t.task), list_to_cell(t.members), t.count) for t in solution.teams]
    if not workbook or all(len(members) < LONGEST_CELL / 2 for _, members, _ in teams):
        return [("task", "members", "count"), *teams]
    numbered = enumerate(solution.teams, 1)
    rows = ((to_cell(t.task), at, t.count, to_cell(id)) for at, t in numbered for id in t.members)
    return [("task", "team", "count", "member"), *rows]
