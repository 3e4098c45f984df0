"""Store a legal run in the ``meta`` of its instance, as plain JSON data, and read it back."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from teamgroup_ref.decimals import as_decimal
from teamgroup_ref.errors import InputError, one_of
from teamgroup_ref.model import Instance
from teamgroup_verify.judge.checking.legality import LegalRun, Round
from teamgroup_verify.judge.checking.possible_answers import METHODS

KEY = "legal_run"


def with_run(instance: Instance, run: LegalRun) -> Instance:
    """Return the instance with the run as its ``meta``, in place of whatever was there."""

    def plain(prices: Mapping[str, Fraction]) -> dict[str, int | str]:
        return {id: int(y) if y.denominator == 1 else str(y) for id, y in prices.items() if y}

    rounds = [
        {
            "people": plain(one.people),
            "tasks": plain(one.tasks),
            "added": [{"task": task, "members": sorted(team)} for task, team in one.added],
        }
        for one in run.rounds
    ]
    data = {
        "oracle" if isinstance(run.oracle, str) else "mu": str(run.oracle),
        "rounds": [{key: value for key, value in one.items() if value} for one in rounds],
        "order": list(run.order),
    }
    return replace(instance, meta={KEY: data})


def has_run(instance: Instance) -> bool:
    """Return whether the instance's ``meta`` holds a run."""
    return isinstance(instance.meta, Mapping) and KEY in instance.meta


def without_run(instance: Instance) -> Instance:
    """Return the instance without its stored run, keeping the rest of its ``meta``."""
    if not has_run(instance):
        return instance
    return replace(instance, meta={k: v for k, v in instance.meta.items() if k != KEY} or None)


def illegal(instance: Instance, cause: str) -> InputError:
    """Return the error to raise for a stored run that is malformed or is not legal."""
    return InputError(f"{instance.name or 'the instance'}: meta.{KEY}: {cause}")


def stored_run(instance: Instance) -> LegalRun | None:
    """Read the instance's run, or return ``None`` if it has none. Its legality is not checked.

    Raises ``InputError`` if the run is malformed.
    """
    if not has_run(instance):
        return None
    try:
        return _read(instance.meta[KEY])
    except InputError as error:
        raise illegal(instance, str(error)) from None
    except KeyError as error:
        raise illegal(instance, f"the key {error} is missing") from None
    except (TypeError, ValueError, AttributeError, ZeroDivisionError):
        shape = "oracle or mu; rounds, each of people, tasks and added; and order"
        raise illegal(instance, f"it is not in the form of a run: {shape}") from None


def _read(data: Mapping[str, Any]) -> LegalRun:
    oracle: str | Fraction
    if "oracle" in data:
        one_of(METHODS, oracle := data["oracle"], "oracle")
    elif not 0 < (oracle := _number(data["mu"])) <= 1:
        raise InputError(f"mu must be above 0 and at most 1, not {oracle}")
    rounds = [
        Round(
            {id: _number(price) for id, price in one.get("people", {}).items()},
            {id: _number(price) for id, price in one.get("tasks", {}).items()},
            [(str(t["task"]), frozenset(map(str, t["members"]))) for t in one.get("added", ())],
        )
        for one in data["rounds"]
    ]
    return LegalRun(oracle, rounds, [int(str(at)) for at in data["order"]])


def _number(value: object) -> Fraction:
    """Read a number that is written as a decimal, such as 2.5, or as a fraction, such as "5/2"."""
    over, _, under = str(value).partition("/")
    return Fraction(int(over), int(under)) if under else Fraction(as_decimal(over, "a number"))
