"""Making sure that no sheet or file beside the tables holds data that would be passed over."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import webencodings

from teamgroup_ref.io.account import ignore_option, quoted, undecided
from teamgroup_ref.io.decoding import read_bytes, suffix_of
from teamgroup_ref.io.faults import located
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.sources import Source, open_file, sheets_of
from teamgroup_ref.io.tables.header import is_fully_headed
from teamgroup_ref.io.tables.sheets import ROWS_SAMPLED, Sheet, lines_of
from teamgroup_ref.io.tables.skills import skill_key
from teamgroup_ref.model import Instance

_NO_DATA = re.compile(r"(?i)[.~].*|readme.*|.*\.(png|svg|pdf|lp|mps|html|log|py|ipynb|sh)")
_OUR_MARK = re.compile(r'teamgroup-(instance|solution)/|\A\s*{\s*"teams"')
_CELLS = re.compile(r'"([^"]*)"|([^,;|\t"<>\[\]]+)')


def contents_of(file: Path) -> Iterator[Source]:
    """A file's sheets or its text, whatever its format; nothing if it is one of our outputs."""
    if not file.is_file() or _NO_DATA.fullmatch(file.name):
        return
    if suffix_of(file) in (".xlsx", ".xls", ".ods"):
        sheets = open_file(file, "edges", ReadOptions())
        if isinstance(sheets, dict) and not sheets.keys() & {"settings", "left undone"}:
            yield from sheets.values()
        return
    with located(file):
        text = webencodings.decode(read_bytes(file), "utf-8")[0]
    if "\0" not in text and not _OUR_MARK.search(text):
        yield Source(str(file), text)


def require_no_data(source: Source, name: str, option: str, instance: Instance) -> None:
    """Stop if it holds known ids or needed skills. ``option`` has a gap for a table's name."""
    content = source.content
    rows = content.rows() if isinstance(content, Sheet) else ()
    lines = (
        lines_of(content) if isinstance(content, str) else ("\t".join(map(str, r)) for _, r in rows)
    )
    found = sorted(set(_known_in(islice(lines, ROWS_SAMPLED), instance)))
    # One number may be an id by chance, and teams are no part of an instance.
    if not found or (len(found) == 1 and found[0].isdigit()):
        return
    if not is_fully_headed("teams", sheets_of(source, "teams"), ReadOptions()):
        raise undecided(
            f"{source.place}: holds {quoted(found)}, but is not read",
            {
                "it lists edges": option.format("edges"),
                "it lists pairs to keep apart": option.format("apart"),
                "it adds nothing to the people and the tasks": ignore_option(name),
            },
        )


def _known_in(lines: Iterable[str], instance: Instance) -> Iterator[str]:
    """Those that fill a cell or half of a line. A word in prose is none, nor a list of skills."""
    ids = {person.id for person in instance.people}
    needed = {skill_key(skill) for task in instance.tasks for skill in task.skills}
    for line in lines:
        cells = [text for parts in _CELLS.findall(line) if (text := "".join(parts).strip())]
        yield from ids.intersection([*cells, *line.split("\t")])
        yield from (cell for cell in cells if len(cells) > 1 and skill_key(cell) in needed)
        words = [word.strip(",;:") for word in line.split()]
        named = [word for word in words if word in ids]
        yield from named if 2 * len(named) >= len(words) else ()
