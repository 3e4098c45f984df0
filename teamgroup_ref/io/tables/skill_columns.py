"""Which columns give the skills: lists in cells, a row for each skill, or a column for each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from teamgroup_ref.io.account import column_option, ignore_option, quoted, undecided
from teamgroup_ref.io.tables import columns
from teamgroup_ref.io.tables.cells import from_cell
from teamgroup_ref.io.tables.levels import split_level
from teamgroup_ref.io.tables.skills import skill_key
from teamgroup_ref.io.tables.table import Table

Known = Mapping[str, str]
"""The skills that the other table may mean, by their ``loose`` form."""
_Headings = Mapping[int, str]

_NO_SKILL = re.compile(
    r"(total|priority|hours|days|weeks|months|duration|years|experience|age|rate|cost|budget|unnamed"
    r"|capacity|level|grade|rank|remote|active|urgent|available|availability|seniority|teamsize"
    r"|column)(\d*|hours|days|weeks|months|years|ofexperience|experience|skills)|no|nr|row|index"
    r"|count|id|"
)
_GAP = re.compile(r"[\s_.:(\[/-]+|(?<=[a-z])(?=[A-Z])")
_GRID = re.compile(r"(?s)(.*\S)\s*\[(.+)\]|(.+) - (.+)")


def loose(name: str) -> str:
    """Programs that make headings put a dot or an underscore in place of a space."""
    return re.sub(r"(?<=[^\W_])[._-](?=[^\W_])", " ", skill_key(name))


def items_in(cell: str) -> set[str]:
    """Whatever could be a skill in a cell whose separator is not yet known."""
    items = {cell, *map(str.strip, re.split(r"""[;|,\n\[\]{}"']""", cell))}
    return (items | {split[0] for split in map(split_level, items) if split}) - {""}


def by_loose_form(skills: Iterable[str]) -> Known:
    return {loose(skill): skill for skill in sorted(skills, reverse=True)}


def possible_skills(table: Table) -> Known:
    """What the table may mean as skills, whether or not its columns are chosen yet."""
    lists, namings = table.lists, [table.matrix]
    if not lists and not table.matrix:
        found = columns.match(table.kind, table.header, table.named)
        lists = _headed_lists(table, found.pop("skills", []))
        free = [] if lists else sorted(set(table.unused).difference(*found.values()))
        free = [at for at in free if table.has_marks(at) or table.is_numeric(at)]
        namings = _namings(_candidates(table, free, {}), table)
    cells = {cell for at in lists for cell in table.sample(at, every=True)}
    names = {name for naming in namings for name in naming.values()}
    return by_loose_form(names.union(*map(items_in, cells)))


def choose_skills(table: Table, headed: list[int], known: Known) -> None:
    """``headed`` has the columns that the user named, or else those that are headed as skills."""
    if "matrix" in table.named:
        table.matrix = _skills_of({at: from_cell(table.header[at]) for at in headed}, table, known)
    elif table.named.keys() & columns.SKILL_FORMS:
        table.lists = headed
    else:
        _find_skills(table, _headed_lists(table, headed), known)
    is_single = len(table.lists) == 1 and columns.names_one_skill(table.header[table.lists[0]])
    table.is_long = is_single or "skill" in table.named


def _find_skills(table: Table, lists: list[int], known: Known) -> None:
    def holds_known(cells: Iterable[str]) -> bool:
        return any(loose(item) in known for cell in set(cells) for item in items_in(cell))

    header = table.header
    free = _candidates(table, [at for at in table.unused if at not in lists], known)
    skills = _skills_of(free, table, known)
    sure = {at: name for at, name in skills.items() if loose(name) in known}
    matching = [at for at in lists or table.unused if holds_known(table.sample(at))]
    if not lists and not sure and "id" in table.at:
        # A number matches by chance, and a heading that lists a skill is a row of data.
        lists = [
            at for at in matching if not table.is_numeric(at) and not holds_known([header[at]])
        ]
    if not lists:
        _require_no_skill_numbers(table)
        marked = {at: name for at, name in skills.items() if at in sure or table.has_marks(at)}
        enough = sure or _grid_items(free).keys() & marked or len(marked) >= max(2, len(free) / 2)
        table.matrix = marked if enough and any(map(table.sample, marked)) else {}
        _require_held(table, list(sure) if table.kind == "tasks" else [])
        return
    is_series = all(columns.is_numbered_skill(header[at]) for at in lists)
    if not is_series and len({columns.heading(header[at]) for at in lists}) > 1:
        table.choose("skills", [at for at in lists if at in matching] or lists)
        lists = [table.at.pop("skills")]
    table.lists, table.matrix = lists, {at: sure[at] for at in sure if table.has_marks(at)}
    for at, name in table.matrix.items():
        if loose(header[at]) != loose(name):  # it may be an interest or a wish
            raise undecided(
                f"the column {header[at]!r} speaks of {name!r}; if it gives that skill, call it so",
                {"it does not": ignore_option(header[at])},
            )


