"""The people whom a tie, or a pair that is kept apart, may name."""

from collections.abc import Iterable

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.account import tell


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

    def tell_of_dropped(self, place: str) -> None:
        if self._dropped:
            count = f"{self._dropped:,} {self._noun}(s)"
            tell(f"{place}: dropped {count} to people who are not in the roster")
