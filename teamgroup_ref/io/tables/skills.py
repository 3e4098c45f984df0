"""Skill cells: how they are parted, whether they carry levels, and how each skill is spelt."""

import ast
import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import doubt, tell
from teamgroup_ref.io.options import ByTable, for_table
from teamgroup_ref.io.tables.cells import comma_items, explicit_items, from_cell
from teamgroup_ref.io.tables.levels import level, split_level

_PARTS = re.compile(r"(?:\([^()]*\)|[^;|\n])+")
_ARRAY_ITEMS = re.compile(r'"((?:[^"\\]|\\.)*)"|([^,]+)')
_OTHER_SEPARATORS = (" ", "-", "/")
# Shares of the needed skills that are held. Parting at another mark is done if that lifts the share
# from below the first to above the second, and suggested if it lifts the share by the third.
_HARDLY_ANY, _MOST, _CLEARLY_MORE = 0.25, 0.75, 0.25
_CELLS_WEIGHED = 20_000
_LONGEST_OBJECT = 1_000_000


def _key(skill: str) -> str:
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", skill).casefold())
    return " ".join(re.sub("[\u200b\ufeff\u00ad]", "", folded).split())


def _levelled(cell: str) -> list[str] | None:
    """The skills held, by ``{"sql": 3}`` or ``[{"name": "sql", "level": 3}]``. Never evaluated."""
    if not re.match(r"""\[?\s*\{\s*(["']).*?\1\s*:""", cell):
        return None
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, RecursionError, MemoryError, TypeError, KeyError):
            value = parse(cell[:_LONGEST_OBJECT])
            if isinstance(value, list):
                value = {
                    one["name" if "name" in one else "skill"]: one.get("level", 1) for one in value
                }
            return [str(name) for name, mark in value.items() if level(mark) != 0]
    raise InputError(f'{cell[:60]!r} is not an object of skills and levels such as {{"a": 3}}')


def _parted(cell: str) -> list[str] | None:
    """``None`` if only commas could part it. Nothing inside parentheses parts anything."""
    if (named := _levelled(cell)) is not None:
        return named
    if cell.startswith("[") or re.match(r"""\(\s*['"]|\{\s*'""", cell):
        return explicit_items(cell)
    if cell.startswith("{") and cell.endswith("}"):  # a PostgreSQL array
        inner = re.sub(r'(^|,)\s+"', r'\1"', cell[1:-1])
        found = _ARRAY_ITEMS.findall(inner)
        return [re.sub(r"\\(.)", r"\1", quoted) or bare.strip() for quoted, bare in found]
    parts = [part.strip() for part in _PARTS.findall(from_cell(cell)) if part.strip()]
    return parts if len(parts) > 1 else None


