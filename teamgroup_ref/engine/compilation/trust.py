"""Checks that no other user can write to the cache, whose pickles can run any code."""

import os
import stat
from contextlib import suppress
from pathlib import Path


def open_to_others(folder: Path) -> Path | None:
    """Return the first place in or above the folder that another user can write, if there is one.

    Root is trusted, and so is a sticky folder above it, such as ``/tmp``.
    """
    above = [(path, True) for path in folder.parents]
    inside = [Path(top, name) for top, _, files in os.walk(folder) for name in ("", *files)]
    for path, may_be_sticky in (*above, *((path, False) for path in inside)):
        with suppress(FileNotFoundError):  # a draft that was renamed meanwhile
            found = path.stat()
            shared = found.st_mode & stat.S_IWOTH or (
                found.st_mode & stat.S_IWGRP and not _is_own_group(found.st_gid, found.st_uid)
            )
            guarded = may_be_sticky and found.st_mode & stat.S_ISVTX
            if found.st_uid not in (0, os.geteuid()) or (shared and not guarded):
                return path
    return None


def _is_own_group(group: int, user: int) -> bool:
    """Say whether the group is the user's private one, so that its right to write is harmless."""
    import grp
    import pwd

    with suppress(KeyError):
        entry = grp.getgrgid(group)
        return not entry.gr_mem and entry.gr_name == pwd.getpwuid(user).pw_name
    return False
