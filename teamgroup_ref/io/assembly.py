"""Putting one instance together from parts that may each come in another format."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.json_files.instance import instance_fields
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.messages import count_edges, located, tell
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.pairs.reading import pairs_in
from teamgroup_ref.io.parts import Parts
from teamgroup_ref.io.sources import Json, Source
from teamgroup_ref.io.tables.cells import Names, from_cell
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.records import read_records
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.model import Edge, Instance

_Sources = Mapping[str, Source]
_Fields = dict[str, Any]
"""The arguments of ``Instance``."""


def assemble(path: Path | None, given: Mapping[str, Path], options: ReadOptions) -> Instance:
    """Read what ``path`` holds, with the files that are ``given`` for its parts in their places.

    The people and the tasks are read first, since their ids show how to read the pairs.
    """
    parts = Parts(options)
    sources = parts.open_all(path, given)
    stored = sources.get("instance") or sources.get("settings")
    fields, exact = _stored_fields(stored, sources)
    for part in ("people", "tasks"):
        if part not in sources and (not stored or stored.kind == "settings"):
            place = path or next(iter(given.values()), "the input")
            raise InputError(f"{place}: there are no {part} with it; give --{part} FILE")
    unlimited = "tasks" not in sources and any(task.capacity is None for task in fields["tasks"])
    if stored and unlimited and str(options.default_capacity).isdigit():
        raise InputError(f"{stored.place}: states its own capacities; leave out --default-capacity")
    if not stored and "edges" not in sources and (options.threshold or 0) > 0:
        raise InputError("there is no network for the threshold; give --edges FILE")

    ours = "settings" in sources and not {"people", "tasks"} & given.keys()
    ids = read_records(sources, fields, SkillBook(exact, ours))
    if options.threshold is not None:
        fields["compatibility"] = replace(fields["compatibility"], threshold=options.threshold)
    if "edges" in sources:
        _read_edges(sources, fields, ids, "settings" in sources and "edges" not in given)
    _read_apart(sources, fields, ids, options)
    parts.faults.raise_any()
    with located(path or given["people"]):
        instance = Instance(**fields)
    if sources.keys() != {"instance"}:
        _sum_up(instance)
        parts.require_all_read(instance)
    return instance


def _stored_fields(stored: Source | None, parts: _Sources) -> tuple[_Fields, bool]:
    """The arguments of ``Instance`` that a file of ours states, and whether skills are exact.

    An instance file states them all, a graph all but the people and the edges, and a table of
    settings only the name, the rule and the meta.
    """
    data: dict[str, Any] = {"people": [], "tasks": []} | ({"edges": []} if "edges" in parts else {})
    if stored is None:
        return instance_fields(data), False
    if stored.kind == "settings":
        table = table_in(stored)
    with located(stored.place):
        if isinstance(stored.content, Graph):
            is_roster = stored.content is parts["people"].content
            return instance_fields(loads(stored.content.stored)), is_roster
        if isinstance(stored.content, Json) and stored.kind != "settings":
            return instance_fields(stored.content.value), False
        if table.header != ["setting", "value"] or stored.faults:
            raise InputError("must have the columns 'setting' and 'value', and no others")
        values = map(loads, map(from_cell, table.texts(1)))
        settings = dict(zip(table.texts(0), values, strict=True))
        exact = settings.pop("exact_skills", False) is True
        return instance_fields(settings | data), exact


def _read_edges(sources: _Sources, fields: _Fields, ids: Names, ours: bool) -> None:
    """Put the edges into ``fields``. If we wrote them, even a threshold of 0 was meant."""
    source, rule = sources["edges"], fields["compatibility"]
    options = source.options
    if rule.threshold or ours:
        options = replace(options, threshold=rule.threshold)
    people = sources["people"].content if "people" in sources else None
    if isinstance(people, Graph) and people is source.content:  # it names its own nodes
        naming = options.columns.get("people.id", people.naming)
        options = replace(options, columns={"edges.id": naming, **options.columns})
    if "instance" in sources and rule.kind == "none" and not fields["edges"]:
        fields["compatibility"] = replace(rule, kind="connected")
    fields["edges"] = pairs_in(source._replace(options=options), ids)


def _read_apart(sources: _Sources, fields: _Fields, ids: Names, options: ReadOptions) -> None:
    """Add the pairs to keep apart to those that the rule in ``fields`` already has."""
    rule = fields["compatibility"]
    pairs = [pair for pair in rule.apart if not options.drop_unknown or ids.keys() >= set(pair)]
    if dropped := len(rule.apart) - len(pairs):
        tell(f"dropped {dropped:,} of the instance's pairs, with people who are not in the roster")
    for source in (source for source in sources.values() if source.kind == "apart"):
        found = pairs_in(source, ids)
        pairs += _new_pairs(found, pairs) if pairs else [edge[:2] for edge in found]
    if options.negative_apart:  # one negative edge is enough, whatever else links the two
        negative = [e for e in fields["edges"] if e.weight < 0 and e.source != e.target]
        tell(f"{len(negative):,} negative edge(s) keep people apart")
        pairs += _new_pairs(negative, pairs)
        fields["edges"] = [edge for edge in fields["edges"] if edge.weight >= 0]
    fields["compatibility"] = replace(rule, apart=pairs)


def _new_pairs(edges: list[Edge], pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    known, found = set(map(frozenset, pairs)), {frozenset(edge[:2]): edge[:2] for edge in edges}
    return [pair for ends, pair in found.items() if ends not in known]


def _sum_up(instance: Instance) -> None:
    held = frozenset[str]().union(*(person.skills for person in instance.people))
    needed = frozenset[str]().union(*(task.skills for task in instance.tasks))
    edges = f"{count_edges(instance):,} edges" if instance.edges else "no edges"
    if pairs := len(instance.compatibility.apart):
        edges += f"; {pairs:,} pair(s) are kept apart"
    tell(
        f"read {len(instance.people):,} people with {len(held):,} skills, {len(instance.tasks):,} "
        f"tasks that need {len(needed):,} skills ({len(needed & held):,} held), and {edges}"
    )
