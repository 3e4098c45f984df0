"""Opening one file: telling its format, and parsing it as far as that needs no other file."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.decoding import decode, read_bytes, suffix_of
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.graphs.gml import parse_gml
from teamgroup_ref.io.graphs.graph import Graph, people_sheet
from teamgroup_ref.io.graphs.graphml import parse_graphml
from teamgroup_ref.io.graphs.node_link import is_node_link, parse_gexf, parse_node_link
from teamgroup_ref.io.json_files.counting import require_counts
from teamgroup_ref.io.json_files.records import sheet_of, unwrapped
from teamgroup_ref.io.json_files.text import loads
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
FORMATS = (
    "the formats that are read are CSV, TSV, Markdown, xlsx, JSON, GML, GraphML, GEXF, node-link "
    "JSON, Pajek, Matrix Market, and edge lists, adjacency lists and matrices as .txt"
)
_TEXT = ".csv .tsv .tab .psv .txt .dat .md .edges .edgelist .el .ncol .adjlist .adj .net .paj .mtx"
# The starts of DOT, GML under another name, XML and HTML, and UCINET's DL.
_OTHER_FORMAT = re.compile(r"(?i)\s*((strict )?(di)?graph\b[^,;\n]*\s*[{\[]|<[!?]|dl\s+n\s*=)")
SUFFIXES = {*_TEXT.split(), ".xlsx", ".json", ".gml", ".graphml", ".gexf", ".xml"}


@dataclass(frozen=True)
class Json:
    value: Any


@dataclass(frozen=True)
class Source:
    place: str
    content: Json | Graph | Sheet | str


def open_file(path: Path, part: str, options: ReadOptions) -> Source | dict[str, Source]:
    """One source, or a workbook's sheets by title."""
    with located(path):
        if (suffix := suffix_of(path)) == ".json":
            require_counts(path)
        data = read_bytes(path)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
        if suffix == ".xlsx" or (data.startswith(b"PK\x03\x04") and b"xl/" in data):
            sheets = workbook_sheets(data).items()
            return {title: Source(f"{path}, sheet {title!r}", sheet) for title, sheet in sheets}
        return Source(str(path), _parsed(data, path, part, options))


def _parsed(data: bytes, path: Path, part: str, options: ReadOptions) -> Json | Graph | str:
    suffix = suffix_of(path)
    if suffix == ".gexf" or re.match(rb"(?s)\s*<.{0,500}(?<=<)gexf", data):
        return parse_gexf(data)
    if suffix == ".graphml" or re.match(rb"(?s)\s*<.{0,500}(?<=<)graphml", data):
        return parse_graphml(data, options.network)
    may_be_json = suffix not in (".csv", ".tsv")
    if (suffix == ".json" and data[:3] != b"```") or (may_be_json and _is_json(data[:200])):
        return _from_json(loads(data))
    # KONECT names its edge lists out.NAME.
    if suffix not in SUFFIXES - {".xml"} and suffix and not path.name.startswith("out."):
        raise InputError(f"{suffix!r} is not a known format; {FORMATS}")
    text = unfenced(decode(data, for_table(options.encoding, part), part))
    if may_be_json and _is_json(text[:200].encode()):
        return _from_json(loads(text))
    if _OTHER_FORMAT.match(text) and suffix != ".gml":
        raise InputError(f"is not in a known format; {FORMATS}")
    return parse_gml(text) if suffix == ".gml" else text


def _is_json(start: bytes) -> bool:
    return start.lstrip().startswith((b"{", b"["))


def _from_json(value: Any) -> Json | Graph:
    return parse_node_link(value) if is_node_link(value) else Json(value)


def sheets_of(source: Source, kind: str) -> list[Sheet]:
    """The ways in which it may be read as a table."""
    content = source.content
    with located(source.place):
        if isinstance(content, Graph) and kind != "people":
            raise InputError(f"the {kind} cannot be read from a graph file")
        if isinstance(content, Graph):
            return [people_sheet(content)]
        if isinstance(content, Json):
            return [sheet_of(unwrapped(content.value, PART_NAMES.get(kind, ())), kind)]
    return text_sheets(content) if isinstance(content, str) else [content]