def _numbered(table: Table) -> list[int]:
    return [at for at in table.unused if columns.is_numbered_skill(table.header[at])]


def _headed_lists(table: Table, headed: list[int]) -> list[int]:
    """Columns headed ``Skill 1`` or ``Skills [sql]`` are no lists if they hold marks."""
    if table.named.keys() & columns.SKILL_FORMS:
        return [] if "matrix" in table.named else headed
    lists = headed or _numbered(table)
    return [] if len(headed) != 1 and all(map(table.has_marks, lists)) else lists


def _may_be_skill(heading: str) -> bool:
    plain = not columns.hint(heading) and not columns.is_key(heading)
    return plain and not _NO_SKILL.fullmatch(columns.heading(heading))


def _candidates(table: Table, places: Iterable[int], known: Known) -> dict[int, str]:
    """The headings of the columns that may each be a skill."""
    names = ((at, from_cell(table.header[at])) for at in places)
    return {at: name for at, name in names if loose(name) in known or _may_be_skill(name)}


def _grid_items(headings: _Headings) -> dict[int, str]:
    """A form heads the columns of a grid ``Question [item]`` or ``Question - item``."""
    asked = defaultdict[str, dict[int, str]](dict)
    for at, text in headings.items():
        if parts := _GRID.fullmatch(text[:500]):
            asked[parts[1] or parts[3]][at] = (parts[2] or parts[4]).strip()
    grids = (items for text, items in asked.items() if len(items) > 1 or text.endswith(("?", ":")))
    return {at: item for items in grids for at, item in items.items()}


def _cuts(headings: _Headings, least: float, *, prefixes: bool) -> list[dict[int, str]]:
    """The headings without each prefix, or suffix, that so many share; the shortest first."""
    rests = defaultdict[str, dict[int, str]](dict)
    for at, text in headings.items():
        for gap in _GAP.finditer(text[:200]):
            start, end = text[: gap.start()], text[gap.end() :].rstrip("?])")
            if start and end:
                rests[start if prefixes else end][at] = end if prefixes else start
    return [rests[affix] for affix in sorted(rests, key=len) if len(rests[affix]) >= least]


def _namings(headings: dict[int, str], table: Table) -> list[dict[int, str]]:
    """The ways to take skills from headings: whole, as a grid's items, or without an affix."""
    marked = sum(map(table.has_marks, headings))
    least = max(marked / 2, 1 if marked == 1 else 2)
    stems = _cuts(headings, least, prefixes=False)
    rests = [cut for names in (headings, *stems) for cut in _cuts(names, least, prefixes=True)]
    return [headings, _grid_items(headings), *stems, *rests]


def _skills_of(headings: dict[int, str], table: Table, known: Known) -> dict[int, str]:
    """The skill of each column. An affix is cut only if the skills match only without it."""

    def matches(naming: _Headings) -> bool:
        return any(loose(name) in known for name in naming.values())

    _, items, *others = _namings(headings, table)
    items = {} if matches({at: headings[at] for at in items}) else items
    for naming in reversed(others if not matches(headings | items) else []):
        items |= naming if matches(naming) else {}
    skills, first = {}, dict[str, int]()
    for at, name in (headings | items).items():
        other = first.setdefault(loose(name), at)
        if headings[other] != headings[at] and loose(name) in known:
            raise undecided(
                f"{headings[other]!r} and {headings[at]!r} could each stand for the skill {name!r}",
                {"only some columns do": f"--column {table.kind}.matrix=FIRST..LAST"},
            )
        spelt = known.get(loose(name), name)
        if loose(name) in known or _may_be_skill(name) or "matrix" in table.named:
            skills[at] = name if skill_key(spelt) == skill_key(name) else spelt
    return skills


def _require_no_skill_numbers(table: Table) -> None:
    numbered = _numbered(table)
    rows = [list(filter(None, row)) for row in zip(*map(table.texts, numbered), strict=True)]
    cells = {cell for row in rows for cell in row}
    if len(cells) > 2 and all(map(str.isdigit, cells)) and all(len(set(r)) == len(r) for r in rows):
        span = f"{table.header[numbered[0]]}..{table.header[numbered[-1]]}"
        raise undecided(
            f"{quoted([table.header[at] for at in numbered])} hold numbers",
            {
                "they are levels": column_option(table.kind, "matrix", span),
                "they are the numbers of skills": column_option(table.kind, "skills", span),
            },
        )


def _require_held(table: Table, held: Sequence[int]) -> None:
    """A column such as Billable, at either end of the skills, would leave its tasks undone."""
    for at, name in table.matrix.items() if held else ():
        is_whole = name == from_cell(table.header[at])  # or it shares a prefix with the skills
        if is_whole and not min(held) <= at <= max(held) and table.sample(at):
            span = f"{table.header[min(table.matrix)]}..{table.header[max(table.matrix)]}"
            raise undecided(
                f"the column {name!r} holds marks, but names no skill of the people",
                {
                    "it is no skill": ignore_option(name),
                    "it is one that nobody holds": column_option("tasks", "matrix", span),
                },
            )
