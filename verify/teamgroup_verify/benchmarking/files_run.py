"""Which files of the repository each side of a comparison really runs.

A launcher can reach the work tree in ways that no rewriting of paths foresees. So each side is run
before the comparison, while Linux reports every file that is opened in either tree.
"""

import filecmp
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import source_from_cache
from pathlib import Path

import teamgroup_ref
import teamgroup_verify
from teamgroup_ref.errors import InputError
from teamgroup_verify.benchmarking.checkout import Checkout, is_environment
from teamgroup_verify.benchmarking.records import FilesRun
from teamgroup_verify.harness.calling import Terms
from teamgroup_verify.harness.runner import TimedSolver
from teamgroup_verify.runs.processes import ProcessTree

_OURS = [Path(package.__path__[0]).resolve() for package in (teamgroup_ref, teamgroup_verify)]
_BUILT = (".so", ".dylib", ".jar", ".class", ".dll", ".js", ".wasm")
_MOST_NAMED = 5


def is_program(path: Path) -> bool:
    """Whether a file is executable, or is a compiled library or the like."""
    return path.is_file() and (os.access(path, os.X_OK) or any(s in _BUILT for s in path.suffixes))


def files_run(
    sides: tuple[TimedSolver, TimedSolver], checkout: Checkout, texts: Sequence[str], limit: float
) -> FilesRun | None:
    """Run the old side and the new on some instances, and list the files that each opened.

    Returns:
        The files, or ``None`` on a system other than Linux, where they cannot be watched.

    Raises:
        InputError: The old side runs the work tree's code, or none of the repository's.
    """
    if sys.platform != "linux":
        return None
    opened, processes, answered = list[set[Path]](), ProcessTree(), True
    for side in sides:
        with _watching([checkout.work_tree, checkout.copy]) as seen, processes.guarded():
            calls = [side.run(text, Terms(0, limit), limit, processes) for text in texts]
        opened.append(seen)
        answered &= not all(call.error for call in calls)
    old, new = ({_name(path, checkout): path for path in sorted(own)} for own in opened)

    def differs(name: str) -> bool:
        one, other = checkout.work_tree / name, checkout.copy / name
        return not (one.is_file() and other.is_file() and filecmp.cmp(one, other, shallow=False))

    stray = [
        name
        for path in sorted(opened[0])
        if not path.is_relative_to(checkout.copy) and differs(name := _name(path, checkout))
        if path in checkout.files or is_program(path)
    ]
    if stray:
        raise InputError(
            f"{sides[1].name}: its old side runs {', '.join(stray[:_MOST_NAMED])} from the work "
            "tree, so the new code would be compared with itself. Let it find its files from the "
            "working folder, and give --build if they must be compiled"
        )
    if answered and not old:
        raise InputError(
            f"{sides[1].name}: runs no file of the repository at {checkout.work_tree}, so it has "
            "no earlier revision; build that, and give --against or --against-cmd"
        )
    return FilesRun(sides[1].name, list(old), list(new), sorted(filter(differs, {*old, *new})))


def _name(path: Path, checkout: Checkout) -> str:
    tree = checkout.copy if path.is_relative_to(checkout.copy) else checkout.work_tree
    return str(path.relative_to(tree))


@contextmanager
def _watching(trees: Sequence[Path]) -> Iterator[set[Path]]:
    """Gives a set that, after the block, holds the files in those trees that anything opened."""
    from inotify_simple import INotify, flags

    seen: set[Path] = set()
    folders = [folder for tree in trees for folder in _folders(tree)]
    try:
        watcher = INotify()
        watched = {watcher.add_watch(folder, flags.OPEN): folder for folder in folders}
    except OSError as error:
        raise InputError(
            f"cannot watch which files each side runs: {error.strerror}; raise the system's "
            "limit fs.inotify.max_user_watches"
        ) from None
    with watcher:
        yield seen
        while events := watcher.read(timeout=0):
            files = (watched[e.wd] / e.name for e in events if e.wd in watched and e.name)
            seen.update(path for path in map(_source_of, files) if path.is_file())


def _folders(tree: Path) -> Iterator[Path]:
    """The folders to watch: all but git's own, teamgroup's, and those of installed libraries."""
    for name, inner, _ in os.walk(tree):
        yield (folder := Path(name))
        others = (folder / one for one in inner if one != ".git")
        inner[:] = [one.name for one in others if one not in _OURS and not is_environment(one)]


def _source_of(path: Path) -> Path:
    """The source of a ``.pyc`` file, which is all that Python opens of an unchanged module."""
    try:
        return Path(source_from_cache(path)) if path.suffix == ".pyc" else path
    except ValueError:
        return path
