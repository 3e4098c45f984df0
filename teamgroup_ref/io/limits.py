"""What a file may hold. Past these it is refused before the work is done."""

from teamgroup_ref.errors import InputError

MOST_BYTES = 1 << 30
"""After decompression."""
MOST_DEPTH = 64
MOST_ROWS = {"people": 2_000_000, "tasks": 2_000_000, "edges": 20_000_000, "teams": 20_000_000}
MOST_ROWS["apart"] = MOST_ROWS["edges"]
MOST_SKILL_ROWS = 20_000_000
"""In a table with a row for each skill."""


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"holds more than the limit of {MOST_BYTES:,} bytes, once decompressed")


def require_count(what: str, count: int) -> None:
    if count > MOST_ROWS[what]:
        raise InputError(f"holds more than the limit of {MOST_ROWS[what]:,} {what}")
