"""Choosing the columns of a table, or the attribute of a graph's nodes, that name the people."""

import re
from collections.abc import Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.messages import option, quoted, tell, undecided
from teamgroup_ref.io.pairs.lists import READINGS
from teamgroup_ref.io.sources import FORMATS, Source
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import Names
from teamgroup_ref.io.tables.table import Table

_FIGURE, _NUMBER, _NAME = range(3)  # what an attribute is, from the least likely to name people
_ONE_OF_A_GROUP = re.compile(r"(?i)(person|name|member|student|employee|user|id|second|b$)")
_OF_TIME = re.compile(r"(?i)time|^(t|day|week|start|end)$")  # headings under which 0 is a moment
_FOR = "+ pos positive trust friend ally like yes true"
_AGAINST = "neg negative distrust enemy foe conflict dislike avoid hostile no false"
SIGNS = dict.fromkeys(_FOR.split(), 1) | dict.fromkeys(["-", "\u2212", *_AGAINST.split()], -1)
# Words that say that a row is no such pair. A pair to keep apart may well be called a conflict.
_DENIALS = {"edges": _AGAINST.split(), "apart": ["no", "false"]}


def named_nodes(source: Source, graph: Graph, names: Names) -> dict[str, str]:
    """Map each node to its id in the roster, by the attribute that matches the most people.

    Raises ``InputError`` if two attributes match as well, and differ.
    """
    attributes = list(dict.fromkeys(["id", *(by for _, data in graph.nodes for by in data)]))
    if chosen := source.options.columns.get(key := f"{source.kind}.id"):
        if (chosen := chosen if isinstance(chosen, str) else chosen[0]) not in attributes:
            raise InputError(f"no node has {chosen!r}; they have {quoted(attributes)}")
        return graph.names_by(chosen)
    if graph.stored or not graph.nodes:
        return graph.names_by(graph.naming)
    namings, ranks = {by: graph.names_by(by) for by in attributes}, {}
    ids = [re.sub(r"^\D", "", id) for id, _ in graph.nodes]
    numbered = graph.naming != "id" or columns.is_counter(ids)
    for by, naming in namings.items():
        matches = [value for value in naming.values() if value in names]
        is_name = columns.is_key(by) or re.search(r"(?i)name|label|mail", by)
        meant = _NUMBER if by == "id" and numbered else _NAME if is_name else _FIGURE
        ranks[by] = len(matches) if len(set(matches)) == len(matches) else 0, meant
    first = max(ranks, key=ranks.__getitem__)
    # Numbers match by chance, so they do not outweigh a name that matches fewer people.
    rivals = [by for by in ranks if ranks[by][0] and namings[by] != namings[first]]
    for by in rivals:
        if ranks[by] == ranks[first] or (ranks[by][1] == _NAME and ranks[first][1] == _NUMBER):
            ways = {f"they go by {a!r}": option("column", f"{key}={a}") for a in (first, by)}
            raise undecided("the people match more than one attribute of the nodes", ways)
    tell(f"{source.place}: nodes go by their {first!r}")
    return namings[first]


def choose_columns(table: Table, names: Names) -> bool:
    """Set the table's source, its ``lists`` of targets, and any weight and sign.

    Return whether all the people in a row are paired, and not only the first with each other one.
    """
    header, found = table.header, table.headed()
    weights = found.get("weight", [])
    if "weight" not in table.named:  # a column called value or rating may hold words
        weights = [at for at in weights if header[at].lower() == "weight" or table.is_numeric(at)]
    table.choose("weight", weights)
    table.choose("sign", found.get("sign", []))
    shares = {at: share for at in table.unused if (share := table.share(at, names.found_in))}
    holding = [at for at in shares if not table.numbers_rows(at)]
    ends = found.get("source", [])[:1] + found.get("target", [])
    trusted = table.named.keys() & {"source", "target"} or {*ends[:2]} & {*holding}
    if not found.keys() >= {"source", "target"} or (not trusted and len(holding) > 1):
        # An id that counts the rows may number the edges, or be the first end of each.
        holding = [at for at in shares if at in holding or header[at].lower() == "id"]
        ends = _by_their_values(table, {at: shares[at] for at in holding}, names)
    table.at["source"], table.at["target"], table.lists = ends[0], ends[1], ends[1:]
    if len(table) and not any(names.found_in(cell) for at in ends for cell in table.texts(at)):
        raise _names_nobody(table.sample(ends[0]), names)
    groups = _add_further_people(table, [] if "target" in table.named else holding)
    if not {"weight", "sign"} & table.at.keys():
        _require_no_unread_weights(table)
    if "sign" not in table.at:
        _require_no_unread_signs(table)
    return table.kind == "apart" and (groups or bool(_ONE_OF_A_GROUP.match(header[ends[1]])))


