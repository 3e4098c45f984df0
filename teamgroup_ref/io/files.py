"""Instance and solution files, by path."""

import gzip
from collections.abc import Mapping, Sequence
from pathlib import Path

from teamgroup_ref.decimals import Number, as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import doubt
from teamgroup_ref.io.assembly import Assembly
from teamgroup_ref.io.atomic import StrPath, is_stream, write_atomically, write_folder_atomically
from teamgroup_ref.io.decoding import suffix_of
from teamgroup_ref.io.faults import Faults, located
from teamgroup_ref.io.graphs.gml import gml_text, parse_gml
from teamgroup_ref.io.graphs.graph import Graph
from teamgroup_ref.io.graphs.graphml import graphml_text, parse_graphml
from teamgroup_ref.io.json_files.instance import instance_from_data, instance_to_json
from teamgroup_ref.io.json_files.solution import solution_from_data, solution_to_json
from teamgroup_ref.io.options import ByTable, ReadOptions
from teamgroup_ref.io.roster import Roster
from teamgroup_ref.io.sources import (
    PART_NAMES,
    REQUIRED,
    Json,
    Source,
    is_folder,
    open_part,
    open_whole,
    table_in,
)
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_ref.io.tables.teams import solution_of
from teamgroup_ref.io.tables.workbook import require_openpyxl, write_workbook
from teamgroup_ref.io.tables.writing import PAIR_HEADER, instance_tables, solution_table
from teamgroup_ref.model import Instance, Solution

_GRAPH_FORMATS = {".gml": (gml_text, parse_gml), ".graphml": (graphml_text, parse_graphml)}
_DELIMITERS = {".csv": ",", ".tsv": "\t"}
TABLE_FILES = tuple(f"{part}.csv" for part in PART_NAMES)


def read_instance(
    path: StrPath | None = None,
    *,
    people: StrPath | None = None,
    tasks: StrPath | None = None,
    edges: StrPath | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    weight_attribute: str | None = None,
    default_profit: Number | None = None,
    skill_separator: ByTable = None,
    sheet: ByTable = None,
    header: bool = True,
    drop_unknown: bool = False,
    apart: StrPath | None = None,
    negative_apart: bool = False,
    default_capacity: int | str | None = None,
    not_held: str | Sequence[str] = (),
    all_rows: bool = False,
    transpose: str | Sequence[str] = (),
    network: str | Sequence[str] = (),
) -> Instance:
    """Read an instance file, a graph file, a workbook or a folder of tables, or separate parts.

    A part that is given as well as ``path`` replaces that part. ``columns`` maps a field, such as
    ``profit`` or ``tasks.id``, to a heading; skills may have several. ``decimal`` is the decimal
    mark. ``skill_separator`` and ``sheet`` are one value, or a mapping by table. ``apart`` lists
    pairs as ``edges`` lists ties, and ``negative_apart`` makes a pair of each negative tie. The
    others are as on the command line. What was understood is logged, at the level INFO, to the
    logger ``teamgroup``.
    """
    profit = None if default_profit is None else str(as_decimal(default_profit, "default profit"))
    options = ReadOptions(
        columns or {},
        decimal,
        encoding,
        weight_attribute,
        profit,
        skill_separator,
        sheet,
        header,
        drop_unknown,
        negative_apart,
        None if default_capacity is None else str(default_capacity),
        _several(not_held),
        all_rows,
        _several(transpose),
        _several(network),
    )
    base, parts = None, dict[str, Source]()
    files = {"people": people, "tasks": tasks, "edges": edges, "apart": apart}
    given = {part: Path(file) for part, file in files.items() if file is not None}
    if path is not None:
        opened = open_whole(Path(path), options, given)
        if isinstance(opened, dict):
            parts = opened
            if lacking := [p for p in ("people", "tasks") if p not in parts | given]:
                raise InputError(
                    f"{path}: holds nothing named {lacking[0]!r}; give --{lacking[0]} FILE"
                )
        elif isinstance(opened.content, Graph):
            parts = dict.fromkeys(("graph", "people", "edges"), opened)
        elif isinstance(opened.content, Json):
            with located(path):
                base = instance_from_data(opened.content.value)
        else:
            raise InputError(
                f"{path}: is not an instance file. Give tables as --people FILE --tasks FILE, or "
                "as a folder or workbook that holds them"
            )
    parts |= {part: open_part(file, part, options) for part, file in given.items()}
    if base is not None and "tasks" not in parts and default_capacity is not None:
        doubt(f"{path}: states its own capacities, so the default capacity is not used")
    if base is None or parts or negative_apart:
        return Assembly(parts, base, given, options).instance()
    return base


