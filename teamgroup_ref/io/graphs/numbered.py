"""Reading Pajek and Matrix Market, the formats that number their nodes from 1."""

import re
from collections.abc import Collection, Iterator
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.graphs.graph import Graph, only
from teamgroup_ref.io.messages import tell
from teamgroup_ref.io.tables.sheets import lines_of

_NO_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")
_VERTEX = re.compile(r'(\d+)\s*(?:"([^"]*)"|([^\s"]\S*)|$)')
_Lines = Iterator[tuple[int, str]]


class _Network(NamedTuple):
    size: int
    labels: dict[int, str]
    edges: list[tuple[int, int, Decimal | None]]

    def add(self, a: int | str, b: int | str, weight: str | None = None) -> None:
        if not (1 <= int(a) <= self.size and 1 <= int(b) <= self.size):
            raise InputError(f"its nodes are numbered from 1 to {self.size:,}")
        self.edges.append((int(a), int(b), as_decimal(weight, "the weight") if weight else None))
        limits.require_count("edges", len(self.edges))


def numbered_graph(text: str, chosen: Collection[str], people: list[str]) -> Graph | None:
    """Read Pajek or Matrix Market, or return ``None`` if the text is neither.

    Of several networks or relations, one must be ``chosen``. A node is the one of the ``people``
    whom its label or its number names, or else the person at that place in the roster.
    """
    if re.match(r"(?i)\s*%+\s*matrixmarket", text[:100]):
        size, labels, edges = _matrix_market(text)
    elif re.match(r"(?i)\*(vertices|network)\b", next(_lines(text), (0, ""))[1]):
        relations = only(_pajek(_lines(text)), chosen, "networks")
        filled = {name: relation for name, relation in relations.items() if relation.edges}
        size, labels, edges = only(filled or relations, chosen, "relations")
    else:
        return None
    ids, ends = set(people), {end for edge in edges for end in edge[:2]}
    if not ids.isdisjoint(map(labels.get, ends)):
        how, names = "their labels", {end: labels.get(end, str(end)) for end in ends}
    elif size == len(ids) and ids == set(map(str, range(size))):
        how, names = "their numbers less 1", {end: str(end - 1) for end in ends}
    elif size == len(people) and not labels and ids.isdisjoint(map(str, ends)):
        how, names = "the order of the people", {end: people[end - 1] for end in ends}
    else:
        how, names = "their numbers", {end: str(end) for end in ends}
    tell(f"the numbered nodes of the network go by {how}")
    named = [(names[a], names[b], {} if w is None else {"weight": w}) for a, b, w in edges]
    return Graph([], named, {})


def _lines(text: str) -> _Lines:
    numbered = enumerate(map(str.strip, lines_of(text)), 1)
    return ((number, line) for number, line in numbered if line and not line.startswith("%"))


def _pajek(lines: _Lines) -> dict[str, dict[str, _Network]]:
    """Each relation of each network, by their names. Partitions and vectors are passed over."""
    networks: dict[str, dict[str, _Network]] = {}
    graph, section, title, row, first_mode = _Network(0, {}, []), "", "", 0, 0
    relations, names = {"": graph}, dict[str, str]()

    def relation(number: str) -> _Network:
        return relations.setdefault(names.get(number, number), graph._replace(edges=[]))

    try:
        for number, line in lines:  # noqa: B007 (a fault below names the line)
            words = line.split()
            if line.startswith("*"):
                before, section, row = section, words[0][1:].partition(":")[0].casefold(), 0
                if section == "network":
                    title = " ".join(words[1:]).strip('"')
                elif section == "vertices" and before in _NO_NETWORK:
                    section = before
                elif section == "vertices":
                    graph, first_mode = _Network(int(words[1]), {}, []), int((*words, "0")[2])
                    title = title if title and title not in networks else str(len(networks) + 1)
                    relations, names = networks.setdefault(title, {"": graph}), {}
                else:
                    labelled = re.search(r':\s*(\d+)\s*"?([^"]*)', line) or ("", "", "")
                    names.setdefault(labelled[1], labelled[2].strip() or labelled[1])
                    graph = relation(labelled[1])
            elif section == "vertices":
                vertex, quoted, bare = _VERTEX.findall(line)[0]
                graph.labels.update({int(vertex): quoted or bare} if words[1:] else {})
            elif section in ("edges", "arcs"):
                own = relation(words.pop(0)[:-1]) if words[0].endswith(":") else graph
                own.add(*words[: 2 + bool(re.match(r"[-+.\d]", "".join(words[2:3])))])
            elif section == "entries":
                graph.add(*words)
            elif section in ("edgeslist", "arcslist"):
                for other in words[1:]:
                    graph.add(words[0], other)
            elif section == "matrix":
                row += 1
                for column, weight in enumerate(words, 1 + first_mode):
                    if float(weight):
                        graph.add(row, column, weight)
            elif section not in _NO_NETWORK:
                raise InputError(f"Pajek's section *{section} is not supported")
    except (ValueError, IndexError, TypeError) as error:
        cause = error if isinstance(error, InputError) else f"{line[:60]!r} cannot be read"
        raise InputError(f"line {number}: {cause}") from None
    return networks or {"": relations}


def _matrix_market(text: str) -> _Network:
    """After its line of sizes, it lists the edges as Pajek does."""
    lines = _lines(text)
    sizes = re.fullmatch(r"(\d{1,12})\s+\1\s+(\d{1,12})", next(lines, (0, ""))[1])
    if not sizes or not re.match(r"(?i).*?\bcoordinate\s+(pattern|real|integer)", text.lstrip()):
        raise InputError("of Matrix Market, only square coordinate matrices of reals are read")
    graph = _pajek(chain([(0, f"*Vertices {sizes[1]}"), (0, "*Entries")], lines))["1"][""]
    if len(graph.edges) != int(sizes[2]):
        raise InputError(f"has {len(graph.edges):,} of its {sizes[2]} entries; is it truncated?")
    return graph._replace(edges=[edge for edge in graph.edges if edge[2] != 0])
