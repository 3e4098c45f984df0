"""JSON that stands for a table: a list of records, or an object by id."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.text import dumps, shallow
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.columns import match
from teamgroup_ref.io.tables.sheets import Cell, Row, Sheet


def unwrapped(value: Any, names: tuple[str, ...]) -> Any:
    """Of ``{"people": [...]}``, the list."""
    inner = (
        (value[key] for key in value if key.casefold() in names) if isinstance(value, dict) else ()
    )
    return next((one for one in inner if isinstance(one, list | dict)), value)


def is_skill_lists(value: Any) -> bool:
    return isinstance(value, list) and all(
        isinstance(one, list) and all(type(skill) in (str, int) for skill in one) for one in value
    )


def sheet_of(value: Any, kind: str) -> Sheet:
    """Rows count the items from 1."""
    records = _records(shallow(value), kind)
    usual = ["source", "target"] if kind in ("edges", "apart") else ["id", "skills"]
    header = list(dict.fromkeys(key for record in records for key in record)) or usual
    rows: list[Row] = [(0, list(header))]
    rows += ((at, [cell_of(one.get(key)) for key in header]) for at, one in enumerate(records, 1))
    return Sheet(lambda: iter(rows), noun="item")


def _records(value: Any, kind: str) -> list[dict[str, Any]]:
    if isinstance(value, dict) and kind in ("people", "tasks"):
        fields = (match(kind, list(one), {}) for one in value.values() if isinstance(one, dict))
        whole = any({"skills", "profit"} & found.keys() for found in fields)
        return [
            one | {"id": id} if whole and isinstance(one, dict) else {"id": id, "skills": one}
            for id, one in value.items()
        ]
    paired = kind in ("edges", "apart")
    if paired and isinstance(value, dict) and all(isinstance(v, list) for v in value.values()):
        return [{"source": id, "target": others} for id, others in value.items()]
    if not paired and is_skill_lists(value):  # ids are positions, as in their edge lists
        return [{"id": str(at), "skills": skills} for at, skills in enumerate(value)]
    if isinstance(value, list):
        if paired and all(isinstance(one, list) and len(one) in (2, 3) for one in value):
            return [dict(zip(("source", "target", "weight"), one, strict=False)) for one in value]
        if all(isinstance(one, dict) for one in value):
            return value
    usual = (
        "pairs, an object from id to neighbours, or a node-link graph"
        if paired
        else "skill lists, or an object from id to skills"
    )
    raise InputError(f"JSON for the {kind} alone must be a list of records or of {usual}")


def cell_of(value: Any) -> Cell:
    if isinstance(value, list):
        return dumps([one if isinstance(one, dict) else str(one) for one in value], depth=0)
    if isinstance(value, dict):
        return dumps(value, depth=0)
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        with suppress(InputError):
            return as_decimal(value, "it")
    text = "" if value is None else str(value).strip()
    return to_cell(text) if text.startswith("'") else text
