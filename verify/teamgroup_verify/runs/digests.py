"""Fingerprints of what a run depends on, so that runs that differ are never mixed."""

import hashlib
import sys
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

from teamgroup_ref.io.json_files.instance import instance_to_json
from teamgroup_ref.model import Instance

_PACKAGES = ("teamgroup_ref", "teamgroup_generators", "teamgroup_verify")
_LIBRARIES = ("teamgroup", "ortools", "highspy", "networkx", "numba", "numpy")


def digest(content: str | bytes) -> str:
    """A short hash of the content, as 16 hexadecimal digits."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def code_digest() -> str:
    """A hash of teamgroup's installed source, which changes with any edit."""
    sources = (
        path
        for package in _PACKAGES
        for path in sorted(Path(str(files(package))).rglob("*"))
        if path.suffix in (".py", ".json")
    )
    return digest(b"".join(path.read_bytes() for path in sources))


@cache
def versions() -> dict[str, str]:
    """The versions of Python and of the libraries that results depend on, by name."""
    return {"python": sys.version.split()[0]} | {name: version(name) for name in _LIBRARIES}


def instance_digest(instance: Instance) -> str:
    """A hash of the instance. Of a predicate, it reflects only whether there is one."""
    rule = instance.compatibility
    stored = replace(instance, compatibility=replace(rule, predicate=None))
    return digest(instance_to_json(stored) + "predicate" * (rule.predicate is not None))
