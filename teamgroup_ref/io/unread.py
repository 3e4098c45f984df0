"""Making sure that no sheet or file beside the tables holds data that would be passed over."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

import webencodings

from teamgroup_ref.io.decoding import read_bytes, suffix_of
from teamgroup_ref.io.messages import Faults, located, option, quoted, undecided
from teamgroup_ref.io.options import ReadOptions
from teamgroup_ref.io.sources import Content, Source, contents_of
from teamgroup_ref.io.tables.header import is_fully_headed
from teamgroup_ref.io.tables.sheets import lines_of
from teamgroup_ref.io.tables.skills import skill_key
from teamgroup_ref.model import Instance

# Hidden files, documents and programs.
_NO_DATA = r"(?i)[.~].*|readme.*|.*\.(png|svg|pdf|lp|mps|html|log|py|ipynb|sh)"
_OUR_MARK = re.compile(r'teamgroup-(instance|solution)/|\A\s*{\s*"teams"')
_CELLS = re.compile(r'"([^"]*)"|([^,;|\t"<>\[\]]+)')
_ENOUGH = 5000  # matches; more would only take longer to list


def possible_data(file: Path) -> list[Source]:
    """Return a file's sheets or its text, whatever its format, unless it is an output of ours."""
    if not file.is_file() or re.fullmatch(_NO_DATA, file.name):
        return []
    contents: Iterable[Content]
    with located(file):
        if suffix_of(file) in (".xlsx", ".xls", ".ods"):
            sheets = contents_of(file, "edges", ReadOptions())
            contents = () if sheets.keys() & {"settings", "left undone"} else sheets.values()
        else:
            text = webencodings.decode(read_bytes(file), "utf-8")[0]
            contents = () if "\0" in text or _OUR_MARK.search(text) else [text]
    return [Source(str(file), content, "", ReadOptions(), Faults()) for content in contents]


def require_no_data(source: Source, name: str, way: str, instance: Instance) -> None:
    """Raise ``InputError`` if an unread source holds known ids or needed skills.

    ``name`` is what ``--ignore`` calls it. ``way`` is the option that reads it, with a gap for the
    name of a table.
    """
    with located(source.place):
        rows = ("\t".join(map(str, row)) for sheet in source.sheets() for _, row in sheet.rows())
        lines = lines_of(source.content) if isinstance(source.content, str) else rows
        found = sorted(set(islice(_known_in(lines, instance), _ENOUGH)))
        # One number may be an id by chance, and teams are no part of an instance.
        by_chance = not found or (len(found) == 1 and found[0].isdigit())
        if not by_chance and not is_fully_headed(source._replace(kind="teams")):
            readings = {
                "it lists edges": way.format("edges"),
                "it lists pairs to keep apart": way.format("apart"),
                "it adds nothing to the people and the tasks": option("ignore", name),
            }
            raise undecided(f"holds {quoted(found)}, but is not read", readings)


def _known_in(lines: Iterable[str], instance: Instance) -> Iterator[str]:
    """The ids and skills that fill a cell or half of a line, so not a word in a sentence.

    A skill that is alone in its line belongs to nobody, as in a list of all the skills.
    """
    ids = {person.id for person in instance.people}
    needed = {skill_key(skill) for task in instance.tasks for skill in task.skills}
    for line in lines:
        cells = [text for parts in _CELLS.findall(line) if (text := "".join(parts).strip())]
        yield from ids.intersection([*cells, *line.split("\t")])
        yield from (cell for cell in cells if len(cells) > 1 and skill_key(cell) in needed)
        words = [word.strip(",;:") for word in line.split()]
        named = [word for word in words if word in ids]
        yield from named if 2 * len(named) >= len(words) else ()
