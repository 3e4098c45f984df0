"""What a reader tells the user: its choices, its doubts, and each fault with its place."""

import logging
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance

_MOST_SHOWN, _LONGEST_SHOWN = 8, 40  # names in a message, and characters of each
_MOST_FAULTS = 20  # more faults than this would not be read, and take time to find
_T = TypeVar("_T")


def tell(line: str) -> None:
    """Log a choice of which the reader is sure. The command line prints it."""
    logging.getLogger("teamgroup").info("%s", line)


def undecided(finding: str, readings: Mapping[str, str]) -> InputError:
    """Make the error for input that can be read in several ways.

    ``readings`` maps each way, in words that can follow "if", to the option that chooses it.
    """
    ways = (f"if {reading}, give {option}" for reading, option in readings.items())
    return InputError("; ".join([finding, *ways]))


def quoted(names: Sequence[str]) -> str:
    """List the first few names for a message, and say how many more there are."""
    more = [f"and {len(names) - _MOST_SHOWN:,} more"] * (len(names) > _MOST_SHOWN)
    return ", ".join([*(repr(name[:_LONGEST_SHOWN]) for name in names[:_MOST_SHOWN]), *more])


def option(flag: str, value: str) -> str:
    """Write a command-line option so that it can be pasted into a shell."""
    return f"--{flag} {shlex.quote(value)}"


def count_edges(instance: Instance) -> int:
    """Count the edges. One that is listed again, either way round, counts once."""
    return len({(a, b) if a < b else (b, a) for a, b, _ in instance.edges})


class Faults(list[str]):
    """The faults that have been found so far, one line for each."""

    def add(self, place: object, fault: object) -> None:
        """Note a fault, which may have several lines, and where it is."""
        if len(self) <= _MOST_FAULTS:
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
                if len(self) > _MOST_FAULTS:
                    break
        return found

    def raise_any(self) -> None:
        """Raise one ``InputError`` that lists the faults, if there are any."""
        if self:
            raise InputError(
                "\n".join(self[:_MOST_FAULTS] + ["and more"] * (len(self) > _MOST_FAULTS))
            )


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place before each line of any ``InputError`` that the block raises."""
    try:
        yield
    except InputError as error:
        lines = (f"{place}: {line}" for line in str(error).splitlines())
        raise type(error)("\n".join(lines)) from None
