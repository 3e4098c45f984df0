"""Gathering faults, so that one run reports several."""

from collections.abc import Iterator
from contextlib import contextmanager

from teamgroup_ref.errors import InputError

_MOST = 20


class Faults:
    def __init__(self) -> None:
        self._lines: list[str] = []

    def add(self, place: str, fault: object) -> None:
        """Gives up, by raising, once there are more than anyone would read."""
        self._lines += (f"{place}: {line}" if place else line for line in str(fault).splitlines())
        if len(self._lines) > _MOST:
            raise InputError("\n".join([*self._lines[:_MOST], "and more"]))

    def __bool__(self) -> bool:
        return bool(self._lines)

    def settle(self) -> None:
        if self._lines:
            raise InputError("\n".join(self._lines))


@contextmanager
def located(place: object) -> Iterator[None]:
    """Say where any fault inside was."""
    try:
        yield
    except InputError as error:
        raise type(error)(
            "\n".join(f"{place}: {line}" for line in str(error).splitlines())
        ) from None
