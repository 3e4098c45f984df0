"""Levels that would change who may do a task. An instance only knows whether a skill is held."""

from collections import defaultdict
from collections.abc import Sequence

from teamgroup_ref.io.account import undecided
from teamgroup_ref.io.tables.levels import is_mark, level, level_number
from teamgroup_ref.io.tables.skills import SkillBook
from teamgroup_ref.io.tables.table import Table
from teamgroup_ref.model import Person


def require_levels_met(tasks: Table, people: Sequence[Person], book: SkillBook) -> None:
    """Stop if a task asks for a level that some holder of the skill is not known to reach."""
    asked = defaultdict[str, set[str]](set)
    for (_, skill), mark in book.levels["tasks"].items():
        asked[skill] |= set() if is_mark(mark) else {mark}
    for person in people if asked and "no-levels" not in tasks.options.read_as else ():
        for skill in sorted(person.skills & asked.keys()):
            held = book.levels["people"].get((person.id, skill), "")
            for mark in sorted(mark for mark in asked[skill] if not _reaches(held, mark)):
                raise undecided(
                    f"{tasks.place}: a task asks for {skill!r} at the level {mark!r}, and "
                    f"{person.id!r} has {repr(held) if held else 'no level'}; to require a level, "
                    f"make it a skill of its own, such as 'expert {skill}'",
                    {"any holder will do": "--read-as no-levels"},
                )


def _reaches(held: str, asked: str) -> bool:
    own, least = level_number(held), level_number(asked)
    if least is None:
        return held.casefold() == asked.casefold()
    return (1 if own is None else own) >= least


def require_a_level_for_none(people: Table) -> None:
    """On a scale from 1, with every cell filled in, 1 often means that the skill is not held."""
    answers = {cell for at in people.matrix for cell in people.texts(at)}
    numbers = set(map(level_number, answers))
    if 1 in numbers and len(numbers) > 1 and all(map(level, answers)):
        lowest = min(answer for answer in answers if level_number(answer) == 1)
        raise undecided(
            f"{people.place}: everyone has a level for every skill",
            {
                "the lowest means none": f"--not-held {lowest!r}",
                "everyone holds them all": "--not-held 0",
            },
        )
