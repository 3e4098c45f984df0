"""Reading and writing instance and solution files, by their paths."""

import gzip
from pathlib import Path
from typing import Any

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.assembly import assemble
from teamgroup_ref.io.atomic import StrPath, is_stream, write_atomically, write_folder_atomically
from teamgroup_ref.io.decoding import suffix_of
from teamgroup_ref.io.graphs.gml import gml_text
from teamgroup_ref.io.graphs.graphml import graphml_text
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.io.json_files.solution import solution_from_data, solution_to_json
from teamgroup_ref.io.messages import located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.parts import Parts, is_folder
from teamgroup_ref.io.sources import PART_NAMES, Json
from teamgroup_ref.io.tables.sheets import csv_text
from teamgroup_ref.io.tables.teams import solution_in
from teamgroup_ref.io.tables.workbook import require_openpyxl, write_workbook
from teamgroup_ref.io.tables.writing import PAIR_HEADER, Rows, instance_tables, solution_table
from teamgroup_ref.model import Instance, Solution

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_WRITERS = {".json": instance_to_json, ".gml": gml_text, ".graphml": graphml_text}
TABLE_FILES = tuple(f"{part}.csv" for part in PART_NAMES)


def read_instance(path: StrPath | None = None, **options: Any) -> Instance:
    """Read an instance from one file, from a folder of tables, or from a file for each part.

    What was understood is logged to the logger ``teamgroup``, at the level INFO. The keywords are
    the options of the command line. ``encoding``, ``skill_separator`` and ``sheet`` take one value
    or a mapping by table, and those that can be repeated take one value or a list.

    Args:
        path: A JSON instance, a graph file, a workbook, or a folder of tables.
        people: A file of people, which replaces those in ``path``.
        tasks: A file of tasks, which replaces those in ``path``.
        edges: A file of edges, which replaces those in ``path``.
        apart: A file of pairs who never share a team, which adds to those in ``path``.
        columns: The heading of each field, such as ``{"profit": "Fee", "tasks.id": "Ref"}``.
        decimal: The decimal mark in tables, which is ``"."`` or ``","``.
        encoding: The encoding of text that is not UTF-8 and has no byte order mark.
        weight_attribute: The column or attribute that holds the weights of the edges.
        default_profit: The profit of each task that states none.
        default_capacity: The capacity of each task that states none, or ``"unlimited"``.
        skill_separator: The text between the skills in a cell.
        sheet: The title of the sheet that holds a table.
        header: ``False`` if the tables start with data.
        drop_unknown: Whether to drop edges and pairs that name somebody outside the roster.
        negative_apart: Whether to keep the two ends of each negative edge apart.
        not_held: The answers that mean that a skill is not held.
        all_rows: Whether to read totals, notes and earlier responses too.
        transpose: The tables that have their people or tasks across the top.
        network: Which network or relation to read, of a file that holds several.
        ignore: The columns, rows, sheets and files that are not to be read.
        read_as: One of the readings that an error has offered.
        threshold: The least weight at which an edge counts, in place of the instance's own.

    Returns:
        The instance.

    Raises:
        InputError: If the input is faulty, or can be read in two ways. The message names the file,
            the place and the cause, and any option that would settle it.
    """
    files = {part: options.pop(part, None) for part in ("people", "tasks", "edges", "apart")}
    given = {part: Path(file) for part, file in files.items() if file is not None}
    return assemble(None if path is None else Path(path), given, ReadOptions(**options))


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write an instance in the format that the extension names. It reads back the same.

    Args:
        instance: The instance to write.
        path: A file that ends in ``.json``, ``.gml`` or ``.graphml`` (each also with ``.gz``) or
            in ``.xlsx``. A path with no extension becomes a folder of CSV files.

    Raises:
        InputError: If the format is unknown or cannot hold the instance, or the write fails.
    """
    if (suffix := suffix_of(Path(path))) == ".xlsx":
        write_workbook(path, instance_tables(instance, workbook=True))
    elif suffix in _WRITERS or is_stream(path):
        with located(path):
            text = _WRITERS.get(suffix, instance_to_json)(instance)
        _write_text(path, text)
    elif not suffix or Path(path).is_dir():
        tables = instance_tables(instance, workbook=False)
        if Path(path, "apart.csv").exists():  # or its old pairs would be read with this instance
            tables.setdefault("apart", [PAIR_HEADER])
        write_folder_atomically(path, {f"{name}.csv": _for_excel(tables[name]) for name in tables})
    else:
        raise InputError(f"{path}: write an instance as .json, .gml, .graphml, .xlsx or a folder")


def files_written(path: Path) -> list[Path]:
    """List the files that ``write_instance`` may replace: the path itself, or a folder's tables."""
    return [path / name for name in TABLE_FILES] if is_folder(path) else [path]


def read_solution(path: StrPath, *, instance: Instance | None = None, **options: Any) -> Solution:
    """Read a solution from JSON, or from a table with a row for each team or for each member.

    Args:
        path: The file to read.
        instance: The instance that was solved. Its ids show which columns hold the tasks and the
            members, and tell an id with a comma in it from two members.
        **options: ``columns``, ``decimal``, ``encoding``, ``sheet``, ``header``, ``ignore`` and
            ``read_as``, as for ``read_instance``.

    Returns:
        The solution as it is stated. It is not checked against the instance.

    Raises:
        InputError: If the file is faulty, or can be read in two ways.
    """
    source = Parts(ReadOptions(**options)).open_part(Path(path), "teams")
    if not isinstance(source.content, Json):
        return solution_in(source, instance or Instance((), ()))
    with located(path):
        return solution_from_data(source.content.value)


def write_solution(solution: Solution, path: StrPath) -> None:
    """Write a solution in the format that the extension names.

    Args:
        solution: The solution to write.
        path: A file that ends in ``.json``, which keeps everything, or in ``.csv``, ``.tsv`` or
            ``.xlsx``, which keep only the teams.

    Raises:
        InputError: If the format is unknown, or the write fails.
    """
    require_solution_path(path)
    if (suffix := suffix_of(Path(path))) == ".xlsx":
        write_workbook(path, {"teams": solution_table(solution, workbook=True)})
    elif suffix in _DELIMITERS:
        _write_text(path, _for_excel(solution_table(solution), _DELIMITERS[suffix]))
    else:
        _write_text(path, solution_to_json(solution))


def require_solution_path(path: StrPath) -> None:
    """Raise ``InputError`` if a solution cannot be written in this format, before a long solve."""
    if Path(path).suffix.lower() == ".xlsx":
        with located(path):
            require_openpyxl()
    elif suffix_of(Path(path)) not in (".json", *_DELIMITERS) and not is_stream(path):
        raise InputError(f"{path}: write a solution as .json, .csv, .tsv or .xlsx")


def _for_excel(rows: Rows, delimiter: str = ",") -> str:
    """Delimited text, with the byte order mark without which Excel misreads UTF-8."""
    text = csv_text(rows, delimiter)
    return text if text.isascii() else "\ufeff" + text


def _write_text(path: StrPath, text: str) -> None:
    packed = str(path).lower().endswith(".gz")
    write_atomically(path, gzip.compress(text.encode(), 6, mtime=0) if packed else text)
