"""The people whom an edge, a pair that is kept apart, or a team may name."""

from collections.abc import Iterable, Mapping

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell
from teamgroup_ref.io.tables.cells import comma_items, explicit_items, from_cell

Names = Mapping[str, str]
"""Each id to itself, in order, so that all of a person's edges can share one string."""


def by_id(ids: Iterable[str]) -> Names:
    return {id: id for id in ids}


def names_in(cell: str, names: Names) -> list[str]:
    """The names in a list. Two that are one name together, such as ``Lee, Ann``, stay together."""
    if (items := explicit_items(cell)) is not None:
        return items
    if from_cell(cell) in names and "," not in cell:
        return [from_cell(cell)]
    found: list[str] = []
    for item in comma_items(cell):
        separate = item in names and found and found[-1] in names
        if found and not separate and (joined := f"{found[-1]}, {item}") in names:
            found[-1] = joined
        else:
            found.append(item)
    return found


class Roster:
    """Checks the ends of pairs. ``drop_unknown`` is ``None`` where that option would not help."""

    def __init__(
        self, names: Names, drop_unknown: bool | None = None, *, apart: bool = False
    ) -> None:
        self._names = names
        self._drop_unknown, self._advised, self._dropped = drop_unknown, drop_unknown is None, 0
        self._apart, self._noun = apart, "pair" if apart else "tie"

    def ends(self, a: str, b: str) -> tuple[str, str] | None:
        """``None`` for one that is to be dropped."""
        if a in self._names and b in self._names:
            if self._apart and a == b:
                raise InputError(f"names {a!r} twice; a pair is two people")
            return self._names[a], self._names[b]
        if self._drop_unknown:
            self._dropped += 1
            return None
        advice = f"; --drop-unknown drops such {self._noun}s" * (not self._advised)
        self._advised = True
        raise InputError(f"nobody has the id {b if a in self._names else a!r}{advice}")

    def tell_of_dropped(self, place: str) -> None:
        if self._dropped:
            count = f"{self._dropped:,} {self._noun}(s)"
            tell(f"{place}: dropped {count} to people who are not in the roster")
