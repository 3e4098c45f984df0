"""What headings mean: the usual names of each field, and matching a header with them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache

from teamgroup_ref.errors import InputError, one_of

_SKILLS = "skills, skill, skill set, skillset, required skills, skills required, skills needed"
_SKILLS += ", expertise, competencies, requirements, tags / skill name, skill id, required skill"
_SKILLS += ", skill required, competency, competence, key skills, technical skills"
_SKILLS += ", employee skills, job skills, needed skills, technologies"
_FIRST_NAME, _SURNAME = "first name, given name, forename", "surname, last name, family name"
_LEVEL = "level, skill level, proficiency, proficiency level, required level, level required"
_LEVEL += ", min level, minimum level, min proficiency, required proficiency, level needed"
_LEVEL += ", required skill level, min skill level, minimum skill level, minimum proficiency"
_SOURCE = "source, from, src, u, a, person a, person 1, node 1, id 1 / source id, from id"
_SOURCE += ", from node id, user 1, employee 1"
_TARGET = "target, to, dst, v, b, person b, person 2, node 2, id 2 / target id, to id"
_TARGET += ", to node id, user 2, employee 2"
_OF_BOTH = {"skills": _SKILLS, "level": _LEVEL, "meta": "meta"}
# The names after a slash count only where none before it is found.
_NAMES = {
    "people": {
        "id": "id, person id, user id, employee id, name, person, full name, employee, worker, "
        "freelancer, user, expert, member / emp id, staff id, worker id, member id, student id, "
        "candidate id, freelancer id, resource id, employee number, employee no, employee name, "
        "staff name, person name, worker name, member name, student name, candidate name, "
        "resource name, user name, team member, staff, student, candidate, resource, "
        f"your name, what is your name, {_FIRST_NAME}",
        "surname": _SURNAME,
        "load": "load, max load, load limit, max tasks, max projects, capacity",
        "cost": "cost",
        **_OF_BOTH | {"level": f"{_LEVEL}, rating, score, skill rating, skill score, has skill"},
    },
    "tasks": {
        "id": "id, task id, project id, job id, name, task, project, job, title, job title / "
        "project code, project number, task name, project name, job name, task title, "
        "project title",
        "profit": "profit, budget, pay, payment, reward, revenue, value, price, amount / "
        "project budget, project value, expected profit",
        "capacity": "capacity, max teams, copies",
        **_OF_BOTH,
    },
    "edges": {
        "source": _SOURCE,
        "target": _TARGET,
        "weight": "weight, strength, score, similarity, affinity, w / value, rating, trust",
        "sign": "sign, polarity",
    },
    "apart": {
        "source": f"{_SOURCE}, person, name, id, employee, name 1, first, member 1, student 1",
        "target": f"{_TARGET}, avoid, avoids, apart from, not with, other, name 2, second, "
        "member 2, student 2, avoid 1",
        "weight": "weight",
        "sign": "sign",
    },
    "teams": {
        "task": "task, task id, project, job / task name, project name, project id",
        "members": "members, team, people / team members, member 1, person 1, student 1",
        "member": "member, person, name, student, employee, full name, member name, student name "
        f"/ {_FIRST_NAME}",
        "surname": _SURNAME,
        "group": "group, team number, team id, team name, group name, group id, group number",
        "count": "count, times",
        "profit": "profit",
    },
    "settings": {"setting": "setting", "value": "value"},
}
_ROLES = {
    "time": "timestamp|(start|completion|submission)time|recordeddate|submitted(at|on)?",
    "email": "(your|work|recipient)?e?mail(address)?",
    "name": "(your|full)?name",
    "first name": "(first|given|fore)name",
    "one skill": "skill(name|id|required)?|requiredskill|competenc[ey]",
    "series": r"(required|needed)?skills?(\d+|[a-h])"
    r"|(primary|secondary|tertiary|main|other|additional)skills?",
}
GAP = re.compile(r"[\s_.:(\[/-]+|(?<=[a-z])(?=[A-Z])")
"""What may stand between a heading's prefix and the name that follows it."""
AVOIDED = re.compile(r"(?i)avoid|\b(can)?not\b|n['\u2019]t\b|never|apart|conflict|dislike")
"""Headings of people whom somebody will not work with."""
IN_CHARGE = re.compile(r"(?i)by$|manager|supervisor|boss|lead|owner|author|reports?.?to|mentor")
"""Headings of people who are responsible for a row, and no part of it."""
_KEY = re.compile(r"(?i:(\b|_)(id|key|code|number|no|ref|reference|login)\.?$)|[a-z]I[dD]$")
_KEY_OF_A_ROW = re.compile(r"(?i)skill|competenc|level|^(row|record|entry|line)")
_TIME = re.compile(r"(?i)\b(h|hrs?|hours?|minutes?|days?|weeks?|months?|fte|points?|pts)\b|%")
_COUNTED = re.compile(r"(?i)project|task|team|job|times|copies")
_MONEY = re.compile(r"[$€£¥₹/]|(?i:\b(usd|eur|gbp|chf|inr|per)\b)")


