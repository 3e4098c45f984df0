"""Skill cells: how they are parted, whether they carry levels, and how each skill is spelt."""

import ast
import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell, undecided
from teamgroup_ref.io.options import ByTable, for_table
from teamgroup_ref.io.tables.cells import comma_items, explicit_items, from_cell
from teamgroup_ref.io.tables.levels import level_number, split_level

_PARTS = re.compile(r"(?:\([^()]*\)|[^;|\n])+")
_ARRAY_ITEMS = re.compile(r'"((?:[^"\\]|\\.)*)"|([^,]+)')
_OTHER_SEPARATORS = (" ", "-", "/")
_CLEARLY_MORE = 0.25  # of the needed skills; if so many are held only in pieces, the reader stops
_CELLS_WEIGHED = 20_000
_LONGEST_OBJECT = 1_000_000


def skill_key(skill: str) -> str:
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", skill).casefold())
    return " ".join(re.sub("[\u200b\ufeff\u00ad]", "", folded).split())


def _levelled(cell: str) -> list[tuple[str, str]] | None:
    """The skills and levels of ``{"sql": 3}`` or ``[{"name": "sql", "level": 3}]``."""
    if not re.match(r"""\[?\s*\{\s*(["']).*?\1\s*:""", cell):
        return None
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, RecursionError, MemoryError, TypeError, KeyError):
            value = parse(cell[:_LONGEST_OBJECT])
            if isinstance(value, list):
                value = {
                    one["name" if "name" in one else "skill"]: one.get("level", "x")
                    for one in value
                }
            return [(str(name), str(mark) or "0") for name, mark in value.items()]
    raise InputError(f'{cell[:60]!r} is not an object of skills and levels such as {{"a": 3}}')


def _parted(cell: str) -> list[str] | None:
    """``None`` if only commas could part it. Nothing inside parentheses parts anything."""
    if (named := _levelled(cell)) is not None:
        return [skill for skill, _ in named]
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
        self._exact, self.ours = exact, ours
        self._by_key: dict[str, str] = {}
        self._by_spelling: dict[str, str] = {}
        self._separators: dict[str, str] = {}
        self._has_levels = False
        self.levels: dict[str, dict[tuple[str, str], str]] = {"people": {}, "tasks": {}}
        """By id and skill, as they are written."""

    def keep(self, skills: Iterable[str]) -> None:
        """Skills from a format in which they compare exactly."""
        for skill in sorted(set(skills).difference(self._by_spelling)):
            self._by_spelling[skill] = skill
            self._by_key.setdefault(skill_key(skill), skill)

    def spelt(self, skill: str) -> str:
        if skill not in self._by_spelling and not self._exact:
            tidy = unicodedata.normalize("NFC", " ".join(skill.split()))
            self._by_spelling[skill] = self._by_key.setdefault(skill_key(skill), tidy)
        return self._by_spelling.get(skill, skill)

    def note_level(self, kind: str, id: str, skill: str, mark: str) -> None:
        """Of two levels for one skill, the higher counts."""
        known = self.levels[kind].get((id, skill))
        if mark and (known is None or (level_number(mark) or 0) > (level_number(known) or 0)):
            self.levels[kind][id, skill] = mark

    def read(self, cell: str, kind: str) -> list[tuple[str, str]]:
        """The skills in a cell, each with its level if it has one."""
        return [(self.spelt(item), mark) for item, mark in self._items(cell, kind)]

    def _items(self, cell: str, kind: str) -> list[tuple[str, str]]:
        if separator := self._separators.get(kind):
            items: list[str] | None = [item.strip() for item in from_cell(cell).split(separator)]
        elif not self.ours and (levelled := _levelled(cell)) is not None:
            return levelled
        else:
            items = explicit_items(cell) if self.ours else _parted(cell)
        if items is None:
            cell = cell if self.ours else cell.strip(";|\n ")
            items = [cell] if "," in cell and skill_key(cell) in self._by_key else comma_items(cell)
        kept = (item for item in items if self._exact or item.strip())
        return [(self._has_levels and split_level(item)) or (item, "") for item in kept]

    def learn(
        self,
        cells: Mapping[str, Sequence[str]],
        named: Mapping[str, Iterable[str]],
        given: ByTable,
        one_each: Collection[str],
    ) -> None:
        """Decide how to read the ``cells`` of people and tasks, given the ``named`` skills.

        The tables in ``one_each`` are known to have a single skill in a cell.
        """
        self._separators = {kind: mark for kind in cells if (mark := for_table(given, kind))}
        for kind, own in cells.items():
            for cell in () if kind in self._separators else (cell for cell in own if "," in cell):
                with suppress(InputError):  # a skill with a comma is not split when it stands alone
                    for skill in (explicit_items if self.ours else _parted)(cell) or ():
                        if "," in skill:
                            self.spelt(skill)
        if not self.ours:
            some = {kind: list(dict.fromkeys(own))[:_CELLS_WEIGHED] for kind, own in cells.items()}
            known = {kind: set(map(skill_key, named.get(kind, ()))) for kind in ("people", "tasks")}
            self._find_levels(some, known)
            self._require_one_separator(some, known, one_each)

    def _skills_in(
        self, cells: Mapping[str, Sequence[str]], known: Mapping[str, set[str]]
    ) -> tuple[set[str], set[str]]:
        """Those held, and those needed."""
        found = {kind: set(skills) for kind, skills in known.items()}
        for kind, own in cells.items():
            for cell in own:
                with suppress(InputError):  # reported, with its row, when it is read
                    found[kind].update(skill_key(item) for item, _ in self._items(cell, kind))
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
                self._has_levels = True
                tell(f"the skills of the {kind} have levels, as in {marked[0]!r}")

    def _require_one_separator(
        self,
        cells: Mapping[str, Sequence[str]],
        known: Mapping[str, set[str]],
        one_each: Collection[str],
    ) -> None:
        """Stop if cells with no usual separator would match better when cut at another mark."""
        plain = [
            kind
            for kind, own in cells.items()
            if kind not in (*self._separators, *one_each)
            and not any(re.search(r"[;|,\n]|^[\[{]", cell) for cell in own)
        ]
        held, needed = self._skills_in(cells, known)
        for mark in _OTHER_SEPARATORS:
            kinds = [kind for kind in plain if any(mark in cell for cell in cells[kind])]
            lists = {s for s in held - needed if mark in s} if "people" in kinds else set()
            pieces = held.union(*(skill.split(mark) for skill in lists))
            cut = {s: s.split(mark) if "tasks" in kinds else [s] for s in needed - held}
            gained = [skill for skill, parts in cut.items() if pieces.issuperset(parts)]
            listed = [skill for skill in lists if needed.issuperset(skill.split(mark))]
            if listed or (gained and len(gained) >= _CLEARLY_MORE * len(needed)):
                table = "" if len(kinds) > 1 else f"{kinds[0]}="
                example = min(listed or lists or gained)
                raise undecided(
                    f"the skills of the {' and the '.join(kinds)} have no usual separator",
                    {
                        f"{example!r} is several": f"--skill-separator {table + mark!r}",
                        "each cell is one": f"--skill-separator {table + ';'!r}",
                    },
                )
