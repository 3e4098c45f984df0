"""Marks and levels: does this cell say that a skill is held?"""

import re

_NO = {
    "",
    "-",
    "\u2013",
    "\u2014",
    "no",
    "n",
    "false",
    "none",
    "n/a",
    "na",
    "null",
    "nan",
    "✗",
    "✘",
    "❌",
    "☐",
}
_YES = {"x", "yes", "y", "true", "✓", "✔", "✔️", "✅", "☑", "√", "•", "●", "required"}
_WORDS = (
    "novice|beginner|basic|junior|low|intermediate|medium|competent|good|proficient|advanced|"
    "senior|high|expert|master"
)
_TOP = 100  # so that ISO 9001:2015 has no level
_LEVEL = re.compile(
    rf"(?i)(?:(?:level |l)?(\d{{1,3}}(?:[.,]\d+)?)%?|{_WORDS}|\*+|★+)(?: ?[-/(].*)?"
)
_AFTER_A_NAME = re.compile(r"(.*?\S) ?(?:[:=] ?([^:=]+)|\(([^()]+)\))")


def level(cell: object) -> float | None:
    """0 for not held, 1 for a mark or a word, or the number; ``None`` if it is no level."""
    text = str(cell).strip().casefold()
    if text in _NO or text in _YES:
        return float(text in _YES)
    if not (found := _LEVEL.fullmatch(text)):
        return None
    value = float((found[1] or "1").replace(",", "."))
    return value if value <= _TOP else None


def split_level(item: str) -> tuple[str, float] | None:
    """Of ``sql:3`` or ``sql (expert)``."""
    found = _AFTER_A_NAME.fullmatch(item[:300])
    value = level(found[2] or found[3]) if found else None
    return None if found is None or value is None else (found[1], value)
