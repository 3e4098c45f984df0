"""A solver as it was at a git revision, in a copy that leaves the work tree alone."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from teamgroup_ref.errors import InputError
from teamgroup_verify.harness.runner import Contestant
from teamgroup_verify.harness.solver import program_and_script


def _git(*arguments: str, at: Path | None = None, index: Path | None = None) -> str:
    variables = os.environ | ({"GIT_INDEX_FILE": str(index)} if index else {})
    try:
        run = subprocess.run(["git", *arguments], cwd=at, env=variables, capture_output=True)
    except OSError as error:
        raise InputError(f"cannot run git: {error.strerror}") from None
    if run.returncode:
        raise InputError(os.fsdecode(run.stderr).strip().removeprefix("fatal: "))
    return os.fsdecode(run.stdout).removesuffix("\n")


@dataclass(frozen=True)
class Checkout:
    commit: str
    work_tree: Path
    copy: Path

    def moved(self, path: str | Path) -> Path:
        """Where a path of the work tree is in the copy."""
        return self.copy / Path(path).resolve().relative_to(self.work_tree)

    @cached_property
    def _files(self) -> set[Path]:
        """Those of the work tree that git tracks, or would."""
        names = _git(
            "ls-files", "-z", "--cached", "--others", "--exclude-standard", at=self.work_tree
        )
        return {self.work_tree / name for name in names.split("\0") if name}

    def lacks(self, solver: Contestant) -> bool:
        """Whether the solver is new: its source file, or its function, is not in the revision.

        A program that was built is absent from every revision, and is not new for that.
        """
        sources = [path for path in _entry_points(solver) if path.is_relative_to(self.work_tree)]
        if any(self.moved(path).exists() for path in sources):
            return solver.setup is not None and self.of(solver).lacks_its_function()
        return any(
            b"\0" not in path.read_bytes()
            for path in sources
            if path in self._files and path.is_file()
        )

    def of(self, solver: Contestant) -> Contestant:
        """Refuses a solver whose code is not in the repository: it would meet only itself."""
        files = self._files
        places = {*files, *(folder for file in files for folder in file.parents)}
        places = {place for place in places if place.is_relative_to(self.work_tree)}

        def there(word: str) -> str:
            return str(self.moved(word)) if _resolved(word) in places else word

        def exact(word: str) -> str:
            """The copy is the working folder, so only a full path has to change."""
            option, equals, value = word.rpartition("=")
            return option + equals + (there(value) if os.path.isabs(value) else value)  # noqa: PTH117

        reference = (solver.setup or {}).get("reference", "")
        place, _, function = reference.rpartition(":")
        modules = [b for a, b in pairwise(solver.arguments) if a == "-m"]
        modules += [place] * bool(place and not place.endswith(".py"))
        homes = [str(home) for home in map(_home_of, modules) if home in places]
        named = (_resolved(word.rpartition("=")[2]) for word in (place, *solver.arguments))
        if not homes and files.isdisjoint(named):
            raise InputError(
                f"{solver.name}: names no file or module of the repository at {self.work_tree}, so "
                "it has no earlier revision; build that, and give --against or --against-cmd"
            )
        folder = self.moved(Path.cwd())
        folder.mkdir(parents=True, exist_ok=True)
        inherited = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
        variables = {"PYTHONPATH": os.pathsep.join(map(there, [*homes, *inherited]))}
        setup = solver.setup and {
            "reference": f"{exact(place)}:{function}",
            "path": [*map(there, homes), *map(there, sys.path)],
            "barred": [str(file) for file in files if file.suffix == ".py"],
        }
        arguments = list(map(exact, solver.arguments))
        # The host is ours, so a function's path is changed only once the host has started.
        return Contestant(solver.name, setup, arguments, str(folder), {} if setup else variables)


def _entry_points(solver: Contestant) -> list[Path]:
    """The files in which the solver may start. A module may be a file, or a package."""
    if solver.setup is not None:
        place = solver.setup.get("reference", "").rpartition(":")[0]
        if place.endswith(".py"):
            return [Path(place).resolve()]
    else:
        *words, place = program_and_script(solver.arguments)
        if "-m" not in words:
            return list(filter(None, map(_resolved, [*words, place])))
    if not place or (home := _home_of(place)) is None:
        return []
    module = home.joinpath(*place.split("."))
    return [module.with_suffix(".py"), module / "__init__.py", module / "__main__.py"]


def _resolved(word: str) -> Path | None:
    return Path(word).resolve() if word and os.path.exists(word) else None  # noqa: PTH110


def _home_of(module: str) -> Path | None:
    """The folder from which it is imported."""
    package = module.partition(".")[0]
    if Path(f"{package}.py").is_file() or Path(package, "__init__.py").is_file():
        return Path.cwd().resolve()
    if (spec := find_spec(package)) is None:
        return Path.cwd().resolve() if Path(package).is_dir() else None
    return (
        Path(next(iter(spec.submodule_search_locations or [spec.origin or "/"]))).resolve().parent
    )


@contextmanager
def checked_out(revision: str, at: Path | None = None) -> Iterator[Checkout]:
    """From the repository that holds the working folder, or the folder ``at``."""
    work_tree = Path(_git("rev-parse", "--show-toplevel", at=at)).resolve()
    try:
        commit = _git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}", at=at)
    except InputError:
        raise InputError(
            f"{revision!r} is no commit in {work_tree}; a shallow clone may lack it"
        ) from None
    with TemporaryDirectory(prefix="teamgroup-") as folder:
        copy, index = Path(folder, "tree").resolve(), Path(folder, "index")
        _git("read-tree", commit, at=work_tree, index=index)
        _git("checkout-index", "--all", f"--prefix={copy}/", at=work_tree, index=index)
        yield Checkout(commit, work_tree, copy)
