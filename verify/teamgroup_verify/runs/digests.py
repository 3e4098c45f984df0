"""Fingerprints of what a run depends on, so that runs that differ are never mixed."""

import hashlib
import inspect
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from teamgroup_ref.errors import InputError
from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance
from teamgroup_verify.runs.imports import PACKAGES, imported_files

_LIBRARIES = ("teamgroup", "ortools", "highspy", "networkx", "numba", "numpy")


def digest(content: str | bytes) -> str:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def code_digest() -> str:
    """Changes whenever the installed source does."""
    sources = (
        path
        for package in PACKAGES
        for path in sorted(Path(str(files(package))).rglob("*"))
        if path.suffix in (".py", ".json")
    )
    return digest(b"".join(path.read_bytes() for path in sources))


@cache
def versions() -> dict[str, str]:
    return {"python": sys.version.split()[0]} | {name: version(name) for name in _LIBRARIES}


def _function_digest(function: object) -> str:
    """Of its file and what that imports or, where there is no file, of the function itself."""
    if isinstance(function, partial):
        return joint_digest([function.func, *function.args, *function.keywords.values()])
    module = inspect.getmodule(function)
    sources = b"".join(map(Path.read_bytes, sorted(imported_files(module) if module else ())))
    try:
        sources += Path(inspect.getfile(function)).read_bytes()  # type: ignore[arg-type]
        return digest(sources + getattr(function, "__qualname__", "").encode())
    except (TypeError, OSError):
        import cloudpickle

        try:
            return digest(sources + cloudpickle.dumps(function))
        except Exception as error:
            raise InputError(f"{function!r} cannot be sent to another process: {error}") from None


def joint_digest(values: Iterable[object]) -> str:
    return digest(" ".join(_function_digest(v) if callable(v) else repr(v) for v in values))


def instance_digest(instance: Instance) -> str:
    rule = instance.compatibility
    if rule.predicate is None:
        return digest(instance_to_json(instance))
    stored = replace(instance, compatibility=replace(rule, predicate=None))
    return digest(instance_to_json(stored) + _function_digest(rule.predicate))
