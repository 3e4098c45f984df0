"""Talking to a process that may crash, hang or flood, without doing any of those ourselves."""

import os
import re
import selectors
import signal
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress

from teamgroup_ref.errors import InputError
from teamgroup_verify.conformance.solver import REFUSALS, SolverError
from teamgroup_verify.runs.processes import Family, ending

_CHUNK = 1 << 16
_ERROR_TAIL = 2000
_POLL_SECONDS = 0.05
_OUTPUT_ALLOWED = 16 << 20
_OUTPUT_PER_INPUT_BYTE = 20
# A command refuses as a Python traceback ends: with the name of the error, on its last line.
_REFUSAL = re.compile(rf"[\w.]*({'|'.join(e.__name__ for e in (*REFUSALS, InputError))})\b")


class Child:
    """A process in a group of its own."""

    def __init__(self, arguments: Sequence[str], family: Family) -> None:
        pipe = subprocess.PIPE
        try:
            self._process = subprocess.Popen(
                arguments,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                bufsize=0,
                env=family.environment(),
                process_group=0,
            )
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(f"cannot run the solver {arguments[0]!r}: {cause}") from None

    def ask(self, request: bytes, seconds: float, *, one_line: bool) -> bytes:
        """Send the request, and read one line back, or else everything until the process ends."""
        process, deadline = self._process, time.monotonic() + seconds
        assert process.stdin and process.stdout and process.stderr
        allowed = _OUTPUT_ALLOWED + _OUTPUT_PER_INPUT_BYTE * len(request)
        unsent, output, errors = memoryview(request), bytearray(), b""
        os.set_blocking(process.stdin.fileno(), False)
        with selectors.DefaultSelector() as selector:
            selector.register(process.stdin, selectors.EVENT_WRITE)
            selector.register(process.stdout, selectors.EVENT_READ)
            selector.register(process.stderr, selectors.EVENT_READ)
            while not (one_line and output.endswith(b"\n")):
                if time.monotonic() > deadline:
                    raise SolverError("hang", f"the solver gave no answer in {seconds:g} s")
                if not selector.get_map():
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_SECONDS)
                ended = process.poll() is not None
                if ended:
                    self._kill_group()  # its children may hold the pipes open
                ready = selector.select(0 if ended or not selector.get_map() else _POLL_SECONDS)
                if ended and not ready:
                    break
                for key, _ in ready:
                    if key.fileobj is process.stdin:
                        try:
                            unsent = unsent[os.write(key.fd, unsent[:_CHUNK]) :]
                        except BrokenPipeError:
                            unsent = unsent[:0]
                        if not unsent:
                            selector.unregister(key.fileobj)
                            if not one_line:
                                process.stdin.close()
                    elif not (data := os.read(key.fd, _CHUNK)):
                        selector.unregister(key.fileobj)
                    elif key.fileobj is process.stdout:
                        output += data
                    else:
                        errors = (errors + data)[-_ERROR_TAIL:]
                if len(output) > allowed:
                    raise SolverError("flood", f"the solver wrote more than {allowed >> 20} MiB")
        if not output.endswith(b"\n") if one_line else process.returncode != 0:
            said = errors.decode(errors="replace").strip().splitlines()[-1:]
            message = ": ".join([f"the solver {ending(process.returncode)}", *said])
            raise SolverError("crash", message, refused=any(map(_REFUSAL.match, said)))
        return bytes(output)

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self._kill_group()
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout, self._process.stderr)):
            pipe.close()
