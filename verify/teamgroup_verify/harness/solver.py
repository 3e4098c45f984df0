"""A solver under test, and what it promises."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import dropwhile, pairwise
from math import isclose
from typing import Any

from teamgroup_ref.decimals import Number
from teamgroup_ref.errors import InputError
from teamgroup_ref.model import Solution
from teamgroup_verify.masking import masked_arguments

CALL_FAULTS = ("crash", "hang", "flood", "nonsense", "changed-input")
Answer = Solution | Mapping[str, Any]
SolverFunction = Callable[..., Answer | Iterator[Answer]]
"""Takes an ``Instance``, and ``seed`` and ``time_limit`` if it names them."""
_MOST_DENOMINATOR, _FLOAT_ROUNDING = 10**6, 1e-14  # of a fraction that a float is taken to mean
_NAMED_GUARANTEES = ("feasible", "approx-tg", "exact")


class SolverError(Exception):
    """The code under test gave no usable answer. ``kind`` is one of ``CALL_FAULTS``."""

    def __init__(
        self, kind: str, message: str, refused: bool = False, traceback: str | None = None
    ) -> None:
        super().__init__(message)
        self.kind = kind
        self.traceback = traceback
        """A function's, or the end of what a command wrote on its standard error."""
        self.skip_reason = "refused" if refused else "timed out" if kind == "hang" else None
        """Set where a solver that is right, but made for small instances, could do the same."""
        self.missing = False
        """Its module has no function of that name."""

    @staticmethod
    def of(reply: Mapping[str, Any]) -> SolverError:
        """Make the error from a reply in which the solver's host process reports a failure."""
        error = SolverError(
            reply["kind"], reply["message"], reply.get("refused", False), reply.get("traceback")
        )
        error.missing = reply.get("missing", False)
        return error


@dataclass(frozen=True)
class Solver:
    """A solver to test or to benchmark, and what it promises. Give a function or a command.

    Args:
        function: A function from an ``Instance`` to a ``Solution``, or to a dict in the solution
            format; or its name, as ``package.module:name`` or ``file.py:name``.
        command: A program that reads an instance on standard input and prints a solution. A
            string is split into words, and no shell is used.
        guarantee: ``feasible``, ``approx-tg``, ``exact``, or the share of OPT that the solver
            always earns, such as ``0.5`` or ``"1/3"``.
        mu: For the guarantee ``approx-tg``, the approximation ratio of the solver's oracle.
        in_expectation: Whether the guarantee is about the mean profit over the solver's ``seed``,
            and not about every run.

    Raises:
        InputError: Both or neither of the function and the command are given, or the guarantee
            or ``mu`` is not one of the values above.
    """

    function: SolverFunction | str | None = None
    command: str | Sequence[str] | None = None
    guarantee: Number = "feasible"
    mu: Number = 1
    in_expectation: bool = False

    def __post_init__(self) -> None:
        if (self.function is None) == (self.command is None):
            raise InputError("a solver is either a function or a command")
        if self.command is not None and not self.arguments:
            raise InputError("the solver's command is empty")
        validate_promise(self.guarantee, self.mu)
        if self.in_expectation and self.guarantee == "feasible":
            raise InputError("in expectation needs a guarantee, such as 1/2 or approx-tg")

    @property
    def arguments(self) -> list[str]:
        """The words of the command; none for a function."""
        if not isinstance(self.command, str):
            return [str(argument) for argument in self.command or ()]
        try:
            return shlex.split(self.command)
        except ValueError as error:
            raise InputError(f"the solver's command cannot be split: {error}") from None

    @property
    def name(self) -> str:
        """What reports call it. For a command that is its program and script, and no option."""
        if self.function is None:
            return shlex.join(program_and_script(masked_arguments(self.arguments)))
        if isinstance(self.function, str):
            return self.function
        named = getattr(self.function, "__qualname__", type(self.function).__name__)
        return f"{getattr(self.function, '__module__', '')}:{named}"


def program_and_script(words: Sequence[str]) -> list[str]:
    """The script is the module after ``-m``, or else the first argument that is a file."""
    if words[0] == "env":
        words = list(dropwhile(lambda word: "=" in word, words[1:])) or words
    for before, word in pairwise(words):
        if before == "-m":
            return [words[0], before, word]
        if os.path.isfile(word):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            return [words[0], word]
    return [words[0]]


def validate_promise(guarantee: Number, mu: Number) -> None:
    """Raise ``InputError`` unless these are values that ``Solver`` takes."""
    if guarantee not in _NAMED_GUARANTEES:
        share(guarantee, "the guarantee must be feasible, approx-tg, exact or")
    share(mu, "mu must be")


def share(value: Number, complaint: str = "a share must be") -> Fraction:
    """Read a number above 0 and at most 1, such as 0.5 or 1/3, exactly.

    Any other value raises an ``InputError`` whose message starts with the ``complaint``.
    """
    if isinstance(value, float) and 0 < value <= 1:
        # The float 1 / 11 is a little more than an eleventh, which must not refute anything.
        simple = Fraction(value).limit_denominator(_MOST_DENOMINATOR)
        value = simple if isclose(simple, value, rel_tol=_FLOAT_ROUNDING) else value
    try:
        if (
            abs(float(str(value).partition("/")[0])) > 1e-100
            and 0 < (exact := Fraction(str(value))) <= 1
        ):
            return exact
    except (ValueError, ZeroDivisionError):
        pass
    raise InputError(f"{complaint} a number above 0 and at most 1, not {value!r}")
