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

VARIABLE = "TEAMGROUP_REVISION"


class _FromTheRevision:
    def __init__(self, work_tree: str, copy: str, packages: dict[str, str]) -> None:
        self._work_tree, self._copy, self._packages = work_tree + os.sep, copy + os.sep, packages

    def _moved(self, path: str) -> str | None:
        """``None`` for a path outside the repository's own code."""
        real = os.path.realpath(path) + os.sep
        if not real.startswith(self._work_tree) or real.startswith(self._copy):
            return None
        installed = "site-packages" in real or f"{os.sep}lib{os.sep}python3" in real
        return None if installed else (self._copy + real[len(self._work_tree) :]).rstrip(os.sep)

    def find_spec(self, name: str, path: list[str] | None, target: object = None) -> object:
        if name.startswith("teamgroup_"):  # the harness is the same on both sides
            return None
        others = (one for one in sys.meta_path if not isinstance(one, _FromTheRevision))
        spec = next(
            filter(
                None, (one.find_spec(name, path) for one in others if hasattr(one, "find_spec"))
            ),
            None,
        )
        origin = spec.origin if spec and spec.has_location else None
        if origin and os.path.realpath(origin).startswith(self._copy):
            return spec
        is_the_work_trees = origin and self._moved(origin)
        if name in self._packages and not is_the_work_trees:  # installed as a copy, or removed
            return PathFinder.find_spec(name, [self._packages[name]])
        if spec and not origin and spec.submodule_search_locations:  # a namespace package
            places = list(spec.submodule_search_locations)
            if any(map(self._moved, places)):
                spec = ModuleSpec(name, None, is_package=True)
                spec.submodule_search_locations = [self._moved(one) or one for one in places]
        elif origin and (moved := self._moved(origin)):
            if not os.path.exists(moved):  # noqa: PTH110 (pathlib would slow every start)
                raise ModuleNotFoundError(f"No module named {name!r} in the revision", name=name)
            return spec_from_file_location(name, moved)
        return spec


def _start() -> None:
    finder = _FromTheRevision(*json.loads(os.environ[VARIABLE]))
    sys.meta_path.insert(0, finder)  # type: ignore[arg-type]
    # Modules that only the revision has are found on the path alone.
    sys.path[:] = [finder._moved(entry) or entry for entry in sys.path]
    elsewhere = [entry for entry in sys.path if entry != os.path.dirname(__file__)]  # noqa: PTH120
    if (own := PathFinder.find_spec("sitecustomize", elsewhere)) and own.origin:
        import runpy

        runpy.run_path(own.origin)


if __name__ == "sitecustomize":
    _start()
