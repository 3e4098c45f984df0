"""One instance from parts that may each come in another format."""

import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import doubt, quoted, sum_up
from teamgroup_ref.io.apart import pairs_in, with_negative_ties_apart
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs import graph as graphs
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.json_files.instance import instance_from_data, pairs_from_data
from teamgroup_ref.io.json_files.records import is_skill_lists
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.sources import REQUIRED, Json, Source, is_turned, table_in
from teamgroup_ref.io.tables import records
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.shape import MissingColumnError
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.io.ties import ties_in
from teamgroup_ref.model import Instance, Person, Task


class Assembly:
    """Parts that are given replace those of ``base``, an instance from a whole file."""

    def __init__(
        self,
        parts: dict[str, Source],
        base: Instance | None,
        given: Collection[str],
        options: ReadOptions,
    ) -> None:
        self._given = given
        self._parts, self._base, self._options, self._faults = parts, base, options, Faults()
        pairs = [list(pair) for pair in base.compatibility.apart] if base else None
        self._stored_pairs: tuple[str, Any] = "the instance", pairs

    def instance(self) -> Instance:
        parts = self._parts
        if "people" in parts and isinstance(parts["people"].content, Graph):
            parts.setdefault("edges", parts["people"])
        base, exact = self._stored()
        if base is None or "settings" in parts:
            for part in ("people", "tasks"):
                if part not in parts:
                    place = next(iter(parts.values())).place if parts else "the input"
                    raise InputError(f"{place}: there are no {part} with it; give --{part} FILE")

        ours = base is not self._base and not {"people", "tasks"} & set(self._given)
        people, ids, tasks = self._people_and_tasks(base, SkillBook(exact, ours))
        edges = None
        if "edges" in parts:
            edges = ties_in(parts["edges"], "edges", ids, self._options, self._faults)
        apart = self._pairs(ids)
        self._faults.settle()
        if base is self._base:
            found = {"people": people, "tasks": tasks, "edges": edges, "apart": apart}
            for part in (part for part in found if part in parts and not found[part]):
                doubt(f"{parts[part].place}: holds no {part.replace('apart', 'pairs')}")
        if base is None:
            base = Instance((), (), None if edges is None else ())
        rule = replace(base.compatibility, apart=apart)
        if edges is not None and base is self._base and rule.kind == "none" and not base.edges:
            rule = replace(rule, kind="connected")
        ties = base.edges if edges is None else edges
        instance = Instance(people, tasks, ties, rule, base.name, base.meta)
        if self._options.negative_apart:
            instance = with_negative_ties_apart(instance)
        sum_up(instance)
        return instance

    def _pairs(self, ids: Sequence[str]) -> tuple[tuple[str, str], ...]:
        place, stored = self._stored_pairs
        if (source := self._parts.get("apart")) is not None:
            if stored:
                doubt(f"{source.place}: replaces the pairs that {place} keeps apart")
            return tuple(pairs_in(source, ids, self._options, self._faults))
        roster = Roster(ids, self._options.drop_unknown, apart=True)
        pairs = pairs_from_data(stored, roster, self._faults, place)
        roster.tell_of_dropped(place)
        return tuple(pairs)

    def _without_people(self, data: Any, place: str) -> Instance:
        """Its pairs wait until the people are known."""
        if isinstance(data, dict) and isinstance(data.get("compatibility"), dict):
            self._stored_pairs = place, data["compatibility"].pop("apart", None)
        return instance_from_data(data)

    def _people_and_tasks(
        self, base: Instance | None, skills: SkillBook
    ) -> tuple[list[Person], list[str], list[Task]]:
        """And, between them, the ids that ties may name."""
        ready: dict[str, list[Any]] = {"people": [], "tasks": []}
        if base is not None:
            ready = {"people": list(base.people), "tasks": list(base.tasks)}
            for record in (*ready["people"], *ready["tasks"]):
                skills.keep(record.skills)
        tables, graph = dict[str, Table](), None
        for kind in filter(self._parts.__contains__, ready):
            source, ready[kind] = self._parts[kind], []
            if isinstance(source.content, Json) and is_skill_lists(source.content.value):
                ready[kind] = self._skill_lists(source, kind, skills)
            elif isinstance(source.content, Graph) and kind == "people":
                graph = source.content
            else:
                tables[kind] = self._table(source, kind)
        for kind, other in permutations(ready):
            if kind in tables:
                _keep_known_headings(tables[kind], _mentioned(tables.get(other), ready[other]))

        cells = {kind: table.skill_cells() for kind, table in tables.items()}
        cells |= {"people": graphs.skill_cells(graph)} if graph else {}
        named = {kind: {s for one in own for s in one.skills} for kind, own in ready.items()}
        named |= {kind: set(table.skill_columns()) for kind, table in tables.items()}
        skills.learn(cells, named, self._options.skill_separator)

        people, tasks = ready["people"], ready["tasks"]
        ids = [person.id for person in people]
        if "people" in tables:
            people, ids = (
                records.people_of(tables["people"], skills),
                records.ids_of(tables["people"]),
            )
        elif graph is not None:
            with located(place := self._parts["people"].place):
                people = graphs.people_of(graph, place, skills, self._faults)
            ids = [id for id, _ in graph.nodes]
        if "tasks" in tables:
            tasks = records.tasks_of(tables["tasks"], skills, self._options)
        if "tasks" in self._parts and self._options.default_capacity is None:
            self._doubt_capacities(tables.get("tasks"), tasks)
        _doubt_matrices(tables, people, tasks)
        return people, ids, tasks

    def _table(self, source: Source, kind: str) -> Table:
        """People are transposed unasked if nothing heads their ids, and skills head the side."""
        options = self._options
        required = REQUIRED[kind][: 2 if options.default_profit is not None else 3]
        try:
            return table_in(source, kind, required, options, self._faults)
        except MissingColumnError:
            if kind != "people" or kind in options.transpose or not is_turned(source, options):
                raise
        options = replace(options, transpose=[kind])
        return table_in(source, kind, required, options, self._faults)

    def _doubt_capacities(self, table: Table | None, tasks: Sequence[Task]) -> None:
        if tasks and (table is None or "capacity" not in table.cells):
            doubt(
                f"{self._parts['tasks'].place}: has no capacity column, so each task can be done "
                "any number of times; if each is one job, give --default-capacity 1 (or "
                "--default-capacity unlimited)"
            )

    def _stored(self) -> tuple[Instance | None, bool]:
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
                data: dict[str, Any] = values | {"people": [], "tasks": [], **network}
                return self._without_people(data, source.place), exact
        whole = self._parts.get("graph") or self._parts.get("people")
        if whole and isinstance(whole.content, Graph) and self._base is None:
            with located(whole.place):
                if (stored := whole.content.stored) is not None:
                    return self._without_people(stored, whole.place), whole is self._parts["people"]
        return self._base, False

    def _skill_lists(self, source: Source, kind: str, skills: SkillBook) -> list[Any]:
        """A list of skill lists. Ids are positions from 0, as in the edge lists that go with it."""
        assert isinstance(source.content, Json)
        lists, profit = source.content.value, self._options.default_profit
        capacity = self._options.capacity
        with located(source.place):
            limits.require_count(kind, len(lists))
            if kind == "tasks" and profit is None:
                raise InputError("skill lists have no profits; give --default-profit")
        make: Callable[[str, list[str]], Person | Task] = (
            Person if kind == "people" else lambda id, names: Task(id, names, profit or 0, capacity)
        )
        found = []
        for position, held in enumerate(lists):
            try:
                if not isinstance(held, list) or not all(
                    type(skill) in (str, int) for skill in held
                ):
                    raise InputError("must be a list of skill names or numbers")
                found.append(make(str(position), [str(skill) for skill in held]))
                skills.keep(found[-1].skills)
            except InputError as error:
                self._faults.add(f"{source.place}: item {position}", error)
        return found


