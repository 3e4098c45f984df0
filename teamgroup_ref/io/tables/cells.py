"""Reading and writing the text in one cell: an id, or a list of skills or people."""

import ast
import json
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.tables.amounts import is_amount

FOOTER = re.compile(r"(?i)(grand )?totals?:?|sum")
OUR_HEADERS = {
    "people": ("id", "skills", "load", "cost", "meta"),
    "tasks": ("id", "skills", "profit", "capacity", "meta"),
}
_FORMULA_STARTS = tuple("=+-@")
_UNQUOTED_LIST = re.compile(r"""(?s)\[[^'"\[(]*\]|\{(?!\s*'|\s*"[^"]*"\s*:).*\}""")
_UNQUOTED_ITEMS = re.compile(r'\s*"((?:[^"\\]|\\.)*)"|([^,;|]+)')
_LONGEST_LITERAL = 1_000_000  # characters; Python's parser needs much memory for more
_UNPARSED = (ValueError, SyntaxError, RecursionError, MemoryError, TypeError, KeyError)


def to_cell(text: str) -> str:
    """Write text so that no spreadsheet runs it as a formula, and ``from_cell`` reads it back."""
    tidy = text and text == text.strip() and text.isprintable()
    if not tidy or text.startswith(("'", "#")) or FOOTER.fullmatch(text):
        return "'" + json.dumps(text)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def from_cell(cell: str) -> str:
    """Undo ``to_cell``. Any other text stays as it is."""
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def list_to_cell(items: Iterable[str]) -> str:
    """Write a list with semicolons or, if an item would not read back from that, as JSON."""
    listed = list(items)
    if all(to_cell(item) == item and not re.search(r'[;|,\["]', item) for item in listed):
        return "; ".join(listed)
    return json.dumps(listed)


def listed(cell: str, *, plain: bool) -> list[str] | dict[str, str] | None:
    """Return the items of ``a; b``, ``a|b`` or ``['a', 'b']``, or the levels in ``{"a": 3}``.

    Return ``None`` if only commas could separate its items. Parentheses and braces group items
    unless ``plain`` is set, as it must be for what ``list_to_cell`` wrote.
    """
    if re.match(r"""\[|[({]\s*['"]""", cell) or (not plain and _UNQUOTED_LIST.fullmatch(cell)):
        return _literal(cell)
    items = split_at(r";|\n", cell, nested=not plain)
    return items if len(items) > 1 else None


def split_at(marks: str, cell: str, *, nested: bool = True) -> list[str]:
    """Split a cell at each of these characters, but if ``nested``, not inside parentheses."""
    item = rf"(?:\([^()]*\)|[^{marks}])+" if nested else f"[^{marks}]+"
    return list(filter(None, map(str.strip, re.findall(item, from_cell(cell)))))


def _literal(cell: str) -> list[str] | dict[str, str]:
    """Parse a list or an object of JSON, Python or PostgreSQL. Nothing is ever evaluated."""
    if _UNQUOTED_LIST.fullmatch(cell):
        found = _UNQUOTED_ITEMS.findall(cell[1:-1])
        return list(filter(None, (re.sub(r"\\(.)", r"\1", q) or bare.strip() for q, bare in found)))
    # Python would run 'a' 'b', as numpy prints a list, together into one string.
    python = "" if re.search(r"""\w['"]\s+['"]\w""", cell) else cell[:_LONGEST_LITERAL]
    for parse, text in ((json.loads, cell), (ast.literal_eval, python)):
        with suppress(*_UNPARSED), warnings.catch_warnings(action="ignore"):
            value = parse(text)
            if isinstance(value, dict):
                return {str(name): str(level) or "0" for name, level in value.items()}
            if not isinstance(value, str) and all(isinstance(item, str) for item in value):
                return sorted(value) if isinstance(value, set) else list(value)
            names = (str(item["name" if "name" in item else "skill"]) for item in value)
            return dict(zip(names, (str(item.get("level", "x")) for item in value), strict=True))
    raise InputError(f"{cell[:60]!r} is not a list of quoted names such as ['a', 'b']")


class Names(dict[str, str]):
    """The known ids of people or tasks, in order.

    Each maps to itself, so that all the edges of one person can share one string.
    """

    def __init__(self, ids: Iterable[str]) -> None:
        super().__init__((id, id) for id in ids)

    def split(self, cell: str) -> list[str]:
        """Return the names in a list. Two that are one id together, as ``Lee, Ann``, stay one."""
        if (items := listed(cell, plain=True)) is not None:
            return list(items)
        if from_cell(cell) in self and "," not in cell:
            return [from_cell(cell)]
        if all(word in self for word in cell.split()):
            return cell.split()
        found: list[str] = []
        for item in split_at(",", cell.strip(";|\n")):
            separate = not found or (item in self and found[-1] in self)
            if not separate and (joined := f"{found[-1]}, {item}") in self:
                found[-1] = joined
            else:
                found.append(item)
        return found

    def spread(self, cells: Iterable[str]) -> list[str]:
        """Return the cells that are not empty, with each list of names as several."""
        found = []
        for cell in filter(None, cells):
            try:
                found += [cell] if cell in self or is_amount(cell) else self.split(cell)
            except InputError:
                found.append(cell)
        return found

    def found_in(self, cell: str) -> set[str]:
        """Return the known ids that a cell holds."""
        return self.keys() & self.spread([from_cell(cell)])
