"""Reading marks such as x and levels such as 3, which say whether a skill is held."""

import re
from collections.abc import Collection
from functools import lru_cache

_NO = {*"-\u2013\u2014✗✘❌☐", "", "no", "n", "false", "none", "n/a", "na", "null", "nan"}
_YES = {"x", "yes", "y", "true", "✓", "✔", "✔️", "✅", "☑", "√", "•", "●", "required"}
_DEGREES = (
    "very|somewhat|slightly|fairly|quite|pretty|extremely|moderately|highly|reasonably|strongly|"
    "completely|a little|a bit|a lot of|some|limited|extensive|working"
)
_QUALITIES = "confiden(?:t|ce)|comfortable|familiar|experienced?|skilled|knowledge(?:able)?|agree"
_WORDS = (
    f"(?:(?:{_DEGREES}) )?(?:novice|beginner|basic|junior|low|intermediate|medium|competent|good|"
    f"proficient|advanced|senior|high|expert|master|fair|excellent|fluent|{_QUALITIES})"
)
_DENIAL = re.compile(
    r"(?:(?:level |l)?\d{1,3}\W+)?(?:i(?: have|'ve| am|'m| do)? )?"
    r"(?:(?:no|not|zero|don['\u2019]t|cannot|can['\u2019]t)"
    r"(?: (?!help|supervis|need)\w+){0,3}? "
    rf"(?:{_QUALITIES}|competen\w+|proficien\w+|capab\w+|good|skills?|trained|training|"
    r"at all|applicable|required|exposure|idea|know|used|perform|do)\b.*|never\b.*|none\b.*|"
    r"(?:(?:very|strongly|somewhat) )?(?:unfamiliar|unskilled|untrained|inexperienced|disagree|"
    r"unconfident|uncomfortable|n/a|no)\W*\d?\W*)"
)
_TOP = 100  # so that ISO 9001:2015 has no level
_LEVEL = re.compile(
    rf"(?i)(?:(?:level |l)?(\d{{1,3}}(?:[.,]\d+)?)%?|{_WORDS}|\*+|★+)"
    r"\+?(?: ?[-\u2013/(=].*|[.:] \D.*)?"
)
_BEFORE_A_LEVEL = r"[:=≥]|>=| - (?=[^-(\[]+$)"
_AFTER_A_NAME = rf"(.*?\S) ?(?:(?:{_BEFORE_A_LEVEL}) ?([^:=]+)|[(\[]([^()]+?)(?: years?)?[)\]])"


@lru_cache(maxsize=4096)
def _level(text: str) -> float | None:
    if text in _NO or text in _YES:
        return float(text in _YES)
    if _DENIAL.fullmatch(text):
        return 0.0
    if not (found := _LEVEL.fullmatch(text)):
        return None
    value = float((found[1] or "1").replace(",", "."))
    return value if value <= _TOP else None


def level(cell: object, not_held: Collection[str] = ()) -> float | None:
    """Return 0 for not held, 1 for a mark or a word, the number, or ``None`` if it is no level.

    Once the user has said which answers mean ``not_held``, any text that is left means held.
    """
    text = str(cell).strip().casefold()[:300]
    if not_held and any(text == answer.strip().casefold() for answer in not_held):
        return 0.0
    return 1.0 if not_held and _level(text) is None else _level(text)


@lru_cache(maxsize=4096)
def reaches(held: str, asked: str) -> bool:
    """Say whether the level that is held is known to reach the one that a task asks for."""
    own, least = level_number(held), level_number(asked)
    if least is None:
        return asked.casefold() in (*_YES, held.casefold())
    return (1 if own is None else own) >= least


def level_number(text: str) -> float | None:
    """Return the number in a level such as ``3`` or ``3 - Good``, or how many stars it has."""
    if re.fullmatch(r"\*+|★+", text):
        return len(text)
    found = _LEVEL.fullmatch(text[:300])
    return float(found[1].replace(",", ".")) if found and found[1] else None


def split_level(item: str) -> tuple[str, str] | None:
    """Split ``sql:3`` or ``sql (expert)`` into the skill and the level, if it has one."""
    found = re.fullmatch(_AFTER_A_NAME, item[:300])
    mark = found and (found[2] or found[3]).strip()
    return (found[1], mark) if found and mark and level(mark) is not None else None
