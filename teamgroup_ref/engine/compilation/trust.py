"""Could another user have written in a folder? Compiled kernels are pickles, which run code."""

import os
import stat
from contextlib import suppress
from pathlib import Path


def open_to_others(folder: Path) -> Path | None:
    """The first such place in it or above it. Root is trusted, as is a sticky folder above."""
    above = [(path, True) for path in folder.parents]
    for path, may_be_sticky in (*above, (folder, False), *((p, False) for p in folder.rglob("*"))):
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
    import grp
    import pwd

    with suppress(KeyError):
        entry = grp.getgrgid(group)
        return not entry.gr_mem and entry.gr_name == pwd.getpwuid(user).pw_name
    return False
