"""Saying what a reader understood, and what it could not decide."""

import logging
import shlex
from collections.abc import Mapping, Sequence

from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Instance

_MOST_SHOWN, _LONGEST_SHOWN = 8, 40


def tell(line: str) -> None:
    """Log a choice of which the reader is sure. The command line prints it."""
    logging.getLogger("teamgroup").info("%s", line)


def undecided(finding: str, readings: Mapping[str, str]) -> InputError:
    """The error for input with several readings, each given with the option that chooses it."""
    ways = (f"if {reading}, give {option}" for reading, option in readings.items())
    return InputError("; ".join([finding, *ways]))


def quoted(names: Sequence[str]) -> str:
    more = [f"and {len(names) - _MOST_SHOWN:,} more"] * (len(names) > _MOST_SHOWN)
    return ", ".join([*(repr(name[:_LONGEST_SHOWN]) for name in names[:_MOST_SHOWN]), *more])


def column_option(table: str, field: str, heading: str) -> str:
    """Advice that can be pasted into a shell."""
    return f"--column {shlex.quote(f'{table}.{field}={heading}')}"


def ignore_option(name: str) -> str:
    return f"--ignore {shlex.quote(name)}"


def count_ties(instance: Instance) -> int:
    """One that is listed again, either way round, counts once."""
    return len({(a, b) if a < b else (b, a) for a, b, _ in instance.edges})


def sum_up(instance: Instance) -> None:
    held = frozenset[str]().union(*(person.skills for person in instance.people))
    needed = frozenset[str]().union(*(task.skills for task in instance.tasks))
    ties = f"{count_ties(instance):,} ties" if instance.edges else "no ties"
    if pairs := len(instance.compatibility.apart):
        ties += f"; {pairs:,} pair(s) are kept apart"
    tell(
        f"read {len(instance.people):,} people with {len(held):,} skills, {len(instance.tasks):,} "
        f"tasks that need {len(needed):,} skills ({len(needed & held):,} held), and {ties}"
    )
