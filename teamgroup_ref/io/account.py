"""The wording of messages: what a reader understood, and what it could not decide."""

import logging
import shlex
from collections.abc import Mapping, Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance

_MOST_SHOWN, _LONGEST_SHOWN = 8, 40  # names in a message, and characters of each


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
