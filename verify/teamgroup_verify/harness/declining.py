"""Tells a solver that declines an instance, perhaps for its size, from one that crashed."""

import re
import traceback

from teamgroup_ref.errors import InputError

# A command declines by naming the error on its last line, as a Python traceback does.
_LAST_LINE = re.compile(
    r"(NotImplementedError|[\w.]*MemoryError|(teamgroup_ref\.errors\.)?InputError)\b"
)
# Our data classes raise InputError when a solver builds a malformed answer, which is a bug.
_MALFORMED = re.compile(r'(?s)teamgroup_ref/model\.py", line .*\n[\w.]*InputError')


def function_declined(error: BaseException) -> bool:
    """Whether a function that raised this error declined its instance."""
    if isinstance(error, InputError):
        return not _MALFORMED.search("".join(traceback.format_exception(error, chain=False)))
    return isinstance(error, NotImplementedError | MemoryError)


def command_declined(errors: str) -> bool:
    """Whether a command that failed, with this on its standard error, declined its instance."""
    last_line = errors.strip().rpartition("\n")[2]
    return bool(_LAST_LINE.match(last_line)) and not _MALFORMED.search(errors)
