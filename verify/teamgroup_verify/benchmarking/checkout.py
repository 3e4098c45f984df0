"""Checks out a git revision with its submodules into a temporary copy, beside the work tree."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from teamgroup_ref.errors import InputError
from teamgroup_verify.masking import masked

_LINES_OF_A_FAILED_BUILD = 12


def _git(*arguments: str, at: Path | None = None, index: Path | None = None) -> str:
    variables = os.environ | ({"GIT_INDEX_FILE": str(index)} if index else {})
    try:
        run = subprocess.run(["git", *arguments], cwd=at, env=variables, capture_output=True)
    except OSError as error:
        raise InputError(f"cannot run git: {error.strerror}") from None
    if run.returncode:
        raise InputError(os.fsdecode(run.stderr).strip().removeprefix("fatal: "))
    return os.fsdecode(run.stdout).removesuffix("\n")


def is_environment(folder: Path) -> bool:
    """Whether a folder holds installed libraries, which both sides share, and not solver code."""
    marks = (folder / name for name in ("pyvenv.cfg", "conda-meta"))
    return folder.name == "node_modules" or any(map(os.path.exists, marks))


@dataclass(frozen=True)
class Checkout:
    """A commit of the repository at ``work_tree``, whose files are in the folder ``copy``."""

    commit: str
    work_tree: Path
    copy: Path

    def moved(self, path: str | Path) -> Path:
        """Where a path of the work tree is in the copy."""
        return self.copy / Path(path).resolve().relative_to(self.work_tree)

    @cached_property
    def files(self) -> set[Path]:
        """The files of the work tree and its submodules that git does not ignore."""
        listings = (("--cached", "--recurse-submodules"), ("--others", "--exclude-standard"))
        names = "\0".join(_git("ls-files", "-z", *how, at=self.work_tree) for how in listings)
        return {self.work_tree / name for name in names.split("\0") if name}

    @cached_property
    def _places(self) -> set[Path]:
        return {*self.files, *(folder for file in self.files for folder in file.parents)}

    def there(self, word: str) -> str:
        """Point an absolute path into the repository at the copy. Any other word is unchanged.

        So is a path that both sides share, such as a virtual environment or an ignored data file.
        """
        path = Path(os.path.realpath(word)) if word.startswith("/") else None
        if path is None or not path.is_relative_to(self.work_tree):
            return word
        moved = self.moved(path)
        is_shared = not Path(os.path.realpath(moved)).is_relative_to(self.copy)
        return str(moved) if not is_shared and (path in self._places or moved.exists()) else word

    @property
    def folder(self) -> Path:
        """The working folder of the old side."""
        return self.moved(Path.cwd())

    def variables(self) -> dict[str, str]:
        """The environment variables that point into the repository, pointed at the copy."""
        moved = {
            name: os.pathsep.join(map(self.there, value.split(os.pathsep)))
            for name, value in os.environ.items()
        }
        return {name: value for name, value in moved.items() if value != os.environ[name]}

    def build(self, command: str, allow_broken_base: bool) -> None:
        """Run a shell command in the copy and then in the work tree.

        The work tree comes last, so that whatever the command installs is the new code.

        Raises:
            InputError: A build failed. With ``allow_broken_base``, only the work tree's counts.
        """
        try:
            _build(command, self.folder, self.variables(), f"revision {self.commit[:10]}")
        except InputError as error:
            if not allow_broken_base:
                raise InputError(f"{error}\nto pass without it, give --allow-broken-base") from None
        finally:
            _build(command, Path.cwd(), {}, "the work tree")


def _build(command: str, folder: Path, variables: dict[str, str], side: str) -> None:
    run = subprocess.run(
        command,
        shell=True,
        cwd=folder,
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    if run.returncode:
        said = masked(run.stdout.decode(errors="replace"), command.split()).splitlines()
        failure = f"the build of {side} failed with status {run.returncode}"
        raise InputError("\n".join([failure, *said[-_LINES_OF_A_FAILED_BUILD:]]))


def _extract(repository: Path, commit: str, copy: Path, index: Path) -> None:
    """Write a commit's files, and those of its submodules, using a temporary git index."""
    _git("read-tree", commit, at=repository, index=index)
    _git("checkout-index", "--all", f"--prefix={copy}/", at=repository, index=index)
    for entry in _git("ls-tree", "-r", "-z", "--full-tree", commit, at=repository).split("\0"):
        if not entry.startswith("160000 "):
            continue
        about, _, name = entry.partition("\t")
        module, pinned = repository / name, about.split()[2]
        if module.is_dir() and not any(module.iterdir()):
            continue  # the work tree does without it too
        try:
            # Without --git-dir, a folder that is no longer a submodule would use the parent's.
            _git("--git-dir=.git", "cat-file", "-e", f"{pinned}^{{commit}}", at=module)
        except InputError:
            raise InputError(
                f"the revision needs the commit {pinned[:10]} of the submodule {module}, which is "
                "not there; fetch it in that folder, as with git fetch --unshallow"
            ) from None
        _extract(module, pinned, copy / name, index)


@contextmanager
def checked_out(revision: str, at: Path | None = None) -> Iterator[Checkout]:
    """Check out a revision for the time of the block, from the repository around ``at``.

    By default ``at`` is the working folder.

    Raises:
        InputError: There is no such repository or commit, or a submodule lacks its commit.
    """
    work_tree = Path(_git("rev-parse", "--show-toplevel", at=at)).resolve()
    try:
        commit = _git("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}", at=at)
    except InputError:
        raise InputError(
            f"{revision!r} is no commit in {work_tree}; a shallow clone may lack it"
        ) from None
    with TemporaryDirectory(prefix="teamgroup-") as folder:
        checkout = Checkout(commit, work_tree, Path(folder, "tree").resolve())
        _extract(work_tree, commit, checkout.copy, Path(folder, "index"))
        here = (at or Path.cwd()).resolve()
        checkout.moved(here).mkdir(parents=True, exist_ok=True)
        # A command such as .venv/bin/python must work in the copy too.
        for shared in filter(is_environment, {*work_tree.iterdir(), *here.iterdir()}):
            if not (link := checkout.copy / shared.relative_to(work_tree)).exists():
                link.symlink_to(shared)
        yield checkout
