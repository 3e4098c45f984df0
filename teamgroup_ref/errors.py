"""What bad input raises, and hints for putting it right."""

import warnings
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import TypeVar

_T = TypeVar("_T")
_CHOICES_SHOWN = 30


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause, a fault a line."""


class InputWarning(UserWarning):
    """A notice about a run folder or the cache. It never changes a result."""


def warn_of_failure(library: str, status: str) -> None:
    """A solver library gave an error, which must not pass for a time-out."""
    message = f"{library} failed with the status {status}, so the result may be weaker"
    warnings.warn(message, RuntimeWarning, 2)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message, or nothing."""
    close = get_close_matches(word[:100], list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def one_of(choices: Mapping[str, _T], name: str, what: str) -> _T:
    """Look up something that the user named."""
    if name not in choices:
        listed = ", ".join(islice(choices, _CHOICES_SHOWN))
        more = ", ..." if len(choices) > _CHOICES_SHOWN else ""
        hint = did_you_mean(name, choices)
        raise InputError(f"unknown {what} {name!r}{hint}; choose from {listed}{more}")
    return choices[name]
