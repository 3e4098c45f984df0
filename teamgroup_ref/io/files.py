"""Instance and solution files, by path."""

import gzip
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from teamgroup_ref.decimals import Number, as_decimal
from teamgroup_ref.errors import InputError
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
from teamgroup_ref.io.parts import Parts, is_folder
from teamgroup_ref.io.roster import by_id
from teamgroup_ref.io.sources import PART_NAMES, Json, sheets_of
from teamgroup_ref.io.tables.header import table_in
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_ref.io.tables.teams import solution_of
from teamgroup_ref.io.tables.workbook import require_openpyxl, write_workbook
from teamgroup_ref.io.tables.writing import PAIR_HEADER, instance_tables, solution_table
from teamgroup_ref.model import Instance, Solution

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
    encoding: ByTable = None,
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
    ignore: str | Sequence[str] = (),
    read_as: str | Sequence[str] = (),
    threshold: Number | None = None,
) -> Instance:
    """Read an instance file, a graph file, a workbook or a folder of tables, or separate parts.

    A part that is given as well as ``path`` replaces that part, but ``apart`` adds to its pairs.
    ``columns`` maps a field, such as ``profit`` or ``tasks.id``, to a heading; skills may have
    several. ``decimal`` is the decimal mark. ``encoding``, ``skill_separator`` and ``sheet`` are
    one value, or a mapping by table. ``apart`` lists pairs as ``edges`` lists ties, and
    ``negative_apart`` makes a pair of each negative tie. The others are as on the command line.

    Input with two readings raises ``InputError``, which names the option that chooses one. What was
    understood is logged, at the level INFO, to the logger ``teamgroup``.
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
        _several(ignore),
        _several(read_as),
        None if threshold is None else as_decimal(threshold, "threshold"),
    )
    files = {"people": people, "tasks": tasks, "edges": edges, "apart": apart}
    given = {part: Path(file) for part, file in files.items() if file is not None}
    instance = _read(None if path is None else Path(path), given, options)
    if options.threshold in (None, instance.compatibility.threshold):
        return instance
    rule = replace(instance.compatibility, threshold=options.threshold or Decimal(0))
    return replace(instance, compatibility=rule)


def _read(path: Path | None, given: Mapping[str, Path], options: ReadOptions) -> Instance:
    parts, base = Parts(options), None
    sources, whole = parts.sources, parts.open_whole(path, given) if path else None
    if whole is None:
        if path and (lacking := [p for p in ("people", "tasks") if p not in {*sources, *given}]):
            raise InputError(
                f"{path}: holds nothing named {lacking[0]!r}; give --{lacking[0]} FILE"
            )
    elif isinstance(whole.content, Graph):
        sources |= dict.fromkeys(("graph", "people", "edges"), whole)
    elif isinstance(whole.content, Json):
        with located(path):
            base = instance_from_data(whole.content.value)
    else:
        raise InputError(
            f"{path}: is not an instance file. Give tables as --people FILE --tasks FILE, or "
            "as a folder or workbook that holds them"
        )
    apart = [sources.pop("apart")] if "apart" in sources else []
    sources |= {part: parts.open_part(file, part) for part, file in given.items()}
    apart += [sources["apart"]] if "apart" in given else []
    has_default = (options.default_capacity or "").isdigit() and "tasks" not in sources
    if base is not None and has_default and any(task.capacity is None for task in base.tasks):
        raise InputError(f"{path}: states its own capacities; leave out --default-capacity")
    if base is not None and not sources and not options.negative_apart:
        return base
    instance = Assembly(sources, base, given, options).instance(apart)
    parts.require_all_read(instance)
    return instance


def _several(given: str | Sequence[str]) -> Sequence[str]:
    return [given] if isinstance(given, str) else given


def write_instance(instance: Instance, path: StrPath) -> None:
    """By extension: .json, .gml or .graphml (each also .gz), .xlsx, or none for a CSV folder."""
    suffix = suffix_of(Path(path))
    if suffix == ".xlsx":
        write_workbook(path, instance_tables(instance, workbook=True))
    elif suffix in (".gml", ".graphml"):
        text = gml_text(instance) if suffix == ".gml" else graphml_text(instance)
        try:
            graph = parse_gml(text) if suffix == ".gml" else parse_graphml(text.encode())
            same = list(graph.names_by(graph.naming).values()) == [p.id for p in instance.people]
        except (InputError, UnicodeError):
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
    encoding: ByTable = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    decimal: str | None = None,
    sheet: ByTable = None,
    header: bool = True,
    instance: Instance | None = None,
    ignore: str | Sequence[str] = (),
    read_as: str | Sequence[str] = (),
) -> Solution:
    """Read a solution from JSON, or from a table with a row for each team or for each member.

    The ids of the ``instance`` show which columns hold the tasks and the members, and tell an id
    with a comma in it from two members.
    """
    options = ReadOptions(columns or {}, decimal, encoding, sheet=sheet, header=header)
    options = replace(options, ignore=_several(ignore), read_as=_several(read_as))
    source, faults = Parts(options).open_part(Path(path), "teams"), Faults()
    if isinstance(source.content, Json):
        with located(path):
            return solution_from_data(source.content.value)
    table = table_in("teams", source.place, sheets_of(source, "teams"), options, faults)
    people, tasks = (instance.people, instance.tasks) if instance else ((), ())
    solution = solution_of(table, by_id(p.id for p in people), by_id(t.id for t in tasks))
    faults.settle()
    return solution


def write_solution(solution: Solution, path: StrPath) -> None:
    """By extension: .json; or .csv, .tsv or .xlsx, which keep the teams alone."""
    require_solution_path(path)
    if (suffix := suffix_of(Path(path))) == ".xlsx":
        write_workbook(path, {"teams": solution_table(solution, workbook=True)})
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
