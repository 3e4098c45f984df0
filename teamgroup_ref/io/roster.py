"""The people whom a tie may name."""

from collections.abc import Iterable

from teamgroup_ref.errors import InputError


class Roster:
    def __init__(self, ids: Iterable[str], drop_unknown: bool) -> None:
        self._ids = {id: id for id in ids}  # so that all of a person's ties share one string
        self._drop_unknown, self._advised, self.dropped = drop_unknown, False, 0

    def ends(self, a: str, b: str) -> tuple[str, str] | None:
        """``None`` for a tie that is to be dropped."""
        if a in self._ids and b in self._ids:
            return self._ids[a], self._ids[b]
        if self._drop_unknown:
            self.dropped += 1
            return None
        advice = "; --drop-unknown drops such ties" * (not self._advised)
        self._advised = True
        raise InputError(f"nobody has the id {b if a in self._ids else a!r}{advice}")
