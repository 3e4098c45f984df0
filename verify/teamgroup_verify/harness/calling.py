"""How a solver is told the seed and the time limit, and how it gives one answer or many."""

import inspect
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from reprlib import repr as brief
from typing import Any, NamedTuple

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.solution import solution_from_json, solution_to_json
from teamgroup_ref.io.json_files.text import dumps
from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.masking import masked

_BLANK = re.compile(r"^([-\w]+=)?\{(seed|time_limit)\}$")  # not inside a script given in line
_OBJECT = re.compile(r'\{\s*"')
_TEAMS = re.compile(r'"teams"\s*:')


class Terms(NamedTuple):
    """What a solver is told besides the instance."""

    seed: int
    time_limit: float

    def variables(self) -> dict[str, str]:
        """As environment variables, for a command."""
        return {f"TEAMGROUP_{name.upper()}": self._text(name) for name in self._fields}

    def filled_in(self, arguments: Sequence[str]) -> list[str]:
        """A command's words, with ``{seed}`` and ``{time_limit}`` replaced."""
        return [_BLANK.sub(lambda m: f"{m[1] or ''}{self._text(m[2])}", word) for word in arguments]

    def _text(self, name: str) -> str:
        return str(getattr(self, name)).removesuffix(".0")

    def keywords(self, solve: Callable[..., object], *, keep_defaults: bool) -> dict[str, Any]:
        """As keyword arguments, as far as the function names them.

        With ``keep_defaults``, those for which the function has a default are left out.
        """
        try:
            parameters = list(inspect.signature(solve).parameters.values())[1:]
        except (TypeError, ValueError):
            return {}
        named = (p for p in parameters if p.default is p.empty or not keep_defaults)
        return {p.name: getattr(self, p.name) for p in named if p.name in self._fields}

    def limit_of(self, solve: Callable[..., object]) -> float | None:
        """The time limit under which the function runs, if its own default stands."""
        if "time_limit" not in self.keywords(solve, keep_defaults=False):
            return None
        default = inspect.signature(solve).parameters["time_limit"].default
        if default is inspect.Parameter.empty:
            return self.time_limit
        return float(default) if isinstance(default, int | float) else None


def answers_of(
    solve: Callable[..., object], instance: Instance, keywords: Mapping[str, Any]
) -> Iterator[object]:
    """What the function returns or, if it is a generator, what it yields and then returns."""
    answer = solve(instance, **keywords)
    if not isinstance(answer, Iterator):
        yield answer
    elif (last := (yield from answer)) is not None:  # type: ignore[func-returns-value]
        yield last


def as_text(answer: object) -> str:
    """What a solver function gave, as the text of a solution file."""
    if isinstance(answer, Solution):
        return solution_to_json(answer)
    if isinstance(answer, Mapping):
        return dumps(answer)
    raise TypeError(f"it is {brief(answer)}, not a Solution or a dict")


def documents(output: str) -> tuple[list[tuple[int, str]], str]:
    """Each solution that a command printed, with where it ends; and what is left after them.

    Banners and logs, even in JSON, are passed over. A solution that is not JSON ends the list.
    """
    decoder = json.JSONDecoder(parse_int=str, parse_float=str)
    found, end = list[tuple[int, str]](), 0
    while opening := _OBJECT.search(output, end):
        start = opening.start()
        try:
            value, end = decoder.raw_decode(output, start)
        except (json.JSONDecodeError, RecursionError) as error:
            end = getattr(error, "pos", len(output))
            if _TEAMS.search(output, start, end) or not output[end:].strip():
                return found, output[start:]
        else:
            if "teams" in value:
                found.append((end, output[start:end]))
    return found, output[found[-1][0] if found else 0 :].strip()


def last_answer(output: str) -> str:
    """The last solution that a command printed, even a broken one; with none, all its output."""
    answers, rest = documents(output)
    broken = _OBJECT.match(rest) and _TEAMS.search(rest)
    return answers[-1][1] if answers and not broken else rest


def parse_answer(text: str, command: Sequence[str] = ()) -> Solution:
    """Read a solver's answer, or raise ``SolverError``. Secrets of its ``command`` are masked."""
    try:
        solution = solution_from_json(text)
    except InputError as error:
        cause = masked(str(error).splitlines()[0], command)
        raise SolverError("nonsense", f"the solver's answer is no solution: {cause}") from None
    return replace(solution, algorithm=solution.algorithm and masked(solution.algorithm, command))


def reordered(instance: Instance, seed: int | None) -> Instance:
    """The instance with its people and tasks shuffled, so that a solver breaks ties another way."""
    if seed is None:
        return instance
    rng = Random(seed)
    people, tasks = (
        rng.sample(rows, len(rows))
        for rows in (list[Any](instance.people), list[Any](instance.tasks))
    )
    return replace(instance, people=tuple(people), tasks=tuple(tasks))
