"""Import a user's Python object, named as ``package.module:name`` or ``file.py:name``."""

import importlib
import sys
from functools import reduce
from pathlib import Path

from teamgroup_ref.errors import InputError

_named_as_files: set[str] = set()


class MissingNameError(InputError):
    """Raised when a module could be imported, but has no object of the given name."""


def load_object(reference: str) -> object:
    """Import the object that ``reference`` names, looking in the working directory too.

    Raises ``InputError`` if that fails for any reason, including an error in the user's module.
    """
    place, _, name = reference.rpartition(":")
    if not place or not name:
        raise InputError(f"{reference!r} must have the form package.module:name or file.py:name")
    if place.endswith(".py"):
        place = _made_importable(Path(place))
    elif str(Path.cwd()) not in sys.path:
        sys.path.insert(0, str(Path.cwd()))
    try:
        module = importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {reference}: {type(error).__name__}: {error}") from None
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError as error:
        raise MissingNameError(f"cannot load {reference}: {error}") from None


def _made_importable(file: Path) -> str:
    """Return the file's module name, having made sure that it imports this file and no namesake."""
    if not file.is_file():
        raise InputError(f"{file}: no such file")
    real = file.resolve()
    name, folder = real.stem, str(real.parent)
    loaded = getattr(sys.modules.get(name), "__file__", None)
    if loaded and Path(loaded).resolve() != real:
        if name not in _named_as_files:
            raise InputError(f"{file}: a module called {name} is already in use; rename the file")
        del sys.modules[name]
    _named_as_files.add(name)
    sys.path[:] = [folder, *(entry for entry in sys.path if entry != folder)]
    return name