def _several(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def write_instance(instance: Instance, path: StrPath) -> None:
    """By extension: .json, .gml or .graphml (each also .gz), .xlsx, or none for a CSV folder."""
    suffix = suffix_of(Path(path))
    if suffix == ".xlsx":
        write_workbook(path, instance_tables(instance, workbook=True))
    elif suffix in _GRAPH_FORMATS:
        write, parse = _GRAPH_FORMATS[suffix]
        text = write(instance)
        try:
            same = [id for id, _ in parse(text).nodes] == [person.id for person in instance.people]
        except InputError:
            same = False
        if not same:
            raise InputError(f"{path}: an id has characters that this format cannot hold")
        _write_text(path, text)
    elif suffix == ".json" or is_stream(path):
        _write_text(path, instance_to_json(instance))
    elif not suffix or Path(path).is_dir():
        tables = instance_tables(instance, workbook=False)
        if Path(path, "apart.csv").exists():  # or its pairs would be read with this instance
            tables.setdefault("apart", [PAIR_HEADER])
        write_folder_atomically(
            path, {f"{name}.csv": csv_text(rows) for name, rows in tables.items()}
        )
    else:
        raise InputError(f"{path}: write an instance as .json, .gml, .graphml, .xlsx or a folder")


def files_written(path: Path) -> list[Path]:
    """The files that ``write_instance`` may replace: the path itself, or a folder's tables."""
    return [path / name for name in TABLE_FILES] if is_folder(path) else [path]


def read_solution(
    path: StrPath,
    *,
    encoding: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    sheet: ByTable = None,
    header: bool = True,
    instance: Instance | None = None,
) -> Solution:
    """Read a solution from JSON, or from a table with a row for each team or for each member.

    The ``instance`` tells an id with a comma in it from two members.
    """
    options = ReadOptions(columns or {}, decimal, encoding, sheet=sheet, header=header)
    faults = Faults()
    source = open_part(Path(path), "teams", options)
    if isinstance(source.content, Json):
        with located(path):
            return solution_from_data(source.content.value)
    roster = Roster(person.id for person in (instance.people if instance else ()))
    solution = solution_of(table_in(source, "teams", REQUIRED["teams"], options, faults), roster)
    faults.settle()
    return solution


def write_solution(solution: Solution, path: StrPath) -> None:
    """By extension: .json; or .csv, .tsv or .xlsx, which keep the teams alone."""
    require_solution_path(path)
    if (suffix := suffix_of(Path(path))) == ".xlsx":
        write_workbook(path, {"teams": solution_table(solution)})
    elif suffix in _DELIMITERS:
        _write_text(path, csv_text(solution_table(solution), _DELIMITERS[suffix]))
    else:
        _write_text(path, solution_to_json(solution))


def require_solution_path(path: StrPath) -> None:
    """So that a long solve does not end in a file that cannot be written."""
    if Path(path).suffix.lower() == ".xlsx":
        with located(path):
            require_openpyxl()
    elif suffix_of(Path(path)) not in (".json", *_DELIMITERS) and not is_stream(path):
        raise InputError(f"{path}: write a solution as .json, .csv, .tsv or .xlsx")


def _write_text(path: StrPath, text: str) -> None:
    packed = str(path).lower().endswith(".gz")
    write_atomically(path, gzip.compress(text.encode(), 6, mtime=0) if packed else text)
