"""Builds the messages in which a host process reports an answer or an error."""

import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from teamgroup_verify.harness.calling import as_text
from teamgroup_verify.harness.declining import function_declined
from teamgroup_verify.masking import masked

Reply = Callable[[Mapping[str, Any]], None]
_LONGEST = 6000  # characters of a traceback; a longer one loses its middle


def describe(error: BaseException) -> str:
    """An error in one line: its type, where it was raised, and its text with secrets masked."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"{type(error).__name__}{place}: {masked(str(error))[:300]}"


def traceback_of(error: BaseException) -> str:
    """The error's traceback with secrets masked, from the first frame outside the harness."""
    frames = error.__traceback__
    while frames and Path(frames.tb_frame.f_code.co_filename).parent == Path(__file__).parent:
        frames = frames.tb_next
    text = masked("".join(traceback.format_exception(type(error), error, frames))).rstrip()
    return (
        text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]}\n...\n{text[-_LONGEST // 2 :]}"
    )


def crashed(error: BaseException) -> dict[str, Any]:
    """The message for an error that the solver raised."""
    message = f"the solver raised {describe(error)}"
    return {
        "kind": "crash",
        "message": message,
        "refused": function_declined(error),
        "traceback": traceback_of(error),
    }


def written(answer: object, seconds: float) -> dict[str, Any]:
    """The message for an answer that came after so many seconds, or for why it is no solution."""
    try:
        return {"solution": as_text(answer), "seconds": seconds}
    except Exception as error:
        return {"kind": "nonsense", "message": f"the solver's answer is no solution: {error}"}
