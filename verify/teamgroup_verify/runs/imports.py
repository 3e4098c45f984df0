"""The source files that a user's code rests on."""

import ast
import sys
import sysconfig
from collections.abc import Iterator
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

PACKAGES = ("teamgroup_ref", "teamgroup_generators", "teamgroup_verify")


def imported_files(module: ModuleType) -> set[Path]:
    """Its file, and those that it imports, even inside a function, and so on.

    An installed library's files are listed where they are named, but not followed, unless it is
    the module's own package. The standard library and teamgroup are left out.
    """
    libraries = tuple(sysconfig.get_paths()[key] for key in ("purelib", "platlib"))
    own, pending = _top(module.__name__), [module.__name__]
    seen: set[str] = set()
    files: set[Path] = set()
    while pending:
        name = pending.pop()
        if name not in seen and _top(name) not in (*sys.stdlib_module_names, *PACKAGES):
            seen.add(name)
            if (path := _file_of(name)) is not None:
                files.add(path)
                if _top(name) == own or not str(path).startswith(libraries):
                    pending += _imports_in(path, name)
    return files


def _top(name: str) -> str:
    return name.partition(".")[0]


def _locate(name: str) -> tuple[str | None, list[str]]:
    """A module's file and the folders of its submodules, with nothing imported."""
    if (loaded := sys.modules.get(name)) is not None:
        return vars(loaded).get("__file__"), list(vars(loaded).get("__path__", ()))
    parent, _, last = name.rpartition(".")
    spec = PathFinder.find_spec(last, _locate(parent)[1] if parent else sys.path)
    return (spec.origin, list(spec.submodule_search_locations or ())) if spec else (None, [])


def _file_of(name: str) -> Path | None:
    file = _locate(name)[0]
    return Path(file) if file and Path(file).is_file() else None


def _imports_in(path: Path, name: str) -> Iterator[str]:
    yield name.rpartition(".")[0] or name
    # Modules that it loaded by a computed name.
    for value in list(getattr(sys.modules.get(name), "__dict__", {}).values()):
        if isinstance(value, ModuleType) and not value.__name__.startswith("_"):
            yield value.__name__
    try:
        nodes = ast.walk(ast.parse(path.read_bytes()))
    except (SyntaxError, ValueError):  # not Python source
        return
    package = name.split(".") + ["__init__"] * (path.stem == "__init__")
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: -node.level] if node.level else []
            source = [*above, *filter(None, [node.module])]
            yield from (".".join([*source, alias.name]) for alias in node.names)
            yield ".".join(source) or name
