"""The error and the warnings that users see, and helpers for wording their messages."""

import warnings
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import TypeVar

_T = TypeVar("_T")
_CHOICES_SHOWN = 30


class InputError(ValueError):
    """Raised for input that cannot be used, such as a malformed file or an unknown name.

    The message names the place and the cause. If there are several faults, each has its own line.
    """


class InputWarning(UserWarning):
    """A warning about a run folder or the cache, which never affects a result."""


def warn_of_failure(library: str, status: str) -> None:
    """Warn that a solver library failed, so that nobody mistakes the failure for a time-out."""
    message = f"{library} failed with the status {status}, so the result may be weaker"
    warnings.warn(message, RuntimeWarning, 2)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Suggest the known word that is closest to a misspelt one, as text to append to a message.

    The text is empty if no known word is close.
    """
    close = get_close_matches(word[:100], list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def one_of(choices: Mapping[str, _T], name: str, what: str) -> _T:
    """Look up a name that the user gave. ``what`` says what it names, such as "oracle".

    Raises:
        InputError: If the name is unknown. The message lists the choices.
    """
    if name not in choices:
        listed = ", ".join(islice(choices, _CHOICES_SHOWN))
        more = ", ..." if len(choices) > _CHOICES_SHOWN else ""
        hint = did_you_mean(name, choices)
        raise InputError(f"unknown {what} {name!r}{hint}; choose from {listed}{more}")
    return choices[name]
