"""What the host tells of an answer, or of an error."""

import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from teamgroup_verify.harness.calling import as_text
from teamgroup_verify.harness.declining import function_declined
from teamgroup_verify.masking import masked

Reply = Callable[[Mapping[str, Any]], None]


def describe(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    return f"{type(error).__name__}{place}: {masked(str(error))[:300]}"


def crashed(error: BaseException) -> dict[str, Any]:
    message = f"the solver raised {describe(error)}"
    return {"kind": "crash", "message": message, "refused": function_declined(error)}


def written(answer: object, seconds: float) -> dict[str, Any]:
    try:
        return {"solution": as_text(answer), "seconds": seconds}
    except Exception as error:
        return {"kind": "nonsense", "message": f"the solver's answer is no solution: {error}"}
