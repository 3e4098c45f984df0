"""Text and lists in table cells, both ways."""

import ast
import json
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress

from teamgroup_ref.errors import InputError

FOOTER = re.compile(r"(?i)(grand )?totals?:?|sum")
OUR_HEADERS = {
    "people": ("id", "skills", "load", "cost", "meta"),
    "tasks": ("id", "skills", "profit", "capacity", "meta"),
}
_FORMULA_STARTS = tuple("=+-@")
_OUTSIDE_BRACKETS = re.compile(r"(?:\([^()]*\)|[^,])+")
_LONGEST_LIST = 1_000_000


def to_cell(text: str) -> str:
    """A cell that no spreadsheet runs as a formula, and that ``from_cell`` reads back exactly."""
    tidy = text and text == text.strip() and text.isprintable()
    if not tidy or text.startswith(("'", "#")) or FOOTER.fullmatch(text):
        return "'" + json.dumps(text)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def from_cell(cell: str) -> str:
    if cell.startswith("'\""):
        with suppress(ValueError):
            return str(json.loads(cell[1:]))
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def list_to_cell(items: Iterable[str]) -> str:
    listed = list(items)
    if all(to_cell(item) == item and not re.search(r'[;|,\["]', item) for item in listed):
        return "; ".join(listed)
    return json.dumps(listed)


def explicit_items(cell: str) -> list[str] | None:
    """The items of ``['a', 'b']``, ``a; b`` or ``a|b``; ``None`` if only commas could part them."""
    if cell.startswith("[") or re.match(r"""[({]\s*['"]""", cell):
        return _literal(cell)
    if re.search(r"[;|\n]", cell):
        return [item.strip() for item in re.split(r"[;|\n]", from_cell(cell)) if item.strip()]
    return None


def comma_items(cell: str) -> list[str]:
    """A comma inside parentheses parts nothing."""
    return [item.strip() for item in _OUTSIDE_BRACKETS.findall(from_cell(cell)) if item.strip()]


def _literal(cell: str) -> list[str]:
    """Parsed, never evaluated."""
    if cell.endswith("]") and not re.search(r"""['"\[(]""", cell[1:]):
        return [item.strip() for item in re.split("[,;|]", cell[1:-1]) if item.strip()]
    with suppress(ValueError, RecursionError):
        if all(isinstance(item, str) for item in json.loads(cell)):
            return list(json.loads(cell))
    with (
        suppress(SyntaxError, ValueError, RecursionError, MemoryError),
        warnings.catch_warnings(action="ignore"),
    ):
        tree = ast.parse(cell[:_LONGEST_LIST], mode="eval").body
        if isinstance(tree, ast.List | ast.Tuple | ast.Set):
            items = [item.value if isinstance(item, ast.Constant) else None for item in tree.elts]
            # Python would run 'a' 'b', as numpy prints a list, together into one string.
            if all(isinstance(item, str) for item in items) and not re.search(
                r"""\w['"]\s+['"]\w""", cell
            ):
                return [str(item) for item in items]
    raise InputError(f"{cell[:60]!r} is not a list of quoted names such as ['a', 'b']")
