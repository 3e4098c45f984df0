"""Import a user's Python object, named as ``package.module:name`` or ``file.py:name``."""

import importlib
import sys
from functools import reduce
from pathlib import Path

from teamgroup_ref.errors import InputError


class MissingNameError(InputError):
    """Raised when a module could be imported, but has no object of the given name."""


def load_object(reference: str) -> object:
    """Import the object that ``reference`` names, looking in the working directory too.

    Raises ``InputError`` if that fails for any reason, including an error in the user's module.
    """
    place, _, name = reference.rpartition(":")
    if not place or not name:
        raise InputError(f"{reference!r} must have the form package.module:name or file.py:name")
    folder = Path.cwd()
    if place.endswith(".py"):
        if not Path(place).is_file():
            raise InputError(f"{place}: no such file")
        folder, place = Path(place).resolve().parent, Path(place).stem
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    try:
        module = importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {reference}: {type(error).__name__}: {error}") from None
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError as error:
        raise MissingNameError(f"cannot load {reference}: {error}") from None
