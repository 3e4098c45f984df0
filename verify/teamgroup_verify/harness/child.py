"""Talking to a process that may crash, hang or flood, without doing any of those ourselves."""

import fcntl
import os
import selectors
import signal
import subprocess
import sys
import termios
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from teamgroup_ref.errors import InputError
from teamgroup_verify.harness.declining import command_declined
from teamgroup_verify.harness.solver import SolverError
from teamgroup_verify.masking import masked
from teamgroup_verify.runs.processes import ProcessTree, ending

HOST = [sys.executable, "-P", "-m", "teamgroup_verify.harness.host"]
_CHUNK = 1 << 16
_ERROR_TAIL = 4000
_POLL_SECONDS = 0.02
_OUTPUT_ALLOWED = 16 << 20
_OUTPUT_PER_INPUT_BYTE = 20


def flood(allowed: int) -> SolverError:
    return SolverError("flood", f"the solver wrote more than {allowed >> 20} MiB")


class Child:
    """A process in a group of its own, which is killed as a whole.

    The end of its standard error is kept for a message. With ``echo``, all of it is passed on.
    """

    def __init__(
        self,
        arguments: Sequence[str],
        processes: ProcessTree,
        variables: Mapping[str, str] | None = None,
        folder: str | None = None,
        echo: bool = False,
    ) -> None:
        pipe, (reading, writing) = subprocess.PIPE, os.pipe()
        # Only the reading end shows, on every system, how much of the input is still unread.
        self._unread, self._input = os.fdopen(reading, "rb", 0), os.fdopen(writing, "wb", 0)
        try:
            self._process = subprocess.Popen(
                arguments,
                stdin=self._unread,
                stdout=pipe,
                stderr=pipe,
                bufsize=0,
                env={**processes.environment(), **(variables or {})},
                cwd=folder,
                process_group=0,
            )
        except (OSError, ValueError) as error:
            self._unread.close()
            self._input.close()
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot run the solver {masked(arguments[0])!r}: {cause}") from None
        self.pid, self._errors, self._arguments = self._process.pid, b"", arguments
        self._echo = echo

    def exchange(self, request: bytes, *, last: bool) -> Iterator[bytes]:
        """Send the request, and yield the output as it comes, until the process ends.

        It yields often, if only nothing, so that the caller can watch the clock.
        """
        process, unsent = self._process, memoryview(request)
        assert process.stdout and process.stderr
        os.set_blocking(self._input.fileno(), False)
        if last:
            self._unread.close()  # so that a write fails once the process has stopped reading
        with selectors.DefaultSelector() as selector:
            selector.register(self._input, selectors.EVENT_WRITE)
            selector.register(process.stdout, selectors.EVENT_READ)
            selector.register(process.stderr, selectors.EVENT_READ)
            while True:
                if not selector.get_map():
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_SECONDS)
                ended = process.poll() is not None
                if ended:
                    self._kill_group()  # its children may hold the pipes open
                ready = selector.select(0 if ended or not selector.get_map() else _POLL_SECONDS)
                if ended and not ready:
                    return
                output = b""
                for key, _ in ready:
                    if key.fileobj is self._input:
                        try:
                            unsent = unsent[os.write(key.fd, unsent[:_CHUNK]) :]
                        except BrokenPipeError:
                            unsent = unsent[:0]
                        if not unsent:
                            selector.unregister(key.fileobj)
                            if last:
                                self._input.close()
                    elif not (data := os.read(key.fd, _CHUNK)):
                        selector.unregister(key.fileobj)
                    elif key.fileobj is process.stdout:
                        output = data
                    else:
                        self._errors = (self._errors + data)[-_ERROR_TAIL:]
                        if self._echo:
                            sys.stderr.write(data.decode(errors="replace"))
                yield output

    def ask(self, request: bytes, seconds: float, *, one_line: bool) -> bytes:
        """Send the request, and read one line back, or else everything until the process ends."""
        deadline, output, self._errors = time.monotonic() + seconds, bytearray(), b""
        allowed = _OUTPUT_ALLOWED + _OUTPUT_PER_INPUT_BYTE * len(request)
        for data in self.exchange(request, last=not one_line):
            output += data
            if len(output) > allowed:
                raise flood(allowed)
            if one_line and output.endswith(b"\n"):
                return bytes(output)
            if time.monotonic() > deadline:
                raise SolverError("hang", f"the solver gave no answer in {seconds:g} s")
        if one_line or self.failed:
            raise self.crash()
        return bytes(output)

    @property
    def has_read_its_input(self) -> bool:
        return not any(fcntl.ioctl(self._unread, termios.FIONREAD, bytes(4)))

    @property
    def failed(self) -> bool:
        return bool(self._process.returncode)

    def crash(self) -> SolverError:
        """How it ended, and its last words."""
        errors = masked(self._errors.decode(errors="replace"), self._arguments)
        said = errors.strip().splitlines()[-1:]
        message = ": ".join([f"the solver {ending(self._process.returncode)}", *said])
        return SolverError("crash", message, command_declined(errors), errors.strip() or None)

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self._kill_group()
        self._process.kill()
        self._process.wait()
        pipes = (self._input, self._unread, self._process.stdout, self._process.stderr)
        for pipe in filter(None, pipes):
            pipe.close()