def _names_nobody(cells: Sequence[str], names: Names) -> InputError:
    examples = f"it has {quoted(cells[:3])}, and their ids are such as {quoted(list(names)[:3])}"
    return InputError(f"does not name pairs of the people: {examples}; {FORMATS}")


def _by_their_values(table: Table, shares: dict[int, float], names: Names) -> list[int]:
    """The two columns that hold the ids. Numbers may do so by chance, so words come first."""
    words = [at for at in shares if not table.is_numeric(at)]
    full = [at for at in shares if 2 * shares[at] > max(shares.values())]
    if len(words) < 2 < len(full) or (len(words) > 2 and table.named.keys() & {"source", "target"}):
        ways = " ".join(f"--column {table.kind}.{end}=NAME" for end in ("source", "target"))
        raise InputError(f"{quoted([table.header[at] for at in full])} each hold ids; give {ways}")
    if len(found := words if len(words) > 1 else full) < 2:
        raise _names_nobody(table.header, names)
    return found[:2]


def _add_further_people(table: Table, holding: Sequence[int]) -> bool:
    """Read other columns that name people, such as ``friend 2`` or a third person to keep apart.

    Return whether they are the equals of the first person, and not people whom that one avoids.
    """
    source, target, header, equals = table.at["source"], table.at["target"], table.header, False
    family = columns.family_of(target, header)
    family = [at for at in family if at in (source, *holding) or not table.is_numeric(at)]
    for at in sorted({*holding, *family} & set(table.unused)):
        if table.kind == "apart":
            in_doubt = table.is_numeric(at) or columns.IN_CHARGE.search(header[at])
            sure = at in family or not in_doubt
        elif table.is_numeric(at) and at not in family:
            continue  # the figures of an edge are ids only by chance
        else:
            sure = at in family and source not in family
        reading = READINGS[table.kind][1]
        if not sure and reading not in table.options.read_as and (cells := table.sample(at)):
            raise table.unread(at, f"also names people, as {cells[0]!r}", f"--read-as {reading}")
        table.lists.append(at)
        equals |= at not in family or source in family
    return equals and not columns.AVOIDED.search(header[target])


def _require_no_unread_weights(table: Table) -> None:
    """Stop if there are numbers under another heading that, as weights, would drop a pair."""
    ends = [columns.candidates(table.kind, end, table.header) for end in ("source", "target")]
    for at in (at for at in table.unused if at not in ends[0] + ends[1] and table.is_numeric(at)):
        name, values = table.header[at], set(table.sample(at, every=True))
        some_zeros = "0" in values and len(values) > 1 and not _OF_TIME.search(name)
        drops = some_zeros or any(value.startswith("-") for value in values)
        is_key = columns.is_key(name) or table.numbers_rows(at)
        if not is_key and (drops or columns.misspelt(table.kind, name)):
            raise table.unread(at, "may hold weights", table.option("weight", at))


def _require_no_unread_signs(table: Table) -> None:
    """Stop if a column of words, such as yes and no, says that some rows are no pair."""
    for at in table.unused:
        words = set(map(str.casefold, table.sample(at, every=True)))
        # A column with one value says nothing of the rows, unless it asks if they are kept apart.
        asks = table.kind == "apart" and columns.AVOIDED.search(table.header[at])
        if (len(words) > 1 or asks) and (denials := words.intersection(_DENIALS[table.kind])):
            way = table.option("sign", at) * (table.kind == "edges" and words <= SIGNS.keys())
            raise table.unread(at, f"marks some pairs as {min(denials)!r}", way)
