"""Saying what a reader understood. The command line prints it; a program may listen to the log."""

import logging
import shlex
import warnings
from collections.abc import Sequence

from teamgroup_ref.errors import InputWarning
from teamgroup_ref.model import Instance

_MOST_SHOWN, _LONGEST_SHOWN = 8, 40
_FEW_HELD = 0.25  # of the needed skills; more warns of more misreadings, and of more thin rosters


def tell(line: str) -> None:
    logging.getLogger("teamgroup").info("%s", line)


def doubt(line: str) -> None:
    warnings.warn(line, InputWarning, stacklevel=2)


def quoted(names: Sequence[str]) -> str:
    more = [f"and {len(names) - _MOST_SHOWN:,} more"] * (len(names) > _MOST_SHOWN)
    return ", ".join([*(repr(name[:_LONGEST_SHOWN]) for name in names[:_MOST_SHOWN]), *more])


def column_option(table: str, field: str, heading: str) -> str:
    """Advice that can be pasted into a shell."""
    return f"--column {shlex.quote(f'{table}.{field}={heading}')}"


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
    if instance.people and len(needed & held) < _FEW_HELD * len(needed):
        doubt(
            f"only {len(needed & held):,} of the {len(needed):,} skills that the tasks need are "
            f"held by anyone; the tasks need {quoted(sorted(needed - held)[:3])}, and people hold "
            f"{quoted(sorted(held - needed)[:3]) or 'no others'}. If a cell lists several, give "
            "--skill-separator TEXT"
        )