@lru_cache(maxsize=4096)
def heading(text: str) -> str:
    """Reduce a heading to what matters, so that ``Budget (USD)`` and ``budget`` are the same."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[].*[)\]]", "", plain[:200]))


def _ranks(names: str) -> dict[str, tuple[int, int]]:
    """The tier of each name, which is 1 after the slash, and its place in that tier."""
    tiers = enumerate(tier.split(", ") for tier in names.split(" / "))
    ranked = [(heading(name), (tier, at)) for tier, own in tiers for at, name in enumerate(own)]
    return dict(reversed(ranked))


_RANKS = {table: {field: _ranks(own[field]) for field in own} for table, own in _NAMES.items()}
SKILL_FORMS = ("skills", "skill", "matrix")
"""Lists in cells, a row for each skill, and a column for each."""
FIGURES = ("load", "cost", "profit", "capacity", "weight")


class MissingColumnError(InputError):
    """No row names the columns that the table needs."""


def role(text: str) -> str | None:
    """Say what a heading shows about its column, beyond any field that it names.

    ``time``, ``email`` and ``name`` can show two rows to be one person, and a ``first name`` needs
    a surname. Under ``one skill`` there is a row for each, and ``series`` is such as ``Skill 2``.
    """
    return next((one for one, words in _ROLES.items() if re.fullmatch(words, heading(text))), None)


def is_key(text: str) -> bool:
    """Say whether it is a heading such as ``Badge ID``, and not the key of a skill or a row."""
    return bool(_KEY.search(text[:200])) and not _KEY_OF_A_ROW.search(text)


def is_counter(cells: Sequence[str]) -> bool:
    """Say whether the cells count up from 0 or from 1."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, first)) for first in (0, 1))


def family_of(place: int, header: Sequence[str]) -> list[int]:
    """List the columns whose headings differ from this one's only in a number or a letter."""
    stems = [re.sub(r"\d+", "", re.sub("^[a-h]$", "?", heading(text))) for text in header]
    return [at for at, stem in enumerate(stems) if at == place or stem == stems[place] != ""]


def _wrong_unit(field: str, text: str) -> bool:
    """Whether the heading has a unit of time, which is no number of teams and no money."""
    unit = " ".join(re.findall(r"(?<=.)[(\[](.*)[)\]]", text[:200]))
    excuse = {"load": _COUNTED, "capacity": _COUNTED, "profit": _MONEY}.get(field)
    return bool(excuse and _TIME.search(unit) and not excuse.search(unit))


def named_by_user(table: str, columns: Mapping[str, str | Sequence[str]]) -> dict[str, list[str]]:
    """Return the headings that ``--column`` gives for each field of this table."""
    known = {f"{t}.{field}": field for t in _NAMES for field in (*_NAMES[t], *SKILL_FORMS, "id")}
    known = {field: field for field in known.values()} | known
    named = {}
    for key in sorted(columns, key=lambda key: "." in key):
        field, given = one_of(known, key, "column"), columns[key]
        names = [given] if isinstance(given, str) else list(dict.fromkeys(given))
        if len(names) > 1 and field not in ("skills", "matrix", "target", "members"):
            raise InputError(f"--column {key} is given {len(names)} times, but is one column")
        ours = ("skills" if field in SKILL_FORMS else field) in _NAMES[table]
        # The edges have the same fields as the pairs, and a bare one is meant for them.
        if ours and (key == f"{table}.{field}" or (key == field and table != "apart")):
            named[field] = names
    return named


def places_of(name: str, header: Sequence[str]) -> list[int]:
    """Find the column that the user has named, or those of a range such as ``FIRST..LAST``."""
    exact = [at for at, text in enumerate(header) if text == name.strip()]
    ends = [places_of(end, header) for end in name.split("..", 1) if ".." in name]
    if not exact and ends and all(ends):
        return list(range(ends[0][0], ends[1][-1] + 1))
    return exact or [at for at, text in enumerate(header) if heading(text) == heading(name)]


def candidates(table: str, field: str, header: Sequence[str]) -> list[int]:
    """List the columns whose headings are names of the field, the likeliest first."""
    ranks = _RANKS[table][field]
    found = [at for at, text in enumerate(header) if heading(text) in ranks]
    found = [at for at in found if not _wrong_unit(field, header[at])]
    return sorted(found, key=lambda at: ranks[heading(header[at])])


def match(table: str, header: Sequence[str], named: dict[str, list[str]]) -> dict[str, list[int]]:
    """Find the columns that could be each field: those that are ``named``, or else by heading."""
    found: dict[str, list[int]] = {}
    for field, names in named.items():
        if places := [at for name in names for at in places_of(name, header)]:
            found["skills" if field in SKILL_FORMS else field] = list(dict.fromkeys(places))
    taken = {at for columns in found.values() for at in columns}
    for field, ranks in _RANKS[table].items():
        fitting = [at for at in candidates(table, field, header) if at not in taken]
        if fitting and field not in found:
            rank = {at: ranks[heading(header[at])] for at in fitting}
            # Our own name wins, and so does an id over a name; anything else is for the user.
            alike = 2 if (best := rank[fitting[0]]) == (0, 0) or field in ("id", "level") else 1
            found[field] = sorted(at for at in fitting if rank[at][:alike] == best[:alike])
    if "id" in _NAMES[table] and len(header) > 1 and header[0] in ("", "Unnamed: 0"):
        found.setdefault("id", [0])  # the corner of a matrix, or an index that pandas wrote
    return found


def misspelt(table: str, text: str) -> str | None:
    """Return the field of numbers that a heading nearly names, unless it speaks of time."""
    for field in _NAMES[table].keys() & FIGURES:
        ranks = _RANKS[table][field]
        names = [name for name, (tier, _) in ranks.items() if len(name) > 3 and tier == 0]
        close = get_close_matches(heading(text), names, n=1, cutoff=0.8)
        within = field != "cost" and re.search(rf"(?i)(\b|_|work){field}", text)
        if (close or within) and not _TIME.search(text):
            return field
    return None
