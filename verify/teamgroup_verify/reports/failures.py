"""Describe a failure in text: the instance, the answer, why it is wrong, and how to repeat it."""

from collections.abc import Iterator, Sequence

from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.io.json_files.solution import solution_to_data
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.model import Solution
from teamgroup_verify.campaign.report import Failure
from teamgroup_verify.text import printable

_MOST_LINES = 60  # to print of an answer, or of an instance that is also saved in a file


def explanation(failure: Failure) -> str:
    """Say briefly which property failed, how often, and how."""
    instance = failure.instance
    size = f"{len(instance.people)} person(s) and {len(instance.tasks)} task(s)"
    times = f"{failure.count:,} instance(s)" if failure.count else "a saved instance"
    return f"{failure.property} failed on {times}. In the simplest, of {size}, {failure.message}."


def stated_in(solution: Solution) -> str:
    """Return a solution as JSON, leaving out the keys that have their default values."""
    data = solution_to_data(solution)
    return dumps({k: v for k, v in data.items() if k != "format" and v not in (None, "feasible")})


def account(failure: Failure, shown_with: str | None = None) -> list[str]:
    """Describe a failure in full, as lines of text.

    If its instance was already printed for another property, ``shown_with`` names that property,
    and the instance is not printed again.
    """
    lines = [explanation(failure), *_instance(failure, shown_with)]
    if failure.solution is not None:
        answer = stated_in(failure.solution).splitlines()
        cut = [f"... and {len(answer) - _MOST_LINES:,} more lines"] * (len(answer) > _MOST_LINES)
        lines += _block("answer", [*answer[:_MOST_LINES], *cut])
    if failure.traceback:
        lines += _block("error", failure.traceback.splitlines())
    if failure.replay:
        lines.append(f"  replay: {failure.replay}")
    elif failure.instance_file:
        lines.append(f"  saved as: {failure.instance_file}")
    return list(map(printable, lines))


def accounts(failures: Sequence[Failure]) -> Iterator[list[str]]:
    """Yield the lines that describe each of several failures, printing each instance only once."""
    for at, failure in enumerate(failures):
        same = (one.property for one in failures[:at] if one.instance == failure.instance)
        yield account(failure, next(same, None))


def _instance(failure: Failure, shown_with: str | None) -> list[str]:
    if shown_with is not None:
        return [f"  instance: the same as for {shown_with}"]
    if failure.instance.compatibility.predicate is not None:
        return ["  instance: not shown, since it has a predicate"]
    lines = instance_to_json(failure.instance).splitlines()
    if len(lines) > _MOST_LINES and failure.instance_file:
        return [f"  instance: {len(lines):,} lines, in {failure.instance_file}"]
    return _block("instance", lines)


def _block(title: str, lines: Sequence[str]) -> list[str]:
    return [f"  {title}:", *(f"    {line.expandtabs()}" for line in lines)]
