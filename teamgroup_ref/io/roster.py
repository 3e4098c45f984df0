"""The people whom a tie, a pair that is kept apart, or a team may name."""

import re
from collections.abc import Iterable

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell
from teamgroup_ref.io.tables.cells import comma_items, explicit_items, from_cell


class Roster:
    """``drop_unknown`` is ``None`` where there is no such option to advise."""

    def __init__(
        self, ids: Iterable[str], drop_unknown: bool | None = None, *, apart: bool = False
    ) -> None:
        self._ids = {id: id for id in ids}  # so that all of a person's ties share one string
        self._drop_unknown, self._advised, self._dropped = drop_unknown, drop_unknown is None, 0
        self._apart, self._noun = apart, "pair" if apart else "tie"

    def ends(self, a: str, b: str) -> tuple[str, str] | None:
        """``None`` for one that is to be dropped."""
        if a in self._ids and b in self._ids:
            if self._apart and a == b:
                raise InputError(f"names {a!r} twice; a pair is two people")
            return self._ids[a], self._ids[b]
        if self._drop_unknown:
            self._dropped += 1
            return None
        advice = f"; --drop-unknown drops such {self._noun}s" * (not self._advised)
        self._advised = True
        raise InputError(f"nobody has the id {b if a in self._ids else a!r}{advice}")

    def names_in(self, cell: str) -> list[str]:
        """Of a list. Neighbours that are one id together, such as ``Lee, Ann``, stay together."""
        if from_cell(cell) in self._ids and (self._apart or not re.search(r"[;|,\[]", cell)):
            return [from_cell(cell)]
        if (items := explicit_items(cell)) is not None:
            return items
        names: list[str] = []
        for item in comma_items(cell):
            apart = item in self._ids and names and names[-1] in self._ids
            if names and not apart and (joined := f"{names[-1]}, {item}") in self._ids:
                names[-1] = joined
            else:
                names.append(item)
        return names

    def tell_of_dropped(self, place: str) -> None:
        if self._dropped:
            count = f"{self._dropped:,} {self._noun}(s)"
            tell(f"{place}: dropped {count} to people who are not in the roster")
