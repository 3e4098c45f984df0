"""Child processes that leave nothing behind, even what they started in a session of its own."""

import os
import secrets
from contextlib import suppress

import psutil

_PREFIX = "TEAMGROUP_FAMILY_"


class Family:
    """Processes that inherit one mark in their environment."""

    def __init__(self, within: tuple[str, ...] = ()) -> None:
        self.mark = _PREFIX + secrets.token_hex(8)
        self._marks = (*within, self.mark)

    def __reduce__(self) -> tuple[type, tuple[tuple[str, ...]]]:
        """A copy is a branch: killing it spares the other copies, and the original kills all."""
        return Family, (self._marks,)

    def environment(self) -> dict[str, str]:
        return os.environ | dict.fromkeys(self._marks, "1")

    def kill(self) -> None:
        kill_marked(self.mark)


def kill_marked(mark: str) -> None:
    """Kill every other process that carries the mark, again until none has forked meanwhile."""
    for _ in range(20):
        found = False
        for process in psutil.process_iter():
            with suppress(psutil.Error, OSError, SystemError):  # macOS raises the last two
                if process.pid != os.getpid() and mark in process.environ():
                    found = True
                    for child in process.children(recursive=True):  # some clear their environment
                        with suppress(psutil.Error):
                            child.kill()
                    process.kill()
        if not found:
            return


def ending(code: int | None) -> str:
    """How a process ended, in words."""
    return f"was killed by signal {-code}" if code and code < 0 else f"exited with status {code}"
