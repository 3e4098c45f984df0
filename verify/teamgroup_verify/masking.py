"""Keep keys, tokens and passwords out of reports, which are often uploaded."""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import pairwise

MASK = "***"
# A secret this long is masked wherever it appears. A lower number garbles more ordinary words.
_SHORTEST_MASKED_ANYWHERE = 6

_SECRET_NAME = r"(?:key|token|secret|passw(?:or)?d)[\w.-]{0,40}"
_OPTION = rf"(?<![\w-])-[\w.-]{{0,40}}{_SECRET_NAME}"
_VALUE = r"""'[^']*'|"[^"]*"|(?:\\.|[^\s'"])+"""
_BEFORE_A_SECRET = (
    rf"{_OPTION}(?:\s+(?!--)|', (?!'--))",  # --token VALUE, also as Python prints sys.argv
    rf"{_SECRET_NAME}=",  # API_KEY=VALUE, --token=VALUE, or the same in a URL
    rf"""{_SECRET_NAME}['"]:\s*""",  # "token": VALUE
    rf"-{_SECRET_NAME}:\s+|\bBearer\s+",  # HTTP headers
    r"://[^\s/:@]{1,100}:(?=[^\s/]+@)",  # the password in a URL
)
_IN_TEXT = re.compile(rf"({'|'.join(_BEFORE_A_SECRET)})({_VALUE})", re.IGNORECASE)
_IS_OPTION = re.compile(_OPTION, re.IGNORECASE).fullmatch
_IS_ASSIGNMENT = re.compile(rf"([\w.-]*{_SECRET_NAME}=)(.*)", re.IGNORECASE | re.DOTALL).fullmatch


def masked(text: str, command: Sequence[str] = ()) -> str:
    """Replace the secrets in a text by ``***``, including those of the command and environment.

    A secret is the value of an argument or a variable whose name says key, token, secret or
    password.
    """
    for secret in sorted(_secrets(command), key=len, reverse=True):
        if len(secret) >= _SHORTEST_MASKED_ANYWHERE:
            text = text.replace(secret, MASK)
    return _IN_TEXT.sub(rf"\1{MASK}", text)


def masked_arguments(command: Sequence[str]) -> list[str]:
    """Return the words of a command, with their secrets replaced by ``***``."""
    words = []
    for before, word in pairwise(["", *command]):
        start = _where_secret_starts(before, word)
        words.append(masked(word, command) if start is None else word[:start] + MASK)
    return words


def masked_command(line: str) -> str:
    """Mask the secrets in a command line. One that holds none is returned as it was typed."""
    try:
        words = shlex.split(line)
    except ValueError:
        return masked(line)
    safe = masked_arguments(words)
    return line if safe == words else shlex.join(safe)


def _where_secret_starts(before: str, word: str) -> int | None:
    """If the rest of ``word`` from some position is a secret, return that position."""
    if _IS_OPTION(before) and not word.startswith("--"):
        return 0
    assignment = _IS_ASSIGNMENT(word)
    return assignment.end(1) if assignment else None


def _secrets(command: Sequence[str]) -> Iterator[str]:
    yield from (
        value for name, value in os.environ.items() if re.search(_SECRET_NAME, name.lower())
    )
    for before, word in pairwise(["", *command]):
        if (start := _where_secret_starts(before, word)) is not None:
            yield word[start:]
        yield from (found[2].strip("'\"") for found in _IN_TEXT.finditer(word))
