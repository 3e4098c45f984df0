"""The edges, or the pairs that are kept apart, from a source in any format."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs import graph
from teamgroup_ref.io.graphs.numbered import parse_numbered
from teamgroup_ref.io.graphs.plain_text import edge_rows, matrix_rows
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.sources import Source, sheets_of, table_in
from teamgroup_ref.io.tables import records
from teamgroup_ref.io.tables.columns import named_by_user
from teamgroup_ref.io.tables.header import locate
from teamgroup_ref.io.tables.shape import MissingColumnError, Shape
from teamgroup_ref.io.tables.sheets import Row
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge

_ENDS = ("source", "target")


def ties_in(
    source: Source, kind: str, people: Sequence[str], options: ReadOptions, faults: Faults
) -> list[Edge]:
    """``kind`` is edges or apart."""
    content, place = source.content, source.place
    roster = Roster(people, options.drop_unknown, apart=kind == "apart")
    attribute = options.weight_attribute if kind == "edges" else None
    with located(place):
        if isinstance(content, str) and (numbered := parse_numbered(content, options.network)):
            tell(f"{place}: {numbered.format}")
            content = numbered.among(people, place)
        if isinstance(content, graph.Graph):
            edges = graph.edges_of(content, place, roster, attribute, faults)
    if not isinstance(content, graph.Graph):
        if attribute:
            options = replace(options, columns={"weight": attribute, **options.columns})
        edges = records.edges_of(_table(source, kind, people, options, faults), roster)
    roster.tell_of_dropped(place)
    return edges


def _table(
    source: Source, kind: str, people: Sequence[str], options: ReadOptions, faults: Faults
) -> Table:
    place, text = source.place, source.content if isinstance(source.content, str) else ""
    sheets, ids = sheets_of(source, kind), set(people)

    def headless(rows: Iterable[Row]) -> Table:
        header = (*_ENDS, "weight")
        return Table(
            kind,
            place,
            Shape(header, {f: at for at, f in enumerate(header)}),
            rows,
            options,
            faults,
        )

    if (entries := matrix_rows(sheets, text, place, people)) is not None:
        return headless(entries)
    if not text.strip():
        return table_in(source, kind, _ENDS, options, faults)
    fault = f"{place}: has no header"
    commented = not re.search(r"(?i)\.[ct]sv(\.gz)?$", place) and re.search(r"(?m)^\s*[#%]", text)
    named = not named_by_user(kind, options.columns).keys().isdisjoint(_ENDS)
    if named or not commented:
        try:
            _, top, shape = locate(
                kind, place, sheets, _ENDS, options if named else replace(options, header=True)
            )
            # People called a and b are no header.
            if top < 0 or not {shape.header[shape.at[end]] for end in _ENDS} <= ids:
                return table_in(source, kind, _ENDS, options, faults)
        except MissingColumnError as error:
            if named:
                raise
            fault = str(error)
    table = headless(edge_rows(text, place, people, options.header, groups=kind == "apart"))
    if len(table) and ids.isdisjoint(table.text(end, 0) for end in _ENDS):
        named_later = (not ids.isdisjoint(map(str, table.cells[end])) for end in _ENDS)
        if options.header and not (options.drop_unknown and any(named_later)):
            raise InputError(
                f"{fault}; as a plain edge list, its first line names nobody (--drop-unknown drops "
                "ties to people who are not in the roster)"
            )
    weighed = any(table.cells["weight"])
    if weighed and kind == "apart":
        doubt(f"{place}: each line is one pair; its third column is read as a weight, not a person")
    weights = "with weights" if weighed else "in which every tie weighs 1"
    tell(f"{place}: " + (f"an edge list, {weights}" if kind == "edges" else "a list of pairs"))
    return table
