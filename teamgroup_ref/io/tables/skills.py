"""Skills in cells: how they are separated, whether they have levels, and how each is spelt."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.messages import tell, undecided
from teamgroup_ref.io.tables.cells import from_cell, listed, split_at
from teamgroup_ref.io.tables.levels import split_level

_BySide = Mapping[str, Iterable[str]]
_OTHER_SEPARATORS = (" ", "-", "/", "+", " & ", " and ")
_CLEARLY_MORE = 0.25  # of the needed skills; if so many are held only in pieces, the reader stops
_CELLS_WEIGHED = 20_000  # more would find a rarer level or separator, and take longer


@lru_cache(maxsize=1 << 14)
def skill_key(skill: str) -> str:
    """Return what all spellings of a skill share, whatever their case, spacing or Unicode form."""
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", skill).casefold())
    return " ".join(re.sub("[\u200b\ufeff\u00ad]", "", folded).split())


def loose(name: str) -> str:
    """Like ``skill_key``, but for headings, in which programs put a dot or a dash for a space."""
    return re.sub(r"(?<=[^\W_])[._-](?=[^\W_])", " ", skill_key(name))


def possible_items(cell: str) -> set[str]:
    """Return whatever could be a skill in a cell whose separator is not yet known."""
    items = {cell, *map(str.strip, re.split(r"""[;|,\n\[\]{}"']""", cell))}
    return (items | {split[0] for split in map(split_level, items) if split}) - {""}


class Skills(dict[str, str]):
    """The skills that the other table may mean, by their ``loose`` form."""

    def __init__(self, skills: Iterable[str] = ()) -> None:
        super().__init__((loose(skill), skill) for skill in sorted(skills, reverse=True))

    def found_in(self, cell: str) -> set[str]:
        """Return the ``loose`` form of each of these skills that a cell lists."""
        return self.keys() & map(loose, possible_items(cell[:1000]))


class SkillBook:
    """Reads the skills in cells, and gives each the spelling that was met first.

    With ``exact``, spellings that differ are different skills. With ``ours``, we wrote the tables,
    so that a skill is whatever stands between two separators.
    """

    def __init__(self, exact: bool = False, ours: bool = False) -> None:
        self._exact, self.ours, self._has_levels = exact, ours, False
        self._by_key: dict[str, str] = {}
        self._by_spelling: dict[str, str] = {}
        self.separators: dict[str, str | None] = {}
        """The separator that the user has given for each table."""
        self.levels = defaultdict[tuple[str | None, str], set[str]](set)
        """The levels that were read, by person and skill. For tasks, the person is ``None``."""

    def keep(self, skills: Iterable[str]) -> None:
        """Note skills from a format in which they compare exactly, and so keep their spelling."""
        for skill in sorted(set(skills).difference(self._by_spelling)):
            self._by_spelling[skill] = skill
            self._by_key.setdefault(skill_key(skill), skill)

    def spelt(self, skill: str) -> str:
        """Return the spelling under which the skill was first met."""
        if skill not in self._by_spelling and not self._exact:
            tidy = unicodedata.normalize("NFC", " ".join(skill.split()))
            self._by_spelling[skill] = self._by_key.setdefault(skill_key(skill), tidy)
        return self._by_spelling.get(skill, skill)

    def items(self, cell: str, kind: str) -> list[tuple[str, str]]:
        """Return the skills in a cell of that table as they are written, each with any level."""
        items: Iterable[str] | None
        if separator := self.separators.get(kind):
            items = map(str.strip, from_cell(cell).split(separator))
        elif isinstance(items := listed(cell, plain=self.ours), dict):
            return list(items.items())
        elif items is None:
            cell = cell.strip(";|\n ")
            is_one = "," in cell and skill_key(cell) in self._by_key
            items = [cell] if is_one else split_at(",", cell)
        kept = (item for item in items if self._exact or item.strip())
        return [(self._has_levels and split_level(item)) or (item, "") for item in kept]

    def learn(self, cells: _BySide, named: _BySide, long: list[str]) -> None:
        """Decide how to read the different ``cells`` of the people and of the tasks.

        ``named`` has the skills that each side has apart from those cells. The tables in ``long``
        are known to have one skill in a cell. Raises ``InputError`` if a separator is in doubt.
        """
        free = [kind for kind in cells if not self.separators[kind]]
        for cell in (cell for kind in free for cell in cells[kind] if "," in cell):
            with suppress(InputError):  # a skill with a comma is then not split when it is alone
                for skill in (s for s in listed(cell, plain=self.ours) or () if "," in s):
                    self.spelt(skill)
        if self.ours:
            return

        def skills_of(kind: str) -> set[str]:
            found = set(named[kind])
            for cell in islice(cells.get(kind, ()), _CELLS_WEIGHED):
                with suppress(InputError):  # it is reported, with its row, when it is read
                    found.update(item for item, _ in self.items(cell, kind))
            return set(map(skill_key, found))

        # There are levels if most skills end in one, or one is also known with another or none.
        held, needed = skills_of("people"), skills_of("tasks")
        for kind, own, others in (("people", held, needed), ("tasks", needed, held)):
            marked = sorted(filter(split_level, own.difference(map(skill_key, named[kind]))))
            stems = {split[0] for s in marked if s not in others and (split := split_level(s))}
            if 2 * len(marked) > len(own) or stems & {(split_level(s) or [s])[0] for s in others}:
                self._has_levels = True
                tell(f"the skills of the {kind} have levels, as in {marked[0]!r}")
        if self._has_levels:
            held, needed = skills_of("people"), skills_of("tasks")
        texts = {kind: "\0".join(cells[kind]) for kind in free if kind not in long}
        plain = [kind for kind in texts if not re.search(r"[;|,\n]|(^|\0)[\[{]", texts[kind])]
        for mark in _OTHER_SEPARATORS:
            _require_no_separator(mark, [k for k in plain if mark in texts[k]], held, needed)


def _require_no_separator(mark: str, kinds: list[str], held: set[str], needed: set[str]) -> None:
    """Stop if the skills of these tables would match better when they are cut at the mark."""
    lists = {skill for skill in held - needed if mark in skill and "people" in kinds}
    pieces = held.union(*(skill.split(mark) for skill in lists))
    cut = {skill: skill.split(mark) if "tasks" in kinds else [skill] for skill in needed - held}
    gained = [skill for skill, parts in cut.items() if pieces.issuperset(parts)]
    whole = [skill for skill in lists if needed.issuperset(skill.split(mark))]
    if whole or (gained and len(gained) >= _CLEARLY_MORE * len(needed)):
        table = "" if len(kinds) > 1 else f"{kinds[0]}="
        readings = {
            f"{min(whole or lists or gained)!r} is several": f"--skill-separator {table + mark!r}",
            "each cell is one": f"--skill-separator {table + ';'!r}",
        }
        sides = " and the ".join(kinds)
        raise undecided(f"the skills of the {sides} have no usual separator", readings)
