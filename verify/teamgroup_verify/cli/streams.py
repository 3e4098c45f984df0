"""Standard streams that no reader can break, and Ctrl-C for work inside a library."""

import ctypes
import io
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, redirect_stdout
from contextvars import copy_context
from threading import Thread
from typing import Any, TextIO, TypeVar

from teamgroup_ref.errors import InputError

_T = TypeVar("_T")
_POLL_SECONDS = 0.05


class _Pipe(io.FileIO):
    """A reader that has seen enough, as ``head`` has, changes neither files nor the exit status."""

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
    sys.stdout, sys.stderr = _hardened(sys.stdout), _hardened(sys.stderr)


def _hardened(stream: TextIO) -> TextIO:
    if stream is None or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    stream.flush()
    return io.TextIOWrapper(
        io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False)),
        stream.encoding,
        errors="backslashreplace",  # μ and Δ must not stop a narrow encoding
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
    """Python hears Ctrl-C only in its main thread, and only outside a library's own code."""
    future: Future[_T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=copy_context().run, args=(run,), daemon=True).start()
    return future


def until_ctrl_c(future: "Future[_T]", stop: Callable[[], None]) -> _T:
    """After Ctrl-C, asks it to ``stop`` until it does. A second Ctrl-C abandons it."""
    try:
        return future.result()
    except KeyboardInterrupt:
        while not future.done():
            stop()
            wait([future], _POLL_SECONDS)
        return future.result()
