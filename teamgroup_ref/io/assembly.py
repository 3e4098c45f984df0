"""One instance from parts that may each come in another format."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs import graph as graph_files
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.json_files.instance import instance_from_data
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.sources import Json, Source
from teamgroup_ref.io.tables import records as from_tables
from teamgroup_ref.io.tables.cells import SkillBook, from_cell
from teamgroup_ref.io.tables.sheets import Sheet, text_sheets
from teamgroup_ref.io.tables.table import NoHeaderError, Table, find_table
from teamgroup_ref.model import Edge, Instance, Person, Task


def table_in(
    source: Source, kind: str, required: tuple[str, ...], options: ReadOptions, faults: Faults
) -> Table:
    content = source.content
    if not isinstance(content, str | Sheet):
        raise InputError(f"{source.place}: the {kind} cannot be read from this kind of file")
    sheets = text_sheets(content) if isinstance(content, str) else [content]
    return find_table(kind, source.place, sheets, required, options, faults)


class Assembly:
    """Parts that are given replace those of ``base``, an instance from a whole file."""

    def __init__(
        self, parts: dict[str, Source], base: Instance | None, options: ReadOptions
    ) -> None:
        self._parts, self._base, self._options, self._faults = parts, base, options, Faults()

    def instance(self) -> Instance:
        parts, base = self._parts, self._base
        graph = parts["people"].content if "people" in parts else None
        if isinstance(graph, Graph):
            parts.setdefault("edges", parts["people"])
        base, exact = self._stored(graph if isinstance(graph, Graph) else None, base)
        if base is None or (not isinstance(graph, Graph) and self._base is None):
            for part in ("people", "tasks"):
                if part not in parts:
                    place = next(iter(parts.values())).place if parts else "the input"
                    raise InputError(f"{place}: there are no {part} with it; give --{part} FILE")

        skills = SkillBook(exact)
        for record in (*base.people, *base.tasks) if base else ():
            skills.keep(record.skills)  # type: ignore[attr-defined]
        priced = ("profit",) * (self._options.default_profit is None)
        tables = {
            kind: table_in(parts[kind], kind, ("id", "skills", *more), self._options, self._faults)
            for kind, more in (("people", ()), ("tasks", priced))
            if kind in parts and isinstance(parts[kind].content, str | Sheet)
        }
        listed = {
            kind: self._skill_lists(parts[kind], kind, skills)
            for kind in ("people", "tasks")
            if kind in parts and isinstance(parts[kind].content, Json)
        }
        for table in tables.values():
            for cell in table.cells["skills"]:
                skills.preview(str(cell))

        if "people" in tables:
            people = from_tables.people_of(tables["people"], skills)
            ids = from_tables.ids_of(tables["people"])
        elif isinstance(graph, Graph):
            with located(parts["people"].place):
                people = graph_files.people_of(graph, parts["people"].place, skills, self._faults)
            ids = {id for id, _ in graph.nodes}
        else:
            people = listed["people"] if "people" in listed else list(base.people if base else ())
            ids = {person.id for person in people}

        if "tasks" in tables:
            tasks = from_tables.tasks_of(tables["tasks"], skills, self._options.default_profit)
        elif isinstance(parts.get("tasks", Source("", "")).content, Graph):
            raise InputError(f"{parts['tasks'].place}: tasks cannot be read from a graph file")
        else:
            tasks = listed["tasks"] if "tasks" in listed else list(base.tasks if base else ())

        edges = self._edges(parts["edges"], ids) if "edges" in parts else None
        self._faults.settle()
        if base is None:
            return Instance(people, tasks, edges)
        rule = base.compatibility
        if edges is not None and self._base is not None and rule.kind == "none" and not base.edges:
            rule = replace(rule, kind="connected")
        return Instance(
            people, tasks, base.edges if edges is None else edges, rule, base.name, base.meta
        )

    def _stored(self, graph: Graph | None, base: Instance | None) -> tuple[Instance | None, bool]:
        """The name, rule and meta that ``convert`` kept beside the parts; are skills exact?"""
        if "settings" in self._parts:
            source = self._parts["settings"]
            table = table_in(source, "settings", ("setting", "value"), ReadOptions(), self._faults)
            with located(source.place):
                values = {
                    table.text("setting", row): loads(from_cell(table.text("value", row)))
                    for row in range(len(table))
                }
                exact = values.pop("exact_skills", False) is True
                network: dict[str, Any] = {"edges": []} if "edges" in self._parts else {}
                return instance_from_data(values | {"people": [], "tasks": [], **network}), exact
        if graph is not None and base is None:
            with located(self._parts["people"].place):
                if (stored := graph.stored) is not None:
                    return instance_from_data(stored), True
        return base, False

    def _skill_lists(self, source: Source, kind: str, skills: SkillBook) -> list[Any]:
        """A list of skill lists. Ids are positions from 0, as in the edge lists that go with it."""
        assert isinstance(source.content, Json)
        lists, profit = source.content.value, self._options.default_profit
        with located(source.place):
            if not isinstance(lists, list):
                raise InputError(f"JSON for the {kind} alone must be a list of skill lists")
            limits.require_count(kind, len(lists))
            if kind == "tasks" and profit is None:
                raise InputError("skill lists have no profits; give --default-profit")
        make: Callable[[str, list[str]], Person | Task] = (
            Person if kind == "people" else lambda id, names: Task(id, names, profit or 0)
        )
        records = []
        for position, held in enumerate(lists):
            try:
                if not isinstance(held, list) or not all(
                    type(skill) in (str, int) for skill in held
                ):
                    raise InputError("must be a list of skill names or numbers")
                records.append(make(str(position), [str(skill) for skill in held]))
                skills.keep(records[-1].skills)
            except InputError as error:
                self._faults.add(f"{source.place}: item {position}", error)
        return records

    def _edges(self, source: Source, ids: set[str]) -> list[Edge]:
        content, options, faults = source.content, self._options, self._faults
        if isinstance(content, Graph):
            with located(source.place):
                return graph_files.edges_of(
                    content, source.place, ids, options.weight_attribute, faults
                )
        if options.weight_attribute:
            options = replace(
                options, columns={"weight": options.weight_attribute, **options.columns}
            )
        try:
            if (
                isinstance(content, str)
                and not re.search(r"\.[ct]sv(\.gz)?$", source.place, re.I)
                and re.search(r"(?m)^\s*[#%]", content)
            ):
                raise NoHeaderError(f"{source.place}: has no header")
            table = table_in(source, "edges", ("source", "target"), options, faults)
            # People called a and b are no header.
            if (
                isinstance(content, str)
                and {table.heading(end) for end in ("source", "target")} <= ids
            ):
                raise NoHeaderError(f"{source.place}: has no header")
        except NoHeaderError as no_header:
            if not isinstance(content, str) or not content.strip():
                raise
            table = from_tables.edge_list(content, source.place, options, faults)
            if len(table) and ids.isdisjoint(table.text(end, 0) for end in ("source", "target")):
                raise InputError(
                    f"{no_header}; as a plain edge list, its first line names nobody"
                ) from None
        return from_tables.edges_of(table, ids)
