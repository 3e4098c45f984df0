"""Recognise a file that teamgroup wrote earlier, which a new output may therefore replace."""

import re
from collections.abc import Callable
from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.decoding import read_bytes, suffix_of
from teamgroup_ref.io.files import TABLE_FILES
from teamgroup_ref.io.json_files import instance
from teamgroup_ref.io.json_files.solution import solution_from_json
from teamgroup_ref.io.tables.cells import OUR_HEADERS
from teamgroup_ref.io.tables.sheets import Sheet, text_sheets
from teamgroup_ref.io.tables.workbook import workbook_sheets

_SOLUTION_SHEETS = {"teams", "no team", "left undone", "summary"}
_TEAM_COLUMNS = {"task", "members", "count"}
_MEMBER_COLUMNS = {"task", "team", "count", "member", "role", "skills", "kept"}
_INSTANCE_MARKS = {
    ".json": rf'\s*{{\s*"format":\s*"{instance.FORMAT}"',
    ".gml": r'graph \[\s+(multigraph 1\s+)?teamgroup "',
    ".graphml": r'(?s).*?<data key="teamgroup">',
}


def holds(path: Path, kind: str) -> bool:
    """Say whether a path holds that kind of output, with no sheet or column that a user added."""
    try:
        return _RECOGNISERS[kind](path)
    except InputError:
        return False


def _text(path: Path) -> str:
    return read_bytes(path).decode("utf-8-sig", errors="replace")


def _header(sheet: Sheet) -> list[object]:
    return next((list(filter(None, cells)) for _, cells in sheet.rows()), [])


def _is_instance(path: Path) -> bool:
    if path.is_dir():
        present = (path / name for name in TABLE_FILES if (path / name).exists())
        sheets = {file.stem: text_sheets(_text(file))[0] for file in present}
    elif suffix_of(path) == ".xlsx":
        sheets = workbook_sheets(read_bytes(path))
    else:
        mark = _INSTANCE_MARKS.get(suffix_of(path))
        return bool(mark and re.match(mark, _text(path)))
    return {*OUR_HEADERS, "settings"} <= sheets.keys() and all(
        f"{name}.csv" in TABLE_FILES
        and (name not in OUR_HEADERS or _header(sheet) == list(OUR_HEADERS[name]))
        for name, sheet in sheets.items()
    )


def _is_solution(path: Path) -> bool:
    if suffix_of(path) == ".json":
        solution_from_json(_text(path))
        return True
    if suffix_of(path) == ".xlsx":
        sheets = workbook_sheets(read_bytes(path))
        if "teams" not in sheets or not sheets.keys() <= _SOLUTION_SHEETS:
            return False
        return set(_header(sheets["teams"])) in (_TEAM_COLUMNS, _MEMBER_COLUMNS)
    delimiter = "\t" if suffix_of(path) == ".tsv" else ","
    header = _text(path).partition("\n")[0].strip().split(delimiter)
    return {*header, "count"} == _TEAM_COLUMNS


_RECOGNISERS: dict[str, Callable[[Path], bool]] = {
    "an instance": _is_instance,
    "a solution": _is_solution,
    "a drawing": lambda path: b"Matplotlib" in read_bytes(path),  # named in all three formats
    "a JUnit report": lambda path: bool(re.match(r"(<\?xml.*?>)?\s*<testsuite", _text(path))),
    "a summary": lambda path: _text(path).startswith("## teamgroup "),
}
