"""Makes the old side of a comparison import the revision's modules, and not the work tree's.

An editable install points at the work tree from any folder. So this file is put on the old side's
``PYTHONPATH`` as ``sitecustomize``, which every Python runs as it starts. It may be another Python
than ours, so it uses only the standard library.
"""

from __future__ import annotations

import json
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from typing import Any

VARIABLE = "TEAMGROUP_REVISION"


class _FromTheRevision:
    """An import finder that takes the repository's modules from the revision's copy."""

    def __init__(self, work_tree: str, copy: str, packages: dict[str, str]) -> None:
        self._work_tree, self._copy, self._packages = work_tree + os.sep, copy + os.sep, packages
        self._first_path = list(sys.path)

    def moved(self, path: str) -> str | None:
        """Where a path is in the copy, or ``None`` if it is not in the repository's own code."""
        real = os.path.realpath(path) + os.sep
        if not real.startswith(self._work_tree) or real.startswith(self._copy):
            return None
        installed = "site-packages" in real or f"{os.sep}lib{os.sep}python3" in real
        return None if installed else (self._copy + real[len(self._work_tree) :]).rstrip(os.sep)

    def find_spec(self, name: str, path: list[str] | None, target: object = None) -> object:
        """Ask the other finders for the module, and redirect what they find in the work tree."""
        if name.startswith("teamgroup_"):  # the harness is the same on both sides
            return PathFinder.find_spec(name, path or self._first_path)
        others: list[Any] = [one for one in sys.meta_path if not isinstance(one, _FromTheRevision)]
        found = (one.find_spec(name, path) for one in others if hasattr(one, "find_spec"))
        spec = next(filter(None, found), None)
        origin = spec.origin if spec and spec.has_location else None
        if origin and os.path.realpath(origin).startswith(self._copy):
            return spec
        moved = origin and self.moved(origin)
        if moved and os.path.exists(moved):  # noqa: PTH110 (pathlib would slow every start)
            return spec_from_file_location(name, moved)
        if name in self._packages:  # installed as a copy, or since moved or removed
            return PathFinder.find_spec(name, [self._packages[name]])
        if moved:
            raise ModuleNotFoundError(f"No module named {name!r} in the revision", name=name)
        places = list(spec.submodule_search_locations or ()) if spec and not origin else []
        if any(map(self.moved, places)):  # a namespace package
            spec = ModuleSpec(name, None, is_package=True)
            spec.submodule_search_locations = [self.moved(one) or one for one in places]
        return spec


def _start() -> None:
    """Install the finder, and then run the ``sitecustomize`` that this file hides, if any."""
    finder = _FromTheRevision(*json.loads(os.environ[VARIABLE]))
    sys.meta_path.insert(0, finder)  # type: ignore[arg-type]
    # Modules that only the revision has are found on the path alone.
    sys.path[:] = [finder.moved(entry) or entry for entry in sys.path]
    elsewhere = [entry for entry in sys.path if entry != os.path.dirname(__file__)]  # noqa: PTH120
    if (own := PathFinder.find_spec("sitecustomize", elsewhere)) and own.origin:
        import runpy

        runpy.run_path(own.origin)


if __name__ == "sitecustomize":
    _start()
