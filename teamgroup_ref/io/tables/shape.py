"""A table's shape: which column is what, and how it gives skills."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import column_option, quoted
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.amounts import is_amount
from teamgroup_ref.io.tables.levels import level
from teamgroup_ref.io.tables.rows import is_summary
from teamgroup_ref.io.tables.sheets import Cell

Form = Literal["skills", "skill", "matrix"]
_TOP_LEVEL = 10  # in a matrix that nobody has named; above it, a column is ages or hours
_NO_SKILL = re.compile(
    r"(total|priority|hours|days|weeks|months|duration|years|experience|age|rate|cost|budget|unnamed"
    r"|capacity|level|grade|rank|remote|active|urgent|available|availability|seniority|teamsize)"
    r"(\d*|hours|days|weeks|months|years|ofexperience|experience|skills)|no|nr|row|index|count|id|"
)
_HINTS = {
    "time": "timestamp|(start|completion|submission)time|recordeddate|submitted(at|on)?",
    "email": "(your|work|recipient)?e?mail(address)?",
    "name": "(your|full)?name",
}
_NUMBERS_IN_ORDER = {"people": ("load", "cost"), "tasks": ("profit", "capacity")}
_IN_ORDER = {"edges": ("source", "target", "weight"), "teams": ("task", "members", "count")}
_IN_ORDER["apart"] = _IN_ORDER["edges"]


class MissingColumnError(InputError):
    """No row names the columns that the table needs."""


@dataclass
class Shape:
    header: Sequence[str]
    at: dict[str, int] = field(default_factory=dict)
    skills: list[int] = field(default_factory=list)
    form: Form = "skills"
    doubts: list[str] = field(default_factory=list)
    hints: dict[str, int] = field(default_factory=dict)
    """Columns that are not read, but show whether two rows are one person."""
    items: dict[int, str] = field(default_factory=dict)
    """The skill of a column in a matrix, where that is only part of its heading."""

    def skill_of(self, place: int) -> str:
        return self.items.get(place, self.header[place])

    @property
    def ignored(self) -> list[int]:
        used = {*self.at.values(), *self.skills}
        return [at for at, text in enumerate(self.header) if text and at not in used]

    def __str__(self) -> str:
        meaning = {"load": "load (teams at once)", "capacity": "capacity (times it can be done)"}
        parts = [f"{meaning.get(f, f)} from {self.header[at]!r}" for f, at in self.at.items()]
        if self.skills:
            how = {"skills": "skills", "skill": "a skill a row", "matrix": "a skill a column"}
            parts.insert(1, f"{how[self.form]} from {self.named(self.skills)}")
        return "; ".join(parts + [f"ignored {self.named(self.ignored)}"] * bool(self.ignored))

    def named(self, places: Sequence[int]) -> str:
        return quoted(list(map(self.skill_of, places)))


class Sample:
    """The first rows, by column, without any row of totals."""

    def __init__(self, rows: Sequence[Sequence[Cell]], not_held: Collection[str] = ()) -> None:
        self._rows = [row for row in rows if not any(map(is_summary, row[:1]))]
        self._not_held = {answer.strip().casefold() for answer in not_held}

    def __getitem__(self, at: int) -> list[str]:
        return [str(row[at]) if at < len(row) else "" for row in self._rows]

    def numeric(self, at: int) -> bool:
        return any(self[at]) and all(is_amount(cell) for cell in set(self[at]) if cell)

    def marks(self, at: int) -> bool:
        """Mostly: a stray cell must be reported, and not lose the column in silence."""
        if not self._not_held.isdisjoint(map(str.casefold, self[at])):
            return True
        levels = [value for value in map(level, self[at]) if value != 0]
        return 2 * sum(value is not None and value <= _TOP_LEVEL for value in levels) >= len(levels)


def by_position(
    kind: str, rows: Sequence[Sequence[Cell]], taken: Collection[str]
) -> dict[str, list[str]]:
    """With no header: the id, skills up to the first column of numbers, then those in order."""
    sample, places = Sample(rows), range(max(map(len, rows), default=0))
    if kind in _IN_ORDER:
        found = {name: [at] for name, at in zip(_IN_ORDER[kind], places, strict=False)}
    else:
        numbers = [at for at in places[2:] if sample.numeric(at)]
        found = {"id": [0], "skills": list(places[1 : min(numbers, default=len(places))])}
        found |= {name: [at] for name, at in zip(_NUMBERS_IN_ORDER[kind], numbers, strict=False)}
    named = {
        name: [str(at + 1) for at in own if str(at + 1) not in taken] for name, own in found.items()
    }
    return {name: own for name, own in named.items() if own}


def shape_of(
    kind: str,
    header: Sequence[str],
    sample: Sample,
    named: Mapping[str, list[str]],
    required: Collection[str],
) -> Shape:
    found, shape = columns.match(kind, header, named), Shape(header)
    given = [f for f in named if any(columns.places_of(name, header) for name in named[f])]
    if kind in _NUMBERS_IN_ORDER:
        _find_skills(kind, shape, found, given, sample)
    if (
        "weight" in found
        and "weight" not in given
        and columns.candidates(kind, "weight", header)[0][0]
    ):
        found["weight"] = list(filter(sample.numeric, found["weight"]))  # a value may be a word

    found = {name: places for name, places in found.items() if places}
    if missing := [name for name in required if not (found | {"skills": shape.skills}).get(name)]:
        raise MissingColumnError(_missing(kind, missing, header))
    for name, places in found.items():
        if len(places) > 1 and name != "level":
            raise _could_each_be(kind, name, [header[at] for at in places])
        shape.at[name] = places[0]
    shape.at = dict(sorted(shape.at.items(), key=lambda item: item[0] != "id"))
    if "id" in shape.at and "id" not in given:
        _look_past_row_numbers(kind, shape, sample)
    if "surname" in shape.at and "surname" not in given and not _needs_surname(shape, sample):
        del shape.at["surname"]
    if "member" in shape.at:
        del shape.at["members"]
    elif "members" in shape.at:
        others = columns.family_of(shape.at["members"], header)[1:]
        shape.at |= {f"members {n}": at for n, at in enumerate(others, 2)}
    elif kind == "apart":
        others = [at for at in columns.family_of(shape.at["target"], header) if at in shape.ignored]
        shape.at |= {f"target {n}": at for n, at in enumerate(others, 2)}
    elif kind == "people" and "id" in shape.at:
        _find_hints(shape, "id" in given)
    if shape.form != "skill":
        shape.at.pop("level", None)
    _doubt_ignored(kind, shape, sample)
    return shape


def _needs_surname(shape: Shape, sample: Sample) -> bool:
    """Beside a first name, or where it tells namesakes apart."""
    own = shape.at.get("id", shape.at.get("member", 0))
    names, surnames = sample[own], sample[shape.at["surname"]]
    full = {pair for pair in zip(names, surnames, strict=True) if all(pair)}
    return columns.is_first_name(shape.header[own]) or len(full) > len(dict(full))


def _hint(text: str) -> str | None:
    return next(
        (h for h, words in _HINTS.items() if re.fullmatch(words, columns.heading(text))), None
    )


def _find_hints(shape: Shape, id_given: bool) -> None:
    for at, text in enumerate(shape.header):
        if hint := _hint(text):
            shape.hints.setdefault(hint, at)
    name, own = shape.hints.pop("name", None), columns.heading(shape.header[shape.at["id"]])
    if name is not None and "time" in shape.hints and own in ("id", "responseid"):
        shape.hints["name"] = name
        if not id_given:
            option = column_option("people", "id", shape.header[name])
            shape.doubts.append(f"people go by their response's number; for names, give {option}")


def _could_each_be(kind: str, name: str, headings: Sequence[str]) -> InputError:
    return InputError(
        f"{' and '.join(map(repr, headings))} could each be the {name}; choose with "
        f"--column {kind}.{name}=NAME"
    )


def _missing(kind: str, missing: Sequence[str], header: Sequence[str]) -> str:
    ways = [f"name it with --column {kind}.{missing[0]}=NAME"]
    ways += [f"give --column {kind}.matrix=FIRST..LAST for a column a skill"] * (
        "skills" in missing
    )
    ways += ["give --default-profit"] * (list(missing) == ["profit"])
    ways += ["give --no-header if this row is data"] * (len(missing) > 1)
    return f"no {' or '.join(missing)} column among {quoted(header)}; {', or '.join(ways)}"


def _find_skills(
    kind: str, shape: Shape, found: dict[str, list[int]], given: Collection[str], sample: Sample
) -> None:
    header, shape.skills = shape.header, found.pop("skills", [])
    shape.items = {at: item for at, item in columns.grid_items(header).items() if sample.marks(at)}
    if form := next((form for form in ("matrix", "skill") if form in given), None):
        shape.form = form  # type: ignore[assignment]
        shape.items = columns.grid_items(header)
        return
    if "skills" not in given:
        shape.skills = [at for at in shape.skills if at not in shape.items]
    if len(shape.skills) > 1 and "skills" not in given:
        if len({columns.heading(header[at]) for at in shape.skills}) > 1:
            raise _could_each_be(kind, "skills", [header[at] for at in shape.skills])
    elif len(shape.skills) == 1 and columns.names_one_skill(header[shape.skills[0]]):
        shape.form = "skill"
    if shape.skills:
        shape.items = {}
        return

    used = {at for places in found.values() for at in places}
    left = [at for at, text in enumerate(header) if text and at not in used and not _hint(text)]
    numbered = [at for at in left if columns.is_numbered_skill(header[at])]
    if numbered and not all(map(sample.marks, numbered)):
        shape.skills = numbered
        return
    left = [at for at in left if not _NO_SKILL.fullmatch(columns.heading(shape.skill_of(at)))]
    marked = list(filter(sample.marks, left))
    if numbered and _could_be_skill_numbers([sample[at] for at in numbered]):
        span = f"{header[numbered[0]]}..{header[numbered[-1]]}"
        raise InputError(
            f"{shape.named(numbered)} could hold levels, or the numbers of skills; give "
            f"{column_option(kind, 'matrix', span)} for levels, or "
            + column_option(kind, "skills", span)
        )
    enough = shape.items or len(marked) >= max(2, len(left) / 2)
    if enough and any(any(sample[at]) for at in marked):
        shape.skills, shape.form = marked, "matrix"


def _could_be_skill_numbers(cells: Sequence[Sequence[str]]) -> bool:
    rows = [[cell for cell in row if cell] for row in zip(*cells, strict=True)]
    numbers = all(cell.isdigit() for row in rows for cell in row)
    varied = len({cell for row in rows for cell in row}) > 2
    return numbers and varied and all(len(set(row)) == len(row) for row in rows)


def _look_past_row_numbers(kind: str, shape: Shape, sample: Sample) -> None:
    """An export's ``id`` may number its rows, beside the column that says whose each row is."""
    header, own = shape.header, shape.at["id"]
    others = [at for *_, at in columns.candidates(kind, "id", header) if at != own]
    others = [at for at in others if not columns.is_first_name(header[at])]
    ids = sample[own]
    if columns.heading(header[own]) != "id" or len(set(ids)) < len(ids) or not others:
        return
    keys = [at for at in others if re.search("(id|no|number|code)$", columns.heading(header[at]))]
    other = (keys or others)[0]
    values, figures = (
        sample[other],
        [sample[at] for f, at in shape.at.items() if f in _NUMBERS_IN_ORDER[kind]],
    )
    repeats = len(set(values)) < len(values) and all(values)
    one_each = not any(re.search(r"[;|,\n]", cell) for at in shape.skills for cell in sample[at])
    agrees = len(set(zip(values, *figures, strict=True))) == len(set(values))
    grouped = repeats and agrees and shape.form != "matrix" and one_each
    responses = shape.form != "skill" and "time" in map(_hint, header)
    if keys and grouped and (shape.form == "skill" or kind == "people"):
        shape.at["id"], shape.form = other, "skill"
    elif grouped and (keys or (4 * len(set(values)) <= 3 * len(values) and not responses)):
        skills = header[shape.skills[0]]
        raise InputError(
            f"{header[own]!r} and {header[other]!r} could each be the id; give "
            f"{column_option(kind, 'id', header[own])}, or for a row a skill "
            f"{column_option(kind, 'id', header[other])} {column_option(kind, 'skill', skills)}"
        )
    elif keys:
        shape.doubts.append(
            f"{header[own]!r} is taken as the id; if it only numbers the rows, give "
            + column_option(kind, "id", header[other])
        )


def _doubt_ignored(kind: str, shape: Shape, sample: Sample) -> None:
    unweighted = kind == "edges" and not {"weight", "sign"} & shape.at.keys()
    for at in shape.ignored:
        text = shape.header[at]
        name = columns.misspelt(kind, text) or (
            "weight" if unweighted and sample.numeric(at) else None
        )
        if name and (name != "skills" or shape.form != "skill"):
            why = ", since its unit does not fit" * columns.wrong_unit(name, text)
            why += ", so every tie weighs 1" * (name == "weight" and unweighted)
            shape.doubts.append(
                f"the column {text!r} is ignored{why}; if it is the {name}, give "
                + column_option(kind, name, text)
                + ", once for each such column" * (name == "skills")
            )
