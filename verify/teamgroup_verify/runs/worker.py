"""A worker process: reads a function and then cases from its input, and writes their results."""

import gc
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import IO

from teamgroup_ref.errors import InputError
from teamgroup_verify.runs.processes import kill_marked


def _listen(source: IO[bytes], inbox: SimpleQueue[bytes], mark: str) -> None:
    """Queue the parent's messages. Once the parent has ended, kill our processes and exit."""
    try:
        while True:
            inbox.put(pickle.load(source))
    finally:
        kill_marked(mark)
        os._exit(0)


def main() -> None:
    """Serve the parent until it closes our input. The one argument is our ``ProcessTree.mark``."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # stray prints must not reach the parent's pipe
    sys.path[:] = pickle.load(source)
    inbox = SimpleQueue[bytes]()
    threading.Thread(target=_listen, args=(source, inbox, sys.argv[1]), daemon=True).start()
    gc.set_threshold(200_000)  # large instances make millions of objects, and next to no cycles
    work = pickle.loads(inbox.get())
    while True:
        try:
            result = work(pickle.loads(inbox.get()))
        except InputError as error:
            result = error
        pickle.dump(result, sink)
        sink.flush()


if __name__ == "__main__":
    main()
