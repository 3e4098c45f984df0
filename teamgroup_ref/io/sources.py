"""Opening a file, a folder or a workbook, and telling which parts of an instance it holds."""

import os
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError, InputWarning
from teamgroup_ref.io.decoding import decode, read_bytes, suffix_of
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.graphs.gml import parse_gml
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.graphs.graphml import parse_graphml
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.tables.columns import heading
from teamgroup_ref.io.tables.sheets import Sheet
from teamgroup_ref.io.tables.workbook import workbook_sheets

PART_NAMES = {
    "people": ("people", "persons", "staff", "workers", "employees", "experts", "nodes"),
    "tasks": ("tasks", "projects", "jobs"),
    "edges": ("edges", "ties", "links", "network", "graph", "connections"),
    "settings": ("settings",),
}
_READABLE = {".csv", ".tsv", ".txt", ".xlsx", ".json", ".gml", ".graphml", ".edges", ".edgelist"}


@dataclass(frozen=True)
class Json:
    value: Any


@dataclass(frozen=True)
class Source:
    place: str
    content: Json | Graph | Sheet | str


def open_file(path: Path, options: ReadOptions) -> Source | dict[str, Source]:
    """One source, or a workbook's sheets by title."""
    with located(path):
        data, suffix = read_bytes(path), suffix_of(path)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("is an old or encrypted Excel file; save it as xlsx or CSV")
        if data.startswith(b"PK\x03\x04") or suffix == ".xlsx":
            sheets = workbook_sheets(data).items()
            return {title: Source(f"{path}, sheet {title!r}", sheet) for title, sheet in sheets}
        text = decode(data, options.encoding, None if suffix == ".json" else path)
        del data
        if suffix in (".gml", ".graphml"):
            return Source(str(path), (parse_gml if suffix == ".gml" else parse_graphml)(text))
        is_json = suffix not in (".csv", ".tsv") and text[:200].lstrip().startswith(("{", "["))
        return Source(str(path), Json(loads(text)) if suffix == ".json" or is_json else text)


def _named(part: str, names: list[str], place: Path) -> str | None:
    found = [name for name in names if heading(name.partition(".")[0]) in PART_NAMES[part]]
    if len(found) > 1:
        raise InputError(f"{place}: {' and '.join(map(repr, found))} could each hold the {part}")
    return found[0] if found else None


def open_part(path: Path, part: str, options: ReadOptions) -> Source:
    """The file named for one part; of a workbook, the sheet of that name, or the only one."""
    opened = open_file(path, options)
    if isinstance(opened, Source):
        return opened
    title = _named(part, list(opened), path) if part in PART_NAMES else None
    if title is None:
        with located(path):
            filled = [
                t
                for t, s in opened.items()
                if isinstance(s.content, Sheet) and any(s.content.rows())
            ]
            if len(filled) != 1:
                raise InputError(f"needs one sheet, or a sheet named {part!r}")
        title = filled[0]
    return opened[title]


def open_whole(path: Path, options: ReadOptions) -> Source | dict[str, Source]:
    """One file that is a whole instance, or the parts in a folder or a workbook."""
    if _is_folder(path):
        try:
            files = sorted(file.name for file in path.iterdir() if suffix_of(file) in _READABLE)
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror}") from None
        names = {part: _named(part, files, path) for part in PART_NAMES}
        _warn_if_edges_overlooked(path, names, files)
        return {part: open_part(path / name, part, options) for part, name in names.items() if name}
    opened = open_file(path, options)
    if isinstance(opened, Source):
        return opened
    titles = {part: _named(part, list(opened), path) for part in PART_NAMES}
    _warn_if_edges_overlooked(path, titles, list(opened))
    return {part: opened[title] for part, title in titles.items() if title}


def instance_files_in(path: Path) -> list[Path]:
    """Of a folder that holds whole instances, and not the parts of one."""
    with suppress(OSError):
        files = sorted(path.iterdir())
        if not _named("people", [file.name for file in files], path):
            return [file for file in files if suffix_of(file) in (".json", ".gml", ".graphml")]
    return []


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on a name that is too long)


def _warn_if_edges_overlooked(path: Path, used: dict[str, str | None], names: list[str]) -> None:
    """Without its edges an instance would silently have no compatibility rule."""
    if used["edges"] is None and (rest := [name for name in names if name not in used.values()]):
        message = (
            f"{path}: nothing is named 'edges', so there is no network; {rest[0]!r} is not read"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
