"""Starts a solver's process and talks to it, so that a crash, hang or flood cannot harm us."""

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
_ERROR_TAIL = 4000  # bytes of standard error that are kept for a message
_POLL_SECONDS = 0.02
# The most bytes of one answer. More admits larger answers, and lets a runaway use more memory.
_OUTPUT_ALLOWED, _OUTPUT_PER_INPUT_BYTE = 16 << 20, 20


class Child:
    """A process in a group of its own, which is killed as a whole.

    Args:
        arguments: The program and its arguments.
        processes: The tree that it joins, so that whatever it starts can be killed too.
        variables: Added to its environment.
        folder: Its working folder, if that is not ours.
        echo: Pass on its standard error. The end of that is kept for messages in any case.

    Raises:
        InputError: The program cannot be started.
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
        self._echo, self._deadline = echo, 0.0
        self.output, self.out_of_time = bytearray(), False

    def allow(self, seconds: float) -> None:
        """Set the deadline of ``listen`` to so many seconds from now."""
        self._deadline, self.out_of_time = time.perf_counter() + seconds, False

    def listen(self, request: bytes, most_bytes: int, *, last: bool) -> Iterator[None]:
        """Send the request, and add to ``output`` until the process ends or the deadline passes.

        It yields after every read, and at short intervals otherwise, so that the caller can look
        at the output or move the deadline. With ``last``, the input is closed after the request.

        Raises:
            SolverError: The output has grown past ``most_bytes``.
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
            while not self.out_of_time:
                if not selector.get_map():
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_SECONDS)
                ended = process.poll() is not None
                if ended:
                    self._kill_group()  # its children may hold the pipes open
                ready = selector.select(0 if ended or not selector.get_map() else _POLL_SECONDS)
                if ended and not ready:
                    return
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
                        self.output += data
                    else:
                        self._errors = (self._errors + data)[-_ERROR_TAIL:]
                        if self._echo:
                            sys.stderr.write(data.decode(errors="replace"))
                if len(self.output) > most_bytes:
                    raise SolverError("flood", f"the solver wrote more than {most_bytes >> 20} MiB")
                read_at = time.perf_counter()  # what the caller does next is not the child's delay
                yield
                self.out_of_time = read_at > self._deadline

    def ask(self, request: bytes, seconds: float, *, one_line: bool) -> bytes:
        """Send the request, and read one line back, or else everything until the process ends.

        Raises:
            SolverError: The process crashed, wrote too much, or gave no answer within ``seconds``.
        """
        self.output, self._errors = bytearray(), b""
        self.allow(seconds)
        allowed = _OUTPUT_ALLOWED + _OUTPUT_PER_INPUT_BYTE * len(request)
        for _ in self.listen(request, allowed, last=not one_line):
            if one_line and self.output.endswith(b"\n"):
                return bytes(self.output)
        if self.out_of_time:
            raise SolverError("hang", f"the solver gave no answer in {seconds:g} s")
        if one_line or self.failed:
            raise self.crash()
        return bytes(self.output)

    @property
    def has_read_its_input(self) -> bool:
        """Whether it has read everything that was sent so far."""
        return not any(fcntl.ioctl(self._unread, termios.FIONREAD, bytes(4)))

    @property
    def failed(self) -> bool:
        """Whether it has ended with a status other than 0."""
        return bool(self._process.returncode)

    def crash(self) -> SolverError:
        """The error for a process that has ended: how it ended, and its last line of errors."""
        errors = masked(self._errors.decode(errors="replace"), self._arguments)
        said = errors.strip().splitlines()[-1:]
        message = ": ".join([f"the solver {ending(self._process.returncode)}", *said])
        return SolverError("crash", message, command_declined(errors), errors.strip() or None)

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        """Kill the process and its group, and close the pipes."""
        self._kill_group()
        self._process.kill()
        self._process.wait()
        pipes = (self._input, self._unread, self._process.stdout, self._process.stderr)
        for pipe in filter(None, pipes):
            pipe.close()
