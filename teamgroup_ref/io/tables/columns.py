"""Which column is which."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from teamgroup_ref.errors import InputError, one_of

_SKILLS = "skills, skill, skill set, skillset, required skills, skills required, skills needed"
_SKILLS += ", expertise, competencies, requirements, tags"
NAMES: dict[str, dict[str, list[str]]] = {
    table: {field: names.split(", ") for field, names in fields.items()}
    for table, fields in {
        "people": {
            "id": "id, person id, user id, employee id, name, person, full name, employee, worker, "
            "freelancer, user, expert, member",
            "skills": _SKILLS,
            "load": "load, max load, load limit, max tasks, max projects, capacity",
            "cost": "cost",
            "meta": "meta",
        },
        "tasks": {
            "id": "id, task id, project id, job id, name, task, project, job, title, job title",
            "skills": _SKILLS,
            "profit": "profit, budget, pay, payment, reward, revenue, value, price, amount",
            "capacity": "capacity, max teams, copies",
            "meta": "meta",
        },
        "edges": {
            "source": "source, from, src, u, a, person a, person 1, node 1, id 1",
            "target": "target, to, dst, v, b, person b, person 2, node 2, id 2",
            "weight": "weight, strength, score, similarity, affinity, w",
        },
        "teams": {
            "task": "task, task id, project, job",
            "members": "members, team, people",
            "count": "count, times",
            "profit": "profit",
        },
        "settings": {"setting": "setting", "value": "value"},
    }.items()
}


def heading(text: str) -> str:
    """``Budget (USD)`` and ``budget`` are one heading."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=.)[(\[].*[)\]]", "", plain[:200]))


def named_by_user(table: str, columns: Mapping[str, str]) -> dict[str, str]:
    """From ``{"profit": ..., "tasks.id": ...}``, what applies to this table."""
    known = {f"{t}.{field}": field for t in NAMES for field in (*NAMES[t], "skill")}
    known |= {field: field for field in known.values()}
    named = {}
    for key in sorted(columns, key=lambda key: "." in key):
        field = one_of(dict(sorted(known.items(), key=lambda item: len(item[0]))), key, "column")
        ours = ("skills" if field == "skill" else field) in NAMES[table]
        if ours and key in (field, f"{table}.{field}"):
            named[field] = columns[key]
    return named


def match(table: str, header: Sequence[str], named: Mapping[str, str]) -> dict[str, list[int]]:
    """For each field, the columns that could be it."""
    headings = [heading(text) for text in header]
    found: dict[str, list[int]] = {}
    for field, name in named.items():
        exact = [at for at, text in enumerate(header) if text == name.strip()]
        alike = [at for at, text in enumerate(headings) if text == heading(name)]
        if exact or alike:
            found["skills" if field == "skill" else field] = exact or alike
    taken = {at for columns in found.values() for at in columns}
    for field, names in NAMES[table].items():
        ranks = {heading(name): rank for rank, name in enumerate(names)}
        fitting = [at for at, text in enumerate(headings) if text in ranks and at not in taken]
        if fitting and field not in found:
            best = min(ranks[headings[at]] for at in fitting)
            # Our own name wins, and so does an id over a name; anything else is for the user.
            sure = best == 0 or field == "id"
            found[field] = [at for at in fitting if not sure or ranks[headings[at]] == best]
    return found


def single(field: str, columns: list[int], header: Sequence[str]) -> int:
    if len(columns) > 1:
        names = " and ".join(repr(header[at]) for at in columns)
        raise InputError(f"{names} could each be the {field}; choose with --column {field}=NAME")
    return columns[0]


def misspelt(table: str, text: str) -> str | None:
    """The field that an ignored column's heading nearly names."""
    fields = {
        heading(name): f for f, names in NAMES[table].items() for name in names if len(name) > 3
    }
    word = heading(text)
    if word in fields:
        return None
    close = get_close_matches(word, fields, n=1, cutoff=0.75)
    within = [field for field in NAMES[table] if len(field) > 3 and field in word]
    return fields[close[0]] if close else next(iter(within), None)
