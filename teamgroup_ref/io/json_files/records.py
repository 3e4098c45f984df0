"""Reading records as a table: those of a JSON file, and the nodes and edges of a graph."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.io.tables.cells import to_cell
from teamgroup_ref.io.tables.columns import match
from teamgroup_ref.io.tables.sheets import Cell, Sheet

EDGE_KEYS = ("source", "target", "weight")


def is_skill_lists(value: Any) -> bool:
    """Say whether the JSON is a list of skill lists, in which each id is a position."""
    return isinstance(value, list) and all(
        isinstance(one, list) and all(type(skill) in (str, int) for skill in one) for one in value
    )


def records_in(value: Any, kind: str) -> list[dict[str, Any]]:
    """Turn any form of JSON that may hold the table of this kind into a list of records."""
    paired = kind in ("edges", "apart")
    if isinstance(value, dict) and not paired:
        fields = (match(kind, list(one), {}) for one in value.values() if isinstance(one, dict))
        whole = any({"skills", "profit"} & found.keys() for found in fields)
        return [
            one | {"id": id} if whole and isinstance(one, dict) else {"id": id, "skills": one}
            for id, one in value.items()
        ]
    if isinstance(value, dict) and all(isinstance(others, list) for others in value.values()):
        return [{"source": id, "target": others} for id, others in value.items()]
    if not paired and is_skill_lists(value):
        return [{"id": str(at), "skills": skills} for at, skills in enumerate(value)]
    if isinstance(value, list) and all(isinstance(one, dict) for one in value):
        return value
    is_pairs = isinstance(value, list) and all(isinstance(one, list) for one in value)
    if paired and is_pairs and set(map(len, value)) <= {2, 3}:
        return [dict(zip(EDGE_KEYS, one, strict=False)) for one in value]
    forms = "pairs, an object from id to neighbours, or a node-link graph"
    forms = forms if paired else "skill lists, or an object from id to skills"
    raise InputError(f"JSON for the {kind} alone must be a list of records or of {forms}")


def sheet_of(records: Sequence[Mapping[str, Cell]], kind: str, noun: str) -> Sheet:
    """Make a sheet with a column for each key. A message calls each record ``noun``, from 1."""
    usual = EDGE_KEYS[:2] if kind in ("edges", "apart") else ("id", "skills")
    keys = list(dict.fromkeys(chain.from_iterable(records)) or usual)
    rows = [list[Cell](keys), *([record.get(key, "") for key in keys] for record in records)]
    return Sheet(lambda: enumerate(rows), noun=noun)


def cell_of(value: Any, is_number: bool = False) -> Cell:
    """Turn a value into a table's cell. With ``is_number``, text is tried as a number too."""
    if is_number or isinstance(value, int | Decimal):
        with suppress(InputError):
            return as_decimal(value, "it")
    if isinstance(value, list):  # networkx pads a list of one item when it writes GML
        items = [one for one in value if one != "_networkx_list_start"]
        return dumps([one if isinstance(one, dict) else str(one) for one in items], depth=0)
    if isinstance(value, dict):
        return dumps(value, depth=0)
    text = "" if value is None else str(value).strip()
    return to_cell(text) if text.startswith("'") else text
