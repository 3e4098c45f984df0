"""Collecting the faults in the input, so that one run reports several, each with its place."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from teamgroup_ref.errors import InputError

_MOST = 20  # more faults than this would not be read, and take time to find
_T = TypeVar("_T")


class Faults(list[str]):
    """The faults that have been found so far, one line for each."""

    def add(self, place: object, fault: object) -> None:
        """Note a fault, which may have several lines, and where it is."""
        if len(self) <= _MOST:
            self.extend(f"{place}: {line}" if place else line for line in str(fault).splitlines())

    def gather(
        self, make: Callable[[int], _T], rows: Iterable[int], place: Callable[[int], str]
    ) -> list[_T]:
        """Return what ``make`` gives for each row, and note a fault for each row where it raises.

        ``place`` says where a row is. The work ends once there are more faults than are shown.
        """
        found = []
        for row in rows:
            try:
                found.append(make(row))
            except InputError as error:
                self.add(place(row), error)
                if len(self) > _MOST:
                    break
        return found

    def raise_any(self) -> None:
        """Raise one ``InputError`` that lists the faults, if there are any."""
        if self:
            raise InputError("\n".join(self[:_MOST] + ["and more"] * (len(self) > _MOST)))


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place before each line of any ``InputError`` that the block raises."""
    try:
        yield
    except InputError as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise type(error)("\n".join(lines)) from None
