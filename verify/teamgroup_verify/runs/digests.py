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
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


@cache
def code_digest() -> str:
    """Changes whenever the installed source does."""
    sources = (
        path
        for package in _PACKAGES
        for path in sorted(Path(str(files(package))).rglob("*"))
        if path.suffix in (".py", ".json")
    )
    return digest(b"".join(path.read_bytes() for path in sources))


@cache
def versions() -> dict[str, str]:
    return {"python": sys.version.split()[0]} | {name: version(name) for name in _LIBRARIES}


def instance_digest(instance: Instance) -> str:
    """Of all that a file can store. Of a predicate, it shows only that there is one."""
    rule = instance.compatibility
    stored = replace(instance, compatibility=replace(rule, predicate=None))
    return digest(instance_to_json(stored) + "predicate" * (rule.predicate is not None))
