"""Keep the commands working when a pipe closes, when users' code prints, and on Ctrl-C."""

import ctypes
import io
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, redirect_stdout
from contextvars import copy_context
from typing import Any, TextIO, TypeVar

from teamgroup_ref.errors import InputError

_T = TypeVar("_T")
_POLL_SECONDS = 0.05
BACKGROUND_THREAD = "teamgroup-background"


class _Pipe(io.FileIO):
    """An output that ignores a closed pipe, so that ``| head`` changes no file or exit status."""

    _failed = False

    def write(self, data: Any) -> int:
        try:
            return len(data) if self._failed else super().write(data)
        except BrokenPipeError:
            return len(data)
        except OSError as error:
            self._failed = True  # or the flush at exit would fail again, with a traceback
            raise InputError(f"cannot write the output: {error.strerror}") from None


def harden_streams() -> None:
    """Make standard output and error survive a closed pipe, and text that they cannot encode."""
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def _hardened(stream: TextIO) -> TextIO:
    if stream is None or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    stream.flush()
    return io.TextIOWrapper(
        io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False)),
        stream.encoding,
        errors="backslashreplace",  # the encoding may have no μ or Δ
        line_buffering=True,
    )


@contextmanager
def prints_to_standard_error() -> Iterator[None]:
    """Keep whatever a user's module prints, even from C, out of the result on standard output."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


def in_background(work: Callable[[], _T]) -> "Future[_T]":
    """Start work in another thread, so that this one can react to Ctrl-C.

    Python handles Ctrl-C only in its main thread, and never while that runs a library's compiled
    code. ``main`` does not wait for work that is still running when the command ends.
    """
    pool = ThreadPoolExecutor(1, BACKGROUND_THREAD)
    future = pool.submit(copy_context().run, work)
    pool.shutdown(wait=False)
    return future


def until_ctrl_c(future: "Future[_T]", stop: Callable[[], None]) -> _T:
    """Wait for a result. After Ctrl-C, call ``stop`` until it comes; a second Ctrl-C gives up."""
    try:
        return future.result()
    except KeyboardInterrupt:
        while not future.done():
            stop()
            wait([future], _POLL_SECONDS)
        return future.result()
