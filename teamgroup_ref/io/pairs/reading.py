"""Reading the edges, or the pairs to keep apart, from a source in any format."""

import re
from collections.abc import Iterable
from decimal import Decimal
from itertools import combinations

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.graphs.numbered import numbered_graph
from teamgroup_ref.io.messages import located, quoted, tell, undecided
from teamgroup_ref.io.pairs.layouts import laid_out
from teamgroup_ref.io.pairs.matching import SIGNS, choose_columns, named_nodes
from teamgroup_ref.io.sources import Source
from teamgroup_ref.io.tables.cells import Names, from_cell
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Edge

# networkx ends each line of an edge list with a dict, of which only a weight is kept.
_NETWORKX_DATA = re.compile(r"\{(?<=[\s,;|]\{)(?:'weight': ([^,}]+))?\}(?=[ \t]*(?:[\r\n]|$))")


def pairs_in(source: Source, names: Names) -> list[Edge]:
    """Read the pairs of people in a source of the kind ``edges`` or ``apart``, with weights.

    A faulty row is noted among the source's faults. A file that cannot be read at all, or can be
    read in two ways, raises ``InputError``.
    """
    content = source.content
    with located(source.place):
        if isinstance(content, str):
            graph = numbered_graph(content, source.options.network, list(names))
            content = graph or _NETWORKX_DATA.sub(r"\1", content)
        if isinstance(content, Graph):
            content = content.edge_sheet(named_nodes(source, content, names))
        table = laid_out(source._replace(content=content), names)
    with located(table.where):
        groups = choose_columns(table, names)
        table.report()
        if table.kind == "edges" and len(table) and not {"weight", "sign"} & table.at.keys():
            _require_no_need_of_weights(table)
    return _edges(table, names, groups)


def _edges(table: Table, names: Names, groups: bool) -> list[Edge]:
    options, apart = table.options, table.kind == "apart"
    needs_weights = not apart and (options.threshold or 0) > 0
    edges, unknown, weightless = list[Edge](), list[int](), list[int]()

    def pairs(index: int) -> Iterable[tuple[str, str]]:
        """A row is one person with each of the others, or else a group in which all are paired."""
        first, others = from_cell(table.text("source", index)), []
        for cell in (table.text(at, index) for at in table.lists):
            others += [name] if (name := from_cell(cell)) in names else names.split(cell)
        return combinations([first, *others], 2) if groups else [(first, b) for b in others]

    def add(index: int) -> None:
        for a, b in pairs(index):
            if a not in names or b not in names:
                unknown.append(index)
                if options.drop_unknown:
                    continue
                # The option is offered once, and only if it would leave some edge.
                every = (pair for row in range(len(table)) for pair in pairs(row))
                helps = len(unknown) == 1 and (apart or any(names.keys() >= {*p} for p in every))
                advice = "; --drop-unknown drops such pairs" * helps
                raise InputError(f"nobody has the id {b if a in names else a!r}{advice}")
            if apart and a == b:
                raise InputError(f"names {a!r} twice; a pair is two people")
            if (weight := _weight(table, index)) is None and needs_weights:
                raise InputError("has no weight to compare with the threshold; fill it in")
            edges.append(Edge(names[a], names[b], *([] if weight is None else [weight])))
            if weight == 0 and a != b and (apart or options.threshold is None):
                weightless.append(index)

    table.each(add)
    if unknown and options.drop_unknown:
        tell(f"{table.place}: dropped {len(unknown):,} pair(s) with people outside the roster")
    if weightless:
        table.faults.add(table.place_of(weightless[0]), _about_zero(table))
    if apart and len({edge.weight > 0 for edge in edges if edge.weight}) > 1:
        advice = "to keep the negative ones apart, give it as --edges FILE with --negative-apart"
        raise InputError(f"{table.place}: has both positive and negative edges; {advice}")
    return edges


def _require_no_need_of_weights(table: Table) -> None:
    if (threshold := (table.options.threshold or 0) > 0) or table.options.negative_apart:
        numbers = [table.header[at] for at in table.unused if table.is_numeric(at)]
        advice = f"; to take them from {quoted(numbers)}, give --weight-attribute NAME"
        need = "the threshold" if threshold else "--negative-apart"
        raise InputError(f"the edges have no weights, which {need} needs{advice * bool(numbers)}")


def _about_zero(table: Table) -> InputError:
    if table.kind == "apart":
        at = table.at.get("weight", table.at.get("sign", 0))
        return table.unread(at, "is 0; delete such rows if those people may work together")
    readings = {"0 means no edge": "a --threshold just above 0, such as 0.000001"}
    return undecided("has the weight 0", readings | {"it is an edge": "--threshold 0"})


def _weight(table: Table, index: int) -> Decimal | None:
    """The weight of a row, which a negative sign makes negative. A sign alone is 1 or -1."""
    weight = table.number("weight", index)
    if "sign" not in table.at:
        return weight
    word = table.text("sign", index).casefold().removeprefix("'")
    sign = Decimal(SIGNS[word]) if word in SIGNS else table.number("sign", index)
    return sign if weight is None else -abs(weight) if sign and sign < 0 else weight