class SkillBook:
    """Gives every way of writing a skill the spelling that was met first.

    In what we wrote ourselves, a name is whatever stands between the separators.
    """

    def __init__(self, exact: bool = False, ours: bool = False) -> None:
        self._exact, self._ours = exact, ours
        self._by_key: dict[str, str] = {}
        self._by_spelling: dict[str, str] = {}
        self._separators: dict[str, str] = {}
        self._levels = False

    def keep(self, skills: Iterable[str]) -> None:
        """Skills from a format in which they compare exactly."""
        for skill in sorted(set(skills).difference(self._by_spelling)):
            self._by_spelling[skill] = skill
            self._by_key.setdefault(_key(skill), skill)

    def spelt(self, skill: str) -> str:
        if skill not in self._by_spelling and not self._exact:
            tidy = unicodedata.normalize("NFC", " ".join(skill.split()))
            self._by_spelling[skill] = self._by_key.setdefault(_key(skill), tidy)
        return self._by_spelling.get(skill, skill)

    def read(self, cell: str, kind: str) -> list[str]:
        return [self.spelt(item) for item in self._items(cell, kind)]

    def _items(self, cell: str, kind: str) -> list[str]:
        if separator := self._separators.get(kind):
            items: list[str] | None = [item.strip() for item in from_cell(cell).split(separator)]
        else:
            items = explicit_items(cell) if self._ours else _parted(cell)
        if items is None:
            cell = cell if self._ours else cell.strip(";|\n ")
            items = [cell] if "," in cell and _key(cell) in self._by_key else comma_items(cell)
        if self._levels:
            marked = (split_level(item) or (item, 1) for item in items)
            items = [name for name, value in marked if value]
        return [item for item in items if self._exact or item.strip()]

    def learn(
        self, cells: Mapping[str, Sequence[str]], named: Mapping[str, Iterable[str]], given: ByTable
    ) -> None:
        """Decides how to read the ``cells`` of people and tasks, given the ``named`` skills."""
        self._separators = {kind: mark for kind in cells if (mark := for_table(given, kind))}
        for kind, own in cells.items():
            for cell in () if kind in self._separators else (cell for cell in own if "," in cell):
                with suppress(InputError):  # a skill with a comma is not split when it stands alone
                    for skill in (explicit_items if self._ours else _parted)(cell) or ():
                        if "," in skill:
                            self.spelt(skill)
        if not self._ours:
            some = {kind: list(dict.fromkeys(own))[:_CELLS_WEIGHED] for kind, own in cells.items()}
            known = {kind: set(map(_key, named.get(kind, ()))) for kind in ("people", "tasks")}
            self._find_levels(some, known)
            self._find_separator(some, known)

    def _skills_in(
        self, cells: Mapping[str, Sequence[str]], known: Mapping[str, set[str]]
    ) -> tuple[set[str], set[str]]:
        """Those held, and those needed."""
        found = {kind: set(skills) for kind, skills in known.items()}
        for kind, own in cells.items():
            for cell in own:
                with suppress(InputError):  # reported, with its row, when it is read
                    found[kind].update(map(_key, self._items(cell, kind)))
        return found["people"], found["tasks"]

    def _find_levels(
        self, cells: Mapping[str, Sequence[str]], known: Mapping[str, set[str]]
    ) -> None:
        """If most of a table's skills end in one, or one that does is also known without it."""
        held, needed = self._skills_in(cells, known)
        for kind, skills, others in (("people", held, needed), ("tasks", needed, held)):
            marked = sorted(filter(split_level, skills - known[kind]))
            stems = {
                split[0]
                for skill in marked
                if skill not in others and (split := split_level(skill))
            }
            if 2 * len(marked) > len(skills) or stems & others:
                self._levels = True
                line = f"skills of the {kind} have levels, as in {marked[0]!r}: any above 0 counts"
                (doubt if kind == "tasks" else tell)(line)

    def _find_separator(
        self, cells: Mapping[str, Sequence[str]], known: Mapping[str, set[str]]
    ) -> None:
        plain = [
            kind
            for kind, own in cells.items()
            if kind not in self._separators
            and not any(re.search(r"[;|,\n]|^[\[{]", c) for c in own)
        ]
        held, needed = self._skills_in(cells, known)
        share, given = len(needed & held) / max(1, len(needed)), self._separators
        trials = []
        for mark in _OTHER_SEPARATORS:
            if kinds := [kind for kind in plain if any(mark in cell for cell in cells[kind])]:
                self._separators = given | dict.fromkeys(kinds, mark)
                more_held, more_needed = self._skills_in(cells, known)
                gain = len(more_needed & more_held) / max(1, len(more_needed)) - share
                # Or a cell that nobody needs turns out to be made of skills that are needed.
                lists = [s for s in held - needed if mark in s and set(s.split(mark)) <= needed]
                trials.append((gain, bool(lists), mark, kinds))
        self._separators = given
        gain, listed, mark, kinds = max(trials, default=(0, False, "", []))
        where, option = " and the ".join(kinds), f"--skill-separator {mark!r}"
        if share <= _HARDLY_ANY and share + gain >= _MOST:
            self._separators = given | dict.fromkeys(kinds, mark)
            doubt(
                f"the skills of the {where} were parted at {mark!r}, since hardly any match "
                "otherwise; --skill-separator ';' keeps each cell whole"
            )
        elif gain >= _CLEARLY_MORE or listed:
            option = (
                option
                if len(kinds) == len(cells)
                else f"--skill-separator {f'{kinds[0]}={mark}'!r}"
            )
            doubt(
                f"each cell of the {where} is read as one skill; if {mark!r} parts them, "
                f"give {option}"
            )
