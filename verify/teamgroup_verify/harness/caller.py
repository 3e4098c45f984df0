"""What all calls of a solver have in common, and the call that stays in this process."""

import sys
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Self

from teamgroup_ref.model import Instance, Solution
from teamgroup_verify.harness.calling import Terms, answers_of, parse_answer
from teamgroup_verify.harness.replies import written
from teamgroup_verify.harness.solver import SolverError

SECONDS_PER_CALL = 10.0
"""The usual limit on one call, on a generated instance."""
SEED_BITS = 31
"""Of a seed, so that it fits the signed integers of any library."""


class Caller:
    """Calls a solver function in this process, and reads its answer as a ``Solution``.

    Assertions use it, so that an exception reaches the user's own test. Nothing here can stop a
    hang or survive a crash; the subclass ``Session`` does, and campaigns and searches use that.
    """

    noun = "the solver"
    """What messages call the code."""
    seconds_taken = 0.0
    """By the last call."""
    seconds_to_draw: float | None = None
    """How long a test of the mean may go on calling, on one instance."""
    hash_seeds: Sequence[int] = ()
    """The values of ``PYTHONHASHSEED`` to try. Each gives Python's sets another order."""
    hash_seed: int | None = None

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function
        terms = Terms(0, SECONDS_PER_CALL)
        self._needed = terms.keywords(function, keep_defaults=True)
        self._takes_seed = "seed" in terms.keywords(function, keep_defaults=False)

    @property
    def takes_seed(self) -> bool:
        """Whether the solver can see the seed: a command can, and a function that names it."""
        return self._takes_seed

    def __call__(self, instance: Instance, seed: int = 0) -> Solution:
        """Return the solver's last answer, or raise ``SolverError`` if it gave no usable one."""
        # HiGHS solves nothing if it is asked for other threads than our own use of it started.
        if highspy := sys.modules.get("highspy"):
            highspy.Highs.resetGlobalScheduler(True)
        keywords = self._needed | ({"seed": seed} if self._takes_seed else {})
        start = time.perf_counter()
        (answer,) = deque(answers_of(self._function, instance, keywords), maxlen=1) or [None]
        self.seconds_taken = time.perf_counter() - start
        if isinstance(answer, Solution):
            return answer
        if "solution" not in (reply := written(answer, self.seconds_taken)):
            raise SolverError.of(reply)
        return parse_answer(reply["solution"])

    @property
    def keeps_its_process(self) -> bool:
        """Whether the calls share a process that ``close`` can replace by a new one."""
        return False

    @property
    def ran_out(self) -> bool:
        """Whether the last call used up a time limit, so that more time might have helped."""
        return False

    def use(self, hash_seed: int) -> None:
        """Make the next calls under this ``PYTHONHASHSEED``."""

    def close(self) -> None:
        """End the solver's process, if it has one. The next call starts another."""

    def opened(self) -> AbstractContextManager[Self]:
        """A block that no process of the solver outlives."""
        return nullcontext(self)
