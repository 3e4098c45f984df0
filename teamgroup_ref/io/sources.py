"""Opening a file, a folder or a workbook, and telling which parts of an instance it holds."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.decoding import decode, read_bytes, suffix_of
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs.gml import parse_gml
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.graphs.graphml import parse_graphml
from teamgroup_ref.io.json_files.counting import require_counts
from teamgroup_ref.io.json_files.records import sheet_of, unwrapped
from teamgroup_ref.io.json_files.text import loads
from teamgroup_ref.io.options import ReadOptions, for_table
from teamgroup_ref.io.tables.columns import heading
from teamgroup_ref.io.tables.header import body, locate, turned
from teamgroup_ref.io.tables.shape import MissingColumnError
from teamgroup_ref.io.tables.sheets import Sheet, text_sheets
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.io.tables.workbook import workbook_sheets

PART_NAMES = {
    "people": ("people", "persons", "staff", "workers", "employees", "experts", "nodes"),
    "tasks": ("tasks", "projects", "jobs"),
    "edges": ("edges", "ties", "links", "network", "graph", "connections"),
    "apart": ("apart", "keepapart"),
    "settings": ("settings",),
}
REQUIRED = {
    "people": ("id", "skills"),
    "tasks": ("id", "skills", "profit"),
    "edges": ("source", "target"),
    "teams": ("task", "members"),
}
_READABLE = {
    ".net",
    ".mtx",
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".json",
    ".gml",
    ".graphml",
    ".edges",
    ".edgelist",
}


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
        if (suffix := suffix_of(path)) == ".json":
            require_counts(path)
        data = read_bytes(path)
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


def sheets_of(source: Source, kind: str) -> list[Sheet]:
    """The ways in which it may be read as a table."""
    content = source.content
    if isinstance(content, Graph):
        raise InputError(f"{source.place}: the {kind} cannot be read from a graph file")
    if isinstance(content, Json):
        with located(source.place):
            return [sheet_of(unwrapped(content.value, PART_NAMES.get(kind, ())), kind)]
    return text_sheets(content) if isinstance(content, str) else [content]


def table_in(
    source: Source, kind: str, required: Collection[str], options: ReadOptions, faults: Faults
) -> Table:
    place, sheets = source.place, sheets_of(source, kind)
    if kind in options.transpose:
        with located(place):
            place, sheets = f"{place}, transposed", [turned(sheets, options)]
    sheet, top, shape = locate(kind, place, sheets, required, options)
    if kind != "settings":
        tell(f"{place}: {shape}")
    for line in shape.doubts:
        doubt(f"{place}: {line}")
    return Table(kind, place, shape, body(sheet, top), options, faults, sheet)


def is_turned(source: Source, options: ReadOptions) -> bool:
    """Whether a heading such as Skill has a column of names below it, and of marks beside it."""
    with suppress(InputError):
        sheets = sheets_of(source, "people")
        shape = locate("people", source.place, sheets, ["skills"], options)[2]
        return shape.form != "matrix" and len(list(turned(sheets, options).rows())) > 2
    return False


def _named(part: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if heading(name.partition(".")[0]) in PART_NAMES.get(part, ())]


def _fits(source: Source, part: str, options: ReadOptions) -> bool:
    try:
        locate(part, source.place, sheets_of(source, part), REQUIRED[part], options)
    except InputError as error:
        return not isinstance(error, MissingColumnError)
    return True


def _sheet_titles(
    part: str, sheets: Mapping[str, Source], options: ReadOptions, spoken_for: Collection[str] = ()
) -> list[str]:
    """The one asked for, or else those named after the part, or else those that fit."""
    if (title := for_table(options.sheet, part)) is not None:
        one_of(sheets, title, "sheet")
        return [title]
    if (named := _named(part, sheets)) or part not in REQUIRED:
        return named
    fitting = [t for t in sheets if t not in spoken_for and _fits(sheets[t], part, options)]
    if part == "people":
        fitting = [t for t in fitting if not _fits(sheets[t], "tasks", options)] or fitting
    return fitting


def _only(found: Sequence[str], part: str, place: Path, option: str) -> str | None:
    if len(found) > 1:
        names = " and ".join(map(repr, found))
        raise InputError(f"{place}: {names} could each hold the {part}; choose with {option}")
    return found[0] if found else None


def open_part(path: Path, part: str, options: ReadOptions) -> Source:
    """The file named for one part; of a workbook, the sheet that holds it."""
    opened = open_file(path, options)
    if isinstance(opened, Source):
        return opened
    with located(path):
        filled = {t: s for t, s in opened.items() if any(sheets_of(s, part)[0].rows())}
        titles = _sheet_titles(part, opened, options) or list(filled)
    if (title := _only(titles, part, path, f"--sheet {part}=NAME")) is None:
        raise InputError(f"{path}: is empty")
    return opened[title]


def open_whole(
    path: Path, options: ReadOptions, given: Collection[str]
) -> Source | dict[str, Source]:
    """One file that is a whole instance, or the parts of a folder or a workbook but those given."""
    wanted, used = [part for part in PART_NAMES if part not in given], dict[str, str]()
    if is_folder(path):
        try:
            names = sorted(file.name for file in path.iterdir() if suffix_of(file) in _READABLE)
        except OSError as error:
            raise InputError(f"{path}: cannot read: {error.strerror}") from None
        for part in wanted:
            if name := _only(_named(part, names), part, path, f"--{part} FILE"):
                used[part] = name
        parts = {part: open_part(path / name, part, options) for part, name in used.items()}
    elif isinstance(opened := open_file(path, options), Source):
        return opened
    else:
        names = list(opened)
        if isinstance(options.sheet, str):
            raise InputError(f"{path}: say which table a sheet holds, as in --sheet people=NAME")
        for part in wanted:
            others = [*used.values(), *(t for other in PART_NAMES for t in _named(other, names))]
            with located(path):
                titles = _sheet_titles(part, opened, options, others)
            if title := _only(titles, part, path, f"--sheet {part}=NAME"):
                used[part] = title
        parts = {part: opened[title] for part, title in used.items()}
    rest = [n for n in names if n not in used.values() and not any(_named(p, [n]) for p in given)]
    if rest and "edges" in wanted and "edges" not in used:  # it would silently have no rule
        doubt(f"{path}: nothing is named 'edges', so there is no network; {rest[0]!r} is not read")
    return parts


def instance_files_in(path: Path) -> list[Path]:
    """Of a folder that holds whole instances, and not the parts of one."""
    with suppress(OSError):
        files = sorted(path.iterdir())
        if not _named("people", (file.name for file in files)):
            return [file for file in files if suffix_of(file) in (".json", ".gml", ".graphml")]
    return []


def is_part(file: Path) -> bool:
    """Whether a file of this name is read as a part of the instance in its folder."""
    return suffix_of(file) in _READABLE and any(_named(part, [file.name]) for part in PART_NAMES)


def is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
