"""Choosing the columns of a table, or the attribute of a graph's nodes, that name the people."""

import re
from collections.abc import Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, ignore_option, quoted, tell, undecided
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.roster import Names
from teamgroup_ref.io.sources import FORMATS
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.table import Table

_FIGURE, _NUMBER, _NAME = range(3)
_AVOIDED = re.compile(r"(?i)avoid|\bnot\b|apart|conflict|dislike")
_ONE_OF_A_GROUP = re.compile(r"(?i)(person|name|member|student|employee|user|id|second|b$)")
_IN_CHARGE = re.compile(r"(?i)by$|manager|supervisor|lead|owner|author")


def named_nodes(
    graph: Graph, place: str, kind: str, names: Names, options: ReadOptions
) -> dict[str, str]:
    """What the roster calls each node, by the attribute that matches the most people."""
    attributes = dict.fromkeys(["id", *(key for _, data in graph.nodes for key in data)])
    if chosen := options.columns.get(f"{kind}.id"):
        chosen = chosen if isinstance(chosen, str) else chosen[0]
        if chosen not in attributes:
            raise InputError(f"no node has {chosen!r}; they have {quoted(list(attributes))}")
        return graph.names_by(chosen)
    if graph.is_ours or not graph.nodes:
        return graph.names_by(graph.naming)
    namings = {by: graph.names_by(by) for by in attributes}
    ids = [re.sub(r"^\D", "", id) for id, _ in graph.nodes]
    numbers_its_nodes = graph.naming != "id" or columns.is_counter(ids)

    def rank(by: str) -> tuple[int, int]:
        """Its matches; then a name before the file's own numbers, and those before any figure."""
        matches = [value for value in namings[by].values() if value in names]
        is_name = columns.is_key(by) or re.search(r"(?i)name|label|mail", by)
        meant = _NUMBER if by == "id" and numbers_its_nodes else _NAME if is_name else _FIGURE
        return len(matches) if len(set(matches)) == len(matches) else 0, meant

    ranks = {by: rank(by) for by in namings}
    first = max(ranks, key=ranks.__getitem__)
    # Numbers match by chance, so they do not outweigh a name that matches fewer people.
    rivals = [
        by
        for by, (matches, meant) in ranks.items()
        if matches and namings[by] != namings[first]
        if ranks[by] == ranks[first] or (meant == _NAME and ranks[first][1] == _NUMBER)
    ]
    if rivals:
        raise undecided(
            "the people match more than one attribute of the nodes",
            {f"they go by {by!r}": column_option(kind, "id", by) for by in (first, *rivals)},
        )
    tell(f"{place}: nodes go by their {first!r}")
    return namings[first]


def choose_columns(table: Table, names: Names) -> None:
    """Set the source, the targets, and any weight and sign."""
    kind, header = table.kind, table.header
    table.require_named()
    found = columns.match(kind, header, table.named)
    if "weight" not in table.named:  # a column called value or rating may hold words
        weights = found.get("weight", [])
        found["weight"] = [
            at for at in weights if table.is_numeric(at) or header[at].lower() == "weight"
        ]
    for field in ("weight", "sign"):
        table.choose(field, found.get(field, []))
    holding = [
        at for at in table.unused if table.share_naming(at, names) and not table.numbers_rows(at)
    ]
    ends = [found.get(end, [])[:1] for end in ("source", "target")]
    headed = [at for own in ends for at in own]
    given = {"source", "target"} & table.named.keys()
    if len(headed) == 2 and (given or set(headed) & set(holding) or len(holding) < 2):
        source, targets = headed[0], found["target"]
    else:
        # An id that counts the rows may number the edges, or be the first end of each.
        counters = [
            at for at, text in enumerate(header) if text.lower() == "id" and at not in holding
        ]
        holding = sorted(holding + [at for at in counters if table.share_naming(at, names)])
        source, *targets = _by_their_values(table, holding, names)
    table.at |= {"source": source, "target": targets[0]}
    table.lists, rest = list(targets), [at for at in holding if at not in (source, *targets)]
    if len(table) and not any(
        table.share_naming(at, names, every=True) for at in (source, *targets)
    ):
        raise _names_nobody(table.sample(source), names)
    table.groups = kind == "apart" and bool(_ONE_OF_A_GROUP.match(header[targets[0]]))
    _add_further_people(table, rest if "target" not in given else [])
    if not {"weight", "sign"} & table.at.keys():
        _require_no_unread_weights(table)


def _names_nobody(cells: Sequence[str], names: Names) -> InputError:
    return InputError(
        f"does not name pairs of the people: it has {quoted(cells[:3])}, and their ids are such "
        f"as {quoted(list(names)[:3])}; {FORMATS}"
    )


def _by_their_values(table: Table, holding: Sequence[int], names: Names) -> list[int]:
    words = [at for at in holding if not table.is_numeric(at)]
    best = max((table.share_naming(at, names) for at in holding), default=0)
    full = [at for at in holding if 2 * table.share_naming(at, names) > best]
    if len(words) < 2 < len(full):
        raise InputError(
            f"{quoted([table.header[at] for at in full])} each hold ids; choose two with "
            f"--column {table.kind}.source=NAME --column {table.kind}.target=NAME"
        )
    if len(found := words if len(words) > 1 else full) < 2:
        raise _names_nobody(table.header, names)
    return found[:2]


def _add_further_people(table: Table, holding: Sequence[int]) -> None:
    """Other columns that name people, such as ``friend 2`` or a third person to keep apart."""
    kind, header, read_as = table.kind, table.header, table.options.read_as
    source, target = table.at["source"], table.at["target"]
    family = columns.family_of(target, header)
    family = [at for at in family if at in (source, *holding) or not table.is_numeric(at)]
    for at in sorted({*holding, *family} & set(table.unused)):
        name, numbers = header[at], table.is_numeric(at)
        if kind == "apart":
            sure = at in family or not (numbers or _IN_CHARGE.search(name))
        elif numbers and at not in family:
            continue  # an edge's figures are ids only by chance
        else:
            sure = at in family and source not in family
        reading = "groups" if kind == "apart" else "adjacency-list"
        if not sure and reading not in read_as and table.sample(at):
            more = "they are kept apart too" if kind == "apart" else "they are further neighbours"
            raise undecided(
                f"the column {name!r} also names people, such as {table.sample(at)[0]!r}",
                {more: f"--read-as {reading}", "they are not": ignore_option(name)},
            )
        table.lists.append(at)
        is_an_equal = at not in family or source in family
        table.groups |= kind == "apart" and is_an_equal and not _AVOIDED.search(header[target])


def _require_no_unread_weights(table: Table) -> None:
    """Numbers under another heading matter if, as weights, they would drop a pair."""
    ends = [
        at
        for end in ("source", "target")
        for *_, at in columns.candidates(table.kind, end, table.header)
    ]
    for at in (at for at in table.unused if at not in ends):
        name, values = table.header[at], set(table.sample(at, every=True))
        if columns.is_key(name) or table.numbers_rows(at) or not table.is_numeric(at):
            continue
        negative = any(value.startswith("-") and is_amount(value) for value in values)
        if negative or values == {"0", "1"} or columns.misspelt(table.kind, name) == "weight":
            raise undecided(
                f"the column {name!r} holds numbers, such as {min(values)}",
                {
                    "they are weights": column_option(table.kind, "weight", name),
                    "every pair counts alike": ignore_option(name),
                },
            )
