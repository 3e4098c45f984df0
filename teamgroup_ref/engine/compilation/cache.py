"""Where compiled kernels are kept, and whether they are whole: numba crashes on a damaged file."""

import hashlib
import json
import os
import platform
import sys
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from teamgroup_ref.engine.compilation.trust import open_to_others
from teamgroup_ref.errors import InputWarning
from teamgroup_ref.io.atomic import write_atomically
from teamgroup_ref.model import Kind

Part = Literal[
    "exact", "quick", "lp", "neighbourhoods", "penalty", "packing", "covers", "baselines"
]
"""Each has a folder of its own, so that they can be compiled side by side."""
PRICING: tuple[Part, ...] = ("exact", "quick", "lp")
PACKING: tuple[Part, ...] = ("packing", "lp")
_MANIFEST = "manifest.json"
_found_whole: set[tuple[str, Part]] = set()


@cache
def cache_folder() -> Path:
    """One that this user can write, and no other: a private one where the usual will not do."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(os.environ.get("TEAMGROUP_CACHE") or Path(home, "teamgroup"), _name()).resolve()
    read_only = []
    with suppress(OSError):
        make_folder(folder)
        if place := open_to_others(folder):
            message = (
                f"{place}: another user can write here, so it is not used for compiled kernels"
            )
            warnings.warn(message, InputWarning, 1)
        elif os.access(folder, os.W_OK):
            return folder
        else:
            read_only = [path for path in folder.rglob("*") if path.is_file()]
    make_folder(private := Path(_private_folder().name, _name()))
    for path in read_only:  # in a copy, whatever is missing or damaged can be made good
        with suppress(OSError):
            make_folder((copy := private / path.relative_to(folder)).parent)
            copy.touch(0o600)
            copy.write_bytes(path.read_bytes())
    return private


def _name() -> str:
    """After all that compiled code depends on, and no path or date, which copying changes."""
    files = sorted((Path(__file__).parents[1] / "kernels").glob("*.py"))
    setting = [sys.version, version("numba"), platform.machine(), *_processor()]
    setting += (f"{path.name} {path.read_bytes()!r}" for path in files)
    return hashlib.sha256(" ".join(setting).encode(errors="replace")).hexdigest()[:16]


def _processor() -> list[str]:
    """What numba compiles for: this one and its features, unless its own settings name another."""
    from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and (name or "").lower() != "generic":
        features = ""
        with suppress(RuntimeError):  # where LLVM cannot tell
            features = get_host_cpu_features().flatten()
    return [name or get_host_cpu_name(), features or "", os.environ.get("NUMBA_ENABLE_AVX", "")]


def outlives_this_process() -> bool:
    return not _private_folder.cache_info().currsize


def holds_other_builds() -> bool:
    manifests = cache_folder().parent.glob(f"*/*/{_MANIFEST}")
    return any(path.parent.parent != cache_folder() for path in manifests)


def lock_of(part: Part) -> Path:
    """Two writers could give one file name to different code."""
    return cache_folder() / f"{part}.lock"


def make_folder(folder: Path) -> None:
    """Closed to other writers, whatever the umask."""
    if not folder.exists():
        make_folder(folder.parent)
        folder.mkdir(0o755, exist_ok=True)


@cache
def _private_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="teamgroup-")


def _variant(kind: Kind, part: Part) -> str:
    return "any" if part in ("penalty", "packing", "covers", "baselines") else kind


def _digests(part: Part) -> dict[str, str]:
    files = (cache_folder() / part).rglob("*.nb[ic]")
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def whole_variants(part: Part) -> list[str] | None:
    """What the part was compiled for; ``None`` if its files are not as they were left."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        manifest = json.loads((cache_folder() / part / _MANIFEST).read_bytes())
        if manifest["files"] == _digests(part):
            return list(manifest["variants"])
    return None


def is_compiled(kind: Kind, *parts: Part) -> bool:
    wanted = {(_variant(kind, part), part) for part in parts} - _found_whole
    _found_whole.update(one for one in wanted if one[0] in (whole_variants(one[1]) or ()))
    return wanted <= _found_whole


def seal(kind: Kind, part: Part, earlier: list[str]) -> None:
    manifest = {"variants": [*earlier, _variant(kind, part)], "files": _digests(part)}
    write_atomically(cache_folder() / part / _MANIFEST, json.dumps(manifest))
