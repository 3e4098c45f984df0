"""Pajek and Matrix Market, which number their nodes from 1."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import NamedTuple

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io import limits
from teamgroup_ref.io.account import tell
from teamgroup_ref.io.graphs.graph import Graph, only
from teamgroup_ref.io.tables.sheets import lines_of

_NO_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")


class Numbered(NamedTuple):
    format: str
    size: int
    labels: dict[int, str]
    edges: list[tuple[int, int, Decimal | None]]

    def among(self, people: Sequence[str], place: str) -> Graph:
        """A node is the person of its label or its number; failing those, of its place."""
        ids, ends = set(people), {end for edge in self.edges for end in edge[:2]}
        if not ids.isdisjoint(self.labels.get(end) for end in ends):
            how, names = "their labels", {end: self.labels.get(end, str(end)) for end in ends}
        elif self.size == len(ids) and ids == set(map(str, range(self.size))):
            how, names = "their numbers less 1", {end: str(end - 1) for end in ends}
        elif self.size == len(people) and not self.labels and ids.isdisjoint(map(str, ends)):
            how, names = "the order of the people", {end: people[end - 1] for end in ends}
        else:
            how, names = "their numbers", {end: str(end) for end in ends}
        tell(f"{place}: {self.format}, whose nodes go by {how}")
        edges = [(names[a], names[b], {} if w is None else {"weight": w}) for a, b, w in self.edges]
        return Graph([], edges, {})

    def add(self, a: str, b: str, weight: str | None = None) -> None:
        ends = int(a), int(b)
        if not all(1 <= end <= self.size for end in ends):
            raise InputError(f"its nodes are numbered from 1 to {self.size:,}")
        self.edges.append((*ends, None if weight is None else as_decimal(weight, "the weight")))
        limits.require_count("edges", len(self.edges))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    numbered = enumerate(map(str.strip, lines_of(text)), 1)
    return ((number, line) for number, line in numbered if line and not line.startswith("%"))


@contextmanager
def _at(number: int, line: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    except (ValueError, IndexError, TypeError):
        raise InputError(f"line {number}: {line[:60]!r} is not {name} that we can read") from None


def parse_numbered(text: str, chosen: Collection[str] = ()) -> Numbered | None:
    """``None`` if it is neither. Of several networks or relations, one must be ``chosen``."""
    if re.match(r"(?i)\s*%+\s*matrixmarket", text[:100]):
        return _matrix_market(text)
    first = next(_lines(text), (0, ""))[1]
    if not re.match(r"(?i)\*(vertices|network)\b", first):
        return None
    relations = only(_pajek(text), chosen, "networks")
    return only(
        {name: r for name, r in relations.items() if r.edges} or relations, chosen, "relations"
    )


def _pajek(text: str) -> dict[str, dict[str, Numbered]]:
    """By network and by relation. A project's partitions and vectors are passed over."""
    networks: dict[str, dict[str, Numbered]] = {}
    graph, section, title, row, first_mode = Numbered("Pajek", 0, {}, []), "", "", 0, 0
    relations, names = {"": graph}, dict[str, str]()

    def relation(number: str) -> Numbered:
        return relations.setdefault(names.get(number, number), graph._replace(edges=[]))

    for number, line in _lines(text):
        with _at(number, line, "Pajek"):
            words = line.split()
            if line.startswith("*"):
                before, section, row = section, words[0][1:].partition(":")[0].casefold(), 0
                if section == "network":
                    title = " ".join(words[1:]).strip('"')
                elif section == "vertices" and before in _NO_NETWORK:
                    section = before
                elif section == "vertices":
                    graph, first_mode = (
                        Numbered("Pajek", int(words[1]), {}, []),
                        int((*words, "0")[2]),
                    )
                    relations, names = {"": graph}, {}
                    title = title if title and title not in networks else str(len(networks) + 1)
                    networks[title] = relations
                else:
                    labelled = re.search(r':\s*(\d+)\s*"?([^"]*)', line) or ("", "", "")
                    names.setdefault(labelled[1], labelled[2].strip() or labelled[1])
                    graph = relation(labelled[1])
            elif section == "vertices":
                words = shlex.split(line.replace("'", "\0").replace("\\", "\\\\"))
                graph.labels.update({int(words[0]): w.replace("\0", "'") for w in words[1:2]})
            elif section in ("edges", "arcs"):
                own = relation(words.pop(0)[:-1]) if words[0].endswith(":") else graph
                own.add(*words[: 2 + bool(re.match(r"[-+.\d]", "".join(words[2:3])))])
            elif section in ("edgeslist", "arcslist"):
                for other in words[1:]:
                    graph.add(words[0], other)
            elif section == "matrix":
                row += 1
                for column, weight in enumerate(words, 1 + first_mode):
                    if float(weight):
                        graph.add(str(row), str(column), weight)
            elif section not in _NO_NETWORK:
                raise InputError(f"Pajek's section *{section} is not supported")
    return networks or {"": relations}


def _matrix_market(text: str) -> Numbered:
    if not re.match(
        r"(?i)\s*%+\s*matrixmarket\s+matrix\s+coordinate\s+(pattern|real|integer)", text
    ):
        raise InputError("of Matrix Market, only coordinate matrices that are not complex are read")
    lines = _lines(text)
    number, line = next(lines, (1, ""))
    with _at(number, line, "Matrix Market"):
        rows, columns, entries = map(int, line.split())
        if rows != columns:
            raise InputError(f"a network is a square matrix, not one of {rows:,} by {columns:,}")
    graph = Numbered("Matrix Market", rows, {}, [])
    for number, line in lines:
        with _at(number, line, "Matrix Market"):
            graph.add(*line.split())
    if len(graph.edges) != entries:
        raise InputError(
            f"states {entries:,} entries and holds {len(graph.edges):,}; is it truncated?"
        )
    return graph._replace(edges=[edge for edge in graph.edges if edge[2] != 0])