def _mentioned(table: Table | None, records: Sequence[Person | Task]) -> str:
    """All that one side says of skills, in lower case."""
    said = {skill for one in records for skill in one.skills}
    if table is not None:
        said |= {*table.skill_cells(), *(table.shape.header[at] for at in table.shape.skills)}
    return "\n".join(said).casefold()


def _keep_known_headings(table: Table, mentioned: str) -> None:
    """A heading such as ``Data - SQL`` is no question of a grid if the other table names it so."""
    shape = table.shape
    if any(shape.header[at].casefold() in mentioned for at in shape.items):
        shape.items = {}


def _doubt_matrices(
    tables: Mapping[str, Table], people: Sequence[Person], tasks: Sequence[Task]
) -> None:
    """Which columns of a matrix are skills was a guess, and the other table can test it."""
    held, needed = ({s.casefold() for one in own for s in one.skills} for own in (people, tasks))
    for kind, table in tables.items():
        if table.shape.form == "matrix":
            if kind == "people":
                held |= set(map(str.casefold, table.skill_columns()))
                ignored = (table.shape.header[at] for at in table.shape.ignored)
                odd = [name for name in ignored if name.casefold() in needed]
                why = "is ignored, though a task needs it"
            else:
                odd = [name for name in table.skill_columns() if name.casefold() not in held]
                why = "is read as a skill, which nobody holds"
            if kind == "people":
                _doubt_people(table, people, needed)
            if odd:
                option = f"--column {kind}.matrix=FIRST..LAST"
                doubt(f"{table.place}: {quoted(odd)} {why}; {option} names the columns of skills")


def _doubt_people(table: Table, people: Sequence[Person], needed: set[str]) -> None:
    headings = set(map(str.casefold, table.skill_columns()))
    if len(needed & {person.id.casefold() for person in people}) > len(needed & headings):
        raise InputError(
            f"{table.place}: its rows name the skills that the tasks need; for people across the "
            "top, give --transpose people"
        )
    answers = {str(cell) for at in table.shape.skills for cell in table.cells[f"skills {at}"]}
    if len(answers) > 1 and all(len(person.skills) == len(headings) for person in people):
        doubt(
            f"{table.place}: everyone holds every skill; if the lowest answer means none, give "
            f"--not-held {shlex.quote(min(answers))}"
        )
