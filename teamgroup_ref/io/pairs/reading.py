"""From a source to its pairs of people, with their weights."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import ignore_option, quoted, undecided
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs.graph import Graph, edge_sheet
from teamgroup_ref.io.graphs.numbered import parse_numbered
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.pairs.layouts import laid_out
from teamgroup_ref.io.pairs.matching import choose_columns, named_nodes
from teamgroup_ref.io.roster import Names, Roster, names_in
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge

_SIGNS = dict.fromkeys(("+", "pos", "positive", "trust"), Decimal(1))
_SIGNS |= dict.fromkeys(("-", "\u2212", "neg", "negative", "distrust"), Decimal(-1))


def pairs_in(
    source: Source, kind: str, names: Names, options: ReadOptions, faults: Faults
) -> list[Edge]:
    """``kind`` is edges or apart."""
    if kind == "edges" and options.weight_attribute:
        options = replace(options, columns={"weight": options.weight_attribute, **options.columns})
    return _edges(_table(source, kind, names, options, faults), names, kind)


def _table(source: Source, kind: str, names: Names, options: ReadOptions, faults: Faults) -> Table:
    content, place = source.content, source.place
    with located(place):
        if isinstance(content, str) and (numbered := parse_numbered(content, options.network)):
            content = numbered.among(list(names), place)
        if isinstance(content, Graph):
            sheet = edge_sheet(content, named_nodes(content, place, kind, names, options))
    if isinstance(content, Graph):
        table = table_in(kind, place, [sheet], options, faults)
    else:
        table = laid_out(source, kind, names, options, faults)
    with located(table.where):
        choose_columns(table, names)
    table.settle()
    return table


def _edges(table: Table, names: Names, kind: str) -> list[Edge]:
    options, rows = table.options, range(len(table))
    ends = ((from_cell(table.text("source", at)), _others(table, at, names)) for at in rows)
    helps = kind == "apart" or any(a in names and names.keys() & set(b) for a, b in ends)
    roster = Roster(
        names, options.drop_unknown or (False if helps else None), apart=kind == "apart"
    )
    needs_weights = kind == "edges" and (options.threshold or 0) > 0
    if kind == "edges" and len(table) and not {"weight", "sign"} & table.at.keys():
        _require_no_need_of_weights(table, needs_weights)
    edges, weightless = [], []
    for at in rows:
        try:
            for a, b in _pairs(table, at, names):
                if (pair := roster.ends(a, b)) is None:
                    continue
                if (weight := _weight(table, at)) is None and needs_weights:
                    raise InputError("has no weight to compare with the threshold; fill it in")
                edges.append(Edge(*pair) if weight is None else Edge(*pair, weight))
                weightless += [at] * (weight == 0 and a != b)
        except InputError as error:
            table.fault(at, error)
    roster.tell_of_dropped(table.place)
    if weightless and (kind == "apart" or options.threshold is None):
        table.fault(weightless[0], _about_zero(table))
    if kind == "apart" and len({edge.weight > 0 for edge in edges if edge.weight}) > 1:
        raise InputError(
            f"{table.place}: has both positive and negative ties; to keep only the negative ones "
            "apart, give it as --edges FILE with --negative-apart"
        )
    return edges


def _require_no_need_of_weights(table: Table, threshold: bool) -> None:
    if threshold or table.options.negative_apart:
        numbers = [table.header[at] for at in table.unused if table.is_numeric(at)]
        raise InputError(
            f"{table.place}: the ties have no weights, which "
            f"{'the threshold' if threshold else '--negative-apart'} needs"
            + f"; to take them from {quoted(numbers)}, give --weight-attribute NAME"
            * bool(numbers)
        )


def _about_zero(table: Table) -> InputError:
    if table.kind == "apart":
        ignore = ignore_option(table.heading("weight" if "weight" in table.at else "sign"))
        finding = "has the weight 0; delete such rows if those people may work together"
        return undecided(finding, {"every pair is kept apart": ignore})
    readings = {
        "0 means no edge": "a --threshold just above 0, such as 0.000001",
        "it is an edge": "--threshold 0",
    }
    return undecided("has the weight 0", readings)


def _others(table: Table, at: int, names: Names) -> list[str]:
    found = []
    for column in table.lists:
        cell = table.text_at(column, at)
        if (name := from_cell(cell)) in names:
            found.append(name)
        else:
            words = cell.split()
            found += words if all(word in names for word in words) else names_in(cell, names)
    return found


def _pairs(table: Table, at: int, names: Names) -> Iterable[tuple[str, str]]:
    """A row is one person with each of the others, or else a group of which all are paired."""
    source, others = from_cell(table.text("source", at)), _others(table, at, names)
    if table.groups:
        return combinations([source, *others], 2)
    return [(source, other) for other in others]


def _weight(table: Table, at: int) -> Decimal | None:
    weight = table.number("weight", at)
    if "sign" not in table.at:
        return weight
    word = table.text("sign", at).casefold().removeprefix("'")
    sign = _SIGNS[word] if word in _SIGNS else table.number("sign", at)
    return sign if weight is None else -abs(weight) if sign and sign < 0 else weight
