"""One instance from parts that may each come in another format."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import sum_up, tell
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.json_files.instance import instance_from_data, pairs_from_data
from teamgroup_ref.io.json_files.records import is_skill_lists
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.pairs.reading import pairs_in
from teamgroup_ref.io.roster import Names, Roster, by_id
from teamgroup_ref.io.sources import Json, Source, sheets_of
from teamgroup_ref.io.tables import records
from teamgroup_ref.io.tables.asked_levels import require_a_level_for_none, require_levels_met
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.identity import settle_ids
from teamgroup_ref.io.tables.rows import drop_nobodies
from teamgroup_ref.io.tables.shape import shaped
from teamgroup_ref.io.tables.skill_columns import by_loose_form, possible_skills
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge, Instance, Person, Task


class Assembly:
    """Parts replace those of ``base``, an instance from a whole file, but pairs add to its own."""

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

    def instance(self, apart: Sequence[Source]) -> Instance:
        parts, options = self._parts, self._options
        if "people" in parts and isinstance(parts["people"].content, Graph):
            parts.setdefault("edges", parts["people"])
        base, exact = self._stored()
        if base is None or "settings" in parts:
            for part in ("people", "tasks"):
                if part not in parts:
                    place = next(iter(parts.values())).place if parts else "the input"
                    raise InputError(f"{place}: there are no {part} with it; give --{part} FILE")

        ours = base is not self._base and not {"people", "tasks"} & set(self._given)
        people, tasks, ids = self._people_and_tasks(base, SkillBook(exact, ours))
        edges = self._edges(base, ids) if "edges" in parts else None
        pairs = self._pairs(apart, ids)
        self._faults.settle()
        if base is None and edges is None and (options.threshold or 0) > 0:
            raise InputError("there is no network for the threshold; give --edges FILE")
        base = base or Instance((), (), None if edges is None else ())
        rule, ties = base.compatibility, base.edges if edges is None else edges
        if edges is not None and base is self._base and rule.kind == "none" and not base.edges:
            rule = replace(rule, kind="connected")
        if options.negative_apart:  # one negative edge is enough, whatever else links the two
            negative = [(a, b) for a, b, weight in ties if weight < 0 and a != b]
            tell(f"{len(negative):,} negative tie(s) keep people apart")
            pairs, ties = _joined(pairs, negative), [tie for tie in ties if tie.weight >= 0]
        instance = Instance(
            people, tasks, ties, replace(rule, apart=tuple(pairs)), base.name, base.meta
        )
        sum_up(instance)
        return instance

    def _edges(self, base: Instance | None, ids: Names) -> list[Edge]:
        source, options = self._parts["edges"], self._options
        ours = base is not self._base and "edges" not in self._given
        if options.threshold is None and base and (ours or base.compatibility.threshold):
            options = replace(options, threshold=base.compatibility.threshold)
        if source is self._parts.get("people") and isinstance(source.content, Graph):
            chosen = options.columns.get("people.id", source.content.naming)
            options = replace(options, columns={"edges.id": chosen, **options.columns})
        return pairs_in(source, "edges", ids, options, self._faults)

    def _pairs(self, sources: Sequence[Source], ids: Names) -> list[tuple[str, str]]:
        place, stored = self._stored_pairs
        roster = Roster(ids, self._options.drop_unknown, apart=True)
        pairs = pairs_from_data(stored, roster, self._faults, place)
        roster.tell_of_dropped(place)
        for source in sources:
            found = [
                (a, b) for a, b, _ in pairs_in(source, "apart", ids, self._options, self._faults)
            ]
            pairs = _joined(pairs, found) if pairs else found
        return pairs

    def _people_and_tasks(
        self, base: Instance | None, book: SkillBook
    ) -> tuple[list[Person], list[Task], Names]:
        """And the ids that pairs may name."""
        people, tasks = (list(base.people), list(base.tasks)) if base else ([], [])
        ready = {
            "people": {skill for person in people for skill in person.skills},
            "tasks": {skill for task in tasks for skill in task.skills},
        }
        book.keep(ready["people"] | ready["tasks"])
        tables = self._tables(ready, book)
        ids = by_id(person.id for person in people)
        if (roster := tables.get("people")) is not None:
            people = records.people_of(roster, book)
            # With the ids of faulty rows too, so that one fault does not set off others.
            ids = by_id(map(from_cell, roster.texts(roster.at["id"])))
        if "tasks" in tables:
            tasks = records.tasks_of(tables["tasks"], book)
        if self._faults or book.ours:
            return people, tasks, ids
        sides: dict[str, Sequence[Person | Task]] = {"people": people, "tasks": tasks}
        for kind, table in tables.items():
            others = sides["tasks" if kind == "people" else "people"]
            own = {one.id: one.skills for one in sides[kind]}
            records.require_no_unread_skills(table, own, {s for one in others for s in one.skills})
        if roster and not self._options.not_held:
            require_a_level_for_none(roster)
        if "tasks" in tables:
            require_levels_met(tables["tasks"], people, book)
        return people, tasks, ids

    def _tables(self, ready: dict[str, set[str]], book: SkillBook) -> dict[str, Table]:
        """The tables of people and tasks, each read in the light of the other's skills."""
        tables, options = dict[str, Table](), self._options
        for kind in filter(self._parts.__contains__, ready):
            source = self._parts[kind]
            sheets = sheets_of(source, kind)
            tables[kind] = table_in(kind, source.place, sheets, options, self._faults)
            if isinstance(source.content, Json) and is_skill_lists(source.content.value):
                book.keep(str(skill) for skills in source.content.value for skill in skills)
        for kind, other in (("tasks", "people"), ("people", "tasks")):
            if kind in tables:
                known = possible_skills(tables[other]) if other in tables else None
                tables[kind] = shaped(tables[kind], known or by_loose_form(ready[other]))
        for kind, table in tables.items():
            with located(table.place):
                drop_nobodies(table, "id")
                settle_ids(table)
                if not table and not book.ours and not table.is_damaged:
                    raise InputError(f"holds no {kind}")
            table.settle()
            ready[kind] = set(table.matrix.values())
        cells = {
            kind: [cell for at in table.lists for cell in table.sample(at, every=True)]
            for kind, table in tables.items()
        }
        one_each = [
            kind
            for kind, table in tables.items()
            if table.is_long and len(set(table.columns[table.at["id"]])) < len(table)
        ]
        with located(" and ".join(table.place for table in tables.values())):
            book.learn(cells, ready, options.skill_separator, one_each)
        return tables

    def _without_people(self, data: Any, place: str) -> Instance:
        """Its pairs wait until the people are known."""
        if isinstance(data, dict) and isinstance(data.get("compatibility"), dict):
            self._stored_pairs = place, data["compatibility"].pop("apart", None)
        return instance_from_data(data)

    def _stored(self) -> tuple[Instance | None, bool]:
        """The name, rule and meta that ``convert`` kept beside the parts; are skills exact?"""
        if "settings" in self._parts:
            source = self._parts["settings"]
            sheets = sheets_of(source, "settings")
            table = table_in("settings", source.place, sheets, ReadOptions(), self._faults)
            with located(source.place):
                if table.header != ["setting", "value"] or table.is_damaged:
                    raise InputError("must have the columns 'setting' and 'value', and no others")
                pairs = zip(table.texts(0), table.texts(1), strict=True)
                values = {key: loads(from_cell(text)) for key, text in pairs}
                exact = values.pop("exact_skills", False) is True
                network: dict[str, Any] = {"edges": []} if "edges" in self._parts else {}
                data: dict[str, Any] = values | {"people": [], "tasks": [], **network}
                return self._without_people(data, source.place), exact
        whole = self._parts.get("graph") or self._parts.get("people")
        if whole and isinstance(whole.content, Graph) and whole.content.is_ours and not self._base:
            with located(whole.place):
                stored = self._without_people(whole.content.stored, whole.place)
            return stored, whole is self._parts["people"]
        return self._base, False


def _joined(pairs: list[tuple[str, str]], more: list[tuple[str, str]]) -> list[tuple[str, str]]:
    known = set(map(frozenset, pairs))
    return pairs + [p for ends, p in {frozenset(p): p for p in more}.items() if ends not in known]
