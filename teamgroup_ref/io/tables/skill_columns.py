"""Choosing the columns that give the skills: lists in cells, or a row or a column for each."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import product

from teamgroup_ref.io.messages import option, quoted, undecided
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.skills import Skills, loose, possible_items, skill_key
from teamgroup_ref.io.tables.table import Table

_Headings = dict[int, str]
_NO_SKILL = re.compile(
    r"(total|priority|hours|days|weeks|months|duration|years|experience|age|rate|cost|budget|unnamed"
    r"|capacity|level|grade|rank|remote|active|urgent|available|availability|seniority|teamsize"
    r"|column)(\d*|hours|days|weeks|months|years|ofexperience|experience|skills)|no|nr|row|index"
    r"|count|id|(hours|days)per\w+|weeklyhours|"
)
_NUMBERED_LEVEL = re.compile(r"(?i)(?=.*\d).*(level|proficiency|rating)")
_GRID = re.compile(r"(?s)(.*\S)\s*\[(.+)\]|(.+) - (.+)")


def possible_skills(table: Table) -> set[str]:
    """Return what the table may mean as skills, whether or not its columns are chosen yet."""
    lists, namings = table.lists, [table.matrix]
    if not lists and not table.matrix:
        found = columns.match(table.kind, table.header, table.named)
        lists = _headed_lists(table, found.pop("skills", []))
        free = [] if lists else sorted(set(table.unused).difference(*found.values()))
        free = [at for at in free if table.has_marks(at) or table.is_numeric(at)]
        namings = _namings(_candidates(table, free, Skills()), table)
    cells = {cell for at in lists for cell in table.texts(at)}
    return {name for one in namings for name in one.values()}.union(*map(possible_items, cells))


def choose_skills(table: Table, headed: list[int], known: Skills) -> None:
    """Set the table's ``lists``, ``matrix`` and ``is_long``.

    ``headed`` has the columns that the user named, or else those that are headed as skills.
    """
    if "matrix" in table.named:
        table.matrix = _skills_of({at: from_cell(table.header[at]) for at in headed}, table, known)
    elif table.named.keys() & columns.SKILL_FORMS:
        table.lists = headed
    else:
        _find_skills(table, _headed_lists(table, headed), known)
    beside = (at for at in table.unused if at - 1 in table.lists and table.has_marks(at))
    table.levels = {at - 1: at for at in beside if _NUMBERED_LEVEL.search(table.header[at])}
    is_single = [columns.role(table.header[at]) for at in table.lists] == ["one skill"]
    table.is_long = is_single or "skill" in table.named


def _find_skills(table: Table, lists: list[int], known: Skills) -> None:
    header = table.header
    free = _candidates(table, [at for at in table.unused if at not in lists], known)
    skills = _skills_of(free, table, known)
    sure = {at: name for at, name in skills.items() if loose(name) in known}
    if not lists and not sure and "id" in table.at:
        # A number matches by chance, and a heading that lists a skill is a row of data.
        lists = [at for at in table.unused if table.share(at, known.found_in)]
        lists = [at for at in lists if not table.is_numeric(at) and not known.found_in(header[at])]
    if not lists:
        _require_no_skill_numbers(table)
        marked = {at: name for at, name in skills.items() if at in sure or table.has_marks(at)}
        enough = sure or _grid_items(free).keys() & marked or len(marked) >= max(2, len(free) / 2)
        table.matrix = marked if enough and any(map(table.sample, marked)) else {}
        # A column such as Billable, at either end of the skills, would leave its tasks undone.
        for at, name in table.matrix.items() if sure and table.kind == "tasks" else ():
            is_whole = name == from_cell(header[at])  # and so shares no prefix with the skills
            if is_whole and not min(sure) <= at <= max(sure) and table.sample(at):
                way = option("column", f"tasks.matrix={header[min(marked)]}..{header[max(marked)]}")
                raise table.unread(at, "holds marks, but names no skill of the people", way)
        return
    is_series = all(columns.role(header[at]) == "series" for at in lists)
    if not is_series and len({columns.heading(header[at]) for at in lists}) > 1:
        table.choose("skills", [at for at in lists if table.share(at, known.found_in)] or lists)
        lists = [table.at.pop("skills")]
    table.lists, table.matrix = lists, {at: sure[at] for at in sure if table.has_marks(at)}
    for at, name in table.matrix.items():
        if loose(header[at]) != loose(name):  # it may be an interest or a wish
            raise table.unread(at, f"speaks of {name!r}; to give that skill, call it so")


def _numbered(table: Table) -> list[int]:
    return [at for at in table.unused if columns.role(table.header[at]) == "series"]


def _headed_lists(table: Table, headed: list[int]) -> list[int]:
    """The columns of lists. Those headed ``Skill 1`` or ``Skills [sql]`` may hold marks instead."""
    if table.named.keys() & columns.SKILL_FORMS:
        return [] if "matrix" in table.named else headed
    lists = headed or _numbered(table)
    return [] if len(headed) != 1 and all(map(table.has_marks, lists)) else lists


def _may_be_skill(name: str, known: Skills) -> bool:
    other = columns.role(name) in ("time", "email", "name") or columns.is_key(name)
    return loose(name) in known or not (other or _NO_SKILL.fullmatch(columns.heading(name)))


def _candidates(table: Table, places: Iterable[int], known: Skills) -> _Headings:
    """The headings of those columns that may each be a skill."""
    return {at: name for at in places if _may_be_skill(name := from_cell(table.header[at]), known)}


def _grid_items(headings: _Headings) -> _Headings:
    """The items of a form's grid, whose columns are ``Question [item]`` or ``Question - item``."""
    asked = defaultdict[str, _Headings](dict)
    for at, text in headings.items():
        if parts := _GRID.fullmatch(text[:500]):
            asked[parts[1] or parts[3]][at] = (parts[2] or parts[4]).strip()
    grids = (items for text, items in asked.items() if len(items) > 1 or text.endswith(("?", ":")))
    return {at: item for items in grids for at, item in items.items()}


