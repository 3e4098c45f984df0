"""A process that kills a solver's processes once its parent has ended, even by SIGKILL."""

import sys

from teamgroup_verify.runs.processes import kill_marked

if __name__ == "__main__":
    sys.stdin.buffer.read()  # the parent holds the other end, which the system closes with it
    kill_marked(sys.argv[1])
