"""Opening one file: recognising its format, and parsing it as far as that needs no other file."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.decoding import decode, read_bytes, suffix_of
from teamgroup_ref.io.graphs.gml import parse_gexf, parse_gml
from teamgroup_ref.io.graphs.graph import Graph, node_link_graph
from teamgroup_ref.io.graphs.graphml import parse_graphml
from teamgroup_ref.io.json_files.records import cell_of, records_in, sheet_of
from teamgroup_ref.io.json_files.text import loads, require_counts, shallow
from teamgroup_ref.io.messages import Faults
from teamgroup_ref.io.options import ReadOptions, for_table
from teamgroup_ref.io.tables.sheets import Sheet, text_sheets, unfenced
from teamgroup_ref.io.tables.workbook import workbook_sheets

PART_NAMES = {
    "people": ("people", "persons", "staff", "workers", "employees", "experts", "nodes"),
    "tasks": ("tasks", "projects", "jobs"),
    "edges": ("edges", "ties", "links", "network", "graph", "connections"),
    "apart": ("apart", "keepapart"),
    "settings": ("settings",),
}
"""What a file, a sheet or a key in JSON may be called if it holds each part of an instance."""
FORMATS = (
    "the formats that are read are CSV, TSV, Markdown, xlsx, JSON, GML, GraphML, GEXF, node-link "
    "JSON, Pajek, Matrix Market, and edge lists, adjacency lists and matrices as .txt"
)
_TEXT = ".csv .tsv .tab .psv .txt .dat .md .edges .edgelist .el .ncol .adjlist .adj .net .paj .mtx"
SUFFIXES = {*_TEXT.split(), ".xlsx", ".json", ".gml", ".graphml", ".gexf", ".xml"}
# The starts of DOT, GML under another name, XML and HTML, and UCINET's DL.
_OTHER_FORMAT = re.compile(r"(?i)\s*((strict )?(di)?graph\b[^,;\n]*\s*[{\[]|<[!?]|dl\s+n\s*=)")


class Json(NamedTuple):
    """The parsed value of a JSON file."""

    value: Any


Content = Json | Graph | Sheet | str


class Source(NamedTuple):
    """A file or a sheet, with all that its reader needs.

    ``place`` names it in messages, ``kind`` is the part that it is read as, such as ``people``,
    and ``faults`` collects what is wrong with its rows.
    """

    place: str
    content: Content
    kind: str
    options: ReadOptions
    faults: Faults

    def sheets(self) -> list[Sheet]:
        """List the ways in which it may be read as a table. Text has one for each delimiter."""
        content, kind = self.content, self.kind
        if isinstance(content, Graph) and kind != "people":
            raise InputError(f"the {kind} cannot be read from a graph file")
        if isinstance(content, Graph):
            return [content.people_sheet()]
        if not isinstance(content, Json):
            return text_sheets(content) if isinstance(content, str) else [content]
        value = shallow(content.value)
        # The table may stand under its name, as in {"people": [...]}. But beside "adjacency",
        # which is a format of networkx, "graph" holds only attributes.
        if isinstance(value, dict) and "adjacency" not in value:
            named = (value[key] for key in value if key.casefold() in PART_NAMES.get(kind, ()))
            value = next((one for one in named if isinstance(one, list | dict)), value)
        records = [{key: cell_of(one[key]) for key in one} for one in records_in(value, kind)]
        return [sheet_of(records, kind, "item")]


def contents_of(path: Path, kind: str, options: ReadOptions) -> dict[str, Content]:
    """Open a file. Return a workbook's sheets by title, or else one content with the title "".

    Raises ``InputError`` if the file is damaged, or its format is not known.
    """
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
    if suffix_of(path) == ".xlsx" or (data.startswith(b"PK\x03\x04") and b"xl/" in data):
        return dict(workbook_sheets(data))
    return {"": _parsed(data, path, kind, options)}


def _parsed(data: bytes, path: Path, kind: str, options: ReadOptions) -> Content:
    suffix = suffix_of(path)
    if suffix == ".gexf" or re.match(rb"(?s)\s*<.{0,500}(?<=<)gexf", data):
        return parse_gexf(data)
    if suffix == ".graphml" or re.match(rb"(?s)\s*<.{0,500}(?<=<)graphml", data):
        return parse_graphml(data, options.network)
    may_be_json = suffix not in (".csv", ".tsv")
    if (suffix == ".json" and data[:3] != b"```") or (may_be_json and re.match(rb"\s*[{\[]", data)):
        return _from_json(data)
    # KONECT names its edge lists out.NAME.
    if suffix not in SUFFIXES - {".xml"} and suffix and not path.name.startswith("out."):
        raise InputError(f"{suffix!r} is not a known format; {FORMATS}")
    text = unfenced(decode(data, for_table(options.encoding, kind), kind))
    if may_be_json and re.match(r"\s*[{\[]", text):
        return _from_json(text.encode())
    if _OTHER_FORMAT.match(text) and suffix != ".gml":
        raise InputError(f"is not in a known format; {FORMATS}")
    return parse_gml(text) if suffix == ".gml" else text


def _from_json(data: bytes) -> Json | Graph:
    require_counts(data)
    return node_link_graph(value := loads(data)) or Json(value)