def _namings(headings: _Headings, table: Table) -> list[_Headings]:
    """The ways to take skills from headings: whole, as a grid's items, or without an affix.

    A prefix or a suffix counts if many of the headings share it. The shortest come first.
    """
    cuts = defaultdict[tuple[str, str], _Headings](dict)
    for at, text in headings.items():
        gaps = [gap.span() for gap in columns.GAP.finditer(text[:200])]
        for (prefix, start), (stop, suffix) in product([(0, 0), *gaps], [(len(text),) * 2, *gaps]):
            if name := text[start:stop].rstrip("?])" if start else ""):
                cuts[text[:prefix], text[suffix:]][at] = name
    cuts.pop(("", ""), None)
    marked = sum(map(table.has_marks, headings))
    least = 1 if marked == 1 else max(2, marked / 2)
    shared = [affixes for affixes in cuts if len(cuts[affixes]) >= least]
    shared.sort(key=lambda affixes: (len(affixes[0]), len(affixes[1])))
    return [headings, _grid_items(headings), *map(cuts.__getitem__, shared)]


def _skills_of(headings: _Headings, table: Table, known: Skills) -> _Headings:
    """The skill of each column. An affix is cut only if the skills match only without it."""

    def matches(naming: _Headings) -> bool:
        return any(loose(name) in known for name in naming.values())

    _, items, *others = _namings(headings, table)
    items = {} if matches({at: headings[at] for at in items}) else items
    for naming in filter(matches, reversed([] if matches(headings | items) else others)):
        items |= naming
    skills, first = {}, dict[str, int]()
    for at, name in (headings | items).items():
        other = first.setdefault(loose(name), at)
        if headings[other] != headings[at] and loose(name) in known:
            finding = f"{headings[other]!r} and {headings[at]!r} could each stand for {name!r}"
            raise undecided(finding, {"only some do": f"--column {table.kind}.matrix=FIRST..LAST"})
        if _may_be_skill(name, known) or "matrix" in table.named:
            spelt = known.get(loose(name), name)
            skills[at] = name if skill_key(spelt) == skill_key(name) else spelt
    return skills


def _require_no_skill_numbers(table: Table) -> None:
    """Stop if the numbers under ``Skill 1`` and ``Skill 2`` could be skills as well as levels."""
    names = [table.header[at] for at in _numbered(table)]
    series = map(table.texts, _numbered(table))
    rows = [list(filter(None, row)) for row in zip(*series, strict=True)]
    cells = {cell for row in rows for cell in row}
    if len(cells) > 2 and all(map(str.isdigit, cells)) and all(len(set(r)) == len(r) for r in rows):
        span = f"{names[0]}..{names[-1]}"
        readings = {
            "they are levels": option("column", f"{table.kind}.matrix={span}"),
            "they are the numbers of skills": option("column", f"{table.kind}.skills={span}"),
        }
        raise undecided(f"{quoted(names)} hold numbers", readings)
