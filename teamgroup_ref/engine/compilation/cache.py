"""Where the compiled kernels are kept on disk, and whether they are intact.

The kernels are grouped into *parts*. Each part is compiled by one process into a folder of its own,
which is then given a checksum and never written again. numba's cache does the storing and loading.
The checksum is needed because numba can crash on a damaged file.
"""

import hashlib
import os
import sys
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from teamgroup_ref.engine.compilation.trust import open_to_others
from teamgroup_ref.errors import InputWarning
from teamgroup_ref.model import Kind

PACKING_PARTS = ["packing", "lp"]
"""The parts that are needed where all teams can be listed."""
INTACT: set[str] = set()
"""The parts for which this process may use the cache."""
_CHECKSUM = "checksum"


def pricing_parts(kind: Kind) -> list[str]:
    """Name the parts that column generation needs under a kind of rule, the slowest first."""
    return [f"exact-{kind}", f"heuristic-{kind}", "lp", *["distances"] * (kind == "connected")]


@cache
def cache_folder() -> Path:
    """Return the folder of all the parts, which this user can write and no other user can.

    If the usual folder is read-only or unsafe, a temporary one stands in until the process ends.
    """
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    folder = Path(os.environ.get("TEAMGROUP_CACHE") or Path(home, "teamgroup"), _digest()).resolve()
    read_only = []
    with suppress(OSError):
        _make_folder(folder)
        if place := open_to_others(folder):
            message = f"{place}: another user can write here, so compiled code is not kept there"
            warnings.warn(message, InputWarning, 1)
        elif os.access(folder, os.W_OK):
            return folder
        else:
            read_only = list(folder.rglob("*"))
    private = Path(_private_folder().name, folder.name)
    _make_folder(private)
    for path in filter(Path.is_file, read_only):  # numba reads only from a folder that it can write
        with suppress(OSError):
            _make_folder((copy := private / path.relative_to(folder)).parent)
            copy.write_bytes(path.read_bytes())
    return private


def is_compiled(part: str) -> bool:
    """Say whether the part is in the cache and undamaged."""
    with suppress(OSError):
        folder = cache_folder() / part
        if part not in INTACT and (folder / _CHECKSUM).read_bytes() == _checksum(folder):
            INTACT.add(part)
    return part in INTACT


def write_checksum(part: str) -> None:
    """Mark a part as complete, once this process has compiled all its kernels."""
    (cache_folder() / part / _CHECKSUM).write_bytes(_checksum(cache_folder() / part))


def _checksum(folder: Path) -> bytes:
    files = sorted(folder.rglob("*.nb[ic]"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).digest()


def _digest() -> str:
    """Name a folder for everything on which numba's cache depends, and for all kernels' source.

    numba itself misses a change to a function that a kernel calls in another file.
    """
    from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

    settings = [os.environ.get(f"NUMBA_{name}") for name in ("CPU_NAME", "CPU_FEATURES")]
    if settings[0] != "generic":
        with suppress(RuntimeError):  # raised where LLVM cannot tell the features
            settings += get_host_cpu_name(), get_host_cpu_features().flatten()
    files = sorted((Path(__file__).parents[1] / "kernels").glob("*.py"))
    facts = sys.version, version("numba"), settings, [(path, path.read_bytes()) for path in files]
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def _make_folder(folder: Path) -> None:
    """Make the folder and its parents closed to other writers, whatever the umask."""
    if not folder.exists():
        _make_folder(folder.parent)
        folder.mkdir(0o755, exist_ok=True)


@cache
def _private_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="teamgroup-")
